import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { area, measureLines, volume } from "../../../geometry/mesh/measures.ts";
import { compose, rotation, scaling, translation } from "../../../geometry/transform/motions.ts";
import { faceNormals } from "../../../geometry/mesh/normals.ts";
import { project, projectScene } from "../../../geometry/spaces/project.ts";
import { survey } from "../../../geometry/mesh/topology.ts";
import { weld } from "../../../geometry/mesh/weld.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";
import { CUBE } from "../../samples.ts";
import { oogl } from "../../support.ts";

const SPACES = ["hyperbolic", "spherical", "euclidean"];
const cells = (lists) => ({
  offsets: Uint32Array.from([0, ...lists.map((_, i) => lists.slice(0, i + 1).flat().length)]),
  indices: Uint32Array.from(lists.flat()),
});
const meshOf = (points, faces, more = {}) => ({
  kind: "mesh",
  positions: Float64Array.from(points.flat()),
  faces: cells(faces),
  ...more,
});
const lineOf = (...points) => meshOf(points, [], { lines: cells([points.map((_, i) => i)]) });
const placed = (geom, matrix) => ({ kind: "instance", geom, transform: { matrix } });
const conformal = (geom, space, more) => project(geom, { space, model: "conformal", ...more });
const near = (a, b, within = 1e-9) => ok(Math.abs(a - b) <= within, `${a} is not ${b}`);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const pointsOf = ({ positions: p }) =>
  Array.from({ length: p.length / 3 }, (_, i) => [...p.subarray(3 * i, 3 * i + 3)]);
const normalAt = (mesh, corner) =>
  (mesh.cornerNormals ?? mesh.normals).slice(
    3 * (mesh.cornerNormals ? corner : mesh.faces.indices[corner]),
  ).slice(0, 3);

const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [1, 2, 4].map((bit) => i & bit ? 0.3 : -0.3));
const SIDES = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
const cube = meshOf(CORNERS, SIDES);
const TRIANGLE = [[0.8, 0, 0.3], [0, 0.8, 0.3], [-0.5, -0.5, 0.3]];

function warned(geom, options) {
  const kinds = [], mesh = project(geom, { ...options, onWarning: (w) => kinds.push(w.kind) });
  ok(mesh.positions.every(Number.isFinite));
  return { mesh, kinds };
}

Deno.test("a solid of separate faces stays closed and outward, mirrored or not", async () => {
  const apart = { kind: "list", items: SIDES.map((side) => meshOf(CORNERS, [side])) };
  const angle = fc.integer({ min: 0, max: 359 }), far = fc.integer({ min: 7, max: 25 });
  const property = (space, a, b, d, mirror) => {
    const matrix = compose(
      scaling([mirror ? -1 : 1, 1, 1]),
      rotation([1, 2, 3], a),
      translation([d / 10, 0, 0], { space }),
      rotation([3, -1, 2], b),
    );
    const image = conformal(placed(apart, matrix), space), { topology } = survey(image);
    ok(topology.closed && topology.oriented && topology.euler === 2);
    ok(volume(image) > 0);
    const flat = faceNormals(image);
    for (let face = 0; 3 * face < flat.length; face++) {
      ok(dot(flat.subarray(3 * face), normalAt(image, image.faces.offsets[face])) > 0.5);
    }
  };
  const spaces = fc.constantFrom(...SPACES);
  await fc.assert(fc.property(spaces, angle, angle, far, fc.boolean(), property), {
    seed: 1,
    numRuns: 40,
  });
});

Deno.test("a face lies on the sphere that its plane becomes, with that sphere's normals", () => {
  // The plane z = h becomes the sphere about (0, 0, c) with radius² = c² + k.
  for (const [space, c, k] of [["hyperbolic", 1 / 0.3, -1], ["spherical", -1 / 0.3, 1]]) {
    const image = conformal(meshOf(TRIANGLE, [[0, 1, 2]]), space), radius = Math.sqrt(c * c + k);
    ok(image.positions.length > 9);
    pointsOf(image).forEach(([x, y, z], i) => {
      near(Math.hypot(x, y, z - c), radius);
      near(dot([-x, -y, c - z], image.normals.subarray(3 * i)), radius, 1e-6);
    });
  }
});

