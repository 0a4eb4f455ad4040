/** STL: separate triangles, as text or as binary records. Stored normals are not trusted or kept. */

import { counted } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { weldedSurface } from "../../geometry/mesh/edges.ts";
import { sequence, uniformCells } from "../../geometry/model/cells.ts";
import type { Mesh } from "../../geometry/model/geom.ts";
import { samePosition, VertexHash } from "../../geometry/spatial/same_position.ts";
import type { Reader } from "../format.ts";
import { kernels } from "../stream/kernels.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { latin1 } from "../stream/text.ts";
import { readTextStl } from "./text.ts";

/** Binary STL has 80 free bytes, a count, and for each facet 12 floats and 2 spare bytes. */
export const HEADER_BYTES = 84, FACET_BYTES = 50;

/** The facets of a chunk. The kernels' text always holds so many. */
export const BLOCK_FACETS = 1310;

/** Whose corners the kernels remember. */
let remembered: symbol | undefined;

function lookUp(
  table: Uint32Array,
  keys: Uint32Array,
  count: number,
  out: Uint32Array,
  at: number,
) {
  for (let i = 0; i < count; i++) out[at + i] = table[keys[i]];
}

/** Gives one vertex to all corners at a position. The kernels spare the hash most of the repeats. */
class SharedCorners {
  readonly indices: List<Uint32Array>;
  readonly #hash: VertexHash;
  /** The vertex of each corner that was looked up in the hash. */
  readonly #vertices: List<Uint32Array>;
  readonly #name = Symbol();

  constructor(expected: number) {
    this.#hash = new VertexHash(expected);
    this.indices = new List(Uint32Array, expected);
    this.#vertices = new List(Uint32Array, expected);
  }

