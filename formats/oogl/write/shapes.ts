/** The bodies of OOGL's shapes, in the forms that Geomview reads. */

import { allFinite } from "../../../core/lists.ts";
import { cellCount } from "../../../geometry/model/cells.ts";
import type {
  Box,
  Floats,
  Grid,
  Mesh,
  Patch,
  Polylines,
  Quads,
  Shape,
  Skeleton,
  Sphere,
  Vertices,
} from "../../../geometry/model/geom.ts";
import { vertexCount } from "../../../geometry/model/select.ts";
import type { Chunks } from "../../format.ts";
import type { Feature } from "../../losses.ts";
import type { Printer } from "../../stream/printer.ts";
import type { Change } from "./names.ts";
import { printCounts, printFaces, printPolylines, printRows, type RowSource } from "./records.ts";
import { withShortLines } from "./lines.ts";

/** Where shapes go, and what came of writing them. */
export interface ShapeOutput {
  readonly out: Printer;
  /** Whether to use binary wherever Geomview reads it. */
  readonly binary: boolean;
  /** Gathers what had to be left out. */
  readonly lost: Set<Feature>;
  /** Gathers what had to be changed. */
  readonly changes: Set<Change>;
  /** Gathers the positions that were stored as float32. */
  readonly rounded: Floats[];
}

/** Vertex colours are all or none; an item without one gets Geomview's grey. */
const NO_COLOR = [2 / 3, 2 / 3, 2 / 3, 1];

/** `values` with `fallback` for each item that is marked as having none. */
function filled(
  to: ShapeOutput,
  values: Floats | undefined,
  fallback: readonly number[],
): Floats | undefined {
  let result = values;
  for (let at = 0; values && at < values.length; at += fallback.length) {
    if (!Number.isNaN(values[at])) continue;
    if (result === values) result = values.slice();
    result!.set(fallback, at);
  }
  if (result !== values) to.changes.add(fallback === NO_COLOR ? "filled-colors" : "filled-vectors");
  return result;
}

/** The dimension to write. Geomview refuses one under 4, and plain points say as much. */
function dimensionOf({ dimension = 3 }: Vertices): number | undefined {
  return dimension > 3 ? dimension : undefined;
}

function positionColumns(vertices: Vertices): RowSource[] {
  const { positions, w, higher } = vertices, dimension = dimensionOf(vertices);
  return dimension ? [[w, 1], [positions, 3], [higher, dimension - 3]] : [[positions, 3], [w, 1]];
}

/** One component above 1 would make every vertex colour read as bytes. */
function upToWhite(to: ShapeOutput, colors: Floats | undefined): Floats | undefined {
  if (!colors?.some((value) => value > 1)) return colors;
  to.lost.add("colours brighter than white");
  return colors.map((value) => Math.min(value, 1));
}

function attributeColumns(to: ShapeOutput, { normals, colors, uvs }: Vertices): RowSource[] {
  return [[filled(to, normals, [0, 0, 0]), 3], [filled(to, upToWhite(to, colors), NO_COLOR), 4], [
    filled(to, uvs, [0, 0]),
    2,
  ]];
}

function vertexColumns(to: ShapeOutput, vertices: Vertices): RowSource[] {
  return [...positionColumns(vertices), ...attributeColumns(to, vertices)];
}

/** The letters of `prefixes` that apply, in order. */
function letters(...prefixes: [string, unknown][]): string {
  return prefixes.reduce((text, prefix) => prefix[1] ? text + prefix[0] : text, "");
}

function without<T extends Vertices>(shape: T, key: "normals" | "uvs", to: ShapeOutput): T {
  if (shape[key]) to.lost.add(key === "uvs" ? "texture coordinates" : "vertex normals");
  return { ...shape, [key]: undefined };
}

function noteNotFinite(to: ShapeOutput, ...arrays: (ArrayLike<number> | undefined)[]): void {
  if (arrays.some((values) => values && !allFinite(values))) to.changes.add("not-finite");
}

