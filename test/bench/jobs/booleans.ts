/** A boolean beside the library that does its hardest part, and hulls. */
import { ok } from "../../assert.ts";
import { cloud, onSphere } from "../../geometry/delaunay/clouds.ts";
import { torus } from "../../geometry/solid/shapes.ts";
import type { Call, Job } from "../job.ts";
import { knot, type Triangles } from "../meshes.ts";

/** A knot of a million triangles, and a ring of 20,000 that cuts it in several places. */
function operands(): Triangles[] {
  const ring = torus(100, 0.6, 0.2);
  const positions = Float64Array.from(
    ring.positions,
    (_, at) => ring.positions[at - at % 3 + (at + 1) % 3],
  );
  return [knot(1_000_000), { positions, indices: ring.faces.indices }];
}

const verify = (triangles: number) => ok(triangles > 100_000, `${triangles} triangles are left`);

const ours: Call<number> = {
  name: "oogl",
  async prepare() {
    const { subtract } = await import("../../../geometry/solid/mod.ts");
    const { uniformCells } = await import("../../../geometry/model/cells.ts");
    const solids = operands().map(({ positions, indices }) => (
      { kind: "mesh", positions, faces: uniformCells(indices, 3) } as const
    ));
    return async () => (await subtract(solids)).faces.indices.length / 3;
  },
  verify,
};

const alone: Call<number> = {
  name: "Manifold alone",
  async prepare() {
    const wasm = await (await import("npm:manifold-3d@3.2.1")).default();
    wasm.setup();
    const meshes = operands().map(({ positions, indices: triVerts }) =>
      new wasm.Mesh({ numProp: 3, vertProperties: Float32Array.from(positions), triVerts })
    );
    return () => {
      const [a, b] = meshes.map((mesh) => new wasm.Manifold(mesh)), rest = a.subtract(b);
      const { numTri } = rest.getMesh();
      for (const solid of [a, b, rest]) solid.delete();
      return numTri;
    };
  },
  verify,
};

function wrapping(count: number): Call<number> {
  return {
    name: `${count} points`,
    async prepare() {
      const { hull } = await import("../../../geometry/solid/mod.ts");
      const points = cloud(onSphere(count));
      return () => hull(points).positions.length / 3;
    },
    verify: (vertices) => ok(vertices === count, `${vertices} points are on the hull`),
  };
}

export const jobs: Job[] = [{
  name: "boolean",
  about: "subtracting from a million triangles",
  inputs: [],
  ours,
  others: [alone],
}, {
  name: "hull-size",
  about: "the hull of points on a sphere, and of ten times as many",
  inputs: [],
  ours: wrapping(50_000),
  others: [wrapping(500_000)],
}];
