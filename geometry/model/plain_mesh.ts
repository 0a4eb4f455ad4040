/** The last step of flattening. It is all that a plain mesh needs, and far less code to load. */

import { counted } from "../../core/error.ts";
import { allFinite } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { isFiniteAt } from "./bounds.ts";
import type { FlattenOptions } from "./flatten.ts";
import type { Geom, Mesh } from "./geom.ts";
import { filterVertices, vertexCount } from "./select.ts";

/** `geom`, if it is one mesh with no appearance. */
export function plainMesh(geom: Geom): Mesh | undefined {
  return geom.kind === "mesh" && !geom.appearance ? geom : undefined;
}

/** The mesh with its points divided by w and cut to three coordinates. */
function projected(mesh: Mesh): Mesh {
  if (!mesh.w && mesh.dimension === undefined) return mesh;
  const { w, dimension: _, higher: __, ...rest } = mesh;
  if (!w?.some((value) => value !== 1)) return rest;
  const positions = new Float64Array(mesh.positions);
  for (let i = 0; i < w.length; i++) {
    for (let at = 3 * i; at < 3 * i + 3; at++) positions[at] = positions[at] / w[i] + 0;
  }
  return { ...rest, positions };
}

function withoutInfinite(mesh: Mesh, options: WarningOptions): Mesh {
  const { positions, w } = mesh;
  if (allFinite(positions) && (!w || allFinite(w))) return mesh;
  const finite = filterVertices(
    mesh,
    (i) => isFiniteAt(positions, i) && (!w || Number.isFinite(w[i])),
  );
  const lost = counted(vertexCount(mesh) - vertexCount(finite), "vertex", "vertices");
  const text = `left out ${lost} at infinity or not finite, and any faces and lines there`;
  warn(options, "infinite-vertices", text);
  return finite;
}

/** What `flatten` gives for a plain mesh. */
export function flattenPlain(whole: Mesh, options: FlattenOptions): Mesh {
  const mesh = options.homogeneous ? whole : projected(whole);
  return options.infinite === "keep" ? mesh : withoutInfinite(mesh, options);
}
