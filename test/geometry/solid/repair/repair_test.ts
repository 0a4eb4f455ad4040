import { area, measureSurface, volume } from "../../../../geometry/mesh/measures.ts";
import { triangulate } from "../../../../geometry/mesh/triangulate.ts";
import { reverseFaces } from "../../../../geometry/model/select.ts";
import { check, distanceBetween, repair } from "../../../../geometry/solid/mod.ts";
import { read, write } from "../../../../mod.ts";
import { deepEqual, equal, match, ok, rejects } from "../../../assert.ts";
import { listsOf, meshOf, prism, U_SHAPE } from "../../solids.ts";
import { box, joined, torus } from "../shapes.ts";
import { ball, damaged, edited, pointsOf } from "./damage.ts";

/** Repairs, and holds the result to be a solid: as it is, as STL, and with nothing left to do. */
async function repaired(geom, options = {}) {
  const warnings = [], onWarning = (warning) => warnings.push(warning);
  const mesh = await repair(geom, { ...options, onWarning }), said = warnings.join("\n");
  deepEqual(check(mesh).places, {}, said);
  if (!options.doubles) {
    deepEqual(check(await read(await write(mesh, { format: "stl" }))).places, {});
  }
  deepEqual(await repair(mesh, { onWarning }), mesh);
  equal(warnings.join("\n"), said);
  return { mesh, said, volume: volume(mesh) };
}

const near = (x, wanted, error = 1e-9) =>
  ok(Math.abs(x - wanted) <= error, `${x} is not ${wanted}`);
const without = (mesh, isGone) =>
  edited(mesh, (faces, points) => faces.filter((face) => !face.every((v) => isGone(points[v]))));
const moved = (mesh, move) => meshOf(pointsOf(mesh).map(move), listsOf(mesh.faces));
const lidless = (mesh = box(), top = 2) => without(mesh, ([, , z]) => z === top);

/** A net of n × n squares over the unit square, put in space by `place`. */
function net(n, place) {
  const grid = (make) =>
    Array.from({ length: (n + 1) ** 2 }, (_, i) => make(i % (n + 1), Math.floor(i / (n + 1)), i));
  const faces = grid((i, j, a) => i < n && j < n && [a, a + 1, a + n + 2, a + n + 1]).filter(
    Boolean,
  );
  return meshOf(grid((i, j) => place(i / n, j / n)), faces);
}

Deno.test("a solid passes unchanged, and in silence", async () => {
  const hollow = joined(box([0, 0, 0], [3, 3, 3]), reverseFaces(box([1, 1, 1], [2, 2, 2])));
  for (const solid of [box(), torus(8), hollow]) {
    const { mesh, said } = await repaired(solid);
    deepEqual([mesh.positions, mesh.faces, said], [solid.positions, solid.faces, ""]);
  }
});

const BOXES = {
  "filled 1 hole": lidless(),
  "turned 2 triangles": edited(box(), ([first, ...rest]) => [first.toReversed(), ...rest]),
  "turned 1 inverted shell": reverseFaces(box()),
  "removed 1 doubled face": edited(box(), (faces) => [...faces, faces[2].toReversed()]),
  "removed 6 doubled faces": joined(box(), reverseFaces(box())),
  "removed 1 degenerate face": edited(box(), (faces) => [...faces, [0, 1, 1]]),
  "removed 1 fin": edited(
    box(),
    (faces, points) => [...faces, [0, 1, points.push([1, -1, -1]) - 1]],
  ),
  "closed 1 T-joint": edited(box(), ([[a, b, c, d], ...rest], points) => {
    const middle = points.push(points[a].map((x, k) => (x + points[b][k]) / 2)) - 1;
    return [[a, middle, d], [middle, b, c, d], ...rest];
  }),
  "welded 4 vertices along cracks, moving the surface by up to 0.0017 (0.05% of the diagonal)":
    edited(box(), ([first, ...rest], points) => [
      ...rest,
      first.map((v) => points.push(points[v].map((x) => x + 1e-3)) - 1),
    ]),
};

for (const [wanted, broken] of Object.entries(BOXES)) {
  Deno.test(`a box is a box again, and repair says "${wanted}"`, async () => {
    const { said, volume } = await repaired(broken);
    equal(said, wanted), near(volume, 8);
  });
}

