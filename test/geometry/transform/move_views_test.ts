import { multiply } from "../../../geometry/math/matrix.ts";
import { compose, rotation, scaling, translation } from "../../../geometry/transform/motions.ts";
import { normalize } from "../../../geometry/transform/normalize.ts";
import { transform } from "../../../geometry/transform/transform.ts";
import { deepEqual, ok } from "../../assert.ts";

const near = (found, expected) =>
  ok(expected.every((x, i) => Math.abs(found[i] - x) < 1e-12), `${found} is not ${expected}`);
const box = { kind: "box", positions: Float64Array.of(0, 0, 0, 8, 0, 0) };
const seenBy = (camera) => ({ kind: "list", items: [box], cameras: [camera] });

Deno.test("a camera goes with its list, and its lens grows with the model", () => {
  const turn = rotation("y", 90), m = compose(scaling(10), turn, translation([1, 2, 3]));
  const lens = { perspective: false, halfYField: 2, near: 1, far: 7 };
  for (
    const place of [
      {},
      { cameraToWorld: { matrix: translation([0, 0, 3]) } },
      { worldToCamera: { matrix: translation([0, 0, -3]) } },
    ]
  ) {
    const [camera] = transform(seenBy({ ...lens, ...place }), m).cameras;
    near(camera.cameraToWorld.matrix, multiply(turn, translation([31, 2, 3])));
    near([camera.halfYField, camera.near, camera.far, camera.focus], [20, 10, 70, 30]);
    ok(!camera.worldToCamera);
  }
});

Deno.test("a camera is neither mirrored nor stretched with the model", () => {
  const [camera] = transform(seenBy({ fov: 30 }), scaling([-5, 2, 1])).cameras;
  near([...camera.cameraToWorld.matrix, camera.fov], [...translation([0, 0, 3]), 30]);
});

Deno.test("normalizing moves cameras and local lights, and no other light", () => {
  const lights = [{ position: [8, 4, 0, 1], location: "local" }, { position: [8, 4, 0, 1] }];
  const { cameras, appearance } = normalize({
    ...seenBy({}),
    appearance: { lighting: { lights } },
  });
  near(cameras[0].cameraToWorld.matrix, translation([-1, 0, 0.75]));
  deepEqual(appearance.lighting.lights.map(({ position }) => position), [[1, 1, 0, 1], [
    8,
    4,
    0,
    1,
  ]]);
});
