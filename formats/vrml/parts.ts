/** A mesh cut into what one VRML shape can hold: one kind of cell, one material and one opacity. */

import { List } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import {
  type Appearance,
  inheritAppearance,
  materialName,
} from "../../geometry/model/appearance.ts";
import { applyTextureMatrix } from "../../geometry/transform/apply_matrix.ts";
import { cellCorners, cellCount, gather, sequence } from "../../geometry/model/cells.ts";
import type { Cells, Floats, Mesh } from "../../geometry/model/geom.ts";
import { cornerNormals } from "../../geometry/mesh/normals.ts";
import { compact, usedVertices } from "../../geometry/model/unused.ts";
import { dotAt, triangleNormalInto } from "../../geometry/math/packed.ts";
import { withPointCells } from "../../geometry/model/select.ts";

/** Numbers for each vertex, cell or corner. */
export interface Attribute {
  readonly per: "vertex" | "cell" | "corner";
  readonly values: Floats;
}

/** What a material is made from. */
export interface Look {
  readonly appearance: Appearance;
  readonly isLit: boolean;
  /** The one colour of everything, if there is one. */
  readonly color?: readonly number[];
  readonly alpha: number;
}

export interface Part extends Look {
  readonly kind: "faces" | "lines" | "points";
  readonly positions: Floats;
  readonly cells: Cells;
  readonly colors?: Attribute;
  readonly normals?: Attribute;
  readonly uvs?: Attribute;
}

/** Cells that go into one part. */
interface Batch {
  readonly kind: Part["kind"];
  readonly colorsPer: "vertex" | "cell" | undefined;
  readonly material: number;
  readonly alpha: number;
  readonly members: List<Uint32Array>;
}

const KINDS = ["points", "lines", "faces"] as const,
  COLORS_PER = [undefined, "cell", "vertex"] as const;

function batchesOf(
  mesh: Mesh,
  cells: Cells,
  { shading, material }: Appearance,
  options: WarningOptions,
): Batch[] {
  const { offsets, indices } = cells, { colors } = mesh, isFaces = cells === mesh.faces;
  const own = isFaces ? mesh.faceColors : mesh.lineColors, batches = new Map<number, Batch>();
  const prefersVertices = isFaces && (shading === "smooth" || shading === "csmooth");
  let batch: Batch | undefined, lastKey = -1, hasBoth = false, varies = false;
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const start = offsets[cell], size = offsets[cell + 1] - start;
    if (size === 0) continue;
    let low = colors ? Infinity : NaN, high = -Infinity;
    for (let at = start; colors && at < start + size; at++) {
      low = Math.min(low, colors[4 * indices[at] + 3]),
        high = Math.max(high, colors[4 * indices[at] + 3]);
    }
    const ownAlpha = own ? own[4 * cell + 3] : NaN, hasOwn = ownAlpha === ownAlpha;
    const source = low === low && (prefersVertices || !hasOwn) ? 2 : +hasOwn;
    const number = isFaces ? mesh.faceMaterials?.[cell] ?? -1 : -1;
    const given = source === 2
      ? (low + high) / 2
      : hasOwn
      ? ownAlpha
      : (mesh.materials?.[number]?.material ?? material)?.alpha ?? 1;
    const alpha = Math.max(0, Math.min(given, 1)), kind = Math.min(size, isFaces ? 3 : 2) - 1;
    const key = ((number + 1) * 256 + Math.round(255 * alpha)) * 9 + 3 * source + kind;
    hasBoth ||= hasOwn && low === low;
    varies ||= source === 2 && low < high;
    if (key !== lastKey && !(batch = batches.get(key))) {
      batch = {
        kind: KINDS[kind],
        colorsPer: COLORS_PER[source],
        material: number,
        alpha,
        members: new List(Uint32Array),
      };
      batches.set(key, batch);
    }
    lastKey = key;
    batch!.members.push(cell);
  }
  if (varies) {
    warn(
      options,
      "lost-alpha",
      "VRML gets one alpha for each face or line, not one for each vertex",
    );
  }
  if (hasBoth) {
    const loser = prefersVertices ? "face" : "vertex";
    warn(
      options,
      "lost-colors",
      `left out ${loser} colours where there are both kinds: VRML holds one`,
    );
  }
  return [...batches.values()];
}