Deno.test("polygons that need no change stay, with every digit", async () => {
  const odd = moved(lidless(), (p) => p.map((x) => x * Math.PI + 0.1)),
    { mesh } = await repaired(odd);
  deepEqual([mesh.positions, listsOf(mesh.faces).slice(0, 5)], [odd.positions, listsOf(odd.faces)]);
});

Deno.test("a solid that STL would spoil is repaired too", async () => {
  const straight = meshOf(...prism([[0, 0], [1, 0], [2, 0], [2, 2], [0, 2]], 2));
  const thin = joined(box(), box([2 + 1e-12, 0, 0], [4, 2, 2]));
  near((await repaired(straight)).volume, 8), near((await repaired(thin)).volume, 16);
});

Deno.test("any size and any distance from the origin will do", async () => {
  for (const [size, shift] of [[1e-40, 0], [1e60, 0], [1, 5e6]]) {
    const far = moved(joined(lidless(), box([1, 1, 1])), (p) => p.map((x) => x * size + shift));
    near((await repaired(far, { doubles: true })).volume / size ** 3, 15, 1e-6);
  }
});

Deno.test("a flat hole is filled flat, though it is concave or has an island", async () => {
  near((await repaired(lidless(meshOf(...prism(U_SHAPE, 1)), 1))).volume, 7);
  const walls = (mesh) => without(lidless(mesh), ([, , z]) => z === 0);
  const pipe = await repaired(
    joined(walls(box()), reverseFaces(walls(box([0.5, 0.5, 0], [1, 1, 2])))),
  );
  equal(pipe.said, "filled 2 holes"), near(pipe.volume, 8 - 0.5);
});

Deno.test("a hole over an edge gets the edge back", async () => {
  near((await repaired(without(lidless(), ([x]) => x === 2))).volume, 8);
});

Deno.test("a curved hole follows the curvature, whether its boundary is short or long", async () => {
  for (const n of [10, 40]) {
    // A flat patch would lie 0.2 inside the sphere.
    const { mesh, said } = await repaired(
      without(ball(n), ([x, y, z]) => 0.6 * x + 0.1 * y + 0.79 * z > 0.8),
    );
    equal(said, "filled 1 hole");
    for (const point of pointsOf(mesh)) near(Math.hypot(...point), 1, 0.05);
  }
});

Deno.test("holes that touch at a vertex are filled as two", async () => {
  const whole = torus(12), around = listsOf(whole.faces).filter((face) => face.includes(40));
  const far = around.find((face) => face.filter((v) => around[0].includes(v)).length === 1);
  const gone = [`${around[0]}`, `${far}`];
  const { mesh, volume: left } = await repaired(
    edited(whole, (faces) => faces.filter((face) => !gone.includes(`${face}`))),
  );
  equal(mesh.positions.length, whole.positions.length), near(left, volume(whole));
});

Deno.test("boxes that overlap, or share a wall or part of one, become one", async () => {
  for (
    const [corner, wanted] of [[[1, 1, 1], 15], [[2, 0, 0], 16], [[2, 1, 0.5], 16], [[1, 0, 0], 12]]
  ) {
    const { mesh, volume } = await repaired(joined(box(), box(corner)));
    near(volume, wanted),
      near(area(mesh), { 1: corner[1] ? 42 : 32, 2: corner[1] ? 45 : 40 }[corner[0]]);
  }
});

Deno.test("boxes that touch at a vertex or an edge part by a hair", async () => {
  for (const corner of [[2, 2, 2], [2, 2, 0], [2, 2, 1], [2, 1, 2]]) {
    const pair = joined(box(), box(corner)), { mesh, volume } = await repaired(pair);
    near(volume, 16, 1e-3), near(distanceBetween(mesh, pair).hausdorff, 0, 1e-3);
  }
});

Deno.test("any heap of unit cubes keeps its volume", async () => {
  for (const bits of [0x5a3c96f, 0x2d4b1e7, 0x7ebd7bf, 0x5555555]) {
    const cells = [...Array(27).keys()].filter((i) => bits >> i & 1).map((
      i,
    ) => [i % 3, (i / 3 | 0) % 3, i / 9 | 0]);
    const { said, volume } = await repaired(
      joined(...cells.map((p) => box(p, p.map((x) => x + 1)))),
    );
    near(volume, cells.length, 0.01), ok(!said.includes("remeshed"), said);
  }
});

