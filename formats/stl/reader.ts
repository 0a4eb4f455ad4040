/** STL: separate triangles, as text or as binary records. Stored normals are not trusted or kept. */

import { emit, type Parsing } from "../stream/parsing.ts";
import type { Reader } from "../format.ts";
import type { Scanner } from "../stream/scanner.ts";
import { latin1 } from "../stream/text.ts";
import { FACET_BYTES, HEADER_BYTES, readBinaryStl } from "./binary.ts";
import { readTextStl } from "./text.ts";
import { weldedSurface } from "../../geometry/mesh/edges.ts";
import { samePosition } from "../../geometry/spatial/same_position.ts";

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
