/** Reads text STL: solids of facets, in any letter case and layout. */

import { List } from "../../core/lists.ts";
import { sequence } from "../../geometry/model/cells.ts";
import type { Mesh } from "../../geometry/model/geom.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, type Scanner, WHITE_SPACE } from "../stream/scanner.ts";
import { decodeText, latin1, toBytes } from "../stream/text.ts";

const [FACET, NORMAL, OUTER, LOOP, VERTEX, ENDLOOP, ENDFACET] =
  "facet normal outer loop vertex endloop endfacet".split(" ").map(toBytes);

/** Takes `keyword` if it comes next, wholly within the window. */
function takeKeyword(scan: Scanner, keyword: Uint8Array): boolean {
  const { bytes } = scan;
  let { pos } = scan;
  while (WHITE_SPACE[bytes[pos]]) pos++;
  for (let i = 0; i < keyword.length; i++) if ((bytes[pos++] | 32) !== keyword[i]) return false;
  scan.pos = pos;
  return WHITE_SPACE[bytes[pos]] === 1;
}

/** Takes three words unread: normals are often such things as `-1.#IND` or `nan`. */
function skipNormal(scan: Scanner): boolean {
  const { bytes } = scan;
  let { pos } = scan;
  for (let k = 0; k < 3; k++) {
    while (WHITE_SPACE[bytes[pos]]) pos++;
    while (bytes[pos] > 32) pos++;
  }
  scan.pos = pos;
  return pos < scan.end;
}

function takePlainFacet(scan: Scanner, out: Float64Array, at: number): boolean {
  if (!(takeKeyword(scan, FACET) && takeKeyword(scan, NORMAL) && skipNormal(scan))) return false;
  if (!(takeKeyword(scan, OUTER) && takeKeyword(scan, LOOP))) return false;
  for (const stop = at + 9; at < stop; at += 3) {
    if (!takeKeyword(scan, VERTEX)) return false;
    if (scan.takePlainNumbers(out, at, at + 3, false) < at + 3) return false;
  }
  return takeKeyword(scan, ENDLOOP) && takeKeyword(scan, ENDFACET);
}

/** The hot loop: takes as many ordinary triangles as the window holds. */
function takePlainFacets(scan: Scanner, positions: List<Float64Array>, ends: List<Uint32Array>) {
  let start = scan.pos;
  while (takePlainFacet(scan, positions.reserve(9), positions.length)) {
    positions.length += 9;
    ends.push(positions.length / 3);
    start = scan.pos;
  }
  scan.pos = start;
}

function* peekKeyword(scan: Scanner): Parsing<string> {
  return (yield* scan.peekWord(WHITE_SPACE)).toLowerCase();
}

function* accept(scan: Scanner, keyword: string): Parsing<boolean> {
  if ((yield* peekKeyword(scan)) !== keyword) return false;
  scan.pos += keyword.length;
  return true;
}

/** Takes a keyword that may be written as one word or as two. */
function* expectPair(scan: Scanner, first: string, second: string, what: string): Parsing<void> {
  if (yield* accept(scan, first + second)) return;
  if (!((yield* accept(scan, first)) && (yield* accept(scan, second)))) throw scan.expected(what);
}

/** Reads a facet in any spelling, from after its first word. It may be a polygon. */
function* readFacet(scan: Scanner, positions: List<Float64Array>): Parsing<void> {
  if (yield* accept(scan, "normal")) {
    for (let k = 0; k < 3 && !(yield* peekKeyword(scan)).startsWith("outer"); k++) {
      yield* scan.word("a component of the normal", WHITE_SPACE);
    }
  }
  yield* expectPair(scan, "outer", "loop", '"outer loop"');
  let corners = 0;
  for (; yield* accept(scan, "vertex"); corners++) {
    for (const what of ["an x coordinate", "a y coordinate", "a z coordinate"]) {
      const value = yield* scan.number(what);
      positions.push(value);
    }
  }
  if (corners < 3) throw scan.expected('"vertex"');
  yield* expectPair(scan, "end", "loop", '"vertex" or "endloop"');
  yield* expectPair(scan, "end", "facet", '"endfacet"');
}

const LONGEST_NAME = 4096;
/** A name ends with its line, or where the next statement begins if all is on one line. */
const AFTER_NAME = /[\r\n]|\s(?:facet\s+normal\s+[-+.\d]|endsolid\b)|$/i;

function* readName(scan: Scanner): Parsing<string> {
  for (let reach = 128;; reach *= 2) {
    const last = !(yield* scan.has(reach));
    const bytes = scan.bytes.subarray(scan.pos, Math.min(scan.end, scan.pos + reach));
    const length = latin1(bytes).search(AFTER_NAME);
    if (length < bytes.length || last) {
      scan.pos += length;
      return decodeText(bytes.subarray(0, length)).replaceAll("\0", "").trim();
    }
    if (reach >= LONGEST_NAME) throw scan.error("the name of the solid is too long");
  }
}

/** A solid's name, and the number of its first facet. */
type Solid = readonly [name: string, first: number];

function partsOf(solids: readonly Solid[], count: number): Pick<Mesh, "parts" | "faceParts"> {
  if (solids.every(([name]) => !name)) return {};
  const numbers = new Map<string, number>(), faceParts = new Int32Array(count);
  solids.forEach(([name, first], i) => {
    if (name && !numbers.has(name)) numbers.set(name, numbers.size);
    const part = numbers.get(name) ?? -1;
    if (part !== 0) faceParts.fill(part, first, solids[i + 1]?.[1]);
  });
  return { parts: [...numbers.keys()], faceParts };
}

export function* readTextStl(scan: Scanner): Parsing<Mesh> {
  const guess = scan.plausible(Infinity, 128), solids: Solid[] = [];
  const positions = new List(Float64Array, 9 * guess), offsets = new List(Uint32Array, guess);
  offsets.push(0);
  let open = false;
  if (!/^(solid|facet$)/.test(yield* peekKeyword(scan))) throw scan.expected('"solid"');
  while (true) {
    takePlainFacets(scan, positions, offsets);
    while ((yield* scan.peek()) === 0) scan.pos++;
    if ((yield* scan.peek()) === END) break;
    const word = yield* peekKeyword(scan);
    if (yield* accept(scan, "facet")) {
      yield* readFacet(scan, positions);
      offsets.push(positions.length / 3);
    } else if (word.startsWith("solid")) {
      scan.pos += "solid".length;
      solids.push([yield* readName(scan), offsets.length - 1]);
      open = true;
    } else if (word.startsWith("endsolid") || word === "end") {
      if (word === "end") yield* expectPair(scan, "end", "solid", '"solid" after "end"');
      else scan.pos += "endsolid".length;
      yield* readName(scan);
      solids.push(["", offsets.length - 1]);
      open = false;
    } else if (word === "color") {
      scan.warn("ignored-data", 'ignored "color" lines, which are no part of STL');
      yield* scan.restOfLine();
    } else throw scan.expected(open ? '"facet" or "endsolid"' : '"solid" or the end of the file');
  }
  if (open && offsets.length === 1) throw scan.expected('"facet" or "endsolid"');
  if (open) scan.warn("missing-end", 'there is no "endsolid": the file may be cut short');
  const faces = { offsets: offsets.toArray(), indices: sequence(positions.length / 3) };
  const parts = partsOf(solids, offsets.length - 1);
  return { kind: "mesh", positions: positions.toArray(), faces, ...parts };
}