  /** Takes the `count` `corners` that the kernels hold, and appends the new ones to `positions`. */
  add(corners: Float32Array, count: number, finite: boolean, positions: List<Float32Array>): void {
    const { call, indices: numbers } = kernels(), { indices } = this, vertices = this.#vertices;
    if (remembered !== this.#name) call.forgetCorners(), remembered = this.#name;
    const kept = finite ? call.dropRepeats(count, vertices.length) : count;
    const map = vertices.reserve(kept).subarray(vertices.length, vertices.length += kept);
    positions.append(corners.subarray(0, 3 * kept));
    this.#hash.add(positions.array, this.#hash.count, map);
    positions.length = 3 * this.#hash.count;
    if (!finite) return indices.append(map);
    lookUp(vertices.array, numbers, count, indices.reserve(count), indices.length);
    indices.length += count;
  }
}

/** The list ends with the last spare bytes that are not zero. */
function copySpares(scan: Scanner, first: number, count: number, spares: List<Uint16Array>): void {
  const { view, pos } = scan;
  for (let i = 0; i < count; i++) {
    const spare = view.getUint16(pos + i * FACET_BYTES + 48, true);
    if (spare === 0) continue;
    spares.padTo(first + i, 0);
    spares.push(spare);
  }
}

const FLAG = 0x8000;
/** How MeshLab begins a file in the manner of Magics, whether or not it has colours. */
const MESHLAB = /^(VCG|COLOR=\x7f{3} MATERIAL=)/;

/**
 * Colours from the spare bytes, five bits a channel. Materialise Magics puts `COLOR=` and a default
 * in the header, red in the low bits, and flags facets that take the default. VisCAM and SolidView
 * put blue in the low bits and flag facets that have a colour. Anything else is taken for junk.
 */
function facetColors(header: string, list: List<Uint16Array>, count: number) {
  const mark = header.indexOf("COLOR="), magics = mark >= 0 && mark + 9 <= header.length;
  const blank = list.length === 0, meshlab = MESHLAB.test(header);
  if (blank && (!magics || meshlab)) return undefined;
  list.padTo(count, 0);
  const spares = list.toArray();
  if (!magics) {
    const isFiller = (spare: number): boolean => spare === spares[0] && spare % 0x101 === 0;
    if (spares.some((spare) => spare > 0 && spare < FLAG) || spares.every(isFiller)) {
      return undefined;
    }
  }
  // MeshLab writes the order of Magics with the flag of VisCAM.
  const flaggedHaveOwn = !magics || meshlab;
  const fallback = [6, 7, 8].map((k) => magics ? header.charCodeAt(mark + k) / 255 : NaN);
  fallback.push(magics ? 1 : NaN);
  const colors = new Float64Array(4 * count), red = magics ? 0 : 10;
  spares.forEach((spare, facet) => {
    if (spare >= FLAG !== flaggedHaveOwn || blank) {
      return colors.set(fallback, 4 * facet);
    }
    colors[4 * facet] = (spare >> red & 31) / 31;
    colors[4 * facet + 1] = (spare >> 5 & 31) / 31;
    colors[4 * facet + 2] = (spare >> 10 - red & 31) / 31;
    colors[4 * facet + 3] = 1;
  });
  return colors;
}

/** A few stray bytes are common and harmless; room for whole triangles hints at a wrong count. */
function* skipStrayBytes(scan: Scanner, claimed: number): Parsing<void> {
  const start = scan.offset;
  do scan.pos = scan.end; while (yield* scan.more());
  const stray = scan.offset - start;
  if (stray === 0 || stray % FACET_BYTES !== 0) return;
  const announced = `the ${counted(claimed, "triangle")} that the header announces`;
  scan.warn("stray-bytes", `ignored ${stray} bytes after ${announced}`);
}

function* readBinaryStl(scan: Scanner): Parsing<Mesh> {
  scan.binary = true;
  const header = latin1(yield* scan.take(HEADER_BYTES - 4, "the header of binary STL"));
  yield* scan.require(4, "the header of binary STL");
  const claimed = scan.view.getUint32(scan.pos, true), wanted = claimed || Infinity;
  scan.pos += 4;
  const expected = scan.plausible(wanted, FACET_BYTES);
  const shared = scan.options.shareVertices ? new SharedCorners(3 * expected) : undefined;
  // A closed surface has about half as many vertices as triangles.
  const positions = new List(Float32Array, (shared ? 2 : 9) * expected);
  const spares = new List(Uint16Array);
  const { call, counts, numbers } = kernels();
  const corners = new Float32Array(numbers.buffer, numbers.byteOffset, 9 * BLOCK_FACETS);
  let count = 0, finite = true;
  while (count < wanted && (yield* scan.has(FACET_BYTES))) {
    const atHand = Math.floor((scan.end - scan.pos) / FACET_BYTES);
    const batch = Math.min(wanted - count, atHand, BLOCK_FACETS);
    call.takeFacets(scan.pos + scan.shareBytes(), batch);
    finite &&= counts[0] !== 0;
    if (counts[1] !== 0) copySpares(scan, count, batch, spares);
    if (shared) shared.add(corners, 3 * batch, counts[0] !== 0, positions);
    else positions.append(corners.subarray(0, 9 * batch));
    scan.pos += batch * FACET_BYTES;
    count += batch;
  }
  if (count < claimed) {
    throw scan.error(`unexpected end of the file in triangle ${count + 1} of ${claimed}`);
  }
  if (count > claimed) {
    scan.warn("wrong-count", `the header's count is 0; read ${counted(count, "triangle")}`);
  }
  if (!finite) scan.warn("not-finite", "some coordinates are not finite numbers");
  yield* skipStrayBytes(scan, claimed);
  const faces = uniformCells(shared ? shared.indices.toArray() : sequence(3 * count), 3);
  const faceColors = facetColors(header, spares, count);
  return { kind: "mesh", positions: positions.toArray(), faces, ...faceColors && { faceColors } };
}

const HEAD_BYTES = 1024;

/** Binary headers often begin with `solid` too, so that word decides nothing. */
function* isBinary(scan: Scanner): Parsing<boolean> {
  yield* scan.has(HEAD_BYTES);
  const head = latin1(scan.bytes.subarray(scan.pos, Math.min(scan.end, scan.pos + HEAD_BYTES)));
  if (head.length >= HEADER_BYTES) {
    const count = scan.view.getUint32(scan.pos + HEADER_BYTES - 4, true);
    if (scan.options.size === HEADER_BYTES + count * FACET_BYTES) return true;
  }
  // deno-lint-ignore no-control-regex
  if (!/[\x00-\x08]/.test(head)) return false;
  // Some programs pad a solid's name, or the file's end, with zeros.
  return !/\sendfacet\s/i.test(head.slice(HEADER_BYTES - 4));
}

/** Reads binary or text STL as a mesh. Unless told to share them, each facet has its own vertices. */
export const readStl: Reader = function* (scan) {
  if (yield* isBinary(scan)) return yield* emit(yield* readBinaryStl(scan));
  const mesh = yield* readTextStl(scan), { shareVertices } = scan.options;
  yield* emit({ ...mesh, ...shareVertices && weldedSurface(mesh, samePosition(mesh.positions)) });
};
