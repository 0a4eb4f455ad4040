/** NumPy's arrays as geometry. Their names and shapes tell what they are. */

import { listed, OoglError, quoted, withSource } from "../../core/error.ts";
import {
  allFinite,
  arrayLike,
  asFloats,
  type NdArray,
  type NumberArray,
} from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { ATTRIBUTES } from "../../geometry/model/attributes.ts";
import { cellCount, sequence } from "../../geometry/model/cells.ts";
import { createMesh, type MeshParts } from "../../geometry/model/create_mesh.ts";
import type { Field, Floats, Geom } from "../../geometry/model/geom.ts";
import { CELL } from "../../geometry/volume/cell_types.ts";
import type {
  RectilinearLayout,
  StructuredLayout,
  UniformLayout,
} from "../../geometry/volume/volume.ts";
import type { Reader } from "../format.ts";
import { fieldsNamed, interleaved, pointCloud } from "../points/columns.ts";
import { emit, type ParseOptions } from "../stream/parsing.ts";
import { openArchive } from "../zip/archive.ts";
import { namedArrays, NotNumbers, productOf, shapeText, transposed } from "./npy.ts";

/** The array of each attribute of a mesh. */
export const ATTRIBUTE_ARRAYS = {
  normals: "normals",
  colors: "colors",
  uvs: "uvs",
  faceColors: "face_colors",
  faceNormals: "face_normals",
  cornerNormals: "corner_normals",
  cornerUvs: "corner_uvs",
} as const;

export type AttributeArray = keyof typeof ATTRIBUTE_ARRAYS;

/** Marks a field on cells, where its length or its name would leave a doubt. */
export const CELL_PREFIX = "cell_";

/** Our own name comes first; the others are those of trimesh, Open3D and PyTorch3D. */
const NAMES: Record<string, readonly string[]> = {
  positions: ["positions", "vertices", "verts", "points", "xyz"],
  faces: ["triangles", "faces"],
  lines: ["lines"],
  tetrahedra: ["tetrahedra"],
  ...Object.fromEntries(Object.entries(ATTRIBUTE_ARRAYS).map(([key, name]) => [key, [name]])),
  normals: ["normals", "vertex_normals"],
  colors: ["colors", "vertex_colors"],
};

/** The names that are no fields beside positions, and those that are none in a grid. */
export const MESH_NAMES: readonly string[] = Object.values(NAMES).flat();
export const GRID_NAMES: readonly string[] = [
  ...NAMES.positions,
  "origin",
  "spacing",
  "direction",
  "grid_size",
];

/** A table with more columns is taken for a flat grid, such as a depth map. */
const MOST_COLUMNS = 16;
/** A last axis that is longer is taken for one of space. */
const MOST_CHANNELS = 4;

/** The names of the columns of points, or of the coordinates of a rectilinear grid. */
export const AXES = ["x", "y", "z"] as const;

/** The arrays that have not been used yet. */
class Arrays extends Map<string, NdArray> {
  /** Removes the array for `key`. It must have rows of one of `widths`, if these are given. */
  take(key: string, ...widths: number[]): NdArray | undefined {
    const name = (NAMES[key] ?? [key]).find((name) => this.has(name)), array = this.get(name ?? "");
    if (!array) return undefined;
    this.delete(name!);
    const { shape, values } = array, width = shape.at(-1)!;
    // A batch of one, or the corners of each face.
    const isTable = shape.length === 2 ||
      shape.length === 3 && (shape[0] === 1 || /^corner/.test(key));
    if (!widths.length) return array;
    if (isTable && widths.includes(width)) return { shape: [values.length / width, width], values };
    const expected = widths.map((width) => `(N, ${width})`).join(" or ");
    throw new OoglError(`${name} has the shape ${shapeText(array.shape)}; expected ${expected}`);
  }

