import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { delaunay } from "../../../geometry/delaunay/delaunay.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";
import {
  cloud,
  cross,
  dot,
  joinPoints,
  lattice,
  minus,
  onSphere,
  scattered,
  sizeOf,
  surveyed,
  totalSize,
  turned,
} from "./clouds.ts";

const near = (a, b, tolerance = 1e-9) => ok(Math.abs(a - b) <= tolerance, `${a} is not ${b}`);

/** Negative inside the smallest sphere through the corners; exact for small whole numbers. */
function power([a, ...others], point) {
  const [u, v, top] = others.map((corner) => minus(corner, a)), q = minus(point, a);
  const w = top ?? cross(u, v), lift = top ? dot(w, w) : 0;
  const center = dot(u, u) * dot(cross(v, w), q) + dot(v, v) * dot(cross(w, u), q) +
    lift * dot(cross(u, v), q);
  return dot(q, q) * dot(cross(u, v), w) - center;
}

function assertDelaunay(points, tolerance = 0) {
  const result = delaunay(cloud(points)), used = new Set();
  for (const simplex of joinPoints(result)) {
    ok(sizeOf(simplex) > 0);
    ok(points.every((point) => power(simplex, point) >= -tolerance));
    for (const corner of simplex) used.add(String(corner));
  }
  equal(used.size, new Set(points.map(String)).size);
  return result;
}

Deno.test("tetrahedra of points with many ties have empty spheres and fill the hull", async () => {
  const coordinate = fc.integer({ min: 0, max: 4 });
  const points = fc.array(fc.tuple(coordinate, coordinate, coordinate), {
    maxLength: 50,
    size: "max",
  });
  const fills = (inner) => near(totalSize(assertDelaunay([...inner, ...lattice(2, 2, 2, 4)])), 64);
  await fc.assert(fc.property(points, fills), { seed: 1, numRuns: 60 });
});

Deno.test("triangles of points with many ties have empty circles and fill the hull", async () => {
  const coordinate = fc.integer({ min: 0, max: 6 });
  const points = fc.array(fc.tuple(coordinate, coordinate), { maxLength: 40, size: "max" });
  const slanted = ([x, y]) => [3 * x, 5 * y, 4 * x];
  const fills = (inner) =>
    near(totalSize(assertDelaunay([...inner, ...lattice(2, 2, 1, 6)].map(slanted))), 900);
  await fc.assert(fc.property(points, fills), { seed: 2, numRuns: 60 });
});

Deno.test("the outer faces of random tetrahedra have every point behind them", () => {
  const points = scattered(120), faces = new Map();
  for (const corners of joinPoints(assertDelaunay(points, 1e-14))) {
    for (let i = 0; i < 4; i++) {
      const face = [1, 2, 3].map((k) => corners[i ^ k]), key = face.map(String).sort().join();
      if (!faces.delete(key)) faces.set(key, face);
    }
  }
  for (const face of faces.values()) ok(points.every((point) => sizeOf([...face, point]) < 1e-15));
});

Deno.test("a lattice has no flat simplex, at any scale and far from the origin", () => {
  const result = delaunay(cloud(lattice(7, 6, 5, 0.1).map(surveyed)));
  for (const simplex of joinPoints(result)) ok(sizeOf(simplex) > 0.99e-3 / 6);
  near(totalSize(result), 0.6 * 0.5 * 0.4, 1e-8);
  for (const step of [1e-90, 1e90]) {
    near(totalSize(delaunay(cloud(lattice(3, 3, 3, step)))) / step ** 3, 8);
  }
});

Deno.test("a turned lattice is filled, and none of its points is lost", () => {
  near(totalSize(delaunay(cloud(lattice(5, 5, 5).map(turned)))), 64);
  for (let angle = 0.1; angle < 3; angle += 0.1) {
    const c = Math.cos(angle), s = Math.sin(angle);
    const points = lattice(30, 3, 1, 0.1).map(([x, y]) => [c * x - s * y, s * x + c * y, 0]);
    const result = delaunay(cloud(points));
    near(totalSize(result), 2.9 * 0.2);
    equal(new Set(result.faces.indices).size, 90);
  }
});

