/** Packs and unpacks the rows of a PNG, and compares images. `image/png.ts` and `image/compare.ts` have the types. */

export { crc } from "./checksums";
export { compress, start } from "./deflate";
export { subtract, unfilter } from "./filter";
export { leftOver, startInflating, unpack } from "./inflate";
export { ABOVE, BLOCK_BYTES, FILTERED, PACKED, ROW } from "./memory";
export { BUCKETS, measureRow, SAMPLES, SIZES, startStrip, STRIP, takeRow } from "./similarity";
