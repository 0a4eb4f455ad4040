import { List } from "../../../core/lists.ts";
import type { NTransform, Transform } from "../../../geometry/model/geom.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import type { Context } from "./context.ts";
import { readValue } from "./value.ts";

/** The `count` numbers of a matrix. */
export function* readMatrix(scan: Scanner, count: number = 16): Parsing<number[]> {
  const list = new List(Float64Array, Math.min(count, 16));
  const found = yield* scan.numbers(list, count);
  if (found < count) throw scan.expected(`number ${found + 1} of the ${count} of a matrix`);
  const values: number[] = [];
  for (let i = 0; i < count; i++) values.push(list.array[i]);
  return values;
}

function* transformContent(scan: Scanner): Parsing<Transform> {
  return { matrix: yield* readMatrix(scan) };
}

function* ntransformContent(scan: Scanner): Parsing<NTransform> {
  const rows = yield* scan.integer("the number of rows", 1);
  const columns = yield* scan.integer("the number of columns", 1);
  return { rows, columns, values: yield* readMatrix(scan, rows * columns) };
}

/** Reads a 4×4 transform. */
export function readTransform(scan: Scanner, context: Context): Parsing<Transform> {
  return readValue(scan, context, "transform", transformContent);
}

/** Reads an N-dimensional transform. */
export function readNTransform(scan: Scanner, context: Context): Parsing<NTransform> {
  return readValue(scan, context, "ntransform", ntransformContent);
}
