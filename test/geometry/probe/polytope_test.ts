import * as fc from "npm:fast-check@^5";
import { describe, probe, transform } from "../../../geometry/mod.ts";
import { tripleProduct } from "../../../geometry/math/packed.ts";
import { CELL } from "../../../geometry/volume/cell_types.ts";
import { asVolume } from "../../../geometry/volume/layout.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { asSimplices } from "../fields/cell_meshes.ts";
import { ELL, prismFaces, prismOn, volumeOf } from "../volume/records.ts";

const near = (a, b, by = 1e-9) => ok(Math.abs(a - b) <= by, `${a} is not ${b}`);
const linear = ([x, y, z]) => 1 + 2 * x + 3 * y - z;
const eighths = (most) => fc.integer({ min: -2, max: 8 * most + 2 }).map((n) => n / 8);
const inEll = (x, y) => Math.min(x, y) >= 0 && Math.min(x, y) <= 1 && Math.max(x, y) <= 4;

Deno.test("a concave polyhedron holds just its own positions, however its faces are turned", async () => {
  const law = (x, y, z, turned) => {
    const faces = prismFaces(6).map((face, i) => turned >> i & 1 ? face.toReversed() : face);
    const volume = prismOn(ELL, faces), [{ found, values }] = probe(volume, [[x, y, z]]);
    equal(found, inEll(x, y) && z >= 0 && z <= 1);
    if (found) near(values.f, linear([x, y, z]));
    near(describe(volume).volume, 7);
  };
  await fc.assert(fc.property(eighths(4), eighths(4), eighths(1), fc.nat(255), law), {
    seed: 1,
    numRuns: 300,
  });
});

Deno.test("a concave polygon holds just its own positions", async () => {
  const volume = volumeOf(ELL.map(([x, y]) => [x, y, x]), [[CELL.polygon, [...ELL.keys()]]]);
  const law = (x, y) => {
    const [on, off] = probe(volume, [[x, y, x], [x, y, x + 0.1]]);
    deepEqual([on.found, off.found], [inEll(x, y), false]);
    if (on.found) near(on.values.f, linear([x, y, x]));
  };
  await fc.assert(fc.property(eighths(4), eighths(4), law), { seed: 1, numRuns: 300 });
});

Deno.test("the weights in a polygon are Floater's (tan α/2 + tan β/2) / r", () => {
  const points = [[2, 0, 0], [1, 2, 0], [-1, 1, 0], [-2, -1, 0], [0, -3, 0]];
  const angle = (i) => Math.atan2(points.at(i % 5)[1], points.at(i % 5)[0]);
  const weights = points.map((p, i) =>
    (Math.tan((angle(i) - angle(i - 1)) / 2) + Math.tan((angle(i + 1) - angle(i)) / 2)) /
    Math.hypot(...p)
  );
  const volume = volumeOf(points, [[CELL.polygon, [0, 1, 2, 3, 4]]], (_, i) => +(i === 1));
  near(probe(volume, [[0, 0, 0]])[0].values.f, weights[1] / weights.reduce((a, b) => a + b));
});

/** A hexahedron under a polyhedron, with a warped face between them. */
function stack() {
  const square = [[0, 0], [1, 0], [1, 1], [0, 1]], eight = [...Array(8).keys()];
  const points = [0, 1, 2].flatMap((z) =>
    square.map(([x, y]) => [x, y, z === 1 ? 1 + 0.6 * x * y : z])
  );
  return volumeOf(points, [[CELL.hexahedron, eight], [
    CELL.polyhedron,
    eight.map((k) => k + 4),
    prismFaces(4),
  ]]);
}

Deno.test("a polyhedron and a hexahedron leave no gap, wall or crack at a warped face", () => {
  const heights = Array.from({ length: 80 }, (_, k) => [0.5, 0.45, 0.95 + k / 200]);
  for (const { at, values } of probe(stack(), heights)) near(values.f, linear(at));
  equal(describe(stack()).faces, 10);
  const { area, volume } = describe(asSimplices(stack()));
  near(area, 10), near(volume, 2);
});

Deno.test("a polyhedron that one point sees whole splits into tetrahedra of one sign", () => {
  const { layout: { positions, cells: { indices } }, fields } = asSimplices(prismOn(ELL));
  for (let at = 0; at < indices.length; at += 4) {
    ok(tripleProduct(positions, ...indices.subarray(at, at + 4)) > 0);
  }
  near(fields[0].values.at(-1), linear(positions.subarray(-3)));
});

Deno.test("polyhedra keep their faces when they are mirrored and joined with other cells", () => {
  const mirrored = transform(prismOn(ELL), [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -9, 0, 0, 1]);
  const { details: _, ...plain } =
    volumeOf([[5, 0, 0], [6, 0, 0], [5, 1, 0], [5, 0, 6]], [[CELL.tetrahedron, [0, 1, 2, 3]]])
      .layout;
  const all = asVolume({
    kind: "list",
    items: [{ kind: "volume", layout: plain }, mirrored, stack()],
  });
  near(describe(all).volume, 1 + 7 + 2);
  near(probe(all, [[-12, 0.5, 0.5]])[0].values.f, linear([3, 0.5, 0.5]));
  const { positions, cells } = asSimplices(asVolume(mirrored)).layout;
  ok(tripleProduct(positions, ...cells.indices.subarray(0, 4)) > 0);
});
