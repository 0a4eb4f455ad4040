/** What the tests of STL and PLY share. */
import { ok } from "../assert.ts";
import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../core/error.ts";
import { concatenate } from "../../core/lists.ts";
import { Scanner } from "../../formats/stream/scanner.ts";
import { latin1, toBytes } from "../../formats/stream/text.ts";

export const RUNS = { seed: 1, numRuns: 60 };

export function cells(lists) {
  const offsets = [0];
  for (const list of lists) offsets.push(offsets.at(-1) + list.length);
  return { offsets: Uint32Array.from(offsets), indices: Uint32Array.from(lists.flat()) };
}

export function meshOf(positions, faces, more = {}) {
  return { kind: "mesh", positions: Float64Array.from(positions), faces: cells(faces), ...more };
}

/** Reads `data` as a stream of unknown length that comes `step` bytes at a time. */
export function streamed(reader, data, step = 1 << 16, files = {}) {
  const bytes = toBytes(data), warnings = [];
  const parsing = reader(new Scanner({ onWarning: ({ message }) => warnings.push(message) }));
  let mesh, at = 0;
  for (let next = parsing.next(); !next.done;) {
    const { type, geom, name } = next.value;
    let answer;
    if (type === "object") mesh = geom;
    else if (type === "file") answer = files[name] && { source: name, bytes: files[name] };
    else if (at < bytes.length) answer = bytes.subarray(at, at += step);
    next = parsing.next(answer);
  }
  return { mesh, warnings: warnings.join("\n") };
}

export function written(writer, geom, options = {}) {
  const warnings = [], onWarning = ({ message }) => warnings.push(message);
  const bytes = concatenate(writer(geom, { ...options, onWarning }));
  return { bytes, text: latin1(bytes), warnings: warnings.join("\n") };
}

/** Asserts that cutting or changing `bytes` gives a sound mesh or an OoglError. */
export function survivesDamage(reader, bytes) {
  const edits = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { maxLength: 3 });
  const property = fc.property(edits, fc.nat(2 * bytes.length), (changes, length) => {
    const damaged = bytes.slice();
    for (const [at, byte] of changes) damaged[at] = byte;
    try {
      const { mesh } = streamed(reader, damaged.subarray(0, length));
      ok(mesh.faces.indices.every((index) => index < mesh.positions.length / 3));
    } catch (error) {
      if (!(error instanceof OoglError)) throw error;
    }
  });
  return fc.assert(property, { seed: 1, numRuns: 300 });
}
