/** Makes a mesh of a program's own arrays, and checks them. */

import { counted, OoglError, quoted } from "../../core/error.ts";
import type { NumberArray } from "../../core/lists.ts";
import { type AttributeKey, ATTRIBUTES, elementCount, higherCount } from "./attributes.ts";
import { noCells, uniformCells } from "./cells.ts";
import type { Cells, Draft, Field, Mesh } from "./geom.ts";

/** Numbers in a plain or typed array: all in one run, or an array for each element. */
export type Numbers = ArrayLike<number> | readonly ArrayLike<number>[];

/** What {@linkcode createMesh} takes: the keys of a {@linkcode Mesh}, with arrays of any kind. */
export interface MeshParts
  extends
    Partial<Record<AttributeKey, Numbers>>,
    Pick<Mesh, "name" | "appearance" | "dimension" | "materials" | "parts"> {
  /** x, y, z for each vertex. */
  readonly positions: Numbers;
  /** The vertices of each face, numbered from 0. In one run, they are triangles. */
  readonly faces?: Numbers | Cells;
  /** The vertices of each polyline. In one run, they are segments. */
  readonly lines?: Numbers | Cells;
  /** Named numbers, `on` points unless told. Their length tells their `components`. */
  readonly fields?: readonly (
    Pick<Field, "name"> & Partial<Omit<Field, "values">> & { readonly values: Numbers }
  )[];
}

const KEPT = ["kind", "distinct", "name", "appearance", "dimension", "materials", "parts"];

function isArray(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value) && "length" in value;
}

/** The numbers in one typed array, and where each row begins if they came in rows. */
function readNumbers(given: unknown, name: string): { values: NumberArray; offsets?: Uint32Array } {
  if (!isArray(given)) throw new OoglError(`${name} must be an array, not ${typeof given}`);
  if (!Array.isArray(given) && typeof given[0] !== "bigint") {
    return { values: given as NumberArray };
  }
  const nested = isArray(given[0]), rows = nested ? given as ArrayLike<unknown>[] : [given];
  const offsets = new Uint32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) {
    if (!isArray(rows[i])) throw new OoglError(`${name}[${i}] must be an array, as ${name}[0] is`);
    offsets[i + 1] = offsets[i] + rows[i].length;
  }
  const values = new Float64Array(offsets[rows.length]);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let k = 0; k < rows[i].length; k++) {
      const value = rows[i][k];
      if (typeof value !== "number") {
        throw new OoglError(
          `${name}${nested ? `[${i}]` : ""}[${k}] must be a number, not ${typeof value}`,
        );
      }
      values[at++] = value;
    }
  }
  return nested ? { values, offsets } : { values };
}

/** `count` elements, or any number of them, that all have the same one of `widths`. */
function readElements(given: unknown, name: string, widths?: number[], count?: number) {
  const { values, offsets } = readNumbers(given, name), { length } = values;
  const width = offsets ? offsets[1] : count ? length / count : widths?.[0] ?? 1;
  const fits = widths ? widths.includes(width) : Number.isInteger(width) && width > 0;
  const odd = fits ? offsets?.findIndex((at, i) => at !== i * width) ?? -1 : 1;
  const each = widths?.join(" or ") ?? "equally many";
  if (offsets && odd > 0) {
    const found = counted(offsets[odd] - offsets[odd - 1], "number");
    throw new OoglError(`${name}[${odd - 1}] has ${found}; expected ${fits ? width : each}`);
  }
  if (!fits || length !== width * (count ?? Math.floor(length / width))) {
    const elements = count === undefined ? "each element" : `each of ${count}`;
    throw new OoglError(
      `${name} has ${counted(length, "number")}; expected ${each} for ${elements}`,
    );
  }
  return { values, width };
}

function check(
  values: NumberArray,
  name: (at: number) => string,
  expected: string,
  holds: (x: number) => boolean,
): void {
  const at = values.findIndex((x) => !holds(x));
  if (at >= 0) throw new OoglError(`${name(at)} has ${values[at]}; expected ${expected}`);
}

function readCells(given: Numbers | Cells, name: string, size: number, vertices: number): Cells {
  let { values, offsets } = readNumbers(
    Object(given).offsets ? (given as Cells).indices : given,
    name,
  );
  if (Object(given).offsets) {
    const own = readNumbers((given as Cells).offsets, `${name}.offsets`).values;
    const rises = own.every((at, i) => Number.isInteger(at) && (i ? at >= own[i - 1] : at === 0));
    if (!rises || own.at(-1) !== values.length) {
      throw new OoglError(
        `${name}.offsets must rise from 0 to the number of indices, ${values.length}`,
      );
    }
    offsets = Uint32Array.from(own);
  } else if (!offsets) readElements(values, name, [size]);
  const indices = values instanceof Uint32Array ? values : new Uint32Array(values);
  const cells = offsets ? { offsets, indices } : uniformCells(indices, size);
  const cellAt = (at: number) => `${name}[${cells.offsets.findIndex((end) => end > at) - 1}]`;
  const expected = `one of the ${counted(vertices, "vertex", "vertices")}, numbered from 0`;
  check(values, cellAt, expected, (x) => Number.isInteger(x) && x >= 0 && x < vertices);
  return cells;
}

