// deno-lint-ignore-file no-explicit-any
import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { applyMatrix } from "../../../geometry/transform/apply_matrix.ts";
import { boundsOf } from "../../../geometry/model/bounds.ts";
import { bounds } from "../../../geometry/model/extent.ts";
import { area } from "../../../geometry/mesh/measures.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { nodesOf } from "../../../geometry/model/hierarchy.ts";
import {
  compose,
  inverse,
  rotation,
  scaling,
  translation,
} from "../../../geometry/transform/motions.ts";
import { normalize } from "../../../geometry/transform/normalize.ts";
import { transform } from "../../../geometry/transform/transform.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";
import { geometry, shapes } from "../../formats/oogl/arbitrary.ts";
import { SQUARE, TETRAHEDRON } from "../../samples.ts";

const TILT = compose(rotation([1, 2, 3], 40), scaling([1, 2, 3]), translation([1, -2, 3]));
const MIRROR = scaling([-1, 2, 1]);
const PERSPECTIVE = [1, 0, 0, 1e-4 * Math.PI, 0, 1, 0, 0, 0, 0, 1, 1e-4 * Math.E, 0, 0, 0, 2];
const affine = fc.constantFrom(TILT, MIRROR, compose(TILT, MIRROR));
const matrices = fc.oneof(affine, fc.constantFrom(PERSPECTIVE, compose(MIRROR, PERSPECTIVE)));
const dice = 3;

function near(a: any, b: any) {
  equal(a.length, b.length);
  const size = Math.max(1, ...Array.from(b as number[], Math.abs).filter(Number.isFinite));
  for (let i = 0; i < a.length; i++) {
    ok(Object.is(a[i], b[i]) || Math.abs(a[i] - b[i]) < 1e-6 * size, `${a[i]} is not ${b[i]}`);
  }
}

/** Sums over directed edges: they depend on winding and colours, but not on any numbering. */
function signature({ positions: p, colors, uvs, faces, lines }: any) {
  const weight = (v: number) => p[3 * v] + 0.7 * p[3 * v + 1] + 0.3 * p[3 * v + 2];
  const look = (v: number) => (colors?.[4 * v] || 0) + (uvs?.[2 * v] || 0);
  const size = Math.max(1, ...p.map(Math.abs)), sums = [p.length, 0, 0, 0, 0];
  for (let v = 0; v < p.length / 3; v++) sums[1] += weight(v) / size * (1 + look(v));
  for (let f = 0; f + 1 < faces.offsets.length; f++) {
    const face = faces.indices.subarray(faces.offsets[f], faces.offsets[f + 1]);
    face.forEach((a: number, i: number) => {
      const b = face[(i + 1) % face.length];
      sums[2] += p[3 * a] * weight(b) / size ** 2;
      sums[3] += p[3 * a + 1] * weight(b) / size ** 2;
    });
  }
  for (const v of lines?.indices ?? []) sums[4] += weight(v) / size;
  return sums;
}

const inWorld = (geom: any) =>
  nodesOf(geom).every((node: any) =>
    [node.location, node.origin?.location].every((at) => !at || at === "global")
  );

function commutes(geom: any, m: any) {
  const before = structuredClone(geom);
  const expected = flatten(applyMatrix(flatten(geom, { dice, homogeneous: true }), m));
  near(signature(flatten(transform(geom, m), { dice })), signature(expected));
  deepEqual(structuredClone(geom), before);
}

Deno.test("transforming commutes with flattening, for every kind of shape", async () => {
  for (const shape of Object.values(shapes)) {
    await fc.assert(fc.property(shape, matrices, commutes), { seed: 1, numRuns: 30 });
  }
});

Deno.test("transforming commutes with flattening, for hierarchies", async () => {
  const unanchored = geometry.filter((geom) =>
    inWorld(geom) && nodesOf(geom).every((node: any) => !node.origin)
  );
  await fc.assert(fc.property(unanchored, affine, commutes), { seed: 2, numRuns: 150 });
});

Deno.test("a transform and then its inverse change nothing", async () => {
  const property = fc.property(fc.oneof(...Object.values(shapes)), matrices, (geom, m) => {
    const back = flatten(transform(transform(geom, m), inverse(m)), { dice });
    const original = flatten(geom, { dice });
    if (geom.kind === "box") return near(signature(back), signature(original));
    near(back.positions, original.positions);
    deepEqual([back.faces, back.colors], [original.faces, original.colors]);
  });
  await fc.assert(property, { seed: 3, numRuns: 150 });
});

Deno.test("normals stay perpendicular and outward under a stretching mirror", async () => {
  const quad = await read("NQUAD 1 0 0 1 1 0  0 1 0 1 1 0  0 1 1 1 1 0  1 0 1 1 1 0");
  const moved: any = transform(quad, MIRROR);
  equal(moved.kind, "quads");
  near(moved.normals.subarray(0, 3), [-2 / Math.sqrt(5), 1 / Math.sqrt(5), 0]);
});

