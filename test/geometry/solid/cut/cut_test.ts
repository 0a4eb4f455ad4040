import { Random } from "../../../../geometry/math/random.ts";
import { volume } from "../../../../geometry/mesh/measures.ts";
import { triangulate } from "../../../../geometry/mesh/triangulate.ts";
import { gather, sequence } from "../../../../geometry/model/cells.ts";
import { describe } from "../../../../geometry/model/describe.ts";
import { filterFaces, reverseFaces } from "../../../../geometry/model/select.ts";
import { check } from "../../../../geometry/solid/check/check.ts";
import { cut } from "../../../../geometry/solid/cut/cut.ts";
import { deepEqual, equal, match, ok, throws } from "../../../assert.ts";
import { meshOf, prism } from "../../solids.ts";
import { box, joined, torus } from "../shapes.ts";

const z = (level) => ({ point: [0, 0, level], normal: [0, 0, 1] });
const near = (got, want, tolerance = 1e-12) =>
  ok(Math.abs(got - want) <= tolerance, `${got} is not ${want}`);
const moved = (mesh, f) => ({ ...mesh, positions: mesh.positions.map(f) });

function cutAndListen(geom, plane, keep) {
  const warnings = [];
  const mesh = cut(geom, { plane, keep, onWarning: (warning) => warnings.push(warning) });
  return { mesh, kinds: warnings.map(({ kind }) => kind), warnings };
}

/** Cuts both ways, and gives the volumes of the halves, which must be solids. */
function halves(solid, plane) {
  return ["below", "above"].map((keep) => {
    const half = cut(solid, { plane, keep });
    if (half.positions.length === 0) return 0;
    const { solid: isSolid, counts } = check(half);
    ok(isSolid, JSON.stringify({ plane, keep, counts }));
    return volume(half);
  });
}

/** A block whose top is a landscape of whole heights, full of grooves, pits, saddles and plateaus. */
function terrain(random, n = 5) {
  const points = [], faces = [], at = (i, j, base = 0) => 2 * (i * n + j) + base;
  for (let i = 0; i < n * n; i++) {
    const [x, y] = [Math.floor(i / n), i % n];
    points.push([x, y, 1 + Math.floor(3 * random.next())], [x, y, 0]);
  }
  for (let i = 0; i + 1 < n; i++) {
    for (let j = 0; j + 1 < n; j++) {
      const [a, b, c, d] = [at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)];
      faces.push([a, b, c], [a, c, d], [d + 1, c + 1, b + 1, a + 1]);
      const sides = [[j === 0, a, b], [i === n - 2, b, c], [j === n - 2, c, d], [i === 0, d, a]];
      for (const [isRim, from, to] of sides) if (isRim) faces.push([to, from, from + 1, to + 1]);
    }
  }
  return meshOf(points, faces);
}

Deno.test("a cube is cut into solids of the volumes that geometry gives", () => {
  deepEqual(halves(box(), z(0.5)), [2, 6]);
  near(halves(box(), { point: [2, 0, 0], normal: [1, 1, 1] })[0], 4 / 3);
  near(halves(box(), { normal: [1, -1, 0] })[0], 4);
  const half = cut(box(), { plane: { point: [1, 1, 1], normal: [1, 1, 1] } });
  near(describe(half).area, 12 + 3 * Math.sqrt(3));
});

Deno.test("a cap has the holes and islands of the section", () => {
  const cavity = reverseFaces(box([1, 1, 1], [5, 5, 5]));
  const nest = joined(box([0, 0, 0], [6, 6, 6]), cavity, box([2, 2, 2], [4, 4, 4]));
  deepEqual(halves(nest, z(3)), [80, 80]);
  deepEqual(halves(nest, z(1)), [36, 124]);
});

Deno.test("concave faces are cut into several pieces", () => {
  const comb = [[0, 0], [5, 0], [5, 3], [4, 3], [4, 1], [3, 1], [3, 3], [2, 3], [2, 1], [1, 1], [
    1,
    3,
  ], [0, 3]];
  for (const [y, below] of [[2, 8], [1, 5]]) {
    const got = halves(meshOf(...prism(comb, 1)), { point: [0, y, 0], normal: [0, 1, 0] });
    near(got[0], below), near(got[1], 11 - below);
  }
});

Deno.test("the halves are solids that add up, whatever the plane", () => {
  const random = new Random(1),
    ring = torus(12),
    draw = () => [0, 1, 2].map(() => 2 * random.next() - 1);
  for (let run = 0; run < 15; run++) {
    const [below, above] = halves(ring, { point: draw(), normal: draw() });
    near(below + above, volume(ring));
  }
});

Deno.test("so they are through vertices, along edges and in faces, also at survey coordinates", () => {
  const random = new Random(2), whole = (count) => Math.floor(count * random.next());
  for (let run = 0; run < 90; run++) {
    const shift = run % 3 ? [0, 0, 0] : [512345.1, 5412345.7, 321.3];
    const solid = moved(terrain(random), (x, i) => x + shift[i % 3]);
    const normal = run % 2 ? [0, 0, 1] : [whole(3) - 1, whole(3) - 1, whole(2)];
    const point = shift.map((x) => x + 1 + whole(3));
    if (normal.every((x) => x === 0)) continue;
    const [below, above] = halves(solid, { point, normal });
    near(below + above, volume(solid), 1e-3);
  }
});

