/** What a viewer would draw, as one mesh. */

import type { Appearance } from "./appearance.ts";
import { dropColumns, fillGaps } from "./attributes.ts";
import { cellCount } from "./cells.ts";
import { flatten, type FlattenOptions, pieceMaker } from "./flatten.ts";
import type { Draft, Geom, Mesh } from "./geom.ts";
import { appendFaces, mergePieces } from "./merge.ts";
import { vertexNormals } from "../mesh/normals.ts";
import { remembered } from "./remembered.ts";
import { filterFaces, linesAsFaces, outlineFaces } from "./select.ts";
import { withoutUnused } from "./unused.ts";
import { walkWithinLimits } from "./walk.ts";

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
  const outlines = outlineFaces(mesh, 3).faces, rgb = material?.edgecolor;
  const colors = rgb && new Float64Array(4 * cellCount(outlines)).map((_, i) => rgb[i % 4] ?? 1);
  const { faces: lines, faceColors: lineColors } = appendFaces(
    linesAsFaces(mesh),
    outlines,
    colors,
  );
  return { ...mesh, lines, ...lineColors && { lineColors } };
}

function switched(source: Mesh, appearance: Appearance): Mesh {
  const mesh = appearance.edge ? outlined(source, appearance) : source, { offsets } = mesh.faces;
  if (appearance.face !== false || !cellCount(mesh.faces)) return mesh;
  return withoutUnused(filterFaces(mesh, (face) => offsets[face + 1] - offsets[face] < 3));
}

function gathered(geom: Geom, options: DrawnOptions): Mesh {
  if (geom.kind === "mesh" && !geom.appearance) return geom;
  const leaves = walkWithinLimits(geom, options), pieceOf = pieceMaker(options);
  const looks = new Map<Appearance, WeakMap<Mesh, Mesh>>();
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
    const computed = vertexNormals(mesh);
    mesh.normals = mesh.normals ? fillGaps(mesh.normals.slice(), 3, computed) : computed;
  }
  return mesh;
}
