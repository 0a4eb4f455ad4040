/** Packs and unpacks the rows of a PNG. `image/png.ts` gives these their types. */

export { crc } from "./checksums";
export { compress, start } from "./deflate";
export { subtract, unfilter } from "./filter";
export { leftOver, startInflating, unpack } from "./inflate";
export { ABOVE, BLOCK_BYTES, FILTERED, PACKED, ROW } from "./memory";
