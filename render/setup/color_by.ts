/** Colours geometry by a field or a coordinate, through a colormap. */

import { OoglError, quoted } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { type Appearance, inheritAppearance } from "../../geometry/model/appearance.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import type { Draft, Field, Geom, Mesh } from "../../geometry/model/geom.ts";
import { mapShapes, nodesOf } from "../../geometry/model/hierarchy.ts";
import { IDENTITY, isIdentity, type Matrix } from "../../geometry/math/matrix.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import { type DiceOptions, toMesh } from "../../geometry/shapes/tessellate.ts";
import type { Volume } from "../../geometry/volume/volume.ts";
import { walkWithinLimits } from "../../geometry/model/walk.ts";
import { createImage } from "../../image/image.ts";
import { type Colormap, colormapTable, parseColormap } from "../../options/colormap.ts";
import { suggestion } from "../../core/suggest.ts";
import { multiplyPointInto } from "../../geometry/math/packed.ts";
import { isAttribute, isColors } from "../../geometry/volume/attribute_fields.ts";
import { findHiddenCells, findVisiblePoints, GHOST_FIELD } from "../../geometry/volume/hidden.ts";
import { solidCount } from "../../geometry/volume/layout_parts.ts";
import { checkScale, placeOnScale, type Scale, scaleFor, type ValueRange } from "./color_scale.ts";

export type { ValueRange };

/** Options of {@linkcode colorByField}. */
export interface ColorByOptions extends DiceOptions, LimitOptions, WarningOptions {
  /**
   * A field of vertices or faces. A vector counts by its length, and `NAME_k` or `NAME:k` is its
   * component k, from 0. Unless a field has that name, `x`, `y` and `z` are the coordinates.
   */
  readonly field: string;
  /** Default: viridis. */
  readonly colormap?: Colormap;
  /** Values beyond it take the colour of its ends. Default: the least and greatest finite value. */
  readonly range?: ValueRange;
  /** Whether equal ratios take equal steps. Values at or below zero then count as the lowest. */
  readonly log?: boolean;
  /** Give polygons colours at their vertices, which files can hold, rather than a texture. */
  readonly vertexColors?: boolean;
}

/** Coloured geometry, and what its colour bar should say. */
export interface ColoredGeom {
  /** Its shapes are all meshes. */
  readonly geom: Geom;
  /** The range that was used. */
  readonly range: ValueRange;
  /** What the colours show. */
  readonly label: string;
}

/** One number for each point or each cell. */
export interface Scalars {
  readonly on: Field["on"];
  readonly values: ArrayLike<number>;
}

/** What takes the place of a volume with solid cells. It may lack the field. */
export type SolidPainter = (volume: Volume, scalars: Scalars | undefined, scale: Scale) => Geom;

/** The geometry to colour, and the numbers of each of its meshes. */
interface Source {
  readonly geom: Geom;
  readonly scalars: ReadonlyMap<Geom, Scalars>;
  readonly label: string;
}

/** Arrays of VTK's that describe the cells, and are no data. */
const BOOKKEEPING = [GHOST_FIELD, "HigherOrderDegrees"];
const AXES = ["x", "y", "z"];
/** Colours taken from the map. The number is odd, so that its middle is one of them. */
const LEVELS = 1025;
/** The grey of whatever has no finite value. */
const NEUTRAL = 0.6;

function meshesOf(geom: Geom, options: LimitOptions): Mesh[] {
  return nodesOf(geom, options).filter((node) => node.kind === "mesh");
}

function scalarsOf({ on, components, values }: Field, component: number | undefined): Scalars {
  if (components === 1) return { on, values };
  const result = new Float64Array(values.length / components), pick = component ?? -1;
  for (let i = 0, at = 0; i < result.length; i++, at += components) {
    let squared = 0;
    if (pick < 0) { for (let k = 0; k < components; k++) squared += Number(values[at + k]) ** 2; }
    result[i] = pick < 0 ? Math.sqrt(squared) : Number(values[at + pick]);
  }
  return { on, values: result };
}

/** The scalars with NaN for what is hidden, so that it counts for nothing. */
function withoutHiddenValues(volume: Volume, scalars: Scalars): Scalars {
  const { on, values } = scalars;
  const hidden = on === "cells" ? findHiddenCells(volume) : undefined;
  if (hidden) return { on, values: Float64Array.from(values, (x, i) => hidden[i] ? NaN : x) };
  const visible = on === "points" && findVisiblePoints(volume);
  if (!visible) return scalars;
  const kept = new Float64Array(values.length).fill(NaN);
  for (const point of visible) kept[point] = values[point];
  return { on, values: kept };
}

