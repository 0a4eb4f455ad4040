/** Reading and printing numbers. `formats/stream/kernels.ts` gives these their types in TypeScript. */

export { markStops, scanDecimal } from "./digits";
export { fitsFloat32, shortestFloat32 } from "./exact";
export { dropRepeats, forgetCorners, takeFacets } from "./facets";
export { COLORS, COUNTS, INDICES, MARKS, NUMBERS, OFFSETS, PRINTED } from "./memory";
export { SYNTAX, TEXT, TEXT_BYTES, WORD } from "./memory";
export { printStatements, takeStatements } from "./obj";
export { printCells, printRows, putFaceColor, putInteger, putNumber, putNumbers } from "./print";
export { countLineEnds, takeBinaryCells, takeCells, takeNumbers, takeRows } from "./scan";