Deno.test("points too close for rounded distances are all used", () => {
  const points = [...lattice(4, 4, 1, 2 ** -70), [1, 0, 0], [0, 1, 0], [1, 1, 0]];
  const result = delaunay(cloud(points));
  equal(new Set(result.faces.indices).size, 19);
  near(totalSize(result), 1);
  for (const [a, b, c] of joinPoints(result)) ok(cross(minus(b, a), minus(c, a))[2] >= 0);
});

Deno.test("points on a sphere nearly fill the ball", () => {
  const size = totalSize(delaunay(cloud(onSphere(1000))));
  ok(size > 4.1 && size < 4 * Math.PI / 3, `${size}`);
});

Deno.test("a plane up to rounding gives triangles; a thin slab or a far point does not", () => {
  const plane = scattered(50).map(([x, y]) => turned([x, y, 0]));
  const printed = plane.map((point) => point.map((x) => +x.toPrecision(6)));
  for (
    const points of [
      cloud(plane),
      cloud(plane, Float32Array),
      cloud(printed),
      cloud(plane.map(surveyed)),
    ]
  ) {
    equal(delaunay(points).kind, "mesh");
  }
  equal(delaunay(cloud(scattered(50).map(([x, y, z]) => [x, y, 1e-8 * z]))).kind, "volume");
  equal(delaunay(cloud([...scattered(50), [1e9, 2e9, 3e9]])).kind, "volume");
});

Deno.test("collinear points become one polyline, and one point stays a point", () => {
  const line = delaunay(cloud([3, 0, 2, 1].map((t) => turned([t, 0, 0]))));
  deepEqual([...line.lines.indices], [1, 3, 2, 0]);
  deepEqual([...delaunay(cloud([[1, 2, 3], [1, 2, 3]])).positions], [1, 2, 3]);
});

Deno.test("terrain faces up and keeps the height, colour and field of each first point", () => {
  const points = [[0, 0, 5], [1, 0, 6], [0, 0, 7], [0, 1, 4], [1, 1, 9]], kinds = [];
  const colors = Float64Array.from(points.flatMap((_, i) => [i / 4, 0, 0, 1]));
  const fields = [{ name: "t", on: "points", components: 1, values: Int16Array.of(1, 2, 3, 4, 5) }];
  const onWarning = ({ kind }) => kinds.push(kind);
  const result = delaunay({ ...cloud(points), colors, fields }, { plane: "xy", onWarning });
  deepEqual([...result.positions], points.toSpliced(2, 1).flat());
  deepEqual([...result.colors].filter((_, i) => i % 4 === 0), [0, 0.25, 0.75, 1]);
  deepEqual(result.fields, [{ ...fields[0], values: Int16Array.of(1, 2, 4, 5) }]);
  deepEqual([...joinPoints(result)].map(([a, b, c]) => cross(minus(b, a), minus(c, a))[2]), [
    1,
    1,
  ]);
  deepEqual(kinds, ["repeated-points"]);
});

Deno.test("no points, an unknown plane and too many tetrahedra are refused", () => {
  throws(() => delaunay(cloud([])), OoglError);
  throws(() => delaunay(cloud(scattered(5)), { plane: "up" }), OoglError);
  const skew = scattered(200).map(([t], i) => i % 2 ? [t, 0, 0] : [0, t, 1]);
  equal(delaunay(cloud(skew)).layout.cellTypes.length, 99 * 99);
  throws(() => delaunay(cloud(skew), { limits: { elements: 1000 } }), /tetrahedra exceed/);
});

Deno.test("tetrahedra past the limit are foretold from a sample of the points", () => {
  const skew = scattered(40000).map(([t], i) => i % 2 ? [t, 0, 0] : [0, t, 1]);
  throws(() => delaunay(cloud(skew)), /about [345]\d{8} tetrahedra exceed/);
});

Deno.test("flat tetrahedra among cospherical points leave the outer surface sound, rounded or not", () => {
  for (const n of [2, 3, 5]) {
    const solid = delaunay(cloud(lattice(n, n, n).map(turned))), { layout } = solid;
    for (const round of [(x) => x, Math.fround, (x) => -Math.fround(x + 10)]) {
      const positions = layout.positions.map(round);
      near(describe({ ...solid, layout: { ...layout, positions } }).volume, (n - 1) ** 3, 1e-3);
    }
  }
});
