/** The binary OFF of PMP and OpenMesh: little-endian, and as a rule without counts of colours. */

import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { type VertexFormat, widthOf } from "./vertices.ts";

const COUNTS = 3;

/** Whether the two counts that come next are too large for the input unless they are swapped. */
export function* isLittleEndian(scan: Scanner): Parsing<boolean> {
  if (!scan.binary || !(yield* scan.has(8))) return false;
  const [big, little] = [false, true].map((order) =>
    4 * (scan.view.getUint32(scan.pos, order) + scan.view.getUint32(scan.pos + 4, order))
  );
  if (little >= big) return false;
  const { size } = scan.options;
  return size === undefined ? !(yield* scan.has(big)) : scan.offset + big > size;
}

/**
 * A whole little-endian OFF from its counts on, as Geomview would have written it. Whether colours
 * have three numbers, and whether faces count theirs, shows in which reading uses all the bytes.
 */
export function asBigEndian(
  bytes: Uint8Array,
  announced: VertexFormat,
): { bytes: Uint8Array; format: VertexFormat } | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const color of announced.color ? [4, 3, 0] : [0]) {
    const format = { ...announced, color };
    const swapped = swap(view, format, false) ?? swap(view, format, true);
    if (swapped) return { bytes: swapped, format };
  }
}

function swap(from: DataView, format: VertexFormat, hasColors: boolean): Uint8Array | undefined {
  const length = from.byteLength >>> 2, width = widthOf(format);
  const vertices = from.getUint32(0, true), faces = from.getUint32(4, true);
  if (COUNTS + vertices * width + 2 * faces > length) return undefined;
  const to = new DataView(new ArrayBuffer(4 * (length + faces)));
  let at = 0, end = 0;
  const next = (): number => at < length ? from.getUint32(4 * at, true) : Infinity;
  const copy = (count: number, isColor = false): boolean => {
    if (at + count > length) return false;
    for (; count > 0; count--, at++, end += 4) {
      // OpenMesh's colours may be whole numbers, whose bits are those of no sensible float.
      if (isColor && next() < 256) to.setFloat32(end, next());
      else to.setUint32(end, next());
    }
    return true;
  };
  copy(COUNTS);
  for (let vertex = 0; vertex < vertices; vertex++) {
    copy(width - format.color - format.texture);
    copy(format.color, true);
    copy(format.texture);
  }
  for (let face = 0; face < faces; face++) {
    if (next() === 0 || !copy(1 + next())) return undefined;
    const given = next();
    if (!hasColors) end += 4;
    else if (given > 4 || !copy(1) || !copy(given, true)) return undefined;
  }
  return at === length ? new Uint8Array(to.buffer, 0, end) : undefined;
}
