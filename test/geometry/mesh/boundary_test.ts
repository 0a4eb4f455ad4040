import * as fc from "npm:fast-check@^5";
import { deepEqual, equal, throws } from "../../assert.ts";
import { OoglError } from "../../../core/error.ts";
import { boundary, trails } from "../../../geometry/mesh/boundary.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { cellsOf, listsOf, meshOf, prism, SQUARE } from "../solids.ts";

const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 300 });
const key = (a, b) => [`${a}`, `${b}`].sort().join("|");
const sides = (face) => face.map((vertex, i) => [vertex, face[(i + 1) % face.length]]);
const circle = (n) => Array.from({ length: n }, (_, i) => [i, i * i]);

function edgesOf({ positions, counts }) {
  let next = 0;
  return [...counts].flatMap((count) => {
    const points = Array.from({ length: Math.abs(count) }, () => {
      return positions.subarray(3 * next, 3 * ++next);
    });
    return sides(points).slice(0, count < 0 ? undefined : -1).map(([a, b]) => key(a, b));
  }).sort();
}

Deno.test("the boundary of a square is one black loop that runs as the face does", () => {
  const square = meshOf(SQUARE.map((point) => [...point, 0]), [[0, 1, 2, 3]]);
  const rim = boundary(square);
  equal(describe(rim).length, 4);
  deepEqual([[...rim.counts], [...rim.palette]], [[-4], [0, 0, 0, 1]]);
  const p = rim.positions;
  equal((p[3] - p[0]) * (p[7] - p[4]) - (p[4] - p[1]) * (p[6] - p[3]), 1);
  deepEqual([...boundary(square, { segments: true }).counts], [2, 2, 2, 2]);
});

Deno.test("a closed mesh has no boundary, and removing faces opens exactly their rim", () =>
  check(fc.integer({ min: 3, max: 12 }), fc.array(fc.nat(13)), (n, gone) => {
    const [points, faces] = prism(circle(n), 1), rim = new Set();
    equal(boundary(meshOf(points, faces)).counts.length, 0);
    for (const [a, b] of faces.filter((_, i) => gone.includes(i)).flatMap(sides)) {
      if (!rim.delete(key(points[a], points[b]))) rim.add(key(points[a], points[b]));
    }
    const rest = meshOf(points, faces.filter((_, i) => !gone.includes(i)));
    deepEqual(edgesOf(boundary(rest)), [...rim].sort());
  }));

Deno.test("any faces over repeated points give the edges that plain counting finds", () => {
  const point = fc.tuple(fc.nat(2), fc.nat(2), fc.constantFrom(0, -0));
  const face = fc.array(fc.nat(11), { maxLength: 4 });
  const points = fc.array(point, { minLength: 12, maxLength: 12 });
  return check(points, fc.array(face, { maxLength: 40, size: "max" }), (points, faces) => {
    const uses = new Map();
    for (const face of faces.map((face) => face.map((vertex) => `${points[vertex]}`))) {
      if (face.length > 2 && new Set(face).size < 3) continue;
      for (const [a, b] of face.length === 2 ? [face] : sides(face)) {
        if (a !== b) uses.set(key(a, b), (uses.get(key(a, b)) ?? 0) + 1);
      }
    }
    const once = [...uses].filter(([, count]) => count === 1).map(([edge]) => edge);
    deepEqual(edgesOf(boundary(meshOf(points, faces))), once.sort());
  });
});

Deno.test("an unwelded fin or line on a closed solid is open except where it is attached", () => {
  const [points, faces] = prism(SQUARE, 1), more = [...points, points[0], points[1], [0, -1, 0]];
  const fin = meshOf(more, [...faces, [8, 9, 10]]);
  deepEqual([...boundary(fin).counts], [3]);
  deepEqual(edgesOf(boundary(fin, { edges: "non-manifold" })), [key(points[0], points[1])]);
  equal(boundary(fin, { edges: "flipped" }).counts.length, 0);
  const wire = meshOf(more, faces, { lines: cellsOf([[8, 9, 10]]) });
  deepEqual(edgesOf(boundary(wire)), [key(more[9], more[10])]);
});

Deno.test("the flipped edges surround a turned face", () => {
  const [points, faces] = prism(SQUARE, 1);
  const mesh = meshOf(points, faces.with(0, faces[0].toReversed()));
  deepEqual([...boundary(mesh, { edges: "flipped" }).counts], [-4]);
});

Deno.test("a precision closes a crack that is no wider", () => {
  const points = [0, 1.25].flatMap((shift) => SQUARE.map(([x, y]) => [x + shift, y, 0]));
  const mesh = meshOf(points, [[0, 1, 2, 3], [4, 5, 6, 7]]);
  deepEqual([...boundary(mesh, { precision: 0.24 }).counts], [-4, -4]);
  deepEqual([...boundary(mesh, { precision: 0.25 }).counts], [-6]);
  throws(() => boundary(mesh, { precision: -1 }), OoglError);
  throws(() => boundary(mesh, { edges: "sharp" }), OoglError);
});

Deno.test("trails use each segment once, in as few polylines as Euler allows", () =>
  check(fc.array(fc.tuple(fc.nat(7), fc.nat(7)).filter(([a, b]) => a !== b)), (segments) => {
    const lines = listsOf(trails(Uint32Array.from(segments.flat()), 8));
    const keys = (pairs) => pairs.map(([a, b]) => key(a, b)).sort();
    deepEqual(keys(lines.flatMap((line) => sides(line).slice(0, -1))), keys(segments));
    let pieces = [0, 1, 2, 3, 4, 5, 6, 7];
    for (const [a, b] of segments) pieces = pieces.map((p) => p === pieces[a] ? pieces[b] : p);
    const ends = segments.flat(), odd = (vertex) => ends.filter((end) => end === vertex).length % 2;
    const fewest = [...new Set(ends.map((end) => pieces[end]))]
      .map((piece) => Math.max(1, pieces.filter((p, v) => p === piece && odd(v)).length / 2));
    equal(lines.length, fewest.reduce((sum, count) => sum + count, 0));
  }));

Deno.test("faces at a vertex that is not finite are left out, with a warning", () => {
  const [points, faces] = prism(SQUARE, 1), kinds = [];
  const mesh = meshOf(points.with(0, [Infinity, 0, 0]), faces);
  deepEqual([...boundary(mesh, { onWarning: ({ kind }) => kinds.push(kind) }).counts], [-6]);
  deepEqual(kinds, ["infinite-vertices"]);
});
