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
import type { Field, Geom } from "../../geometry/model/geom.ts";
import { CELL } from "../../geometry/volume/cell_types.ts";
import type { Reader } from "../format.ts";
import { emit, type ParseOptions } from "../stream/parsing.ts";
import { openArchive } from "../zip/archive.ts";
import { decodeNpy, NotNumbers, shapeText, transposed } from "./npy.ts";

/** The array of each attribute of a mesh. */
export const ATTRIBUTE_ARRAYS = {
  normals: "normals",
  colors: "colors",
  uvs: "uvs",
  faceColors: "face_colors",
  faceNormals: "face_normals",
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

/** The arrays that have not been used yet. */
class Arrays extends Map<string, NdArray> {
  /** Removes the array for `key`. It must have rows of one of `widths`, if these are given. */
  take(key: string, ...widths: number[]): NdArray | undefined {
    const name = (NAMES[key] ?? [key]).find((name) => this.has(name)), array = this.get(name ?? "");
    if (!array) return undefined;
    this.delete(name!);
    if (!widths.length || array.shape.length === 2 && widths.includes(array.shape[1])) return array;
    const expected = widths.map((width) => `(N, ${width})`).join(" or ");
    throw new OoglError(`${name} has the shape ${shapeText(array.shape)}; expected ${expected}`);
  }

  /** Removes and gives those that have the shape of the `points` or the `cells`, as fields. */
  takeFields(points: readonly number[], cells?: readonly number[]): Field[] {
    const names = new Set(this.keys()), fields: Field[] = [];
    for (const [name, { shape, values }] of this) {
      const fits = (items?: readonly number[]) => items?.every((length, k) => shape[k] === length);
      const on = name.startsWith(CELL_PREFIX) && fits(cells) || !fits(points) ? "cells" : "points";
      const components = shape.slice(points.length).reduce(
        (product, length) => product * length,
        1,
      );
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

function meshOf(table: NdArray, arrays: Arrays): Geom {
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

/** The largest array gives the size, unless all are on cells and `grid_size` does. */
function gridOf(arrays: Arrays): Geom {
  const origin = numbersOf(arrays, "origin", [0, 0, 0]) as unknown as Vec3;
  const spacing = numbersOf(arrays, "spacing", [1, 1, 1]) as unknown as Vec3;
  const turned = arrays.has("direction") &&
    { direction: numbersOf(arrays, "direction", Array(9).fill(0)) };
  const given = arrays.has("grid_size") && numbersOf(arrays, "grid_size", [1, 1, 1]);
  let size = [0, 0, 0];
  for (const [name, { shape, values }] of arrays) {
    const [x, y, z = 1] = shape;
    if (shape.length === 2) arrays.set(name, { shape: [x, y, z], values });
    if (x * y * z > size[0] * size[1] * size[2]) size = [x, y, z];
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
  size = given || size;
  const cells = size.map((length) => Math.max(1, length - 1));
  const fields = arrays.takeFields(size, cells).map((field) => ({
    ...field,
    values: transposed(field.values, field.on === "points" ? size : cells, field.components),
  }));
  return {
    kind: "volume",
    layout: { type: "uniform", size: size as unknown as Vec3, origin, spacing, ...turned },
    fields,
  };
}

/** The one table among arrays with no telling name. */
function takeUnnamedPoints(arrays: Arrays, options: ParseOptions): NdArray | undefined {
  if (arrays.size !== 1) return undefined;
  const [[name, { shape, values }]] = arrays, width = shape.at(-1)!;
  const isBatch = shape.length === 3 && width === 3 && asFloats(values) === values;
  if (!isBatch && (shape.length !== 2 || width > MOST_COLUMNS)) return undefined;
  if (isBatch) {
    const text = `took the array of shape ${shapeText(shape)} for points, not for a grid`;
    warn(options, "array-shape", text, { source: options.source });
  }
  arrays.delete(name);
  return { shape: [width && values.length / width, width], values };
}

function geometryOf(arrays: Arrays, options: ParseOptions): Geom {
  const points = arrays.take("positions") ?? takeUnnamedPoints(arrays, options);
  const geom = points ? meshOf(points, arrays) : gridOf(arrays);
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
  const read = () => geometryOf(new Arrays([["values", decodeNpy(bytes)]]), options);
  yield* emit(inFile(options.source, read));
};

export const readNpz: Reader = function* (scan) {
  const { options } = scan, archive = yield* openArchive(scan), arrays = new Arrays();
  for (const name of archive.entries.keys()) {
    const source = archive.sourceOf(name);
    inFile(source, () => {
      try {
        if (!name.endsWith(".npy")) throw new NotNumbers("no array");
        arrays.set(name.slice(0, -4), decodeNpy(archive.file(name).bytes));
      } catch (error) {
        if (!(error instanceof NotNumbers)) throw error;
        warn(options, `unread-array ${name}`, `left out: it holds ${error.content}`, { source });
      }
    });
    archive.forget();
  }
  yield* emit(inFile(options.source, () => geometryOf(arrays, options)));
};
