import { reverseFaces } from "../../../../geometry/model/select.ts";
import { findIntersectingFaces } from "../../../../geometry/solid/check/intersections.ts";
import { findOverlaps } from "../../../../geometry/solid/check/overlaps.ts";
import { facingAxis, trianglesMeet } from "../../../../geometry/solid/check/triangle_pair.ts";
import { toWeldedSurface } from "../../../../geometry/solid/surface.ts";
import { deepEqual, equal, ok } from "../../../assert.ts";
import { cellsOf, listsOf, meshOf } from "../../solids.ts";
import { box, joined, torus } from "../shapes.ts";

function tryEveryPair({ positions: p, faces: { indices: t } }) {
  const marks = new Uint8Array(t.length / 3);
  const sound = [...marks.keys()].filter((i) =>
    facingAxis(p, ...t.subarray(3 * i, 3 * i + 3)) >= 0
  );
  for (const i of sound) {
    for (const j of sound) if (i < j && trianglesMeet(p, t, 3 * i, 3 * j)) marks[i] = marks[j] = 1;
  }
  return marks;
}

Deno.test("findIntersectingFaces() finds what trying every pair finds, on crumpled and torn tori", () => {
  let seed = 1, marked = 0;
  const random = () => (seed = seed * 48271 % 2147483647) / 2147483647;
  for (let round = 0; round < 40; round++) {
    const { positions, faces } = torus(7);
    const mesh = toWeldedSurface({
      kind: "mesh",
      positions: positions.map((x) => Math.round(3 * x + (random() < 0.05 ? 6 * random() - 3 : 0))),
      faces: cellsOf(listsOf(faces).filter(() => round % 2 || random() > 0.1)),
    });
    const expected = tryEveryPair(mesh);
    deepEqual(findIntersectingFaces(mesh), expected);
    marked += expected.reduce((sum, one) => sum + one);
  }
  ok(marked > 200 && marked < 3000, `${marked}`);
});

Deno.test("a fan that faces one way meets itself if it goes round twice, or more than once and is open", () => {
  const rim = (count, turns) =>
    Array.from(
      { length: count },
      (_, i) => [Math.cos, Math.sin].map((f) => f(1 + 2 * Math.PI * turns * i / count)),
    )
      .map(([x, y]) => [x, y, 0]);
  const crossed = (points, size = points.length) => {
    const faces = points.slice(0, size).map((_, i) => [points.length, i, (i + 1) % points.length]);
    return findIntersectingFaces(meshOf([...points, [0, 0, 0]], faces)).reduce((sum, one) =>
      sum + one
    );
  };
  deepEqual([crossed(rim(7, 1)), crossed(rim(7, 2)), crossed(rim(9, 2), 5)], [0, 7, 2]);
});

Deno.test("findOverlaps() counts the faces of parts that cross, and not of those that are near or nested", () => {
  equal(findOverlaps(joined(box(), box([9, 0, 0]), box([1, 1, 1]))).faces, 6);
  equal(findOverlaps(joined(box([-1, -1, -1], [3, 3, 3]), reverseFaces(box()))).faces, 0);
  equal(findOverlaps(joined(torus(8), box([-0.5, -0.5, -1], [0.5, 0.5, 1]))).faces, 0);
});

Deno.test("findOverlaps() cuts a quadratic search short, and says so", () => {
  const pile = (count) =>
    joined(...Array.from({ length: count }, (_, k) => box([k / 1e5, k / 1e5, k / 1e5])));
  const few = findOverlaps(pile(5)), many = findOverlaps(pile(3000));
  deepEqual([few.partial, many.partial], [undefined, true]);
  ok(few.faces > 0 && many.faces > 0);
});
