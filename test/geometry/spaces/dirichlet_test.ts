import * as fc from "npm:fast-check@^5";
import { deepEqual, equal, ok, throws } from "../../assert.ts";
import { dirichletDomain } from "../../../geometry/spaces/dirichlet.ts";
import { groupElements } from "../../../geometry/spaces/group_elements.ts";
import { withGroupSettings } from "../../../geometry/spaces/group_content.ts";
import { determinant, invert, multiply } from "../../../geometry/math/matrix.ts";
import { translation } from "../../../geometry/transform/motions.ts";
import { reflection } from "../../../geometry/spaces/space.ts";
import { walk } from "../../../geometry/model/walk.ts";
import { scale, shift } from "../shapes.ts";

const group = (space, ...matrices) => ({
  kind: "group",
  attributes: [space],
  display: [],
  generators: matrices.map((values) => ({ values })),
});
const lattice = (...steps) => group("euclidean", ...steps.map((step) => shift(...step)));
const cubic = lattice([1, 0, 0], [0, 1, 0], [0, 0, 1]);

/** Turns the planes xy and zw. */
function turns(a, b) {
  const [c, s, C, S] = [Math.cos(a), Math.sin(a), Math.cos(b), Math.sin(b)];
  return [c, s, 0, 0, -s, c, 0, 0, 0, 0, C, S, 0, 0, -S, C];
}
const lens = (p, q) => group("spherical", turns(2 * Math.PI * q / p, 2 * Math.PI / p));
const quaternion = (x, y, z, w) => [w, z, -y, -x, -z, w, x, -y, y, -x, w, -z, x, y, z, w];
const PHI = (1 + Math.sqrt(5)) / 2;
const poincare = group(
  "spherical",
  quaternion(0.5, 0.5, 0.5, 0.5),
  quaternion(0.5 / PHI, 0.5, 0, PHI / 2),
);
const mirrors = (planes) =>
  group("hyperbolic", ...planes.map((plane) => reflection(plane, { space: "hyperbolic" })));
const SIGNS = [[1, 1], [1, -1], [-1, 1], [-1, -1]];
/** Neighbouring unit normals have the product 1/√5, which must be the square of the offset. */
const dodecahedral = mirrors(
  SIGNS.flatMap(([a, b]) => [[0, a, b * PHI], [a, b * PHI, 0], [b * PHI, 0, a]])
    .map((normal) => [...normal, Math.sqrt(PHI)]),
);
const idealOctahedral = mirrors(SIGNS.flatMap(([a, b]) => [[a, b, 1, 1], [a, b, -1, 1]]));

function facesOf({ positions, w, faces: { offsets, indices } }) {
  const point = (i) => [...positions.subarray(3 * i, 3 * i + 3), w?.[i] ?? 1];
  return [...offsets.subarray(1)].map((end, f) =>
    [...indices.subarray(offsets[f], end)].map(point)
  );
}
const side = (a, b, c, point) => determinant([a, b, c, point].flat());
const fanOf = (face) => face.slice(2).map((c, i) => [face[0], face[i + 1], c]);
const depthIn = (mesh, point) =>
  Math.min(...facesOf(mesh).map((face) => fanOf(face).reduce((s, t) => s + side(...t, point), 0)));
const volumeOf = (mesh) =>
  facesOf(mesh).flatMap(fanOf).reduce((sum, t) => sum + side(...t, [0, 0, 0, 1]) / 6, 0);
const countsOf = (mesh) => [mesh.positions.length / 3, facesOf(mesh).length];
function warningsOf(run) {
  const warnings = [];
  run({ onWarning: ({ kind, message }) => warnings.push(`${kind}: ${message}`) });
  return warnings.join("\n");
}

Deno.test("known groups have the polyhedra that are known for them", () => {
  const known = [
    [cubic, 8, 6],
    [lattice([1, 0, 0], [1000, 1, 0], [7, -30, 1]), 8, 6],
    [lattice([1, 1, 0], [1, 0, 1], [0, 1, 1]), 14, 12],
    [lattice([2, 0, 0], [0, 2, 0], [1, 1, 1]), 24, 14],
    [poincare, 20, 12],
    [dodecahedral, 20, 12],
    [idealOctahedral, 24, 14],
    [lens(2, 1), 6, 8],
    [lens(7, 2), 6, 8],
  ];
  for (const [each, ...counts] of known) {
    equal(warningsOf((options) => deepEqual(countsOf(dirichletDomain(each, options)), counts)), "");
  }
});

Deno.test("rounded generators give the same dodecahedra", () => {
  for (const each of [poincare, dodecahedral]) {
    for (const digits of [4, 5, 6, 9]) {
      const generators = each.generators
        .map(({ values }) => ({ values: values.map((x) => +x.toFixed(digits)) }));
      deepEqual(countsOf(dirichletDomain({ ...each, generators })), [20, 12]);
    }
  }
});

