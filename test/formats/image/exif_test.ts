import { crc32 } from "../../../core/deflate.ts";
import { splitWebpExif } from "../../../formats/image/native_headers.ts";
import { readImage, writeImage } from "../../../formats/image/read_write.ts";
import { TextureDecoder } from "../../../formats/image/textures.ts";
import { createImage, flipRows } from "../../../image/image.ts";
import { deepEqual } from "../../assert.ts";
import { savedRamp } from "./painted.ts";

const codes = (text) => [...new TextEncoder().encode(text)];
const big = (n) => [77, 77, 0, 42, 0, 0, 0, 8, 0, 1, 1, 18, 0, 3, 0, 0, 0, 1, 0, n, 0, 0];
const little = (n) => [73, 73, 42, 0, 8, 0, 0, 0, 1, 0, 18, 1, 3, 0, 1, 0, 0, 0, n, 0, 0, 0];
const long = (n) => [24, 16, 8, 0].map((shift) => n >>> shift & 255);

/** Rows of digits from the top, as 123 456. */
const STORED = createImage({
  width: 3,
  height: 2,
  channels: 1,
  data: Uint8Array.of(160, 200, 240, 40, 80, 120),
});
const shown = ({ data, width, height }) =>
  Array.from(flipRows(data, height), (v, i) => (i % width ? "" : " ") + Math.round(v / 40)).join("")
    .trim();
/** By Exif 2.3, figure 12. */
const MEANT = [
  "123 456",
  "321 654",
  "654 321",
  "456 123",
  "14 25 36",
  "41 52 63",
  "63 52 41",
  "36 25 14",
];

const TAGGED = {
  async jpeg(tiff) {
    const exif = [...codes("Exif\0\0"), ...tiff], xmp = [255, 0xe1, 0, 6, ...codes("http")];
    const plain = [...await writeImage(STORED, { format: "jpeg", quality: 100 })];
    return Uint8Array.from(plain.toSpliced(2, 0, ...xmp, 255, 0xe1, 0, exif.length + 2, ...exif));
  },
  async png(tiff) {
    const body = Uint8Array.from([...codes("eXIf"), ...tiff]),
      plain = [...await writeImage(STORED)];
    return Uint8Array.from(
      plain.toSpliced(33, 0, ...long(tiff.length), ...body, ...long(crc32(body))),
    );
  },
};

for (const [name, tagged] of Object.entries(TAGGED)) {
  Deno.test(`${name} is turned by each EXIF orientation, and not by a damaged one`, async () => {
    const seen = async (tiff) => shown(await readImage(await tagged(tiff)));
    for (const tiff of [big, little]) {
      for (let n = 0; n <= 9; n++) deepEqual(await seen(tiff(n)), MEANT[n - 1] ?? MEANT[0]);
      for (let end = 0; end < 22; end++) deepEqual(await seen(tiff(6).slice(0, end)), MEANT[0]);
    }
  });
}

Deno.test("a texture ignores the EXIF orientation, and a camera's backdrop follows it", async () => {
  const image = { layers: [{ mask: "AUTO", bytes: await TAGGED.jpeg(big(6)) }] };
  const decoder = new TextureDecoder({});
  const { texture } = await decoder.appearance({ texture: { image } });
  const { backgroundImage } = await decoder.camera({ backgroundImage: image });
  deepEqual([shown(texture.image.decoded), shown(backgroundImage.decoded)], [MEANT[0], MEANT[5]]);
});

Deno.test("a WebP's Exif block is taken out of it", () => {
  const plain = Uint8Array.from(savedRamp("lossless.webp")), exif = Uint8Array.from(big(6));
  const tagged = Uint8Array.from([...plain, ...codes("EXIF"), exif.length, 0, 0, 0, ...exif]);
  new DataView(tagged.buffer).setUint32(4, tagged.length - 8, true);
  deepEqual(splitWebpExif(tagged), { plain, exif });
});