function fieldSource(
  geom: Geom,
  meshes: (Mesh | Volume)[],
  name: string,
  component?: number,
): Source {
  const scalars = new Map<Geom, Scalars>();
  let label = component === undefined ? name : `${name}[${component}]`;
  for (const mesh of meshes) {
    const named = mesh.fields?.filter((field) => field.name === name) ?? [];
    const field = named.find(({ on }) => on === "points") ?? named[0];
    if (!field) continue;
    if (component !== undefined && component >= field.components) {
      const last = `the last is ${field.components - 1}`;
      throw new OoglError(`the field ${quoted(name)} has no component ${component}; ${last}`);
    }
    if (component === undefined && field.components > 1) label = `${name} (magnitude)`;
    const all = scalarsOf(field, component);
    scalars.set(mesh, mesh.kind === "volume" ? withoutHiddenValues(mesh, all) : all);
  }
  return { geom, scalars, label };
}

function coordinates({ positions, w }: Mesh, m: Matrix, axis: number): Scalars {
  const values = new Float64Array(positions.length / 3), moved = new Float64Array(3);
  for (let i = 0; i < values.length; i++) {
    const x = positions[3 * i], y = positions[3 * i + 1], z = positions[3 * i + 2];
    const divisor = multiplyPointInto(moved, 0, x, y, z, w?.[i] ?? 1, m);
    values[i] = moved[axis] / divisor;
  }
  return { on: "points", values };
}

/** Copies in different places differ in colour, so each becomes a mesh that shares its arrays. */
function axisSource(geom: Geom, meshes: Mesh[], options: ColorByOptions): Source {
  const label = options.field, axis = AXES.indexOf(label), scalars = new Map<Geom, Scalars>();
  const leaves = [...walkWithinLimits(geom, { limits: options.limits })];
  if (leaves.every(({ matrix }) => isIdentity(matrix))) {
    for (const mesh of meshes) scalars.set(mesh, coordinates(mesh, IDENTITY, axis));
    return { geom, scalars, label };
  }
  const items = leaves.map(({ shape, matrix, ntransform, appearance, location, name }): Geom => {
    const copy = { ...toMesh(shape), name, appearance };
    scalars.set(copy, coordinates(copy, matrix, axis));
    return { kind: "instance", geom: copy, transform: { matrix }, ntransform, location };
  });
  return { geom: { kind: "list", items }, scalars, label };
}

/** The values inside `volumes` are listed too, so that they count towards the range. */
function sourceOf(geom: Geom, volumes: Volume[], options: ColorByOptions): Source {
  const { field } = options, meshes = meshesOf(geom, options), holders = [...meshes, ...volumes];
  const names = new Set(holders.flatMap(({ fields = [] }) => fields.map(({ name }) => name)));
  if (names.has(field)) return fieldSource(geom, holders, field);
  // `probe` and CSV call a component U_0, and the colour bar U[0].
  const [, name, component] = /^(.*)[:_[](\d+)\]?$/s.exec(field) ?? [];
  if (names.has(name)) return fieldSource(geom, holders, name, Number(component));
  if (AXES.includes(field)) {
    if (volumesOf(geom, options).length === 0) return axisSource(geom, meshes, options);
    throw new OoglError(
      `the inside of a volume is drawn by a field, not by the coordinate ${field}`,
    );
  }
  const known = [...new Set([...names, ...AXES])];
  const choices = known.map(quoted).join(", ") + suggestion(name ?? field, known);
  throw new OoglError(`no field is named ${quoted(field)}; there are ${choices}`);
}

function colorsAt(fractions: Float64Array, table: Float64Array): Float32Array {
  const colors = new Float32Array(4 * fractions.length).fill(1);
  for (let i = 0; i < fractions.length; i++) {
    const level = Math.round(Math.max(0, Math.min(1, fractions[i])) * (LEVELS - 1));
    for (let k = 0; k < 3; k++) colors[4 * i + k] = level >= 0 ? table[3 * level + k] : NEUTRAL;
  }
  return colors;
}

/** A texture whose lower row is the colormap and whose upper row is neutral. */
function colormapAppearance(table: Float64Array): Appearance {
  const data = new Uint8Array(6 * LEVELS).fill(Math.round(255 * NEUTRAL));
  data.set(table.map((channel) => Math.round(255 * channel)));
  const decoded = createImage({ width: LEVELS, height: 2, channels: 3, data });
  const switches = { texturing: true, linear: false, mipmap: false, mipinterp: false };
  return {
    ...switches,
    texture: { clamp: "st", apply: "modulate", image: { decoded } },
    material: { diffuse: [1, 1, 1], overrides: ["diffuse"] },
    overrides: [...Object.keys(switches), "texture"],
  };
}

/**
 * Coordinates in that texture. A face is neutral all over if a vertex of it has no value, unless that
 * vertex has no finite place either: it is not drawn, and the rest of the face may be.
 */
function uvsAt(fractions: Float64Array, mesh: Mesh): Pick<Mesh, "uvs" | "cornerUvs"> {
  const { positions: p, faces: { offsets, indices } } = mesh;
  const uvs = new Float32Array(2 * fractions.length).fill(0.25);
  for (let i = 0; i < fractions.length; i++) {
    if (!Number.isFinite(p[3 * i] + p[3 * i + 1] + p[3 * i + 2])) continue;
    uvs[2 * i] = (fractions[i] * (LEVELS - 1) + 0.5) / LEVELS;
  }
  if (!uvs.some(Number.isNaN)) return { uvs };
  const cornerUvs = new Float32Array(2 * indices.length).fill(0.25);
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    let sum = 0;
    for (let corner = start; corner < end; corner++) {
      sum += cornerUvs[2 * corner] = uvs[2 * indices[corner]];
    }
    if (Number.isNaN(sum)) cornerUvs.fill(0.75, 2 * start, 2 * end);
  }
  return { cornerUvs };
}

