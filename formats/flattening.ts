/** Flattening for writers. Apart from them, since a plain mesh needs none of its code. */

import { flatten, type FlattenOptions } from "../geometry/model/flatten.ts";
import type { Geom, Mesh } from "../geometry/model/geom.ts";
import { nodesOf } from "../geometry/model/hierarchy.ts";
import { plainMesh } from "../geometry/model/plain_mesh.ts";
import type { Coordinates, MeshWriter, Writer } from "./format.ts";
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

function homogeneousMesh(geom: Geom, options: FlattenOptions): Mesh {
  const homogeneous = nodesOf(geom, options).some((node) =>
    "positions" in node && (node.w || "higher" in node && node.higher)
  );
  return plainMesh(geom) ?? flatten(geom, { ...options, homogeneous });
}

/** A writer of any geometry. */
export function flattening(writer: MeshWriter, coordinates: Coordinates = "cartesian"): Writer {
  const meshOf = coordinates === "cartesian" ? flatten : homogeneousMesh;
  return function* (geom, options) {
    yield* writer(meshOf(geom, options), geom, options);
  };
}