function printKeyword(to: ShapeOutput, keyword: string, shape: Vertices): void {
  const dimension = dimensionOf(shape), gap = to.binary ? " " : "\n";
  to.out.text(`${keyword}${dimension ? gap + dimension : ""}${to.binary ? " BINARY" : ""}\n`);
  if (to.binary) to.rounded.push(shape.positions);
  else noteNotFinite(to, shape.positions, shape.w, shape.higher);
}

function* printOff(to: ShapeOutput, mesh: Mesh): Chunks {
  const { out, binary } = to, n = dimensionOf(mesh);
  if (n) mesh = without(mesh.colors ? without(mesh, "uvs", to) : mesh, "normals", to);
  const { uvs, colors, normals, w } = mesh;
  const prefix = letters(["ST", uvs], ["C", colors], ["N", normals], ["4", w], ["n", n]);
  printKeyword(to, `${prefix}OFF`, mesh);
  printCounts(out, [vertexCount(mesh), cellCount(mesh.faces), 0], binary);
  yield* printRows(out, vertexColumns(to, mesh), binary);
  yield* printFaces(out, mesh.faces, mesh.faceColors, binary);
}

function* printQuads(to: ShapeOutput, quads: Quads): Chunks {
  printKeyword(
    to,
    `${letters(["C", quads.colors], ["N", quads.normals], ["4", quads.w])}QUAD`,
    quads,
  );
  if (to.binary) printCounts(to.out, [vertexCount(quads) / 4], true);
  yield* printRows(to.out, vertexColumns(to, quads), to.binary);
}

/** The z of each vertex, if the grid is marked as a height field and still is one. */
function heightsOf(grid: Grid): Floats | undefined {
  const { positions, nu } = grid;
  if (!grid.heightField || grid.w || dimensionOf(grid)) return undefined;
  const heights = positions.slice(0, vertexCount(grid));
  for (let i = 0; i < heights.length; i++) {
    if (positions[3 * i] !== i % nu || positions[3 * i + 1] !== Math.floor(i / nu)) {
      return undefined;
    }
    heights[i] = positions[3 * i + 2];
  }
  return heights;
}

function* printGrid(to: ShapeOutput, grid: Grid): Chunks {
  const n = dimensionOf(grid), heights = heightsOf(grid);
  if (n) grid = without(grid, "normals", to);
  const { uvs, colors, normals, w, wrapU, wrapV } = grid, binary = to.binary && !n && !uvs;
  const prefix = letters(["U", uvs], ["C", colors], ["N", normals], ["Z", heights], ["4", w]) +
    letters(["u", wrapU], ["v", wrapV], ["n", n]);
  printKeyword({ ...to, binary }, `${prefix}MESH`, grid);
  printCounts(to.out, [grid.nu, grid.nv], binary);
  const depths = uvs && (grid.textureDepth ?? new Float64Array(vertexCount(grid)));
  const positions: RowSource[] = heights ? [[heights, 1]] : positionColumns(grid);
  yield* printRows(to.out, [...positions, ...attributeColumns(to, grid), [depths, 1]], binary);
}

function* printVect(to: ShapeOutput, polylines: Polylines): Chunks {
  const { out, binary } = to, vect = withShortLines(polylines), { counts, palette } = vect;
  printKeyword(to, vect.w ? "4VECT" : "VECT", vect);
  printCounts(out, [counts.length, vertexCount(vect), palette.length / 4], binary);
  for (const list of [counts, vect.colorCounts]) {
    for (let at = 0; at < list.length; at += 32) {
      printCounts(out, list.subarray(at, at + 32), binary, 2);
      if (out.full) yield out.flush();
    }
  }
  yield* printRows(out, positionColumns(vect), binary);
  yield* printRows(out, [[filled(to, palette, NO_COLOR), 4]], binary);
}

