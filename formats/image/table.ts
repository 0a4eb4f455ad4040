/** Every image format. A codec is loaded when it is first used. */

import { type Importer, loadPart, type Part } from "../format.ts";
import type { ImageCodec } from "./codec.ts";

/** A codec, whose code is named rather than imported. */
interface Row extends Omit<ImageCodec, "decoder" | "encoder"> {
  readonly decoder?: Part;
  readonly encoder?: Part;
}

/** A codec of ours. */
export interface BuiltInCodec extends ImageCodec {
  /** Suffixes that promise one kind of the format, and how each is written. */
  readonly kinds?: readonly ImageCodec[];
}

const ONE_TO_FOUR = [1, 2, 3, 4];
const READ_ONLY = { types: [], channels: [] };

/** A row with no decoder only names a format, whose codec comes through the option `codecs`. */
const ROWS: readonly Row[] = [
  {
    name: "png",
    description: "PNG image",
    suffixes: [".png"],
    sniff: (head) => head.startsWith("\x89PNG"),
    types: ["byte", "short"],
    channels: ONE_TO_FOUR,
    metadata: true,
    decoder: ["image/png/decode", "decodePng"],
    encoder: ["../image/png", "encodePng"],
  },
  {
    name: "jpeg",
    description: "JPEG image",
    suffixes: [".jpg", ".jpeg", ".jpe", ".jfif"],
    sniff: (head) => head.startsWith("\xff\xd8\xff"),
    types: ["byte"],
    channels: [1, 3],
    quality: true,
    decoder: ["image/jpeg/decode", "decodeJpeg"],
    encoder: ["image/jpeg/decode", "encodeJpeg"],
  },
  {
    name: "tiff",
    description: "TIFF image",
    suffixes: [".tif", ".tiff"],
    sniff: (head) => /^(II[*+]\0|MM\0[*+])/.test(head),
    types: ["byte", "short", "float"],
    channels: ONE_TO_FOUR,
    decoder: ["image/tiff/decode", "decodeTiff"],
    encoder: ["image/tiff/decode", "encodeTiff"],
  },
  {
    name: "bmp",
    description: "Windows bitmap",
    suffixes: [".bmp", ".dib"],
    sniff: (head) => /^BM[^]{13}\0\0\0/.test(head),
    types: ["byte"],
    channels: ONE_TO_FOUR,
    decoder: ["image/bmp", "decodeBmp"],
    encoder: ["image/bmp", "encodeBmp"],
  },
  {
    name: "pnm",
    description: "Netpbm image",
    suffixes: [".pnm", ".ppm", ".pgm", ".pbm", ".pam"],
    sniff: (head) => /^P[1-7][\s#]/.test(head),
    types: ["byte", "short"],
    channels: ONE_TO_FOUR,
    decoder: ["image/pnm", "decodePnm"],
    encoder: ["image/pnm", "encodePnm"],
  },
  {
    name: "sgi",
    description: "SGI image",
    suffixes: [".sgi", ".rgb", ".rgba", ".bw"],
    sniff: (head) => head.startsWith("\x01\xda"),
    types: ["byte", "short"],
    channels: ONE_TO_FOUR,
    decoder: ["image/sgi", "decodeSgi"],
    encoder: ["image/sgi", "encodeSgi"],
  },
  {
    name: "hdr",
    description: "Radiance image",
    suffixes: [".hdr", ".pic"],
    sniff: (head) => head.startsWith("#?"),
    types: ["float"],
    channels: [3],
    decoder: ["image/hdr", "decodeHdr"],
    encoder: ["image/hdr", "encodeHdr"],
  },
  {
    name: "gif",
    description: "GIF image",
    suffixes: [".gif"],
    sniff: (head) => /^GIF8[79]a/.test(head),
    types: ["byte"],
    channels: ONE_TO_FOUR,
    decoder: ["image/gif/decode", "decodeGif"],
    encoder: ["image/gif/decode", "encodeGif"],
  },
  {
    name: "exr",
    description: "OpenEXR image",
    suffixes: [".exr"],
    sniff: (head) => head.startsWith("v/1\x01"),
    ...READ_ONLY,
    decoder: ["image/exr/decode", "decodeExr"],
  },
  {
    name: "mha",
    description: "MetaImage",
    suffixes: [".mha", ".mhd"],
    sniff: (head) => /^(\xef\xbb\xbf)?[\t\n\r -~]*?\b(ObjectType|NDims)[ \t]*=/.test(head),
    ...READ_ONLY,
    decoder: ["image/mha/decode", "decodeMha"],
  },
  {
    name: "signa",
    description: "GE Signa image",
    suffixes: [".mr", ".ct"],
    sniff: (head) => head.startsWith("IMGF"),
    ...READ_ONLY,
    decoder: ["image/signa", "decodeSigna"],
  },
  {
    name: "webp",
    description: "WebP image (native codec)",
    suffixes: [".webp"],
    sniff: (head) => /^RIFF[^]{4}WEBP/.test(head),
    quality: true,
    ...READ_ONLY,
  },
  {
    name: "avif",
    description: "AVIF image (native codec)",
    suffixes: [".avif"],
    sniff: (head) => /^[^]{4}ftyp([^]{4}){0,8}avi[fs]/.test(head),
    quality: true,
    ...READ_ONLY,
  },
  {
    name: "tga",
    description: "Targa image",
    suffixes: [".tga"],
    // There is no signature: this is a plausible palette flag, image type and depth.
    // deno-lint-ignore no-control-regex
    sniff: (head) => /^[^][\0\x01][\x01-\x03\x09-\x0b][^]{13}[\x08\x0f\x10\x18\x20]/.test(head),
    types: ["byte"],
    channels: ONE_TO_FOUR,
    decoder: ["image/tga", "decodeTga"],
    encoder: ["image/tga", "encodeTga"],
  },
];

/** How writing each kind of PNM differs from its row. */
const PNM_KINDS: readonly Partial<Row>[] = [
  { name: "ppm", channels: [3] },
  { name: "pgm", channels: [1] },
  { name: "pbm", types: ["byte"], channels: [1], encoder: ["image/pnm", "encodePbm"] },
  { name: "pam", encoder: ["image/pnm", "encodePam"] },
];

/** Our codecs, which load their code through `importer`. */
export function builtInCodecs(importer: Importer): readonly BuiltInCodec[] {
  const codecOf = ({ decoder, encoder, ...row }: Row): ImageCodec => ({
    ...row,
    ...decoder && { decoder: () => loadPart(decoder, importer) },
    ...encoder && { encoder: () => loadPart(encoder, importer) },
  });
  return ROWS.map((row) => ({
    ...codecOf(row),
    ...row.name === "pnm" && { kinds: PNM_KINDS.map((kind) => codecOf({ ...row, ...kind })) },
  }));
}