Deno.test("a plane close to a corner at survey coordinates leaves no sliver in a wall", () => {
  const far = [512345.1, 5412345.7, 321.3], random = new Random(4);
  const solid = moved(triangulate(box()), (x, i) => x + far[i % 3]);
  for (let run = 0; run < 40; run++) {
    const point = far.map((x, k) => x + 2 * (run >> k & 1) + 1e-5 * random.next());
    const [below, above] = halves(solid, { point, normal: far.map(() => random.next() - 0.5) });
    near(below + above, 8, 1e-6);
  }
});

Deno.test("where the half would touch itself the plane moves a little, and a warning says so", () => {
  const groove = meshOf(...prism([[0, 0], [2, 0], [2, 2], [1, 1], [0, 2]], 1));
  const plane = { point: [0, 1, 0], normal: [0, 1, 0] },
    above = cutAndListen(groove, plane, "above");
  deepEqual([above.kinds, cutAndListen(groove, plane).kinds], [["plane-moved"], []]);
  near(volume(above.mesh), 1, 1e-5);
  ok(check({ ...above.mesh, positions: Float32Array.from(above.mesh.positions) }).solid);
});

Deno.test("a cavity's corner in an oblique plane does not touch the cap, even in float32", () => {
  const hollow = joined(box(), reverseFaces(box([0.5, 0.5, 0.5], [1.5, 1.5, 1.5]))),
    random = new Random(3);
  for (let run = 0; run < 8; run++) {
    const normal = [0, 1, 2].map(() => 0.1 + random.next());
    const { mesh, kinds } = cutAndListen(hollow, { point: [1.5, 1.5, 1.5], normal });
    deepEqual(kinds, ["plane-moved"]);
    ok(check({ ...mesh, positions: Float32Array.from(mesh.positions) }).solid);
  }
});

Deno.test("a float32 soup is cut at a step that only rounding keeps from the plane", () => {
  const step = triangulate(
    meshOf(...prism([[0, 0], [2, 0], [2, 0.1], [1, 0.1], [1, 1], [0, 1]], 1)),
  );
  const { offsets, indices } = step.faces,
    positions = Float32Array.from(gather(step.positions, 3, indices));
  const soup = { kind: "mesh", positions, faces: { offsets, indices: sequence(indices.length) } };
  const half = cut(soup, { plane: { point: [0, 0.1, 0], normal: [0, 1, 0] }, keep: "above" });
  near(describe(half).area, 2 + 4 * 0.9);
});

Deno.test("caps take the colours and fields around them, and are shaded flat", () => {
  const painted = (mesh, color) => ({
    ...mesh,
    faceColors: Float64Array.from({ length: 24 }, (_, i) => color[i % 4]),
    normals: mesh.positions.map((_, i) => +(i % 3 === 0)),
    fields: [{
      name: "z",
      on: "points",
      components: 1,
      values: mesh.positions.filter((_, i) => i % 3 === 2),
    }],
  });
  const both = joined(painted(box(), [1, 0, 0, 1]), painted(box([3, 0, 0]), [0, 0, 1, 1]));
  const { positions, faces, faceColors, cornerNormals, fields } = cut(both, { plane: z(0.5) });
  fields[0].values.forEach((value, i) => equal(value, positions[3 * i + 2]));
  faces.offsets.subarray(0, -1).forEach((start, face) => {
    const corners = faces.indices.subarray(start, faces.offsets[face + 1]);
    equal(faceColors[4 * face], +(positions[3 * corners[0]] <= 2));
    equal(cornerNormals[3 * start + 2], corners.every((i) => positions[3 * i + 2]) ? 1 : NaN);
  });
});

Deno.test("an open part is only cut, and a solid beside it is capped", () => {
  const tube = filterFaces(box([3, 0, 0]), (face) => face > 1),
    sheet = filterFaces(tube, (face) => face === 0);
  const both = cutAndListen(joined(box(), tube), z(0.5));
  near(describe(both.mesh).area, 12 + 4);
  deepEqual([both.kinds, cutAndListen(sheet, z(0.5)).kinds], [["no-cap"], []]);
});

Deno.test("an inverted solid stays closed, and overlapping ones get a warning", () => {
  near(volume(cut(reverseFaces(box()), { plane: z(0.5) })), -2);
  deepEqual(cutAndListen(joined(box(), box([1, 1, 0.1])), z(0.5)).kinds, ["folded-caps"]);
});

Deno.test("a plane that misses warns, and keeps all or nothing", () => {
  const all = cutAndListen(box(), z(2)), none = cutAndListen(box(), z(3), "above");
  deepEqual([volume(all.mesh), none.mesh.positions.length], [8, 0]);
  match(all.warnings[0].message, /lies from z = 0 to 2, so all of it is kept/);
  match(none.warnings[0].message, /lies from z = 0 to 2, so nothing is left/);
});

Deno.test("a plane without a direction, and an unknown side, are refused", () => {
  throws(() => cut(box(), { plane: { normal: [0, 0, 0] } }), /not a direction/);
  throws(() => cut(box(), { plane: z(NaN) }), /not a point/);
  throws(() => cut(box(), { plane: z(1), keep: "left" }), /"below" or "above"/);
});
