/**
 * Finds the samples of triangles, four at a time. Corners lie on a grid of 256 subpixels to a pixel,
 * so all is decided by whole numbers (Pineda, 1988). Left and bottom edges own the samples on them, so
 * a sample on a shared edge belongs to exactly one triangle.
 *
 * The colours double as a visibility buffer (Burns and Hunt, 2013). An opaque colour is negative and
 * no colour is 0, so a sample can hold the positive mark of a triangle until that is known to be seen.
 * `render/raster/kernel.ts` gives these their types, and `render/raster/sample_buffer.ts` lays out the memory.
 */

export { addBackground } from "./background";
export { averageRow, clear, setAside, setBuffers } from "./band";
export { siftEdges } from "./edges";
export { lightVertices } from "./lighting";
export { COLORS, CORNERS, HEAP, LAMPS, MATRIX, NORMALS, OFFSETS, POINTS, QUEUE } from "./memory";
export { BOXED, ROUGH, WEIGHTS } from "./memory";
export { boxTriangles, countBoxed, countDrawn, drawBoxed, keepSeen } from "./mesh";
export { mixTriangles, setLit, setMesh, sortTriangles } from "./mesh";
export { addFaces, finishNormals, joinVertices, listOpen, startNormals } from "./normals";
export { fillPixels, lightPixels, listPixels } from "./pixels";
export { project } from "./project";
export { cover, list, paint } from "./scan";
