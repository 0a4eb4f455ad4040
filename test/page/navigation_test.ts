import * as fc from "npm:fast-check@^5";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import { distance, isIsometry } from "../../geometry/spaces/space.ts";
import { inverse } from "../../geometry/transform/motions.ts";
import { frameOf, projected } from "../../page/frame.ts";
import { Navigator } from "../../page/navigation.ts";
import { deepEqual, ok } from "../assert.ts";
import { above, cubes, PLATE, sceneOf } from "./scenes.ts";

const SPACES = ["hyperbolic", "euclidean", "spherical"];
const eyeOf = (matrix) => multiplyPoint([0, 0, 0], inverse(matrix));
const amount = fc.integer({ min: -100, max: 100 }).map((n) => n / 100);

function onScreen(point, scene, { pose }, width = 400, height = 400) {
  const [x, y, , w] = projected(point, "space", frameOf(scene, pose, width, height));
  return [x / w, y / w].map((part) => +part.toFixed(9) + 0);
}

Deno.test("every move in every model is an isometry of its space", async () => {
  for (const space of SPACES) {
    for (const model of ["virtual", "projective", "conformal"]) {
      const scene = await sceneOf(await cubes(space, 1), { model });
      const moves = fc.array(fc.tuple(amount, amount, amount), { maxLength: 6 });
      await fc.assert(
        fc.property(moves, (moves) => {
          const navigator = new Navigator(scene);
          for (const [x, y, z] of moves) {
            navigator.turn(90 * x, 90 * y),
              navigator.slide([y, z, x]),
              navigator.zoom(2 ** z, x, y);
          }
          const { pose } = navigator;
          ok(isIsometry(pose.space, { space }) && isIsometry(pose.tiles, { space }));
          ok(isIsometry(pose.eye));
        }),
        { seed: 1, numRuns: 15 },
      );
    }
  }
});

Deno.test("steps ahead add up along a geodesic", async () => {
  for (const space of SPACES) {
    const navigator = new Navigator(await sceneOf(await cubes(space, 1), { model: "virtual" }));
    const start = eyeOf(navigator.pose.space),
      gone = () => distance(start, eyeOf(navigator.pose.space), { space });
    navigator.slide([0, 0, 0.1]);
    const step = gone();
    for (let i = 1; i < 20; i++) navigator.slide([0, 0, 0.1]);
    ok(step > 0.01 && Math.abs(gone() - 20 * step) < 1e-9, `${space}: ${step}, ${gone()}`);
  }
});

Deno.test("a long flight through a tiling stays in the first tile", async () => {
  for (const space of SPACES) {
    const navigator = new Navigator(await sceneOf(await cubes(space, 1), { model: "virtual" }));
    for (let step = 0; step < 1500; step++) {
      navigator.slide([0, 0, 0.7]);
      // The faces of the cube are at 1, at 1 and at 0.49.
      const [x, y, z, w] = eyeOf(navigator.pose.tiles);
      ok(Math.max(...[x, y, z].map(Math.abs)) < (space === "hyperbolic" ? 0.5 : 1.01) * w, space);
    }
    ok(isIsometry(navigator.pose.tiles, { space, tolerance: 1e-9 }));
  }
});

Deno.test("a flight away from a hyperbolic object stops while there is a way back", async () => {
  const ball = { kind: "sphere", radius: 0.5, center: [0, 0, 0] }, space = "hyperbolic";
  const navigator = new Navigator(await sceneOf(ball, { space }));
  for (let step = 0; step < 2000; step++) navigator.slide([0, 0, -1]);
  const { 15: cosh } = navigator.pose.space;
  ok(cosh > 1e4 && cosh < 1e6, `${cosh}`);
});

Deno.test("a model follows the pointer, and zooms about it", async () => {
  for (const projection of ["perspective", "orthographic"]) {
    const scene = await sceneOf(PLATE, { camera: { ...above(), focus: 4 }, projection });
    const navigator = new Navigator(scene),
      at = (point) => onScreen(point, scene, navigator, 400, 300);
    deepEqual(at([2, 4, 0]), [0, 0.5]);
    navigator.zoom(3, 0, 0.5);
    deepEqual([at([2, 4, 0]), at([2, 2, 0])], [[0, 0.5], [0, -1]]);
    navigator.slide([0, 0.25, 0]);
    deepEqual(at([2, 4, 0]), [0, 0.75]);
    navigator.reset(), navigator.turn(90, 0);
    deepEqual([at([2, 2, 0]), at([2, 2, 2])], [[0, 0], [0.375, 0]]);
  }
});

Deno.test("a narrow screen shows all that the picture does", async () => {
  const scene = await sceneOf(PLATE, { camera: above(), size: [80, 40] });
  deepEqual(onScreen([10, 2, 0], scene, new Navigator(scene), 300, 900), [1, 0]);
});
