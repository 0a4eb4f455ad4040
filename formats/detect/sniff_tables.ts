/** Tells tables of points, and AVS UCD, from the OOGL objects that have no keyword. */

import type { Head, Verdict } from "../format.ts";
import { CHUNK_SIZE } from "../stream/input.ts";
import { afterComments } from "./sniff.ts";

type Row = readonly string[];

const NUMBER = /^[-+]?((\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?|nan|inf(inity)?)$/i;
const COUNT = /^\d+$/;
/** Rows of titles that may come before a table. */
const MOST_TITLES = 20;

/** The whole rows of a head, without comments, quotes and empty rows. */
function rowsOf({ text, bytes }: Head, separator: RegExp): Row[] {
  const lines = text.split(/[\r\n]+/);
  if (bytes.length >= CHUNK_SIZE && lines.length > 1) lines.pop();
  return lines.map((line) => line.replace(/#.*|"/g, "").trim()).filter((line) => line)
    .map((line) => line.split(separator));
}

function isPoint(row: Row): boolean {
  return row.filter((word) => NUMBER.test(word.trim())).length >= 3;
}

function namesAxes(row: Row): boolean {
  return ["x", "y", "z"].every((axis) => row.some((word) => word.trim().toLowerCase() === axis));
}

/** Whether `first` lies among the points of `rows`, or no farther off than they are wide. */
function isAmong(first: Row, rows: readonly Row[]): boolean {
  const columns = first.map((_, k) => rows.map((row) => Number(row[k])));
  const low = columns.map((all) => Math.min(...all)), high = columns.map((all) => Math.max(...all));
  const slack = Math.max(...high.map((value, k) => value - low[k]));
  return first.every((word, k) => +word >= low[k] - slack && +word <= high[k] + slack);
}

/** Whether rows of three numbers are counts, vertices, and perhaps faces of one or two vertices. */
function couldBeOff([counts, ...rows]: readonly Row[], { bytes }: Head): boolean {
  if (counts.length !== 3 || !counts.every((word) => COUNT.test(word))) return false;
  const [vertices, faces] = counts.map(Number);
  if (bytes.length >= CHUNK_SIZE) return vertices >= rows.length && !isAmong(counts, rows);
  const isFace = ([size, ...rest]: Row): boolean =>
    /^[12]$/.test(size) && rest.slice(0, +size).every((i) => COUNT.test(i) && +i < vertices);
  return vertices > 0 && vertices + faces === rows.length && rows.slice(vertices).every(isFace);
}

/** Whether rows are 4×4 matrices: one a row, or a single one, or several that are affine. */
function couldBeMatrices(rows: readonly Row[]): boolean {
  const width = rows[0].length;
  if (width !== 4 || rows.length < 4) return width === 16;
  return rows.length === 4 || rows.every((row, i) => (+row[3] !== 0) === (i % 4 === 3)) ||
    rows.length % 4 === 0 && rows.length <= 400 && preserveForm(rows);
}

/** Whether each matrix has a first row of length 1, as the isometries of the curved spaces do. */
function preserveForm(rows: readonly Row[]): boolean {
  return rows.every(([x, y, z, w], i) =>
    i % 4 !== 0 ||
    [1, -1].some((sign) =>
      Math.abs((+x) ** 2 + (+y) ** 2 + (+z) ** 2 + sign * (+w) ** 2 - 1) < 1e-3
    )
  );
}

/** A count alone on the first line, and then a point. */
function beginsAsPts([count, point]: readonly Row[]): boolean {
  return point !== undefined && count.length === 1 && COUNT.test(count[0]) && point.length < 16 &&
    point.length >= 3 && point.every((word) => NUMBER.test(word));
}

export function sniffPts(head: Head): Verdict {
  return head.final && beginsAsPts(rowsOf(head, /\s+/)) ? "maybe" : "no";
}

/** Whether a final head is rows of numbers that are neither an OFF nor a TLIST without a keyword. */
export function isPlainTable(head: Head): boolean {
  const rows = rowsOf(head, /\s+/), first = rows[0]?.join(" ") ?? "";
  if (beginsAsPts(rows)) return true;
  if (/;|,\s|,\S*,/.test(first) && isPoint(first.split(/[,;]/))) return true;
  const width = rows[0]?.length;
  if (!width || !rows.every((row) => row.length === width && isPoint(row))) return false;
  return !couldBeOff(rows, head) && !couldBeMatrices(rows);
}

function isTable(rows: readonly Row[]): boolean {
  const top = rows.slice(0, MOST_TITLES), first = top.findIndex(isPoint);
  if ((first < 0 ? top : top.slice(0, first)).some(namesAxes)) return true;
  // Titles may come first, but then nearly all rows are alike.
  const rest = rows.slice(first, first + 200);
  if (first < 0 || first > rest.length + 1) return false;
  const alike = rest.filter((row) => row.length === rest[0].length && isPoint(row));
  return alike.length > 0.9 * rest.length;
}

/** A sniff for tables whose columns are parted by one of `separators`. */
export function sniffTable(...separators: RegExp[]): (head: Head) => Verdict {
  return (head) => {
    if (!head.final || head.bytes.subarray(0, 1024).includes(0)) return "no";
    return separators.some((separator) => isTable(rowsOf(head, separator))) ? "maybe" : "no";
  };
}

/** Its mark, and after the counts the size and type of the first cell, in either byte order. */
function isBinaryUcd({ bytes }: Head): boolean {
  if (bytes[0] !== 7 || bytes.length < 41) return false;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return [false, true].some((little) => {
    const size = view.getUint32(33, little), type = view.getUint32(37, little);
    return size >= 1 && size <= 8 && type <= 7;
  });
}

/** Five counts on a line, then a node's id and its coordinates. A table has five again. */
export function sniffUcd(head: Head): Verdict {
  if (isBinaryUcd(head)) return "yes";
  const text = afterComments(head).replace(/#[^\r\n]*/g, "").replace(/\xc2\xa0/g, " ");
  if (/^\d+\s+(data|geom|data_geom)\s+step1\s/.test(text)) return "yes"; // To be refused by name.
  const counts = /^(\d+)(?:[ \t]+\d+){4}[ \t]*[\r\n]\s*/.exec(text);
  if (!counts) return "no";
  const rest = text.slice(counts[0].length);
  if (Number(counts[1]) === 0) return rest === "" ? "maybe" : "no";
  if (/^[-+]?\d+([ \t]+\S+){2,3}[ \t]*[\r\n]/.test(rest)) return "yes";
  return rest === "" || /^\S+([ \t]+\S+){4}/.test(rest) ? "no" : "maybe";
}
