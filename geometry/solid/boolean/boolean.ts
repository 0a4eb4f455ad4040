/** Union, difference and intersection of solids. */

import { counted, OoglError, withSource } from "../../../core/error.ts";
import { stageOf } from "../../../core/progress.ts";
import { warn } from "../../../core/warnings.ts";
import { edgeTable } from "../../mesh/edges.ts";
import { listCornerFaces } from "../../mesh/half_edges.ts";
import { faceNormals } from "../../mesh/normals.ts";
import { findInvertedShells } from "../../mesh/shells.ts";
import { onlyTriangles } from "../../mesh/triangulate.ts";
import { columnsOf, keyOn, withoutNormals } from "../../model/attributes.ts";
import { weld } from "../../mesh/weld.ts";
import { cellCount, gather, noCells } from "../../model/cells.ts";
import type { Geom, Mesh } from "../../model/geom.ts";
import { remembered } from "../../model/remembered.ts";
import { check } from "../check/check.ts";
import { findOverlaps } from "../check/overlaps.ts";
import { withoutColorLayers } from "../color_layers.ts";
import { type SolidOptions, toWeldedSurface } from "../surface.ts";
import { combine, type Combined, dressCombined } from "./combine.ts";
import type { BooleanOperation } from "./manifold.ts";
import { tidy } from "./tidy.ts";

/** Options of {@linkcode union}, {@linkcode subtract} and {@linkcode intersect}. */
export interface BooleanOptions extends SolidOptions {
  /** What messages call each operand, such as its file. By default `operand 1`, and so on. */
  readonly names?: readonly string[];
}

function notSolid(fault: string, source: string): OoglError {
  return new OoglError(`not a solid: ${fault}; "oogl repair" makes it one`, { source });
}

/** What leaves a welded surface without an inside, if anything does. */
function findFault(mesh: Mesh): string | undefined {
  const table = edgeTable(mesh, { cornerEdges: true }), { forward, backward } = table;
  let open = 0, uneven = 0;
  for (let edge = 0; edge < forward.length; edge++) {
    if (forward[edge] + backward[edge] === 1) open++;
    else if (forward[edge] !== backward[edge]) uneven++;
  }
  if (open) return `it has ${counted(open, "boundary edge")}`;
  if (uneven) return `it has ${counted(uneven, "flipped or non-manifold edge")}`;
  const inverted = findInvertedShells(mesh, table).length;
  if (inverted) return `it has ${counted(inverted, "shell")} inside out`;
  const { faces } = findOverlaps(mesh);
  if (faces) return `it has ${counted(faces, "intersecting face")}`;
}

function toOperand(geom: Geom, source: string, options: SolidOptions): Mesh {
  let mesh: Mesh;
  try {
    mesh = onlyTriangles(toWeldedSurface(geom, { ...options, layers: true }));
  } catch (error) {
    throw withSource(error, source);
  }
  const fault = findFault(mesh);
  if (fault) throw notSolid(fault, source);
  return mesh;
}

/** Normals on all operands or none, as the first has it: else those of one would shade the other along a seam. */
function shadeAlike(operands: readonly Mesh[]): Mesh[] {
  const isShaded = ({ normals, cornerNormals }: Mesh): boolean => !!(normals ?? cornerNormals);
  return operands.map((mesh) => {
    if (isShaded(mesh) === isShaded(operands[0])) return mesh;
    if (isShaded(mesh)) return withoutNormals(mesh);
    return { ...mesh, cornerNormals: gather(faceNormals(mesh), 3, listCornerFaces(mesh.faces)) };
  });
}

/** Gives each operand its own copy of the vertices along a seam, and so its own values there. */
function partSeams(combined: Combined, operandOf: Uint32Array): Combined {
  const { positions, sources, kept } = combined, count = kept.length;
  const owners = new Int32Array(count).fill(-1), copies = new Map<string, number>();
  const picks = Array.from(kept.keys());
  const indices = combined.indices.map((vertex, corner) => {
    const operand = operandOf[sources[corner / 3 | 0]];
    if (owners[vertex] < 0) owners[vertex] = operand;
    if (owners[vertex] === operand) return vertex;
    return remembered(copies, `${vertex} ${operand}`, () => picks.push(vertex) - 1);
  });
  return {
    ...combined,
    indices,
    positions: gather(positions, 3, picks),
    kept: gather(kept, 1, picks),
  };
}