  /** Removes and gives those that have the shape of the `points` or the `cells`, as fields. */
  takeFields(points: readonly number[], cells?: readonly number[]): Field[] {
    const names = new Set(this.keys()), fields: Field[] = [];
    for (const [name, { shape, values }] of this) {
      const fits = (items?: readonly number[]) => items?.every((length, k) => shape[k] === length);
      const on = name.startsWith(CELL_PREFIX) && fits(cells) || !fits(points) ? "cells" : "points";
      const components = productOf(shape.slice(points.length));
      if (on === "cells" && !fits(cells) || components === 0) continue;
      const bare = name.slice(CELL_PREFIX.length);
      const isMarked = on === "cells" && name.startsWith(CELL_PREFIX) &&
        (fits(points) || names.has(bare));
      fields.push({ name: isMarked ? bare : name, on, components, values });
      this.delete(name);
    }
    return fields;
  }
}

/** So many columns of a table from the `first` on. Those that it lacks are zeros. */
function columnsOf(
  { shape: [rows, width], values }: NdArray,
  first: number,
  count: number,
): NumberArray {
  if (first === 0 && count === width) return values;
  const result = arrayLike(values, rows * count), taken = Math.min(count, width - first);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < taken; k++) result[count * row + k] = values[width * row + first + k];
  }
  return result;
}

/** Colours that are integers, or that run past 1, are bytes. */
function colorsOf(values: NumberArray): NumberArray {
  const isBytes = values.some((x) => x > 1) && values.every((x) => x === (x & 255));
  return isBytes ? Uint8Array.from(values) : values;
}

function meshOf({ shape, values }: NdArray, arrays: Arrays): Geom {
  const table = { shape: shape.length === 3 && shape[0] === 1 ? shape.slice(1) : shape, values };
  const [count, width] = table.shape;
  if (table.shape.length !== 2 || width < 2) {
    throw new OoglError(`the points have the shape ${shapeText(table.shape)}; expected (N, 3)`);
  }
  const cellsOf = (array?: NdArray) =>
    array && { offsets: sequence(array.shape[0] + 1, array.shape[1]), indices: array.values };
  const solids = arrays.take("tetrahedra", 4);
  const parts: Record<string, unknown> = {
    positions: columnsOf(table, 0, 3),
    faces: cellsOf(solids ?? arrays.take("faces", 3, 4)),
  };
  if (!solids) {
    parts.lines = cellsOf(arrays.take("lines", 2));
    for (const key of Object.keys(ATTRIBUTE_ARRAYS) as AttributeArray[]) {
      const { width } = ATTRIBUTES[key], isColor = width === 4;
      const values = (isColor ? arrays.take(key, 3, 4) : arrays.take(key, width))?.values;
      parts[key] = values && isColor ? colorsOf(values) : values;
    }
  }
  const mesh = createMesh(parts as unknown as MeshParts), cells = cellCount(mesh.faces);
  const fields = arrays.takeFields([count], cells > 0 ? [cells] : undefined);
  for (let column = 3; column < width; column++) {
    const values = columnsOf(table, column, 1);
    fields.push({ name: `column${column + 1}`, on: "points", components: 1, values });
  }
  if (!solids) return fields.length > 0 ? { ...mesh, fields } : mesh;
  const { positions, faces } = mesh, cellTypes = new Uint8Array(cells).fill(CELL.tetrahedron);
  return {
    kind: "volume",
    layout: { type: "unstructured", positions, cells: faces, cellTypes },
    fields,
  };
}

function numbersOf(arrays: Arrays, key: string, absent: readonly number[]): number[] {
  const values = arrays.take(key)?.values ?? absent;
  if (key === "spacing" && values.length === 1 && allFinite(values)) {
    return absent.map(() => values[0]);
  }
  if (values.length === absent.length && allFinite(values)) return Array.from(values);
  throw new OoglError(`${key} must be ${absent.length} finite numbers`);
}

/** The arrays `x`, `y` and `z`, if all are lists. */
function axesIn(arrays: Arrays): NumberArray[] | undefined {
  const axes = AXES.map((name) => arrays.get(name));
  return axes.every((axis) => axis?.shape.length === 1)
    ? axes.map((axis) => axis!.values)
    : undefined;
}

function takeAxes(arrays: Arrays): RectilinearLayout | undefined {
  const axes = axesIn(arrays)?.map((values, k) => {
    const step = Math.sign(values[1] - values[0]);
    if (!allFinite(values) || values.some((x, i) => i > 0 && !(step * (x - values[i - 1]) > 0))) {
      throw new OoglError(`${AXES[k]} must rise or fall throughout, to be an axis of the grid`);
    }
    return arrays.delete(AXES[k]), asFloats(values);
  }) as [Floats, Floats, Floats] | undefined;
  return axes &&
    { type: "rectilinear", size: axes.map(({ length }) => length) as unknown as Vec3, axes };
}