const isGiven = (value: number): boolean => value === value;

function partOf(mesh: Mesh, all: Cells, batch: Batch, inherited: Appearance): Part {
  const { kind, colorsPer, alpha } = batch, members = batch.members.toArray();
  const corners = members.length < cellCount(all) ? cellCorners(all, members) : undefined;
  const old = corners ? gather(all.indices, 1, corners.indices) : all.indices;
  const { indices, picks } = kind === "points"
    ? { indices: sequence(old.length), picks: old }
    : compact(old, mesh.positions.length / 3);
  const selections = { vertex: picks, cell: corners && members, corner: corners?.indices };
  const select = (
    per: Attribute["per"],
    source: Floats | undefined,
    width: number,
  ): Attribute | undefined => {
    const selection = selections[per],
      values = source && selection ? gather(source, width, selection) : source;
    return values?.some(isGiven) ? { per, values } : undefined;
  };
  const cells = { offsets: (corners ?? all).offsets, indices };
  const positions = picks ? gather(mesh.positions, 3, picks) : mesh.positions;
  const look = mesh.materials?.[batch.material];
  const name = materialName(look) ?? inherited.name;
  const appearance = { ...inheritAppearance(inherited, look), name };
  const own = all === mesh.faces ? mesh.faceColors : mesh.lineColors;
  const colors = colorsPer && select(colorsPer, colorsPer === "cell" ? own : mesh.colors, 4);
  const isPlain = colorsPer === "cell" && colors!.values.every((x, i, rgba) => x === rgba[i & 3]);
  const part: Part = {
    ...{ kind, positions, cells, appearance, alpha, isLit: kind === "faces" },
    ...isPlain ? { color: [...colors!.values.subarray(0, 3)] } : { colors },
  };
  if (kind !== "faces") return part;
  let normals = select("corner", mesh.cornerNormals, 3) ?? select("vertex", mesh.normals, 3) ??
    select("cell", mesh.faceNormals, 3);
  if (normals && !normals.values.every(isGiven)) {
    const { per, values } = normals,
      computed = cornerNormals({ positions, faces: cells }, { crease: 0 });
    const given = per === "vertex"
      ? gather(values, 3, indices)
      : per === "corner"
      ? values
      : computed;
    normals = { per: "corner", values: given.map((x, i) => isGiven(x) ? x : computed[i]) };
  }
  let uvs = select("corner", mesh.cornerUvs, 2) ?? select("vertex", mesh.uvs, 2);
  const matrix = appearance.texture?.transform?.matrix;
  if (uvs) {
    const plain: Mesh = {
      kind: "mesh",
      positions,
      faces: cells,
      uvs: uvs.values.map((x) => x || 0),
    };
    uvs = { per: uvs.per, values: (matrix ? applyTextureMatrix(plain, matrix) : plain).uvs! };
  }
  return { ...part, normals, uvs };
}

/** The parts of a flattened mesh. Vertices without any faces or lines are points. */
export function partsOf(source: Mesh, appearance: Appearance, options: WarningOptions): Part[] {
  const mesh = withPointCells(source);
  if (options.onWarning && usedVertices(mesh).includes(0)) {
    warn(options, "unused-vertices", "left out vertices that no face or line uses");
  }
  return [mesh.faces, ...mesh.lines ? [mesh.lines] : []].flatMap((cells) =>
    batchesOf(mesh, cells, appearance, options).map((batch) =>
      partOf(mesh, cells, batch, appearance)
    )
  );
}

/** Whether every face turns the same way at each corner, and only once around. */
export function isConvex({ positions: p, cells: { offsets, indices } }: Part): boolean {
  const turn = new Float64Array(3), sum = new Float64Array(3);
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], size = offsets[face + 1] - start;
    if (size > 3) sum.fill(0);
    // Both each corner and each triangle of the fan must face as the first that has an area.
    for (let step = 0; size > 3 && step < 2 * size; step++) {
      const k = step >> 1, a = indices[step & 1 ? start : start + k];
      const b = indices[start + (k + 1) % size], c = indices[start + (k + 2) % size];
      triangleNormalInto(turn, 0, p, a, b, c);
      if (dotAt(turn, 0, sum, 0) < 0) return false;
      for (let axis = 0; axis < 3; axis++) sum[axis] += turn[axis];
    }
  }
  return true;
}