Deno.test("a sphere stays one under a similarity, unless its texture has to turn", () => {
  const ball: any = { kind: "sphere", radius: 1, center: [1, 0, 0] };
  const similarity = compose(rotation("z", 90), scaling(-2));
  deepEqual(transform(ball, similarity), { ...ball, radius: 2, center: [0, -2, 0] });
  equal(transform(ball, TILT).kind, "instance");
  equal(transform({ ...ball, mapping: "oneface" }, similarity).kind, "instance");
});

Deno.test("a node that is used both bare and in an instance stays one node", async () => {
  const scene = await read(`LIST { define a ${TETRAHEDRON} } { INST geom :a } { :a }`);
  const moved = transform(scene, TILT);
  deepEqual(nodesOf(moved).filter(({ kind }) => kind === "mesh").map(({ name }) => name), ["a"]);
  commutes(scene, TILT);
});

Deno.test("global instances move at any depth, and those on the screen do not", async () => {
  const shift = "transform 1 0 0 0 0 1 0 0 0 0 1 0 5 6 7 1";
  const nested = (place: string) =>
    read(`INST ${shift} geom { INST ${place} ${shift} geom { ${SQUARE} } }`);
  for (const location of ["", "location global"]) {
    for (const origin of ["", "origin global 1 2 3", "origin local 1 2 3"]) {
      commutes(await nested(`${location} ${origin}`), TILT);
    }
  }
  const label = await nested("location screen");
  deepEqual(flatten(transform(label, TILT)).positions, flatten(label).positions);
  equal(bounds(label), null);
});

Deno.test("w is kept in a curved space and across infinity, and else divided out", async () => {
  const solid = await read(TETRAHEDRON), space = "spherical";
  const far: any = transform(solid, translation([3, 0, 0], { space }), { space });
  equal(far.w[0], Math.cos(3));
  ok(!("w" in transform(solid, PERSPECTIVE)));
  ok("w" in transform(solid, [1, 0, 0, -1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]));
});

Deno.test("points that leave their plane gain a dimension, and heights keep their form", async () => {
  const lifted: any = transform(await read("nOFF 2 1 0 0 1 2"), translation([0, 0, 3]));
  deepEqual([lifted.dimension, ...lifted.positions], [undefined, 1, 2, 3]);
  const heights = await read("ZMESH 2 2 1 2 3 4");
  ok("heightField" in transform(heights, scaling([1, 1, 5])));
  ok(!("heightField" in transform(heights, scaling(5))));
});

Deno.test("a singular matrix warns, and one that is not finite is refused", async () => {
  const square = await read(SQUARE), kinds: string[] = [];
  transform(square, scaling([1, 0, 1]), { onWarning: ({ kind }) => kinds.push(kind) });
  deepEqual(kinds, ["singular-matrix"]);
  throws(() => transform(square, scaling(NaN)), /16 finite numbers/);
});

Deno.test("bounds() are those of the flattened geometry", async () => {
  const property = fc.property(geometry.filter(inWorld), (geom) => {
    const corners = (box: any) => box ? [...box.min, ...box.max] : [];
    near(corners(bounds(geom, { dice })), corners(boundsOf(flatten(geom, { dice }).positions)));
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
});

Deno.test("normalize() centres the box and makes its diagonal 2", async () => {
  const property = fc.property(fc.oneof(...Object.values(shapes)), (geom) => {
    const before = bounds(geom)!, { min, max } = bounds(normalize(geom))!;
    near(min, max.map((value) => -value));
    near([Math.hypot(...max)], [`${before.min}` === `${before.max}` ? 0 : 1]);
  });
  await fc.assert(property, { seed: 5 });
});

Deno.test("a named space warns of a matrix that is no isometry, and of points outside the ball", () => {
  const kinds = (radius, matrix, space) => {
    const seen = [], onWarning = ({ kind }) => seen.push(kind);
    transform({ kind: "sphere", radius, center: [0, 0, 0] }, matrix, { space, onWarning });
    return seen;
  };
  const space = "hyperbolic", boost = translation([2, 0, 0], { space });
  deepEqual(kinds(0.5, boost, space), []);
  deepEqual(kinds(2, boost, space), ["outside-ball"]);
  deepEqual(kinds(0.5, boost, "spherical"), ["not-isometry"]);
  deepEqual(kinds(2, boost, undefined), []);
});

Deno.test("a mirror keeps the diagonals of warped cells, and so the area", async () => {
  const points = "0 0 0  1 0 2  2 0 0  0 1 1  1 1 0  2 1 3";
  for (const keyword of ["MESH 3 2", "uMESH 3 2", "vMESH 2 3", "BEZ213"]) {
    const shape = await read(`${keyword} ${points}`);
    const mirrored = flatten(transform(shape, scaling([-1, 1, 1])), { dice });
    near([area(mirrored)], [area(flatten(shape, { dice }))]);
  }
});