/** Gives each array the axes x, y and z: those of a batch of one go, and a picture gets a z. */
function reshapeForGrid(arrays: Arrays): void {
  const flat = [...arrays.values()].filter(({ shape }) => shape.length === 2);
  const pictures = new Set(flat.map(({ shape }) => `${shape}`));
  for (let [name, { shape, values }] of arrays) {
    while (shape[0] === 1 && (shape.length > 4 || shape[3] > MOST_CHANNELS)) shape = shape.slice(1);
    const [x, y, channels = 1] = shape;
    const isPicture = pictures.has(`${x},${y}`) && shape.length <= 3 && channels <= MOST_CHANNELS;
    arrays.set(name, { shape: isPicture ? [x, y, 1, channels] : shape, values });
  }
}

/** The largest array gives the size, unless all are on cells and `grid_size` does. */
function takeUniform(arrays: Arrays): UniformLayout {
  const isOurs = arrays.has("origin") && arrays.has("spacing");
  const origin = numbersOf(arrays, "origin", [0, 0, 0]) as unknown as Vec3;
  const spacing = numbersOf(arrays, "spacing", [1, 1, 1]) as unknown as Vec3;
  const turned = arrays.has("direction") &&
    { direction: numbersOf(arrays, "direction", Array(9).fill(0)) };
  const given = arrays.has("grid_size") && numbersOf(arrays, "grid_size", [1, 1, 1]);
  if (!isOurs || [...arrays.values()].some(({ shape }) => shape.length === 2)) {
    reshapeForGrid(arrays);
  }
  let size = [0, 0, 0];
  for (const { shape } of arrays.values()) {
    if (shape.length > 2 && productOf(shape.slice(0, 3)) > productOf(size)) {
      size = shape.slice(0, 3);
    }
  }
  if (size[0] === 0) {
    const found = [...arrays].slice(0, 8).map(([name, { shape }]) =>
      `${quoted(name)} ${shapeText(shape)}`
    );
    throw new OoglError(
      `expected points of the shape (N, 3) or a grid; found ${found.join(", ") || "no array"}`,
    );
  }
  if (given && given.some((length, k) => length !== size[k] && length !== size[k] + 1)) {
    throw new OoglError(
      `grid_size is ${shapeText(given)}, but the values have the shape ${shapeText(size)}`,
    );
  }
  return { type: "uniform", size: (given || size) as unknown as Vec3, origin, spacing, ...turned };
}

/** A bent grid, from points of the shape (X, Y, Z, 3). */
function bentLayout({ shape, values }: NdArray): StructuredLayout {
  if (shape[3] !== 3 || values.length === 0 || !allFinite(values)) {
    throw new OoglError(
      `the points of a grid must be finite and (X, Y, Z, 3); these are ${shapeText(shape)}`,
    );
  }
  const size = shape.slice(0, 3) as unknown as Vec3;
  return { type: "structured", size, positions: asFloats(transposed(values, size, 3)) };
}

function gridOf(points: NdArray | undefined, arrays: Arrays): Geom {
  const layout = points ? bentLayout(points) : takeAxes(arrays) ?? takeUniform(arrays),
    { size } = layout;
  const cells = size.map((length) => Math.max(1, length - 1));
  const fields = arrays.takeFields(size, cells).map((field) => ({
    ...field,
    values: transposed(field.values, field.on === "points" ? size : cells, field.components),
  }));
  return { kind: "volume", layout, fields };
}

