import { volume as orientation } from "../../../../geometry/math/predicates.ts";
import { area, volume } from "../../../../geometry/mesh/measures.ts";
import { bounds } from "../../../../geometry/model/extent.ts";
import { filterFaces } from "../../../../geometry/model/select.ts";
import { check, fit, hull, layFlat } from "../../../../geometry/solid/mod.ts";
import { compose, rotation, translation } from "../../../../geometry/transform/motions.ts";
import { transform } from "../../../../geometry/transform/transform.ts";
import { deepEqual, equal, ok, throws } from "../../../assert.ts";
import { cloud, lattice, onSphere, scattered, turned } from "../../delaunay/clouds.ts";
import { meshOf, prism } from "../../solids.ts";
import { box } from "../shapes.ts";

const near = (a, b, error = 1e-9) => ok(Math.abs(a - b) <= error, `${a} is not ${b}`);
const tilt = compose(rotation([1, 2, 3], 50), translation([3, -2, 7]));

Deno.test("a hull is a solid with no point beyond any face", () => {
  const ring = (z) => Array.from({ length: 60 }, (_, i) => [Math.cos(i), Math.sin(i), z]);
  const cylinder = [...ring(0), ...ring(1)];
  for (const points of [scattered(300), onSphere(300), cylinder, cylinder.map(turned)]) {
    const solid = hull(cloud(points)), t = solid.faces.indices, count = solid.positions.length / 3;
    const p = Float64Array.of(...solid.positions, ...points.flat());
    ok(check(solid).solid);
    for (let at = 0; at < t.length; at += 3) {
      ok(points.every((_, i) => orientation(p, t[at], t[at + 1], t[at + 2], count + i) <= 0));
    }
  }
});

Deno.test("the hull of a lattice is its eight corners, however it lies and at any size", () => {
  const points = [...lattice(6, 5, 4), ...lattice(6, 5, 4)];
  const placings = [(p) => p, turned, (p) => turned(p).map((x) => x + 4e6)];
  for (const place of placings) {
    const solid = hull(cloud(points.map(place)));
    equal(solid.positions.length / 3, 8);
    near(volume(solid), 60, 1e-6);
  }
  for (const size of [1e-200, 1e200]) {
    equal(hull(cloud(points.map((p) => p.map((x) => x * size)))).positions.length / 3, 8);
  }
});

Deno.test("a hull keeps the colours of the faces that it lies on", () => {
  const faceColors = Float64Array.from({ length: 24 }, (_, at) => Math.floor(at / 4) / 8);
  const solid = hull({ ...box(), faceColors });
  for (let side = 0; side < 6; side++) {
    near(area(filterFaces(solid, (face) => solid.faceColors[4 * face] === side / 8)), 4);
  }
});

Deno.test("what is flat, empty or not finite has no hull", () => {
  throws(() => hull(cloud(lattice(4, 4, 1).map(turned))), /flat.*in a plane/);
  throws(() => hull(cloud(lattice(4, 1, 1))), /in a line/);
  throws(() => hull(cloud([])), /empty/);
  throws(() => hull(cloud([...lattice(2, 2, 2), [NaN, 0, 0]])), /vertex 8 .*not finite/);
});

Deno.test("layFlat() stands a box on its largest face, and leaves it so", () => {
  const lying = layFlat(transform(box([0, 0, 0], [1, 4, 3]), tilt)), { min, max } = bounds(lying);
  equal(min[2], 0), near(max[2], 1), near(volume(lying), 12);
  layFlat(lying).positions.forEach((x, at) => near(x, lying.positions[at]));
});

Deno.test("layFlat() passes over a larger face from which the model would topple", () => {
  // The hull's longest side runs from (0, 0) to (10, 0), but the weight is all beyond its end.
  const outline = [[0, 0], [10, 0], [16, 1], [16, 7], [11, 7], [11, 1], [8, 0.1]];
  const extra = [[5, 4.5], [5, 4.4], [11, 6.9]];
  const bent = [...outline.slice(0, 5), ...extra, ...outline.slice(5)];
  const standing = transform(meshOf(...prism(bent, 100)), tilt), lying = layFlat(standing);
  const height = (vertex) => lying.positions[3 * vertex + 2];
  ok(height(0) > 0.1 || height(1) > 0.1);
  equal(lying.positions.filter((z, at) => at % 3 === 2 && z < 1e-9).length, 4);
});

Deno.test("layFlat() lays a sheet in the plane z = 0", () => {
  const { min, max } = bounds(layFlat(cloud(lattice(4, 4, 1).map(turned))));
  equal(min[2], 0), near(max[2], 0);
});

Deno.test("fit() scales evenly to the tightest of the sizes", () => {
  const brick = box([0, 0, 0], [4, 2, 1]);
  deepEqual(bounds(fit(brick, { z: 80 })).max, [320, 160, 80]);
  deepEqual(bounds(fit(brick, { y: 20, z: 80 })).max, [40, 20, 10]);
  deepEqual(bounds(fit(brick, 8)).max, [8, 4, 2]);
  throws(() => fit(cloud(lattice(2, 2, 1)), { z: 1 }), /no extent along z/);
  throws(() => fit(brick, { x: 0 }), /must be positive/);
});
