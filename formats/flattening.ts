import { flatten, type FlattenOptions } from "../geometry/model/flatten.ts";
import type { Geom, Mesh } from "../geometry/model/geom.ts";
import { type Feature, warnOfLosses } from "./losses.ts";

/** Flattens `geom` for a format that `holds` only some features, and warns of the rest. */
export function flattenFor(
  geom: Geom,
  format: string,
  holds: readonly Feature[],
  options: FlattenOptions,
): Mesh {
  const mesh = flatten(geom, options);
  warnOfLosses(geom, mesh, format, holds, options);
  return mesh;
}
