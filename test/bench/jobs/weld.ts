/** Merging vertices. */
import { equal } from "../../assert.ts";
import { type Call, type Input, type Job, oogl } from "../job.ts";
import { knot, type Triangles } from "../meshes.ts";
import { holds } from "../verify.ts";
import { vtkToPly } from "./convert.ts";

const MILLION = 1e6;

export const stl: Input = {
  name: "knot-1m.stl",
  generate(path) {
    const { positions, indices } = knot(MILLION), file = Buffer.alloc(84 + 50 * MILLION);
    file.writeUInt32LE(MILLION, 80);
    for (let i = 0; i < 9 * MILLION; i++) {
      const coordinate = positions[3 * indices[Math.floor(i / 3)] + i % 3];
      file.writeFloatLE(coordinate, 84 + 50 * Math.floor(i / 9) + 12 + 4 * (i % 9));
    }
    Deno.writeFileSync(path, file);
  },
};

/** The knot with its vertices in the order in which its triangles first use them. */
function weldedKnot(): Triangles {
  const { positions, indices } = knot(MILLION), order = [...new Set(indices)];
  const numbers = new Uint32Array(order.length);
  order.forEach((vertex, number) => numbers[vertex] = number);
  return {
    positions: positions.map((_, i) => positions[3 * order[Math.floor(i / 3)] + i % 3]),
    indices: indices.map((vertex) => numbers[vertex]),
  };
}

/** Welds a million points at precision 1, which must leave `groups`. */
function cloud(name: string, groups: number, point: (i: number) => number[]): Call<number> {
  return {
    name,
    async prepare() {
      const { weldMap } = await import("../../../geometry/spatial/nearby.ts");
      const positions = new Float64Array(3 * MILLION);
      for (let i = 0; i < MILLION; i++) positions.set(point(i), 3 * i);
      return () => weldMap(positions, 1).firsts.length;
    },
    verify: (found) => equal(found, groups),
  };
}

/** Points that fill the unit cube evenly and never repeat. */
const spread = (i: number) => [2, 3, 5].map((n) => i * Math.sqrt(n) % 1);

export const jobs: Job[] = [{
  name: "stl-weld",
  about: "binary STL to a welded PLY, 1M triangles",
  inputs: [stl],
  ours: oogl(`weld ${stl.name} -o out/a.ply`, holds("out/a.ply", weldedKnot)),
  others: [vtkToPly("vtkSTLReader", stl)],
}, {
  name: "weld-clusters",
  about: "welding 1M points to a precision, however they lie",
  inputs: [],
  ours: cloud("scattered", MILLION, (i) => spread(i).map((x) => 1e9 * x)),
  others: [
    cloud("inside one precision", 1, (i) => spread(i).map((x) => x / 2)),
    cloud("a chained block, far away", 1, (i) => spread(i).map((x) => 1e12 + 30 * x)),
    cloud("two slanted sheets, just apart", 2, (i) => {
      const [u, v] = spread(i);
      return [u, v, -u - v].map((x) => x / 10 + i % 2 * 1.000001 / Math.sqrt(3));
    }),
  ],
}];
