/** The code behind the table of image formats, by literal imports, as in `../modules.ts`. */

import type { Importer } from "../format.ts";
import { type BuiltInCodec, builtInCodecs } from "./table.ts";

const MODULES: Record<string, () => Promise<Record<string, unknown>>> = {
  "image/png/decode": () => import("./png/decode.ts"),
  "../image/png": () => import("../../image/png.ts"),
  "image/jpeg/decode": () => import("./jpeg/decode.ts"),
  "image/tiff/decode": () => import("./tiff/decode.ts"),
  "image/bmp": () => import("./bmp.ts"),
  "image/pnm": () => import("./pnm.ts"),
  "image/sgi": () => import("./sgi.ts"),
  "image/hdr": () => import("./hdr.ts"),
  "image/gif/decode": () => import("./gif/decode.ts"),
  "image/exr/decode": () => import("./exr/decode.ts"),
  "image/mha/decode": () => import("./mha/decode.ts"),
  "image/signa": () => import("./signa.ts"),
  "image/tga": () => import("./tga.ts"),
  "image/layers": () => import("./layers.ts"),
};

export const importCodec: Importer = (module) => MODULES[module]();

export const IMAGE_CODECS: readonly BuiltInCodec[] = builtInCodecs(importCodec);
