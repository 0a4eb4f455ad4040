import { read } from "../../../formats/read.ts";
import { deepStrictEqual } from "../../assert.ts";

/** Binary STL of `corners`, each x, y and z. */
function stlOf(corners) {
  const bytes = new Uint8Array(84 + 50 * corners.length / 3), view = new DataView(bytes.buffer);
  view.setUint32(80, corners.length / 3, true);
  corners.flat().forEach((x, i) =>
    view.setFloat32(96 + 50 * Math.floor(i / 9) + i % 9 * 4, x, true)
  );
  return bytes;
}

/** The number of each corner's position, by first appearance. One that is not finite is alone. */
function numbersOf(corners) {
  const seen = new Map();
  return corners.map((corner, i) => {
    const key = corner.every(Number.isFinite) ? corner.join() : i;
    return seen.get(key) ?? seen.set(key, seen.size).get(key);
  });
}

/** Repeats come both soon and after more corners than are remembered. */
const lattice = (shift) =>
  Array.from({ length: 120_000 }, (_, i) => {
    const n = ((i >> 2) + i % 3 * 50 + shift) % 25_000;
    return [i % 50_001 === 7 ? NaN : n % 50, i % 2 && n < 50 ? -0 : Math.floor(n / 50), 1];
  });

async function* slowly(bytes) {
  for (let at = 0; at < bytes.length; at += 40_001) yield bytes.subarray(at, at + 40_001);
}

Deno.test("corners at one position share a vertex, also in two files that are read at once", async () => {
  const all = [lattice(0), lattice(333)], options = { format: "stl", shareVertices: true };
  const meshes = await Promise.all(all.map((corners) => read(slowly(stlOf(corners)), options)));
  meshes.forEach(({ positions, faces }, k) => {
    deepStrictEqual(faces.indices, Uint32Array.from(numbersOf(all[k])));
    const found = [...faces.indices].map((v) => positions.subarray(3 * v, 3 * v + 3).join());
    deepStrictEqual(found, all[k].map(String));
  });
});