/** Lines and points take no texture. */
function hasOnlyPolygons({ faces: { offsets }, lines }: Mesh): boolean {
  return offsets.length > 1 && cellCount(lines) === 0 &&
    offsets.every((offset, i) => i === 0 || offset - offsets[i - 1] > 2);
}

const OWN_COLORS = [
  "colors",
  "faceColors",
  "lineColors",
  "uvs",
  "cornerUvs",
  "materials",
  "faceMaterials",
] as const;

function colored(
  mesh: Mesh,
  { on, values }: Scalars,
  scale: Scale,
  table: Float64Array,
  textured: boolean,
): Mesh {
  const fractions = placeOnScale(values, scale, new Float64Array(values.length));
  const bare: Draft<Mesh> = { ...mesh };
  for (const key of OWN_COLORS) delete bare[key];
  if (on === "cells") return { ...bare, faceColors: colorsAt(fractions, table) };
  if (textured && hasOnlyPolygons(mesh)) return { ...bare, ...uvsAt(fractions, mesh) };
  return { ...bare, colors: colorsAt(fractions, table) };
}

/**
 * The geometry, coloured for drawing by a field. Across a face the value is interpolated and then
 * looked up, so only colours of the map appear. Whatever has no finite value is grey.
 *
 * Hierarchy and sharing stay, except that colouring moved copies by a coordinate lists each copy.
 *
 * @throws {OoglError} If there is no such field or component, or the range is not finite.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const box = { kind: "box", positions: Float64Array.of(0, 0, 2, 1, 1, 5) } as const;
 * deepStrictEqual(colorByField(box, { field: "z" }).range, [2, 5]);
 * ```
 */
export function colorByField(geom: Geom, options: ColorByOptions): ColoredGeom {
  return paintField(geom, options);
}

/**
 * As {@linkcode colorByField}. With `paintSolid`, volumes with solid cells are left to it, and
 * surfaces that lack the field keep their own colours.
 */
export function paintField(
  geom: Geom,
  options: ColorByOptions,
  paintSolid?: SolidPainter,
): ColoredGeom {
  if (options.range) checkScale({ range: options.range, log: options.log });
  const table = colormapTable(options.colormap ?? parseColormap("viridis"), LEVELS);
  const meshed = mapShapes(
    geom,
    (shape, dice) =>
      paintSolid && isSolid(shape)
        ? shape
        : toMesh(shape, { ...options, dice: options.dice ?? dice }),
    options,
  );
  const source = sourceOf(meshed, volumesOf(geom, options), options);
  const scale = scaleFor(
    [...source.scalars.values()].map(({ values }) => values),
    source.label,
    options,
  );
  const mapped = new Set<Mesh["uvs"]>();
  const result = mapShapes(source.geom, (shape) => {
    const own = source.scalars.get(shape);
    if (shape.kind === "volume") return paintSolid!(shape, own, scale);
    const mesh = toMesh(shape);
    if (paintSolid && !own) return mesh;
    const scalars = own ?? { on: "points", values: new Float64Array(vertexCount(mesh)).fill(NaN) };
    const painted = colored(mesh, scalars, scale, table, !options.vertexColors);
    mapped.add(painted.uvs ?? painted.cornerUvs);
    return painted;
  }, options);
  // Every mesh is a new object by now, to which mapShapes has given the appearance of the old one.
  const textured = colormapAppearance(table);
  for (const mesh of meshesOf(result, options) as Draft<Mesh>[]) {
    const uvs = mesh.uvs ?? mesh.cornerUvs;
    if (!uvs || !mapped.has(uvs)) continue;
    mesh.appearance = inheritAppearance(mesh.appearance ?? {}, textured);
  }
  return { geom: result, range: scale.range, label: source.label };
}

export function isSolid(geom: Geom): geom is Volume {
  return geom.kind === "volume" && solidCount(geom.layout) > 0;
}

function volumesOf(geom: Geom, options: LimitOptions): Volume[] {
  return nodesOf(geom, options).filter((node) => node.kind === "volume");
}

/** The field to colour by if none is asked for: of a volume with no colours, its active scalars or its first. */
export function defaultField(geom: Geom, options: LimitOptions): string | undefined {
  const fields = volumesOf(geom, options).flatMap(({ fields = [] }) => fields);
  if (fields.some(isColors)) return undefined;
  const active = fields.find(({ role }) => role === "scalars");
  // A reader leaves the role out where the order tells it: of the first field of single numbers.
  const plain = fields.filter((field) => !isAttribute(field) && !BOOKKEEPING.includes(field.name));
  return (active ?? plain.find(({ components }) => components === 1) ?? plain[0])?.name;
}
