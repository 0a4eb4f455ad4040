import * as fc from "npm:fast-check@^5";
import { compose, rotation, scaling, translation } from "../../geometry/transform/motions.ts";
import { distance, isIsometry } from "../../geometry/spaces/space.ts";
import { fromUniverse, toUniverse, withPlacement } from "../../scene/ids.ts";
import { look, lookEncompass, lookRecenter, resetCamera, zoom } from "../../scene/aim.ts";
import { addModel } from "../../scene/models.ts";
import { move, positionAt, positionToward } from "../../scene/motion.ts";
import { createScene, withCamera } from "../../scene/scene.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import { originOf } from "../../scene/bounds.ts";
import { equal, ok, throws } from "../assert.ts";

const SPACES = ["euclidean", "hyperbolic", "spherical"];
const ROD = { kind: "grid", nu: 2, nv: 1, positions: Float64Array.of(0, 0, 0, 2, 4, 4) };
const part = fc.integer({ min: -80, max: 80 }).map((n) => n / 100);
const vector = fc.tuple(part, part, part);

function close(actual, expected) {
  const isClose = expected.every((value, i) => Math.abs(actual[i] - value) < 1e-9);
  ok(isClose, `${actual} is not ${expected}`);
}

/** A scene of rods `g1`, `g2` and so on, with these placements. */
function rods(space, ...placements) {
  const empty = resetCamera(createScene({ options: { "render.space": space } }), "c0");
  return placements.reduce((scene, placement) => addModel(scene, ROD, { placement }).scene, empty);
}

const placed = (step, space) => compose(rotation([1, 2, 3], 50), translation(step, { space }));
const inEachSpace = (claim) =>
  fc.assert(fc.property(fc.constantFrom(...SPACES), vector, vector, vector, claim), { seed: 1 });

Deno.test("a turn is an isometry that keeps the distance to its centre, in each space", async () => {
  await inEachSpace((space, a, b, axis) => {
    const before = rods(space, placed(a, space), placed(b, space));
    const after = move(before, "g1", { type: "rotate", vector: axis, center: "g2", frame: "c0" });
    const gap = (scene) => distance(originOf(scene, "g1"), originOf(scene, "g2"), { space });
    close([gap(after)], [gap(before)]);
    ok(isIsometry(toUniverse(after, "g1"), { space }));
  });
});

Deno.test("a translation about the mover itself carries it its own length", async () => {
  await inEachSpace((space, a, b, step) => {
    const before = rods(space, placed(a, space), placed(b, space));
    const after = move(before, "g1", { type: "translate", vector: step, frame: "g2" });
    const length = distance(originOf(before, "g1"), originOf(after, "g1"), { space });
    close([length], [Math.hypot(...step)]);
  });
});

Deno.test("positionToward() points -z at the target, and positionAt() arrives there", async () => {
  await inEachSpace((space, a, b) => {
    const scene = rods(space, placed(a, space), placed(b, space)), goal = originOf(scene, "g2");
    const turned = positionToward(scene, "g1", "g2", "origin");
    const [x, y, z] = multiplyPoint(goal, fromUniverse(turned, "g1"));
    close([x, y, Math.max(z, 0)], [0, 0, 0]);
    close(originOf(positionAt(scene, "g1", "g2", "origin"), "g1"), goal);
  });
});

Deno.test("a camera turns round to what is straight behind it", () => {
  const scene = positionToward(rods("euclidean", translation([0, 0, 9])), "c0", "g1", "origin");
  close(toUniverse(scene, "c0").slice(8, 11), [0, 0, -1]);
});

Deno.test("a camera flies far through hyperbolic space without drifting", () => {
  let scene = rods("hyperbolic");
  for (let i = 0; i < 55; i++) scene = move(scene, "c0", { type: "translate", vector: [0, 0, .5] });
  close([Math.acosh(toUniverse(scene, "c0")[15])], [30]);
});

Deno.test("a camera outside a model lends only its axes to a motion inside", () => {
  const scene = resetCamera(withCamera(rods("hyperbolic"), "c0", { model: "conformal" }), "c0");
  const moved = move(scene, "world", { type: "translate", vector: [1, 0, 0], frame: "c0" });
  close(originOf(moved, "g0"), [Math.sinh(1), 0, 0, Math.cosh(1)]);
});

Deno.test("a scaled translation grows with the distance and the frame's focus", () => {
  const motion = { type: "translate-scaled", vector: [1, 0, 0], center: "c0", frame: "c0" };
  close(originOf(move(rods("euclidean"), "world", motion), "g0"), [3 + 0.03 * 3, 0, 0, 1]);
});

Deno.test("a turn about bbox-center leaves the centre of the box where it is", () => {
  const motion = { type: "rotate", vector: [1, 0, 2], center: "bbox-center" };
  const scene = move(rods("euclidean", translation([5, 0, 0])), "g1", motion);
  close(multiplyPoint([1, 2, 2, 1], toUniverse(scene, "g1")), [6, 2, 2, 1]);
});

Deno.test("look() makes the object's sphere touch the sides of the view", () => {
  const scene = look(rods("euclidean", translation([7, -3, 1])), "g1", "c0");
  const away = 3 / Math.sin(Math.PI / 9), { focus, near, far } = scene.cameras[0].camera;
  close(multiplyPoint([8, -1, 3, 1], fromUniverse(scene, "c0")), [0, 0, -away, 1]);
  close([focus, near, far], [away, 0.1 * (away - 3), 3 * (away + 3)]);
});

Deno.test("an orthographic camera widens its field and stays where it is", () => {
  const lens = ({ camera }) => ({ camera: { ...camera, perspective: false } });
  const before = withCamera(rods("euclidean", translation([0, 0, -20])), "c0", lens);
  const after = lookEncompass(before, "g1", "c0");
  close([after.cameras[0].camera.fov, ...originOf(after, "c0")], [2 * (3 + 2), 0, 0, 3, 1]);
});

Deno.test("lookRecenter() takes the turn of an object but not its scale", () => {
  const turn = rotation([1, 2, 3], 50);
  const scene = lookRecenter(rods("euclidean", compose(scaling(5), turn)), "g1", "c0");
  close(toUniverse(scene, "c0"), turn.slice(0, 12));
  const center = multiplyPoint(
    [1, 2, 2, 1],
    compose(toUniverse(scene, "g1"), fromUniverse(scene, "c0")),
  );
  close(center, [0, 0, -15 / Math.sin(Math.PI / 9), 1]);
});

Deno.test("an empty World is nothing to encompass", () => {
  const scene = createScene();
  equal(lookEncompass(scene, "g0", "c0"), scene);
});

Deno.test("zoom() divides the tangent of half the field", () => {
  const { fov } = zoom(createScene(), "c0", 2).cameras[0].camera;
  close([Math.tan(fov * Math.PI / 360)], [Math.tan(Math.PI / 9) / 2]);
  throws(() => zoom(createScene(), "c0", 0), /above 0/);
});

Deno.test("a singular frame is refused by name", () => {
  const scene = withPlacement(rods("euclidean", translation([1, 0, 0])), "g1", scaling(0));
  throws(
    () => move(scene, "c0", { type: "rotate", vector: [1, 0, 0], frame: "g1" }),
    /g1.*singular/,
  );
});
