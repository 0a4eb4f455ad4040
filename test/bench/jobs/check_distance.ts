/** Checking a solid, and measuring distances to one. */
import { Random } from "../../../geometry/math/random.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { type Call, type Input, type Job, oogl, python } from "../job.ts";
import { knot, meshFile } from "../meshes.ts";
import { holds } from "../verify.ts";

const million = () => knot(1e6), off = meshFile("knot-1m", "off", million);

function knotMesh(count: number, lift = 0) {
  const { positions, indices } = knot(count);
  const offsets = Uint32Array.from({ length: count + 1 }, (_, i) => 3 * i);
  const lifted = positions.map((x, i) => i % 3 === 2 ? x + lift : x);
  return { kind: "mesh", positions: lifted, faces: { offsets, indices } } as const;
}

const solids = () => import("../../../geometry/solid/mod.ts");

function checking(name: string, count: number): Call<boolean> {
  return {
    name,
    async prepare() {
      const { check } = await solids(), mesh = knotMesh(count);
      return () => check(mesh).solid;
    },
    verify: (solid) => equal(solid, true),
  };
}

/** A copy that is lifted is farthest at its top, by just that much. */
function comparing(name: string, count: number): Call<number> {
  return {
    name,
    async prepare() {
      const { distanceBetween } = await solids(), a = knotMesh(count), b = knotMesh(count, 1e-3);
      return () => distanceBetween(a, b).hausdorff;
    },
    verify: (found) => ok(Math.abs(found - 1e-3) < 1e-9, `${found}`),
  };
}

/** From a tenth as many points as there are triangles, spread through the box of the knot. */
function probing(name: string, count: number): Call<number[]> {
  const points = () =>
    Float64Array.from(
      { length: 0.3 * count },
      (_, i) => 2 * (Math.floor(i / 3) * Math.sqrt([2, 3, 5][i % 3]) % 1) - 1,
    );
  return {
    name,
    async prepare() {
      const { DistanceProber } = await solids(), mesh = knotMesh(count), positions = points();
      return () => [...new DistanceProber(mesh).probe(positions).distance.subarray(0, 20)];
    },
    verify(found) {
      const { positions: p } = knot(count), at = points();
      const isNearAVertex = found.map((distance, i) => {
        let least = Infinity;
        for (let v = 0; v < p.length; v += 3) {
          least = Math.min(
            least,
            Math.hypot(p[v] - at[3 * i], p[v + 1] - at[3 * i + 1], p[v + 2] - at[3 * i + 2]),
          );
        }
        return distance < least + 1e-12 && distance > least - 3000 / count;
      });
      deepEqual(isNearAVertex, Array(20).fill(true));
    },
  };
}

const ply = meshFile("knot-1m", "binary.ply", million);

const around: Input = {
  name: "knot-positions-100k.csv",
  generate(path) {
    const random = new Random(4), next = () => (2 * random.next() - 1).toFixed(6);
    const rows = Array.from({ length: 1e5 }, () => [next(), next(), next()]);
    Deno.writeTextFileSync(path, ["x,y,z", ...rows, ""].join("\n"));
  },
};

/** No vertex is nearer than the surface, and one is nearly as near. */
function nearsKnot(folder: string): void {
  const [, ...rows] = Deno.readTextFileSync(`${folder}/out/a.csv`).trimEnd().split("\n");
  const { positions: p } = million();
  equal(rows.length, 1e5);
  for (const row of rows.filter((_, i) => i % 5000 === 0)) {
    const [x, y, z, distance] = row.split(",").map(Number);
    let least = Infinity;
    for (let v = 0; v < p.length; v += 3) {
      least = Math.min(least, Math.hypot(p[v] - x, p[v + 1] - y, p[v + 2] - z));
    }
    ok(distance < least + 1e-5 && distance > least - 0.005, row);
  }
}

export const jobs: Job[] = [{
  name: "distance",
  about: "from 100k positions to a binary PLY of 1M triangles, on every core",
  inputs: [ply, around],
  ours: oogl(`distance ${ply.name} --points ${around.name} > out/a.csv`, nearsKnot),
  others: [["Open3D", "open3d"], ["libigl", "igl"]].map(([name, module]) => ({
    ...python(
      name,
      module,
      `"$BENCH/peer_distance.py" ${module} ${ply.name} ${around.name} out/a.csv`,
    ),
    verify: nearsKnot,
    once: module === "igl",
  })),
}, {
  name: "check",
  about: "checking a solid of 1M triangles, beside converting it",
  inputs: [off],
  ours: oogl(
    `check ${off.name} > out/report.txt`,
    (folder) => equal(Deno.readTextFileSync(`${folder}/out/report.txt`), "solid\n"),
  ),
  others: [{
    ...oogl(`convert ${off.name} -o out/a.stl`, holds("out/a.stl", million)),
    name: "convert",
  }],
}, {
  name: "check-size",
  about: "checking 100k triangles, and ten times as many",
  inputs: [],
  ours: checking("100k", 1e5),
  others: [checking("1M", 1e6)],
}, {
  name: "distance-size",
  about: "from 10k points to 100k triangles, and ten times both",
  inputs: [],
  ours: probing("100k", 1e5),
  others: [probing("1M", 1e6)],
}, {
  name: "hausdorff-size",
  about: "between two surfaces of 100k triangles, and ten times as many",
  inputs: [],
  ours: comparing("100k", 1e5),
  others: [comparing("1M", 1e6)],
}];
