/** The kernel's memory; a reader adds its own arrays after it. A vector may be loaded or stored past the end of each array. */

/** Bytes that share their codes, and those before them to which a match may reach. */
export const BLOCK_BYTES: i32 = 1 << 17, HISTORY_BYTES: i32 = 1 << 15;
export const HASH_BITS = 13;

/** A part of a row, and the same part of the row above it. */
export const ROW: usize = 1 << 12, ABOVE: usize = ROW + BLOCK_BYTES + 64;
/** The block to compress, after its history. */
export const FILTERED: usize = ABOVE + BLOCK_BYTES + 64 + HISTORY_BYTES;
/** For each hash, where in the stream it was last met. */
export const HEADS: usize = FILTERED + BLOCK_BYTES + 512;
/** For each symbol its count, in three parts, and its code above eight bits of length. */
export const COUNTS: usize = HEADS + (4 << HASH_BITS), CODES: usize = COUNTS + 3 * 4 * 320;
/** The weight and the parent of each node of a Huffman tree, and the symbols of its leaves. */
export const WEIGHTS: usize = CODES + 4 * 320, PARENTS: usize = WEIGHTS + 4 * 640;
export const LEAVES: usize = PARENTS + 4 * 640;
/** For each match: its address, then its length and distance in 16 bits each. */
export const MATCHES: usize = LEAVES + 4 * 320;
/** Sixteen tables for the CRC. */
export const REMAINDERS: usize = MATCHES + 2 * BLOCK_BYTES + 64;
/** For unpacking: two tables of codes, their lengths, and the order of 16 bytes that repeat at each short distance. */
export const LITERALS: usize = REMAINDERS + (16 << 10), DISTANCES: usize = LITERALS + (10 << 10);
export const CODE_LENGTHS: usize = DISTANCES + (10 << 10), PATTERNS: usize = CODE_LENGTHS + 1024;
export const PACKED: usize = PATTERNS + 256;