Deno.test("a cavity stays one, also where a peg reaches into it", async () => {
  const cavity = reverseFaces(box([1, 1, 1], [3, 3, 3])), outer = box([0, 0, 0], [4, 4, 4]);
  near((await repaired(joined(lidless(outer, 4), cavity))).volume, 56);
  near((await repaired(joined(outer, cavity, box([1.5, 1.5, 2], [2.5, 2.5, 5])))).volume, 58);
  near((await repaired(joined(outer, cavity, box([1.5, 1.5, 2], [2.5, 2.5, 3.5])))).volume, 57);
});

Deno.test("a small fold is mended, and the rest stays as it was", async () => {
  const whole = ball(24),
    folded = edited(whole, (faces, points) => {
      const [a, b] = faces[600];
      points[a] = points[a].map((x, k) => 0.999 * (x + 2.4 * (points[b][k] - x)));
      points[b] = points[b].map((x) => 0.99 * x);
      return faces;
    });
  ok(check(folded).intersectingFaces > 0);
  const { mesh, said } = await repaired(folded), kept = new Set(pointsOf(mesh).map(String));
  match(said, /^mended \d+ intersecting triangles[^\n]*$/);
  ok(pointsOf(whole).filter((point) => !kept.has(`${point}`)).length < 30);
});

Deno.test("an open sheet is thickened, by as much as the warning says", async () => {
  const sheet = net(6, (u, v) => [u, v, 0.3 * u * v]), { mesh, said } = await repaired(sheet);
  const told = Number(said.match(/^thickened 1 open sheet .* up to (\S+)/)[1]);
  near(distanceBetween(mesh, sheet).hausdorff / told, 1, 0.05), ok(told < 0.005);
});

Deno.test("a tube that runs through itself loses only its buried faces", async () => {
  const eight = net(24, (u, v) => {
    const s = 2 * Math.PI * (u % 1),
      t = 2 * Math.PI * (v % 1),
      [dx, dy] = [Math.cos(s), Math.cos(2 * s)];
    const r = 0.12 * Math.cos(t) / Math.hypot(dx, dy);
    return [Math.sin(s) + r * dy, Math.sin(2 * s) / 2 - r * dx, 0.12 * Math.sin(t) + 0.02 * dx];
  });
  const { mesh, said, volume: left } = await repaired(eight);
  match(said, /mended \d+ intersecting triangles[^\n,]*$/);
  near(distanceBetween(mesh, triangulate(eight)).forward.max, 0, 1e-6);
  // Cylinders that cross at a right angle share 16 r³ / 3; these are polygonal, and a little offset.
  const shared = Math.abs(measureSurface(eight).volume) - left;
  near(shared / (16 * 0.12 ** 3 / 3), 0.95, 0.15);
});

Deno.test("shards are remeshed into the solid that they were, and a sound part beside them is not", async () => {
  const shards = edited(ball(5), (faces, points) =>
    faces.map((face) => {
      const centre = [0, 1, 2].map((k) => face.reduce((sum, v) => sum + points[v][k] / 3, 0));
      return face.map((v) => points.push(points[v].map((x, k) => 0.85 * x + 0.15 * centre[k])) - 1);
    }));
  const both = joined(shards, box([9, 0, 0], [10, 1, 1]));
  const colors = Float64Array.from(pointsOf(both).flatMap(([x]) => [(x + 2) / 12, 0, 0, 1]));
  const { mesh, said, volume: left } = await repaired({ ...both, colors });
  const told = Number(said.match(/remeshed 1 part .* up to (\S+)/)[1]);
  near(distanceBetween(mesh, both).forward.max / told, 1, 0.05), ok(told < 0.1);
  near((left - 1) / volume(ball(5)), 1, 0.05);
  equal(listsOf(mesh.faces).filter((face) => face.length === 4).length, 6);
  pointsOf(mesh).forEach(([x], i) => near(mesh.colors[4 * i], (x + 2) / 12, told / 11));
});

