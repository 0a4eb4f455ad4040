/** Writes STL. Normals follow from the coordinates as they are stored, so checkers find no fault. */

import { OoglError } from "../../core/error.ts";
import { allBelow } from "../../core/lists.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import type { Floats, Geom, Mesh } from "../../geometry/model/geom.ts";
import { onlyTriangles } from "../../geometry/mesh/triangulate.ts";
import { normalizeAt, triangleNormalInto } from "../../geometry/math/packed.ts";
import type { SerializeOptions } from "../format.ts";
import { type Feature, warnOfLosses, warnOfRounding } from "../losses.ts";
import { Printer } from "../stream/printer.ts";
import { toBytes } from "../stream/text.ts";
import { BLOCK_FACETS, FACET_BYTES, HEADER_BYTES } from "./reader.ts";

/** Fills `view` with the records of the triangles from corner `from` up to before corner `to`. */
function putFacets(view: DataView, xyz: Floats, indices: Uint32Array, from: number, to: number) {
  const { fround } = Math;
  for (let corner = from, at = 0; corner < to; corner += 3, at += FACET_BYTES) {
    const a = 3 * indices[corner], b = 3 * indices[corner + 1], c = 3 * indices[corner + 2];
    const ax = fround(xyz[a]), ay = fround(xyz[a + 1]), az = fround(xyz[a + 2]);
    const bx = fround(xyz[b]), by = fround(xyz[b + 1]), bz = fround(xyz[b + 2]);
    const cx = fround(xyz[c]), cy = fround(xyz[c + 1]), cz = fround(xyz[c + 2]);
    // `triangleNormalInto` would need the rounded corners in an array, and take 1.5 times as long.
    const ux = bx - ax, uy = by - ay, uz = bz - az, vx = cx - ax, vy = cy - ay, vz = cz - az;
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
    // The tiny term gives a flat triangle a zero normal; a branch here made the loop 4 times slower.
    const scale = 1 / Math.sqrt(nx * nx + ny * ny + nz * nz + 1e-300);
    view.setFloat32(at, nx * scale, true);
    view.setFloat32(at + 4, ny * scale, true);
    view.setFloat32(at + 8, nz * scale, true);
    view.setFloat32(at + 12, ax, true);
    view.setFloat32(at + 16, ay, true);
    view.setFloat32(at + 20, az, true);
    view.setFloat32(at + 24, bx, true);
    view.setFloat32(at + 28, by, true);
    view.setFloat32(at + 32, bz, true);
    view.setFloat32(at + 36, cx, true);
    view.setFloat32(at + 40, cy, true);
    view.setFloat32(at + 44, cz, true);
  }
}

function* binaryChunks({ positions, faces: { indices } }: Mesh): Generator<Uint8Array> {
  const header = toBytes("Binary STL written by oogl".padEnd(HEADER_BYTES));
  new DataView(header.buffer).setUint32(HEADER_BYTES - 4, indices.length / 3, true);
  yield header;
  const block = new Uint8Array(BLOCK_FACETS * FACET_BYTES), view = new DataView(block.buffer);
  for (let from = 0; from < indices.length; from += 3 * BLOCK_FACETS) {
    const to = Math.min(from + 3 * BLOCK_FACETS, indices.length);
    putFacets(view, positions, indices, from, to);
    yield block.subarray(0, (to - from) / 3 * FACET_BYTES);
  }
}

const NORMAL = new Float64Array(3);

function printFacet(out: Printer, xyz: Floats, indices: Uint32Array, corner: number): void {
  triangleNormalInto(NORMAL, 0, xyz, indices[corner], indices[corner + 1], indices[corner + 2]);
  normalizeAt(NORMAL, 0);
  out.text(" facet normal ");
  // Nine decimals are more than the float32 into which other programs read a normal.
  for (let k = 0; k < 3; k++) out.number(Math.round(NORMAL[k] * 1e9) / 1e9 || 0);
  out.endLine();
  out.text("  outer loop\n");
  for (let k = 0; k < 3; k++) {
    out.text("   vertex ");
    out.numbers(xyz, 3 * indices[corner + k], 3);
    out.endLine();
  }
  out.text("  endloop\n endfacet\n");
}

/** A name on one line, in which no reader can find a statement. */
function solidName(name: string = ""): string {
  const plain = name.slice(0, 255).replace(/[\s\p{Cc}]+/gu, " ").trim();
  return plain && ` ${plain}`.replace(/ (?=normal\b|endsolid\b)/gi, "_").replace(/^_/, " _");
}

/** Each run of faces in one part is a solid, so that the order of faces is kept. */
function* textChunks({ positions, faces, parts, faceParts }: Mesh): Generator<Uint8Array> {
  const out = new Printer(), count = cellCount(faces);
  let face = 0;
  do {
    const part = faceParts?.[face], name = solidName(parts?.[part ?? -1]);
    out.text(`solid${name}\n`);
    for (; face < count && faceParts?.[face] === part; face++) {
      printFacet(out, positions, faces.indices, 3 * face);
      if (out.full) yield out.flush();
    }
    out.text(`endsolid${name}\n`);
  } while (face < count);
  yield out.flush();
}

/** From here on a coordinate rounds to an infinite float32, which would make its normals NaN. */
const FLOAT32_OVERFLOW = 2 ** 128 - 2 ** 103;

/** Writes faces as STL triangles; binary unless told otherwise. */
export function* writeStl(source: Geom, options: SerializeOptions): Generator<Uint8Array> {
  const flat = flatten(source, options);
  const binary = options.binary ?? true;
  const holds: Feature[] = binary ? ["faces"] : ["faces", "part names"];
  warnOfLosses(source, flat, "STL", holds, options);
  const { kind, positions, faces, parts, faceParts } = flat;
  const mesh = onlyTriangles({ kind, positions, faces, parts, faceParts }, options);
  if (binary && !allBelow(mesh.positions, FLOAT32_OVERFLOW)) {
    throw new OoglError("a coordinate is too large for the 32 bits of binary STL; text holds it");
  }
  if (binary && cellCount(mesh.faces)) warnOfRounding(mesh.positions, "binary STL", options);
  yield* binary ? binaryChunks(mesh) : textChunks(mesh);
}
