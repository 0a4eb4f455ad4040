/**
 * Finds the samples of triangles, four at a time. Corners lie on a grid of 256 subpixels to a pixel,
 * so all is decided by whole numbers (Pineda, 1988). Left and bottom edges own the samples on them, so
 * a sample on a shared edge belongs to exactly one triangle.
 *
 * The colours double as a visibility buffer (Burns and Hunt, 2013). An opaque colour is negative and
 * no colour is 0, so a sample can hold the positive mark of a triangle until that is known to be seen.
 * `render/raster/sample_buffer.ts` lays out the memory.
 */

export { averageRow, setBand, setBuffers } from "./band";
export { countDrawn, keepSeen, markBehind, markTriangles, mixTriangles, setMesh } from "./mesh";
export { list, paint } from "./scan";