Deno.test("a part that is buried in an assembly leaves no cavity", async () => {
  const buried = box([0.25, 0.25, 0.25], [0.75, 0.75, 0.75]);
  near((await repaired(joined(box(), box([1, 1, 1]), buried))).volume, 15);
  near((await repaired(joined(box(), buried))).volume, 8 - 0.125);
});

Deno.test("a one-sided strip becomes a thin solid", async () => {
  const strip = net(10, (u, v) => {
    const turn = Math.PI * u, across = (v - 0.5) / 5, r = 1 + across * Math.cos(turn);
    return [r * Math.cos(2 * turn), r * Math.sin(2 * turn), across * Math.sin(turn)];
  });
  near(distanceBetween((await repaired(strip)).mesh, strip).hausdorff, 0, 0.03);
});

Deno.test("patches take the colours, fields and texture coordinates around them", async () => {
  const holed = without(ball(8), ([x, y, z]) => x + y + z > 1.4),
    count = holed.faces.offsets.length - 1;
  const { mesh } = await repaired({
    ...holed,
    faceColors: new Float64Array(4 * count).fill(0.25),
    normals: holed.positions,
    cornerUvs: Float64Array.from(
      [...holed.faces.indices].flatMap((v) => pointsOf(holed)[v].slice(0, 2)),
    ),
    fields: [{
      name: "x",
      on: "points",
      components: 1,
      values: Float64Array.from(pointsOf(holed), ([x]) => x),
    }],
  });
  const points = pointsOf(mesh);
  ok(mesh.faceColors.length > 4 * count && mesh.faceColors.every((x) => x === 0.25));
  points.forEach((
    [x],
    v,
  ) => (near(mesh.fields[0].values[v], x, 0.5), near(mesh.normals[3 * v], x, 0.25)));
  mesh.faces.indices.forEach((v, at) =>
    near(mesh.cornerUvs[2 * at], points[v][0], at < 3 * count ? 0 : 0.7)
  );
});

Deno.test("progress only rises", async () => {
  const shares = [], onProgress = (share) => shares.push(share);
  await repair(joined(lidless(), box([1, 1, 1]), net(2, (u, v) => [u, v, 9])), { onProgress });
  ok(
    shares.length > 3 &&
      shares.every((share, i) => share >= (shares[i - 1] ?? 0) - 1e-12 && share <= 1),
    `${shares}`,
  );
});

Deno.test("only minPart drops a part", async () => {
  const dusty = joined(lidless(), box([5, 5, 5], [5.125, 5.125, 5.125]));
  near((await repaired(dusty)).volume, 8 + 0.125 ** 3);
  const { said, volume } = await repaired(dusty, { minPart: 0.01 });
  equal(said, "dropped 1 small part; filled 1 hole"), near(volume, 8);
  await rejects(repair(dusty, { minPart: 1 }), /nothing would be left/);
  await rejects(repair(dusty, { minPart: -1 }), /from 0 to 1/);
});

Deno.test("what has no surface is refused", async () => {
  await rejects(repair(meshOf([], [])), /empty/);
  await rejects(repair(meshOf([[0, 0, 0], [1, 0, 0]], [])), /cloud of 2 points/);
  await rejects(
    repair(meshOf([[0, 0, 0], [1, 0, 0], [0, NaN, 0]], [[0, 1, 2]])),
    /vertex 2 .* not finite/,
  );
  await rejects(
    repair(meshOf([[0, 0, 0], [1, 0, 0], [2, 0, 0]], [[0, 1, 2]])),
    /no face has any area/,
  );
});

Deno.test("a randomly damaged solid comes back solid and near, and twice equals once", async () => {
  const solids = [ball(12), torus(40, 2, 1), triangulate(joined(ball(10), ball(10, [3, 0, 0])))];
  for (let seed = 0; seed < 12; seed++) {
    const solid = solids[seed % 3],
      { mesh, volume: left } = await repaired(damaged(solid, seed, 20));
    near(left / volume(solid), 1, 0.02);
    // The worst harm moves a vertex by the length of an edge along each axis.
    near(distanceBetween(mesh, solid).hausdorff, 0, Math.sqrt(3) * (seed % 3 === 1 ? 0.5 : 0.29));
  }
});
