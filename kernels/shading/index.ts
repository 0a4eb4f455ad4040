export { setBox, setLight, setLights, setRoom } from "./reflection";
export {
  beginTriangle,
  colorAt,
  lastTint,
  setBinding,
  setFactor,
  setMaterial,
  setSampler,
} from "./surface";
export { setCorner, setTangent, setUv } from "./triangle";
export { expandRow, shrinkRow, startCodings } from "./texels";
export { sampleTexel } from "./sampler";

/** Where the memory begins that is the caller's to lay out. */
export function freeStart(): usize {
  return __heap_base;
}
