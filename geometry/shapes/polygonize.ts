/** Turns shapes into polygons where they stand, keeping the hierarchy. */

import type { LimitOptions } from "../../core/limits.ts";
import type { Appearance } from "../model/appearance.ts";
import type { Geom, Mesh, Shape } from "../model/geom.ts";
import { mapShapes } from "../model/map_shapes.ts";
import { checkMeshSize } from "../model/mesh_size.ts";
import { diceOf, type DiceOptions, meshSize, toMesh } from "./tessellate.ts";
import { triangulate, type TriangulateOptions } from "../mesh/triangulate.ts";

type Options = DiceOptions & LimitOptions;

/** A function that makes meshes of shapes, until together they would pass the limit. */
export function mesher(
  options: Options,
): (shape: Shape, patchdice: Appearance["patchdice"]) => Mesh {
  const total = { vertices: 0, faces: 0, corners: 0 };
  return (shape, patchdice) => {
    const dice = diceOf({ patchdice }, options), size = meshSize(shape, dice);
    for (const key of ["vertices", "faces", "corners"] as const) total[key] += size[key];
    checkMeshSize(total, options);
    return toMesh(shape, { ...options, dice });
  };
}

/** `geom` with its patches and spheres as meshes. */
export function diced(geom: Geom, options: Options = {}): Geom {
  const meshOf = mesher(options), curved = ["patches", "sphere"];
  return mapShapes(
    geom,
    (shape, patchdice) => curved.includes(shape.kind) ? meshOf(shape, patchdice) : shape,
    options,
  );
}

/** `geom` with every surface as a mesh of triangles. */
export function triangulated(geom: Geom, options: Options & TriangulateOptions = {}): Geom {
  const meshOf = mesher(options), linear = ["polylines", "skeleton", "box"];
  return mapShapes(
    geom,
    (shape, patchdice) =>
      linear.includes(shape.kind) ? shape : triangulate(meshOf(shape, patchdice), options),
    options,
  );
}
