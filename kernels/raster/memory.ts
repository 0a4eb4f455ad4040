/** The arrays of fixed size. Those that depend on the picture or the mesh follow, from `HEAP` on. */

/** The most vertices or triangles that are given in one call, and about how many samples are listed. */
export const BATCH = 1024;

/** Sixteen doubles, and a few more. Each kernel says what they are. */
export const MATRIX: usize = 1 << 12;
/** The lights and the material, as `render/shading/blinn_phong.ts` packs them. */
export const LAMPS: usize = MATRIX + 256;
/** The normal and the colour at each corner of a triangle. */
export const CORNERS: usize = LAMPS + 512;
/** For each row of a pixel, and a few of the next, how far from its left side the sample is. */
export const OFFSETS: usize = CORNERS + 128;
/** Where the samples of such rows are, for four columns. */
export const SAMPLES: usize = OFFSETS + 4 * 80;
/** For each triangle to mix: its number, and three colours. Or four vertices for each edge. */
export const QUEUE: usize = SAMPLES + 32 * 4 * 80;
/** The triangles of a batch that may have samples. */
export const BOXED: usize = QUEUE + 16 * BATCH;
/** For a batch of vertices: x, y and z; w; normals; colours; and whether they are on a crease. */
export const POINTS: usize = BOXED + 4 * BATCH + 64, WEIGHTS: usize = POINTS + 24 * BATCH;
export const NORMALS: usize = WEIGHTS + 8 * BATCH, COLORS: usize = NORMALS + 12 * BATCH;
export const ROUGH: usize = COLORS + 16 * BATCH;
export const HEAP: usize = ROUGH + BATCH;
