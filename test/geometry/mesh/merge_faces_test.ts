import * as fc from "npm:fast-check@^5";
import { describe } from "../../../geometry/model/describe.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { mergeFaces } from "../../../geometry/mesh/merge_faces.ts";
import { equal, ok } from "../../assert.ts";

const squares = (places) => ({
  kind: "quads",
  positions: Float64Array.from(
    places.flatMap(([x, y]) => [x, y, 0, x + 1, y, 0, x + 1, y + 1, 0, x, y + 1, 0]),
  ),
});
const board = (n) => Array.from({ length: n * n }, (_, i) => [i % n, Math.floor(i / n)]);

Deno.test("mergeFaces() makes one square of a board", () => {
  const mesh = mergeFaces(squares(board(30)));
  equal(mesh.faces.indices.length, 4);
  equal(describe(mesh).area, 900);
});

Deno.test("a board with holes keeps its area, and no face passes a vertex twice", async () => {
  const law = (places) => {
    const mesh = mergeFaces(squares(places)), { offsets, indices } = mesh.faces;
    ok(Math.abs(describe(mesh).area - places.length) < 1e-9);
    for (let face = 0; face + 1 < offsets.length; face++) {
      const ring = indices.subarray(offsets[face], offsets[face + 1]);
      equal(new Set(ring).size, ring.length);
    }
  };
  const boards = fc.shuffledSubarray(board(6), { minLength: 20 });
  await fc.assert(fc.property(boards, law), { seed: 1, numRuns: 200 });
});

Deno.test("faces of different colours stay apart", () => {
  const faceColors = Float64Array.of(1, 0, 0, 1, 0, 0, 1, 1);
  const mesh = { ...flatten(squares([[0, 0], [1, 0]])), faceColors };
  equal(describe(mergeFaces(mesh)).faces, 2);
});

Deno.test("small bends do not add up: a fine tube stays round", () => {
  const nu = 2000,
    points = [0, 1].flatMap((z) =>
      Array.from({ length: nu }, (_, i) => 2 * Math.PI * i / nu)
        .flatMap((angle) => [Math.cos(angle), Math.sin(angle), z])
    );
  const tube = { kind: "grid", nu, nv: 2, wrapU: true, positions: Float64Array.from(points) };
  const { area, faces } = describe(mergeFaces(tube));
  ok(faces < nu / 5 && Math.abs(area / (2 * Math.PI) - 1) < 1e-3, `${faces} faces, area ${area}`);
});
