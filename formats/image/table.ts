/** Every image format. A codec is loaded when it is first used. */

import type { ImageCodec } from "./codec.ts";

/** A codec of ours. */
export interface BuiltInCodec extends ImageCodec {
  /** Suffixes that promise one kind of the format, and how each is written. */
  readonly kinds?: readonly ImageCodec[];
}

const ONE_TO_FOUR = [1, 2, 3, 4];
const READ_ONLY = { types: [], channels: [] };

const PNM: ImageCodec = {
  name: "pnm",
  description: "Netpbm image",
  suffixes: [".pnm", ".ppm", ".pgm", ".pbm", ".pam"],
  sniff: (head) => /^P[1-7][\s#]/.test(head),
  types: ["byte", "short"],
  channels: ONE_TO_FOUR,
  decoder: () => import("./pnm.ts").then((m) => m.decodePnm),
  encoder: () => import("./pnm.ts").then((m) => m.encodePnm),
};

/** A row with no decoder only names a format, whose codec comes through the option `codecs`. */
export const IMAGE_CODECS: readonly BuiltInCodec[] = [
  {
    name: "png",
    description: "PNG image",
    suffixes: [".png"],
    sniff: (head) => head.startsWith("\x89PNG"),
    types: ["byte", "short"],
    channels: ONE_TO_FOUR,
    metadata: true,
    decoder: () => import("./png/decode.ts").then((m) => m.decodePng),
    encoder: () => import("../../image/png.ts").then((m) => m.encodePng),
  },
  {
    name: "jpeg",
    description: "JPEG image",
    suffixes: [".jpg", ".jpeg", ".jpe", ".jfif"],
    sniff: (head) => head.startsWith("\xff\xd8\xff"),
    types: ["byte"],
    channels: [1, 3],
    quality: true,
    decoder: () => import("./jpeg/decode.ts").then((m) => m.decodeJpeg),
    encoder: () => import("./jpeg/encode.ts").then((m) => m.encodeJpeg),
  },
  {
    name: "tiff",
    description: "TIFF image",
    suffixes: [".tif", ".tiff"],
    sniff: (head) => /^(II[*+]\0|MM\0[*+])/.test(head),
    types: ["byte", "short", "float"],
    channels: ONE_TO_FOUR,
    decoder: () => import("./tiff/decode.ts").then((m) => m.decodeTiff),
    encoder: () => import("./tiff/encode.ts").then((m) => m.encodeTiff),
  },
  {
    name: "bmp",
    description: "Windows bitmap",
    suffixes: [".bmp", ".dib"],
    // A packed DIB has no signature: this is the size of a known header, and one plane.
    // deno-lint-ignore no-control-regex
    sniff: (head) => /^(BM[^]{13}\0{3}|(\f\0{3}[^]{4}|[(48@l|]\0{3}[^]{8})\x01\0)/.test(head),
    types: ["byte"],
    channels: ONE_TO_FOUR,
    decoder: () => import("./bmp.ts").then((m) => m.decodeBmp),
    encoder: () => import("./bmp.ts").then((m) => m.encodeBmp),
  },
  {
    ...PNM,
    kinds: [
      { ...PNM, name: "ppm", channels: [3] },
      { ...PNM, name: "pgm", channels: [1] },
      {
        ...PNM,
        name: "pbm",
        types: ["byte"],
        channels: [1],
        encoder: () => import("./pnm.ts").then((m) => m.encodePbm),
      },
      { ...PNM, name: "pam", encoder: () => import("./pnm.ts").then((m) => m.encodePam) },
    ],
  },
  {
    name: "sgi",
    description: "SGI image",
    suffixes: [".sgi", ".rgb", ".rgba", ".bw"],
    sniff: (head) => head.startsWith("\x01\xda"),
    types: ["byte", "short"],
    channels: ONE_TO_FOUR,
    decoder: () => import("./sgi.ts").then((m) => m.decodeSgi),
    encoder: () => import("./sgi.ts").then((m) => m.encodeSgi),
  },
  {
    name: "hdr",
    description: "Radiance image",
    suffixes: [".hdr", ".pic"],
    sniff: (head) => head.startsWith("#?"),
    types: ["float"],
    channels: [3],
    decoder: () => import("./hdr.ts").then((m) => m.decodeHdr),
    encoder: () => import("./hdr.ts").then((m) => m.encodeHdr),
  },
  {
    name: "gif",
    description: "GIF image",
    suffixes: [".gif"],
    sniff: (head) => /^GIF8[79]a/.test(head),
    types: ["byte"],
    channels: ONE_TO_FOUR,
    decoder: () => import("./gif/decode.ts").then((m) => m.decodeGif),
    encoder: () => import("./gif/encode.ts").then((m) => m.encodeGif),
  },
  {
    name: "exr",
    description: "OpenEXR image",
    suffixes: [".exr"],
    sniff: (head) => head.startsWith("v/1\x01"),
    ...READ_ONLY,
    decoder: () => import("./exr/decode.ts").then((m) => m.decodeExr),
  },
  {
    name: "mha",
    description: "MetaImage",
    suffixes: [".mha", ".mhd"],
    sniff: (head) => /^(\xef\xbb\xbf)?[\t\n\r -~]*?\b(ObjectType|NDims)[ \t]*=/.test(head),
    ...READ_ONLY,
    decoder: () => import("./mha/decode.ts").then((m) => m.decodeMha),
  },
  {
    name: "signa",
    description: "GE Signa image",
    suffixes: [".mr", ".ct"],
    sniff: (head) => head.startsWith("IMGF"),
    ...READ_ONLY,
    decoder: () => import("./signa.ts").then((m) => m.decodeSigna),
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
    decoder: () => import("./tga.ts").then((m) => m.decodeTga),
    encoder: () => import("./tga.ts").then((m) => m.encodeTga),
  },
];
