export { setBox, setLight, setLights, setRoom } from "./reflection";
export { colorAt, lastTint, setBinding, setFactor, setMaterial, setSampler } from "./surface";
export { beginTriangle, setCorner, setTangent, setUv } from "./triangle";
export { expandRow, shrinkRow, startCodings } from "./texels";
export { sampleTexel } from "./sampler";

/** Where the memory begins that is the caller's to lay out. */
export function freeStart(): usize {
  return __heap_base;
}