/** The result with its attributes. A seam is welded again if corners can hold all that differs there. */
function dress(combined: Combined, operands: readonly Mesh[]): Mesh {
  const columns = columnsOf(combined.whole)
    .filter(({ on, key }) => on === "vertices" && key !== "positions");
  if (columns.length === 0) return dressCombined(combined);
  const operandOf = new Uint32Array(cellCount(combined.whole.faces));
  let face = 0;
  operands.forEach(({ faces }, i) => operandOf.fill(i, face, face += cellCount(faces)));
  const mesh = dressCombined(partSeams(combined, operandOf));
  return columns.every((column) => keyOn("corners", column)) ? weld(mesh).mesh : mesh;
}

/** To search an operand for crossings costs a third as much as the boolean; from this size on, that is felt. */
const LARGE = 250_000;

/** Whether a face, numbered through all operands, is of the largest, if that is large. */
function trustLargest(operands: readonly Mesh[]): (face: number) => boolean {
  let start = 0, most = 0, first = 0;
  for (const count of operands.map(({ faces }) => cellCount(faces))) {
    if (count > Math.max(most, LARGE)) start = first, most = count;
    first += count;
  }
  return (face) => face >= start && face < start + most;
}

const WHY_EMPTY = {
  union: "the operands enclose nothing",
  subtract: "nothing of the first operand is left",
  intersect: "the operands have nothing in common",
};

async function boolean(
  operation: BooleanOperation,
  geoms: readonly Geom[],
  options: BooleanOptions,
): Promise<Mesh> {
  if (geoms.length === 0) throw new OoglError(`${operation} needs at least one operand`);
  const names = geoms.map((_, i) => options.names?.[i] ?? `operand ${i + 1}`);
  const operands = shadeAlike(geoms.map((geom, i) => toOperand(geom, names[i], options)));
  const combined = await combine(operation, operands, stageOf(options, 0.05, 0.8));
  if (combined.sources.length === 0) {
    warn(options, "empty-result", `the result is empty: ${WHY_EMPTY[operation]}`);
    return { kind: "mesh", positions: new Float64Array(0), faces: noCells() };
  }
  const { tidied, faults } = tidy(combined, trustLargest(operands));
  if (faults > 0) {
    operands.forEach((operand, i) => {
      const count = check(operand).intersectingFaces;
      if (count) throw notSolid(`it has ${counted(count, "intersecting face")}`, names[i]);
    });
    const text = `the result touches itself in ${counted(faults, "face")}`;
    warn(
      options,
      "touching-result",
      `${text}, where operands nearly coincide; "oogl repair" mends that`,
    );
  }
  return withoutColorLayers(dress(tidied, operands));
}

/**
 * All that lies in any of the solids, as triangles. Each takes its colour, material, texture
 * coordinates and fields from the face that it is part of, and vertices that stay keep every digit.
 * Where colours or fields are given by vertex, each side of a seam has vertices of its own.
 *
 * A shell of the largest operand, if that has over 250,000 triangles, is searched for places where it
 * crosses itself only near the seams.
 *
 * The first call loads Manifold's WebAssembly from its package, for which Deno needs `--allow-read`.
 *
 * @throws {OoglError} If an operand is no solid; its name is the error's `source`.
 * @example Two balls
 * ```ts
 * import { ok } from "node:assert";
 * import { check } from "../check/check.ts";
 * const ball = (x: number) => ({ kind: "sphere", radius: 1, center: [x, 0, 0] } as const);
 * ok(check(await union([ball(0), ball(1)])).solid);
 * ```
 */
export function union(solids: readonly Geom[], options: BooleanOptions = {}): Promise<Mesh> {
  return boolean("union", solids, options);
}

/**
 * What lies in the first solid and in none of the others, as {@linkcode union} gives it. A cut face
 * takes after the cutter. An empty result comes with the warning `"empty-result"`.
 *
 * @throws {OoglError} If an operand is no solid.
 */
export function subtract(solids: readonly Geom[], options: BooleanOptions = {}): Promise<Mesh> {
  return boolean("subtract", solids, options);
}

/**
 * What lies in all of the solids, as {@linkcode union} gives it. An empty result comes with the warning
 * `"empty-result"`.
 *
 * @throws {OoglError} If an operand is no solid.
 */
export function intersect(solids: readonly Geom[], options: BooleanOptions = {}): Promise<Mesh> {
  return boolean("intersect", solids, options);
}