Deno.test("a lattice's cell has the volume of its determinant, and opposite faces alike", async () => {
  const step = fc.array(fc.integer({ min: -6, max: 6 }), { minLength: 3, maxLength: 3 });
  const property = fc.property(fc.tuple(step, step, step), (steps) => {
    const volume = Math.abs(determinant([...steps.flatMap((s) => [...s, 0]), 0, 0, 0, 1]));
    fc.pre(volume > 0);
    const mesh = dirichletDomain(lattice(...steps)), sums = new Map();
    ok(Math.abs(volumeOf(mesh) / volume - 1) < 1e-9);
    facesOf(mesh).forEach((face, f) => {
      const color = `${mesh.faceColors.subarray(4 * f, 4 * f + 4)}`;
      sums.set(
        color,
        face.reduce((sum, [x, y, z]) => sum + x + PHI * y + z / 7, sums.get(color) ?? 0),
      );
    });
    equal(sums.size, facesOf(mesh).length / 2);
    ok([...sums.values()].every((sum) => Math.abs(sum) < 1e-9));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("a domain holds its centre and none of its images", async () => {
  const screw = group("euclidean", shift(1), multiply(turns(Math.PI / 2, 0), shift(0, 0, 1)));
  const boost = group("hyperbolic", translation([1, 0, 0], { space: "hyperbolic" }));
  const groups = [screw, boost, poincare, dodecahedral, idealOctahedral, lens(2, 1), lens(5, 2)];
  const place = fc.integer({ min: -25, max: 25 }).map((n) => n / 100);
  const point = fc.tuple(place, place, place);
  const property = fc.property(fc.constantFrom(...groups), point, (each, xyz) => {
    const center = [...xyz, 1], mesh = dirichletDomain(each, { center });
    ok(depthIn(mesh, center) > 0);
    for (const m of groupElements(each).slice(1)) {
      ok(depthIn(mesh, multiply([...center, ...Array(12).fill(0)], m).slice(0, 4)) < 0);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("a centre that an element fixes is moved, and the volume is that of the quotient", () => {
  const flips = [0, 1, 2].map((k) => reflection([0, 1, 2, 3].map((i) => +(i === k))));
  const steps = cubic.generators.map(({ values }) => values);
  const volumeWith = (...more) => volumeOf(dirichletDomain(group("euclidean", ...steps, ...more)));
  ok(Math.abs(volumeWith(...flips) - 1 / 8) < 1e-9);
  const cycle = [0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1];
  ok(Math.abs(volumeWith(flips[0], cycle, turns(Math.PI / 2, 0)) - 1 / 48) < 1e-9);
  const away = shift(0.3, 0.1, 0), turn = multiply(multiply(invert(away), turns(Math.PI, 0)), away);
  ok(Math.abs(volumeWith(turn) - 1 / 2) < 1e-9);
});

Deno.test("what is wrong with a group is named", () => {
  const of = (each) => warningsOf((options) => dirichletDomain(each, options));
  ok(/generator 2 .* no isometry of euclidean/.test(of(group("euclidean", shift(1), scale(2)))));
  ok(/generator 1 .* no isometry of hyperbolic/.test(of(group("hyperbolic", shift(0.5)))));
  ok(/degenerate-group/.test(of(group("spherical", shift()))));
  ok(/unbounded-domain/.test(of(lattice([1, 0, 0]))));
  const long = group("hyperbolic", translation([12, 0, 0], { space: "hyperbolic" }));
  ok(!/not-discrete/.test(of(long)));
  ok(/not-discrete/.test(of(lattice([1, 0, 0], [Math.SQRT2, 0, 0]))));
  const dense = { ...group("euclidean", turns(1, 0)), enumDepth: 99 };
  ok(/not-discrete/.test(warningsOf((options) => groupElements(dense, options))));
  throws(() => dirichletDomain(dodecahedral, { center: [2, 0, 0] }), /centre .* not in hyperbolic/);
});

Deno.test("a drawn group instances one of each thing that its display asks for", () => {
  const [geom, cameraGeom] = [1, 2].map((radius) => ({
    kind: "sphere",
    radius,
    center: [0, 0, 0],
  }));
  const shapes = (display, options = { display: true }) => {
    const leaves = [...walk({ ...cubic, geom, cameraGeom, display, scale: 0.5 }, options)];
    const distinct = [...new Set(leaves.map(({ shape }) => shape))];
    equal(leaves.length, 25 * distinct.length);
    return distinct;
  };
  deepEqual(shapes([]), [geom]);
  deepEqual(shapes(["drawdirdom"], {}), [geom]);
  deepEqual(shapes(["drawgeom", "drawcam"]), [geom, cameraGeom]);
  const [outline, solid] = shapes(["drawdirdom"]);
  equal(outline.lines.indices.length, 2 * 12);
  ok(Math.abs(volumeOf(solid) - 1 / 8) < 1e-12);
});

Deno.test("settings reach nested groups, and only placed ones become domains", () => {
  const scene = { kind: "instance", geom: cubic, transforms: cubic };
  const { geom, transforms } = withGroupSettings(scene, { enumDepth: 1, dirichlet: true });
  deepEqual([countsOf(geom), groupElements(transforms).length], [[8, 6], 7]);
});

Deno.test("generators that are no isometries meet the limit after 10,000 elements", () => {
  const shears = [[1, 0, 0, 0, 2, 1], [1, 2, 0, 0, 0, 1]].map((
    top,
  ) => [...top, ...shift().slice(6)]);
  // Sanov's free group has 2 × 3ⁿ − 1 words of at most n letters.
  const free = (enumDepth, limits) =>
    groupElements(group("euclidean", ...shears), { enumDepth, limits });
  equal(free(7).length, 2 * 3 ** 7 - 1);
  throws(() => free(8), /over 10000 elements/);
  equal(free(8, { elements: 1e9 }).length, 2 * 3 ** 8 - 1);
});