/** Points whose coordinates are the lists `x`, `y` and `z`, as in records. */
function takeColumns(arrays: Arrays): NdArray | undefined {
  const [x, y, z] = axesIn(arrays) ?? [], count = x?.length;
  if (!x || y.length !== count || z.length !== count) return undefined;
  const isGrid = ({ shape }: NdArray) =>
    shape.length > 2 && shape[1] >= count - 1 && shape[2] >= count - 1;
  if ([...arrays.values()].some(isGrid)) return undefined;
  const lists = new Arrays([...arrays].filter(([, { shape }]) => `${shape}` === `${count}`));
  for (const name of lists.keys()) arrays.delete(name);
  const fields = lists.takeFields([count]), axes = fieldsNamed(fields, "x y z")!;
  const { positions, fields: rest = [], normals, colors } = pointCloud(
    interleaved(axes),
    fields.filter((field) => !axes.includes(field)),
  );
  if (normals) arrays.set("normals", { shape: [count, 3], values: normals });
  if (colors) arrays.set("colors", { shape: [count, 4], values: colors });
  for (const { name, values } of rest) arrays.set(name, { shape: [count], values });
  return { shape: [count, 3], values: positions };
}

const isFloats = ({ values }: NdArray): boolean => asFloats(values) === values;

/** Where no name tells, the first narrow table is the points, and one of integers beside it the faces. */
function takeUnnamedPoints(arrays: Arrays, options: ParseOptions): NdArray | undefined {
  const took = (name: string, what: string): NdArray => {
    const array = arrays.get(name)!, subject = `${quoted(name)} ${shapeText(array.shape)}`;
    warn(options, `array-shape ${name}`, `took ${subject} for ${what}`, { source: options.source });
    return arrays.delete(name), array;
  };
  if (arrays.size === 1) {
    const [[name, array]] = arrays, { shape, values } = array, rows = [values.length / 3, 3];
    if (shape.length === 2 && shape[1] <= MOST_COLUMNS) return arrays.take(name);
    if (!isFloats(array)) return undefined;
    if (shape.length === 3 && shape[2] === 3) {
      return { ...took(name, "points, not for a grid"), shape: rows };
    }
    if (shape.length !== 2 || shape[0] !== 3) return undefined;
    return { shape: rows, values: transposed(took(name, "points, a column each").values, shape) };
  }
  if (arrays.has("spacing") || [...arrays.values()].some(({ shape }) => shape.length > 2)) {
    return undefined;
  }
  const tables = [...arrays].filter(([, { shape }]) => shape[1] >= 3 && shape[1] <= MOST_COLUMNS);
  const points = tables.find(([, array]) => isFloats(array));
  if (!points) return undefined;
  const count = points[1].shape[0];
  const faces = tables.find(([, array]) =>
    !isFloats(array) && array.shape[1] === 3 && array.shape[0] !== count
  );
  const table = took(points[0], "points");
  if (faces && !NAMES.faces.some((name) => arrays.has(name))) {
    arrays.set("faces", took(faces[0], "faces"));
  }
  return table;
}

function geometryOf(arrays: Arrays, options: ParseOptions): Geom {
  const points = arrays.take("positions") ?? takeColumns(arrays) ??
    takeUnnamedPoints(arrays, options);
  const geom = points && points.shape.length !== 4
    ? meshOf(points, arrays)
    : gridOf(points, arrays);
  if (arrays.size > 0) {
    const text = `left out what fits neither the points nor the cells: ${listed(arrays.keys())}`;
    warn(options, "unused-array", text, { source: options.source });
  }
  return geom;
}

function inFile<T>(source: string | undefined, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw withSource(error, source);
  }
}

export const readNpy: Reader = function* (scan) {
  const { options } = scan, bytes = yield* scan.takeRest();
  const read = () => geometryOf(new Arrays(namedArrays(bytes, "values")), options);
  yield* emit(inFile(options.source, read));
};

export const readNpz: Reader = function* (scan) {
  const { options } = scan, archive = yield* openArchive(scan), arrays = new Arrays();
  for (const name of archive.entries.keys()) {
    const source = archive.sourceOf(name);
    inFile(source, () => {
      try {
        if (!name.endsWith(".npy")) throw new NotNumbers("no array");
        const stem = name.slice(0, -4);
        for (const [key, array] of namedArrays(archive.file(name).bytes, stem)) {
          const isShared = key !== stem && (arrays.has(key) || archive.entries.has(`${key}.npy`));
          arrays.set(isShared ? `${stem}_${key}` : key, array);
        }
      } catch (error) {
        if (!(error instanceof NotNumbers)) throw error;
        warn(options, `unread-array ${name}`, `left out: it holds ${error.content}`, { source });
      }
    });
    archive.forget();
  }
  yield* emit(inFile(options.source, () => geometryOf(arrays, options)));
};
