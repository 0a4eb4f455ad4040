import { OoglError } from "../../../core/error.ts";
import { multiply } from "../../../geometry/math/matrix.ts";
import { scaling, translation } from "../../../geometry/transform/motions.ts";
import { viewOf, withLens } from "../../../render/setup/view.ts";
import { eyeView } from "../../../render/post/stereo.ts";
import { ok, throws } from "../../assert.ts";

function seen(view, point) {
  const m = multiply(multiply(translation(point), view.worldToCamera), view.projection);
  return m.slice(12, 15).map((value) => value / m[15]);
}

function near(actual, expected) {
  ok(expected.every((value, k) => Math.abs(actual[k] - value) < 1e-9), `${actual} ≠ ${expected}`);
}

const HALF = 3 * Math.tan(Math.PI / 9);

Deno.test("the default camera sees 40 degrees across the shorter side, from z = 3", () => {
  near(seen(viewOf({}, 200, 100), [HALF, HALF, 0]), [0.5, 1]);
  near(seen(viewOf({}, 100, 200), [HALF, HALF, 0]), [1, 0.5]);
});

Deno.test("near and far go to -1 and 1 in both projections", () => {
  for (const perspective of [true, false]) {
    const view = viewOf({ perspective, near: 1, far: 5 }, 10, 10);
    near(seen(view, [0, 0, 2]), [0, 0, -1]);
    near(seen(view, [0, 0, -2]), [0, 0, 1]);
  }
});

Deno.test("halfYField is half the height, in a frame of the camera's own shape", () => {
  const camera = { perspective: false, halfYField: 2, aspect: 0.5 };
  near(seen(viewOf(camera, 50, 100), [1, 2, 0]), [1, 1]);
});

Deno.test("worldToCamera is the inverse of cameraToWorld", () => {
  const view = viewOf({ worldToCamera: { matrix: translation([-1, 0, -3]) } }, 10, 10);
  near(view.cameraToWorld, translation([1, 0, 3]));
});

Deno.test("a camera that can see nothing is refused, with the cause", () => {
  const faults = [
    [{ cameraToWorld: { matrix: scaling([1, 0, 1]) } }, /camtoworld matrix is singular/],
    [{ worldToCamera: { matrix: scaling(NaN) } }, /finite/],
    [{ fov: 180 }, /field of view/],
    [{ perspective: false, fov: 0 }, /field of view/],
    [{ near: 2, far: 2 }, /near 2 to far 2/],
    [{ near: 0 }, /near 0/],
  ];
  for (const [camera, cause] of faults) {
    throws(() => viewOf(camera, 9, 9), (e) => e instanceof OoglError && cause.test(e.message));
  }
});

Deno.test("a change of projection keeps the size of what is in focus, and zoom scales it", () => {
  const flat = withLens({}, { projection: "orthographic", zoom: 1 });
  near(seen(viewOf(flat, 9, 9), [HALF, 0, -7]), [1, 0]);
  const close = withLens(flat, { projection: "perspective", zoom: 2 });
  near(seen(viewOf(close, 9, 9), [HALF, 0, 0]), [2, 0]);
});

Deno.test("the eyes agree at the focus, and the left sees nearer things further right", () => {
  const [left, right] = [0, 1].map((eye) => eyeView(viewOf({}, 9, 9), {}, eye));
  near(seen(left, [0.3, 0.4, 0]), seen(right, [0.3, 0.4, 0]));
  const [a, b] = [left, right].map((view) => seen(view, [0.3, 0.4, 1]));
  ok(a[0] > b[0] && a[1] === b[1]);
});
