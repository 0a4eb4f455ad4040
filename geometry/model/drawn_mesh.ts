/** What a viewer would draw, as one mesh. */

import { List } from "../../core/lists.ts";
import type { Appearance } from "./appearance.ts";
import { dropColumns } from "./attributes.ts";
import { cellCount } from "./cells.ts";
import { flatten, type FlattenOptions, pieceMaker } from "./flatten.ts";
import type { Draft, Geom, Mesh } from "./geom.ts";
import { mergePieces } from "./merge.ts";
import { vertexNormals } from "../mesh/normals.ts";
import { remembered } from "./remembered.ts";
import { filterFaces } from "./select.ts";
import { checkMeshSize } from "./mesh_size.ts";
import { withoutUnused } from "./unused.ts";
import { walk } from "./walk.ts";

/** Options of {@linkcode drawnMesh}. */
export interface DrawnOptions extends Omit<FlattenOptions, "homogeneous"> {
  /** `"add"` computes the vertex normals that are missing. The default is `"keep"`. */
  readonly normals?: "keep" | "add" | "drop";
  /** Whether to keep colours; true if absent. */
  readonly colors?: boolean;
  /** Whether to keep coordinates beyond the third; true if absent. */
  readonly higher?: boolean;
}

/** The mesh with a closed line around each polygon. */
function outlined(mesh: Mesh, { material }: Appearance): Mesh {
  const { faces, lines, lineColors } = mesh;
  const offsets = new List(Uint32Array), indices = new List(Uint32Array);
  offsets.append(lines?.offsets ?? [0]);
  indices.append(lines?.indices ?? []);
  for (let face = 0; face < cellCount(faces); face++) {
    const start = faces.offsets[face], end = faces.offsets[face + 1];
    if (end - start < 3) continue;
    for (let at = start; at <= end; at++) indices.push(faces.indices[at < end ? at : start]);
    offsets.push(indices.length);
  }
  const result = { ...mesh, lines: { offsets: offsets.toArray(), indices: indices.toArray() } };
  if (!lineColors && !material?.edgecolor) return result;
  const colors = new Float64Array(4 * cellCount(result.lines)).fill(NaN);
  colors.set(lineColors ?? []);
  if (material?.edgecolor) {
    const rgba = [...material.edgecolor, 1];
    for (let at = 4 * cellCount(lines); at < colors.length; at += 4) colors.set(rgba, at);
  }
  return { ...result, lineColors: colors };
}

function switched(source: Mesh, appearance: Appearance): Mesh {
  const mesh = appearance.edge ? outlined(source, appearance) : source, { offsets } = mesh.faces;
  if (appearance.face !== false || !cellCount(mesh.faces)) return mesh;
  return withoutUnused(filterFaces(mesh, (face) => offsets[face + 1] - offsets[face] < 3));
}

function gathered(geom: Geom, options: DrawnOptions): Mesh {
  if (geom.kind === "mesh" && !geom.appearance) return geom;
  const leaves = walk(geom, options), pieceOf = pieceMaker(options);
  const looks = new Map<Appearance, WeakMap<Mesh, Mesh>>();
  checkMeshSize(leaves.size, options);
  return mergePieces({
    *[Symbol.iterator]() {
      for (const leaf of leaves) {
        const { mesh, matrix } = pieceOf(leaf), { appearance } = leaf;
        const known = remembered(looks, appearance, () => new WeakMap<Mesh, Mesh>());
        yield { mesh: remembered(known, mesh, () => switched(mesh, appearance)), matrix };
      }
    },
  }, options);
}

/**
 * Like `flatten`, but obeys the switches `face` and `edge` of appearances, and keeps w unless it is
 * 1 everywhere.
 */
export function drawnMesh(geom: Geom, options: DrawnOptions = {}): Mesh {
  const whole = flatten(gathered(geom, options), { ...options, homogeneous: true });
  const mesh: Draft<Mesh> = dropColumns(
    whole,
    ({ key, label, moves, values }) =>
      key === "w" && values.every((w) => w === 1) ||
      key === "higher" && options.higher === false ||
      label === "colours" && options.colors === false ||
      moves === "normal" && options.normals === "drop",
  );
  if (options.higher === false) delete mesh.dimension;
  if (options.normals === "add") {
    const given = mesh.normals, computed = vertexNormals(mesh);
    mesh.normals = given?.map((x, i) => Number.isNaN(x) ? computed[i] : x) ?? computed;
  }
  return mesh;
}