function readAttribute(given: Numbers, key: AttributeKey, mesh: Mesh): NumberArray {
  const { on, label, list, moves } = ATTRIBUTES[key], isColor = label === "colours";
  const widths = isColor ? [3, 4] : [key === "higher" ? higherCount(mesh) : ATTRIBUTES[key].width];
  const count = key === "positions" ? undefined : elementCount(mesh, on);
  const { values, width } = readElements(given, key, widths, count);
  const name = (at: number): string => `${key}[${Math.floor(at / width)}]`;
  if (list) {
    const { length } = mesh[list] ?? [], expected = `-1 or an index into the ${length} ${list}`;
    check(values, name, expected, (x) => Number.isInteger(x) && x >= -1 && x < length);
    return Int32Array.from(values);
  }
  if (moves === "point") check(values, name, "a finite number", Number.isFinite);
  const isFloats = values instanceof Float32Array || values instanceof Float64Array;
  if (!isColor) return isFloats ? values : new Float64Array(values);
  const full = values instanceof Uint8Array || values instanceof Uint8ClampedArray ? 255 : 1;
  check(values, name, "0 to 1, or bytes in a Uint8Array", (x) => !(x < 0 || x > full));
  if (isFloats && width === 4) return values;
  return new Float64Array(4 * count!).map((_, at) => {
    const from = width * (at >> 2), k = at & 3;
    return k < width ? values[from + k] / full : Number.isNaN(values[from]) ? NaN : 1;
  });
}

/**
 * A mesh from plain or typed arrays, flat or nested. Colours may lack alpha, and in a `Uint8Array`
 * run to 255. Typed arrays that a mesh can hold as they are, it shares rather than copies.
 *
 * @throws {OoglError} Naming the array and element at fault: a wrong length, an index out of range,
 * a position that is not finite, a colour past 1, or a key that a mesh does not have.
 * @example
 * ```ts
 * import { strictEqual, throws } from "node:assert";
 * const positions = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]];
 * const square = createMesh({ positions, faces: [[0, 1, 2, 3]], faceColors: [[1, 0, 0]] });
 * strictEqual(square.positions.length, 12);
 * throws(() => createMesh({ positions, faces: [1, 2, 4] }), /faces\[0\] has 4/);
 * ```
 */
export function createMesh(parts: MeshParts): Mesh {
  const { positions, faces, lines, fields, ...rest } = parts;
  const given = Object.entries(rest).filter(([, value]) => value !== undefined);
  const kept = Object.fromEntries(given.filter(([key]) => KEPT.includes(key)));
  const mesh: Draft<Mesh> = {
    ...kept,
    kind: "mesh",
    positions: new Float64Array(0),
    faces: noCells(),
  };
  for (const [key] of given) {
    if (KEPT.includes(key) || Object.hasOwn(ATTRIBUTES, key)) continue;
    const keys = ["faces", "lines", "fields", ...Object.keys(ATTRIBUTES), ...KEPT.slice(2)];
    throw new OoglError(`a mesh has no ${quoted(key)}; it takes ${keys.join(", ")}`);
  }
  if (higherCount(mesh) && !parts.higher) {
    throw new OoglError(`a mesh of dimension ${mesh.dimension} needs higher coordinates`);
  }
  mesh.positions = readAttribute(positions, "positions", mesh) as Mesh["positions"];
  if (faces) mesh.faces = readCells(faces, "faces", 3, elementCount(mesh, "vertices"));
  if (lines) mesh.lines = readCells(lines, "lines", 2, elementCount(mesh, "vertices"));
  for (const [key, values] of given as [AttributeKey, Numbers][]) {
    if (key in ATTRIBUTES) Object.assign(mesh, { [key]: readAttribute(values, key, mesh) });
  }
  if (!fields) return mesh;
  if (!Array.isArray(fields)) throw new OoglError("fields must be an array of { name, values }");
  mesh.fields = fields.map(({ on = "points", components, ...field }, i): Field => {
    if (typeof field.name !== "string" || on !== "points" && on !== "cells") {
      throw new OoglError(`fields[${i}] needs a name, and must be on "points" or on "cells"`);
    }
    const count = elementCount(mesh, on === "points" ? "vertices" : "faces");
    const widths = components === undefined ? undefined : [components];
    const { values, width } = readElements(field.values, `fields[${i}].values`, widths, count);
    return { ...field, on, components: width, values };
  });
  return mesh;
}