Deno.test("a sphere stays round, and its normals radial", () => {
  const ball = { kind: "sphere", radius: 1, center: [3, 0, 0] };
  const image = conformal(ball, "euclidean", { dice: 20 });
  // Inversion takes the diameter from 2 to 4 to that from -1/2 to -1/4.
  near(volume(weld(image).mesh), 4 / 3 * Math.PI / 8 ** 3, 1e-4);
  image.faces.indices.forEach((vertex, corner) => {
    const [x, y, z] = image.positions.subarray(3 * vertex);
    near(dot([x + 3 / 8, y, z], normalAt(image, corner)), 1 / 8, 1e-3);
  });
});

Deno.test("colours, texture coordinates and fields follow the points that they are on", () => {
  const xs = Float64Array.from(TRIANGLE, ([x]) => x);
  const source = meshOf(TRIANGLE, [[0, 1, 2]], {
    colors: Float64Array.from(TRIANGLE.flatMap(([x]) => [x, 0, 0, 1])),
    cornerUvs: Float64Array.from(TRIANGLE.flatMap(([x, y]) => [x, y])),
    fields: [
      { name: "x", on: "points", components: 1, values: xs },
      { name: "id", on: "cells", components: 1, values: Int32Array.of(7) },
    ],
  });
  const image = conformal(source, "hyperbolic", { cosine: 0.999 }), points = pointsOf(image);
  image.faces.indices.forEach((vertex, corner) => {
    const p = points[vertex], [x, y] = p.map((value) => 2 * value / (1 + dot(p, p)));
    near(image.colors[4 * vertex], x), near(image.fields[0].values[vertex], x);
    near(image.cornerUvs[2 * corner], x), near(image.cornerUvs[2 * corner + 1], y);
  });
  deepEqual(image.fields[1].values, new Int32Array(image.faces.offsets.length - 1).fill(7));
});

Deno.test("an arc is cut into equal steps, even with its ends nearly in line with the origin", () => {
  const image = conformal(lineOf([-1, 0.001, 0], [3, 0.001, 0]), "euclidean");
  const path = [...image.lines.indices].map((i) => pointsOf(image)[i]);
  const steps = path.slice(1).map((p, i) => Math.hypot(...p.map((x, k) => x - path[i][k])));
  equal(steps.length, 32);
  for (const step of steps) near(step, 1000 * Math.sin(Math.PI / 32), 0.1);
});

Deno.test("an ideal triangle has the area that three circles leave", () => {
  const corners = [0, 1, 2].map((i) => [Math.cos(i * 2.094395), Math.sin(i * 2.094395), 0]);
  const rounded = meshOf(corners.map((p) => p.map((x) => +x.toFixed(6))), [[0, 1, 2]]);
  const options = { space: "hyperbolic", model: "conformal", cosine: 0.9999 };
  const { mesh, kinds } = warned(rounded, options);
  near(area(mesh), 3 * Math.sqrt(3) - 1.5 * Math.PI, 2e-3);
  deepEqual(kinds, []);
});

Deno.test("a line or face through the pole is cut there, and does not cross the middle", () => {
  const square = meshOf([[-1, -1, 0], [2, -1, 0], [2, 1, 0], [-1, 1, 0]], [[0, 1, 2, 3]]);
  for (const space of ["spherical", "euclidean"]) {
    const line = warned(lineOf([-1, 0, 0], [2, 0, 0]), { space, model: "conformal" });
    deepEqual([line.kinds, line.mesh.lines.offsets.length], [["conformal-infinity"], 3]);
    const { mesh, kinds } = warned(square, { space, model: "conformal" });
    deepEqual(kinds, ["conformal-infinity"]);
    const points = pointsOf(mesh), { indices } = mesh.faces;
    ok(indices.length > 30);
    for (let at = 0; at < indices.length; at += 3) {
      const turns = [0, 1, 2].map((k) => {
        const [a, b] = [k, (k + 1) % 3].map((corner) => points[indices[at + corner]]);
        return Math.sign(a[0] * b[1] - a[1] * b[0]);
      });
      ok(Math.abs(turns[0] + turns[1] + turns[2]) < 3, "a triangle covers the centre");
    }
  }
});