function* printSkel(to: ShapeOutput, skeleton: Skeleton): Chunks {
  const { out, binary } = to, skel = without(without(skeleton, "normals", to), "uvs", to);
  const prefix = letters(["C", skel.colors], ["4", skel.w], ["n", dimensionOf(skel)]);
  printKeyword(to, `${prefix}SKEL`, skel);
  printCounts(out, [vertexCount(skel), cellCount(skel.lines)], binary);
  yield* printRows(out, vertexColumns(to, skel), binary);
  yield* printPolylines(out, skel.lines, skel.lineColors, binary);
}

function patchHeader({ degreeU, degreeV, rational, colors, uvs }: Patch): string {
  const sizes = [degreeU, degreeV, rational ? 4 : 3], c = colors ? "C" : "", st = uvs ? "_ST" : "";
  return degreeU > 9 || degreeV > 9
    ? `${c}BEZ${st} ${sizes.join(" ")}`
    : `${c}BEZ${sizes.join("")}${st}`;
}

function* printPatches(to: ShapeOutput, patches: readonly Patch[], wholeFile: boolean): Chunks {
  const headers = patches.map(patchHeader);
  // Binary patches have no count, so nothing can follow them, not even another header.
  const binary = to.binary && wholeFile && headers.every((header) => header === headers[0]);
  for (const [i, { points, rational, uvs, colors }] of patches.entries()) {
    if (headers[i] !== headers[i - 1]) to.out.text(`${headers[i]}${binary ? " BINARY" : ""}\n`);
    else if (!binary) to.out.text("\n");
    if (!binary) noteNotFinite(to, points);
    if (binary && !rational) to.rounded.push(points);
    const parts: RowSource[] = [[points, rational ? 4 : 3], [uvs, 8], [
      filled(to, colors, NO_COLOR),
      4,
    ]];
    for (const part of parts) yield* printRows(to.out, [part], binary);
  }
}

function printSphere(out: Printer, { space, mapping, radius, center }: Sphere): void {
  const prefix = letters(["ST", mapping], ["H", space === "hyperbolic"], [
    "S",
    space === "spherical",
  ]);
  out.text(`${prefix}SPHERE\n${mapping ? `${mapping.toUpperCase()}\n` : ""}`);
  out.numbers([radius, ...center]);
  out.endLine();
}

function* printBox(to: ShapeOutput, box: Box): Chunks {
  const { w } = box, dimension = dimensionOf(box);
  // No form of BBOX that Geomview reads has a w.
  const divided = (values?: Floats): Floats | undefined =>
    w && values
      ? Float64Array.from(values, (x, i) => x / w[2 * i < values.length ? 0 : 1])
      : values;
  const corners = { positions: divided(box.positions)!, higher: divided(box.higher), dimension };
  if (w?.some((value) => value !== 1)) to.changes.add("divided-box");
  noteNotFinite(to, corners.positions, corners.higher);
  to.out.text(dimension ? `nBBOX\n${dimension}\n` : "BBOX\n");
  yield* printRows(to.out, positionColumns(corners), false);
}

/** Whether a reader can tell where the shape's body stops without looking at what follows. */
export function hasKnownEnd(shape: Shape, binary: boolean): boolean {
  return shape.kind === "quads" ? binary : shape.kind !== "patches";
}

/** Prints a shape from its keyword on. Of a mesh it prints only what OFF holds. */
export function* printShape(to: ShapeOutput, shape: Shape, wholeFile: boolean): Chunks {
  switch (shape.kind) {
    case "mesh":
      return yield* printOff(to, shape);
    case "quads":
      return yield* printQuads(to, shape);
    case "grid":
      return yield* printGrid(to, shape);
    case "polylines":
      return yield* printVect(to, shape);
    case "skeleton":
      return yield* printSkel(to, shape);
    case "patches":
      return yield* printPatches(to, shape.patches, wholeFile);
    case "sphere":
      noteNotFinite(to, [shape.radius], shape.center);
      return printSphere(to.out, shape);
    case "box":
      return yield* printBox(to, shape);
  }
}
