import { lostFeatures, warnOfLost } from "../../formats/losses.ts";
import type { FlattenOptions } from "../../geometry/model/flatten.ts";
import type { Geom } from "../../geometry/model/geom.ts";

/** For a filter that makes one mesh of `geom`: warns of the cameras and lights that it leaves out. */
export function warnOfViewsLostToMesh(geom: Geom, options: FlattenOptions): void {
  const views = lostFeatures(geom, undefined, [], options).filter((f) => /cameras|lights/.test(f));
  warnOfLost(views, "a mesh", options);
}