Deno.test("what is outside the ball, or in the far hemisphere, is cut away", () => {
  const ball = warned(lineOf([0, 0, 0], [2, 0, 0]), { space: "hyperbolic", model: "conformal" });
  deepEqual(ball.kinds, ["outside-ball"]);
  near(measureLines(ball.mesh).length, 1);
  const line = { ...lineOf([0, 0, 0], [1, 0, 0]), w: Float64Array.of(1, -1) };
  const half = warned(line, { space: "spherical" }), [start, end] = pointsOf(half.mesh);
  deepEqual([half.kinds, start], [["far-hemisphere"], [0, 0, 0]]);
  ok(end[0] > 100);
});

Deno.test("a small, far tile keeps its polygons", () => {
  const far = placed(cube, translation([8, 0, 0], { space: "hyperbolic" }));
  equal(conformal(far, "hyperbolic").faces.offsets.length, 7);
  ok(conformal(far, "hyperbolic", { tolerance: 0 }).faces.offsets.length > 7);
});

Deno.test("appearances are kept, and +edge outlines only the original polygons", () => {
  const look = { edge: true, shading: "flat" },
    options = { space: "spherical", model: "conformal" };
  const twice = { kind: "list", items: [cube, cube], appearance: look };
  const [faces, outlines, more] = projectScene(twice, options).items;
  deepEqual([faces.appearance.edge, faces.appearance.shading, more], [false, "smooth", undefined]);
  equal(outlines.lines.offsets.length, 13);
  ok(outlines.lines.indices.length > 12 * 5);
  const inner = projectScene(twice, { ...options, innerEdges: true }).items;
  deepEqual(inner.map((item) => item.appearance.edge), [true]);
  equal(flatten(faces).positions.length, inner[0].positions.length);
});

Deno.test("too many pieces, and options out of range, are refused", () => {
  const fine = { cosine: 1, depth: 30, limits: { elements: 1e4 } };
  throws(() => conformal(cube, "hyperbolic", fine), OoglError);
  for (const bad of [{ cosine: 2 }, { depth: 0.5 }, { tolerance: NaN }, { model: "klein" }]) {
    throws(() => conformal(cube, "hyperbolic", bad), OoglError);
  }
});

Deno.test("the command warns of what it cuts, and refuses a bad cosine", async () => {
  const args = ["project", "--space", "hyperbolic", "--model", "conformal"];
  const { stdout, stderr } = await oogl(args, { stdin: CUBE });
  match(stderr, /outside the unit ball/);
  ok(/OFF/.test(stdout) && !/nan/i.test(stdout));
  match((await oogl([...args, "--cosine", "2"], { stdin: CUBE })).stderr, /from -1 to 1/);
});

Deno.test("an edge that crosses the ball from outside keeps its chord", () => {
  const ends = [[-2, 0.6, 0], [3, 0.6, 0]], space = "hyperbolic";
  for (const edge of [lineOf(...ends), meshOf(ends, [[0, 1]])]) {
    const xs = pointsOf(project(edge, { space })).map(([x]) => x);
    near(Math.min(...xs), -0.8), near(Math.max(...xs), 0.8);
  }
  // Each side leaves a chord of 1.2, and the corners are cut off between them: an octagon.
  const square = [[-0.8, -0.8, 0], [0.8, -0.8, 0], [0.8, 0.8, 0], [-0.8, 0.8, 0]];
  near(area(project(meshOf(square, [[0, 1, 2, 3]]), { space })), 1.6 ** 2 - 2 * 0.2 ** 2);
  ok(conformal(meshOf(square, [[0, 1, 2, 3]]), space).positions.every((x) => Math.abs(x) <= 1));
});
