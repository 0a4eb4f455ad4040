export { restoreBlocks } from "./cosines";
export { stretchRow, yccToRgb } from "./rows";
export { decodeUnits, position, setScan, setTrack } from "./scan";

/** Where the memory begins that is the caller's to lay out. */
export function freeStart(): usize {
  return __heap_base;
}
