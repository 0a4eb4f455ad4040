/** Checks output with small readers of its own, so that a fault of ours cannot hide itself. */
import { equal, ok } from "../assert.ts";
import { extname, join } from "node:path";
import { OOGL, run } from "../support.ts";
import type { Triangles } from "./meshes.ts";

/** Two float32 roundings of a coordinate up to 1, well under the inputs' last decimal. */
const TOLERANCE = 2e-7;

function expectEach(what: string, count: number, error: (i: number) => number) {
  for (let i = 0; i < count; i++) {
    if (!(Math.abs(error(i)) <= TOLERANCE)) throw new Error(`${what} ${i} is off by ${error(i)}`);
  }
}

/** `word(face, k)` is a face's vertex count for k = 0, and then each of its vertices. */
function expectFaces(indices: Uint32Array, word: (face: number, k: number) => number) {
  expectEach("the size of face", indices.length / 3, (face) => word(face, 0) - 3);
  expectEach("corner", indices.length, (i) => word(Math.floor(i / 3), 1 + i % 3) - indices[i]);
}

function checkOff(file: Buffer, { positions, indices }: Triangles) {
  const [keyword, ...words] = file.toString().trim().split(/\s+/);
  const numbers = words.map(Number), firstFace = 3 + positions.length;
  equal(`${keyword} ${words[0]} ${words[1]}`, `OFF ${positions.length / 3} ${indices.length / 3}`);
  equal(numbers.length, firstFace + 4 * indices.length / 3);
  expectEach("coordinate", positions.length, (i) => numbers[3 + i] - positions[i]);
  expectFaces(indices, (face, k) => numbers[firstFace + 4 * face + k]);
}

function checkBinaryStl(file: Buffer, { positions, indices }: Triangles) {
  equal(file.readUInt32LE(80), indices.length / 3);
  equal(file.length, 84 + 50 * indices.length / 3);
  expectEach("coordinate", 3 * indices.length, (i) => {
    const stored = file.readFloatLE(84 + 50 * Math.floor(i / 9) + 12 + 4 * (i % 9));
    return stored - positions[3 * indices[Math.floor(i / 3)] + i % 3];
  });
}

function checkBinaryPly(file: Buffer, { positions, indices }: Triangles) {
  const start = file.indexOf("end_header\n") + "end_header\n".length;
  const header = file.toString("latin1", 0, start);
  ok(header.startsWith("ply\nformat binary_little_endian 1.0\n"), header);
  ok(header.includes(`element vertex ${positions.length / 3}\n`), header);
  ok(header.includes(`element face ${indices.length / 3}\n`), header);
  const size = header.includes("property double x") ? 8 : 4;
  const real = (at: number) => size === 8 ? file.readDoubleLE(at) : file.readFloatLE(at);
  const firstFace = start + size * positions.length;
  equal(file.length, firstFace + 13 * indices.length / 3);
  expectEach("coordinate", positions.length, (i) => real(start + size * i) - positions[i]);
  expectFaces(indices, (face, k) => {
    const at = firstFace + 13 * face;
    return k === 0 ? file[at] : file.readInt32LE(at + 4 * k - 3);
  });
}

const CHECKS: Record<string, typeof checkOff> = {
  ".off": checkOff,
  ".stl": checkBinaryStl,
  ".ply": checkBinaryPly,
};

/** `holds` for polygons with any attributes, which the command first makes into binary STL. */
export function holdsOnceRead(
  path: string,
  make: () => Triangles,
): (folder: string) => Promise<void> {
  return async (cwd) => {
    equal((await run([...OOGL, "convert", "-q", path, "-o", "read.stl"], { cwd })).code, 0);
    holds("read.stl", make)(cwd);
  };
}

/** A check that the file at `path` holds every triangle of the mesh, in order. */
export function holds(path: string, make: () => Triangles): (folder: string) => void {
  return (folder) => {
    CHECKS[extname(path)](Buffer.from(Deno.readFileSync(join(folder, path)).buffer), make());
  };
}
