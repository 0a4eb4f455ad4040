/** Filters and compresses the rows of a PNG, a block at a time. `image/png.ts` gives these their types. */

export { compress, start } from "./deflate";
export { addPaeth, subtract } from "./filter";
export { ABOVE, BLOCK_BYTES, FILTERED, PACKED, ROW } from "./memory";
