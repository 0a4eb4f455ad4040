import { evaluateGcl } from "../../../../scene/gcl/run.ts";
import { toUniverse } from "../../../../scene/ids.ts";
import { createScene } from "../../../../scene/scene.ts";
import { deepEqual, equal, match, ok } from "../../../assert.ts";

const START = "(normalization world none) (geometry a { OFF 3 1 0  0 0 0  2 0 0  0 2 0  3 0 1 2 })";

/** The scene, the last value and the effects of a script that starts with the triangle `a`. */
function attempt(text) {
  const running = evaluateGcl(createScene({ look: "geomview" }), START + text), effects = [];
  let step = running.next();
  for (; !step.done; step = running.next()) effects.push(step.value);
  const errors = effects.flatMap(({ error }) => error?.message ?? []).join("\n");
  return { ...step.value, effects, errors };
}

function run(text) {
  const result = attempt(text);
  equal(result.errors, "");
  return result;
}

function close(actual, expected) {
  const isClose = expected.every((value, i) => Math.abs(actual[i] - value) < 1e-9);
  ok(isClose, `${actual} is not ${expected}`);
}

const placeAfter = (text, id = "g1") => toUniverse(run(text).scene, id).slice(12, 15);
const lensAfter = (text) => run(text).scene.cameras.at(-1).camera;
const shot = (text) => run(text).effects.find(({ type }) => type === "snapshot");

Deno.test("a timed motion is spread over its time, and then ends", () => {
  const slide = "(transform a a a translate 8 0 0 4)";
  close(placeAfter(slide), [0, 0, 0]);
  close(placeAfter(`${slide} (update 1)`), [2, 0, 0]);
  close(placeAfter(`${slide} (update 1) (sleep-for 2)`), [6, 0, 0]);
  close(placeAfter(`${slide} (update 3) (update 3) (update 3)`), [8, 0, 0]);
});

Deno.test("new-center of the World takes in its objects, and no alien", () => {
  const moved = `(new-alien b { SPHERE 1 0 0 0 }) (transform b b universe translate 3 0 0)
    (transform-incr a a a translate 1 0 0) (transform g0 g0 g0 translate 0 1 0) (update)
    (new-center) (update)`;
  close(placeAfter(moved), [0, 0, 0]);
  close(placeAfter(moved, "g2"), [3, 0, 0]);
});

Deno.test("a loop or a recursion gives its host pauses", () => {
  for (
    const text of ["(while t)", "(defun f (n) (if (> n 0) (and (f (- n 1)) (f (- n 1))) t)) (f 60)"]
  ) {
    const running = evaluateGcl(createScene(), text);
    for (const _ of [1, 2]) deepEqual(running.next().value, { type: "pause" });
  }
});

Deno.test("a smooth motion follows 3t² − 2t³", () => {
  close(placeAfter("(transform a a a translate 32 0 0 4 smooth) (update 1)"), [5, 0, 0]);
});

Deno.test("half of a timed scaling is the root of its factor", () => {
  close(toUniverse(run("(transform a a a scale 9 0 1 2) (update 1)").scene, "g1"), [
    3,
    0,
    0,
    0,
    0,
    1,
  ]);
});

Deno.test("a repeated motion goes by frames or by time, until it is replaced or stopped", () => {
  const drift = "(transform-incr a a a translate 1 0 0)";
  close(placeAfter(`${drift} (update) (update 9) (update-draw c0)`), [3, 0, 0]);
  close(placeAfter(`${drift} (transform-incr a a a translate 0 1 0 2) (update 5)`), [0, 2.5, 0]);
  close(placeAfter(`${drift} (update) (new-center a) (update)`), [0, 0, 0]);
  close(placeAfter("(xform-incr a { 1 0 0 0 0 1 0 0 0 0 1 0 0 0 2 1 }) (update) (update)"), [
    0,
    0,
    4,
  ]);
});

Deno.test("an object that takes over an id does not take over a motion", () => {
  const text = "(transform-incr a a a translate 1 0 0) (delete a) (geometry b { LIST }) (update)";
  close(placeAfter(text), [0, 0, 0]);
});

Deno.test("xform moves a camera along its own axes, and an object along the World's", () => {
  const both = (id) =>
    `(transform ${id} self self rotate 0 0 ${Math.PI / 2})
     (xform ${id} { 1 0 0 0 0 1 0 0 0 0 1 0 1 0 0 1 })`;
  close(placeAfter(both("a")), [1, 0, 0]);
  close(placeAfter(both("c0"), "c0"), [0, 1, 3]);
});

Deno.test("look-encompass-size changes what it is given, and look obeys it", () => {
  deepEqual(run("(look-encompass-size 0.5)").value, [0.5, 1000, 0.1, 3]);
  const away = Math.SQRT2 / (0.5 * Math.sin(Math.PI / 9));
  close(placeAfter("(look-encompass-size 0.5) (look-recenter)", "c0"), [1, 1, away]);
});

Deno.test("merge keeps what it does not name, and camera does not", () => {
  const first = "(backcolor c0 1 0 0) (camera c0 { fov 30 })";
  equal(lensAfter(`${first} (merge camera c0 { far 5 })`).fov, 30);
  const { fov, background } = lensAfter(`${first} (camera c0 { far 5 })`);
  deepEqual([fov, background], [40, [1, 0, 0]]);
});

Deno.test("a change of projection keeps the size of the plane in focus", () => {
  close([lensAfter("(merge camera c0 { perspective 0 })").fov], [6 * Math.tan(Math.PI / 9)]);
  close(
    [lensAfter("(merge camera c0 { perspective 0 }) (merge camera c0 { perspective 1 })").fov],
    [40],
  );
});

Deno.test("hmodel resets a camera as its space and model ask", () => {
  close(placeAfter("(space hyperbolic) (hmodel c0 virtual)", "c0"), [0, 0, Math.sinh(2.5)]);
  close(placeAfter("(space spherical) (hmodel c0 conformal)", "c0"), [0, 0, 13]);
});

Deno.test("a snapshot has its window's size, or with a width alone its shape", () => {
  const sized = (rest) => {
    const { width, height } = shot(
      `(window default { size 60 40 }) (camera b) (snapshot b ${rest})`,
    );
    return [width, height];
  };
  deepEqual(["x.png", "x ppm 30", "x ppm 7 9"].map(sized), [[60, 40], [30, 20], [7, 9]]);
  deepEqual(["x.png", "x.png ppmscreen"].map((rest) => shot(`(snapshot c0 ${rest})`).format), [
    undefined,
    "ppm",
  ]);
});

Deno.test("a camera's prop stands at each other camera", () => {
  const text = "(new-camera b) (camera-prop { SPHERE 1 0 0 0 }) (camera-draw c0) (snapshot c0 x)";
  const { geom, placement } = shot(text).scene.objects.at(-1);
  deepEqual([geom.kind, placement[14]], ["sphere", 3]);
});

Deno.test("stereowin gives its setting, and shapes the lens for one eye", () => {
  const { value, scene } = run("(stereowin c0 horizontal 50) (stereowin c0)");
  deepEqual(value, [{ word: "stereowin" }, "Camera", { word: "horizontal" }, 50]);
  equal(scene.cameras[0].camera.aspect, 200 / 450);
});

Deno.test("in N dimensions a motion goes along the axes that its frame shows", () => {
  const start = "(dimension 4) (ND-axes c0 one 1 2 4) (transform a a c0 translate 0 0 2)";
  close(run(`${start} (ND-xform-get a)`).value.value.values, [1, 0, 0, 0, 2]);
  const turn = `(transform a universe c0 rotate 0 ${Math.PI / 2} 0)`;
  close(run(`${start} ${turn} (ND-xform-get a)`).value.value.values, [1, 2, 0, 0, 0]);
});

Deno.test("the cameras of a cluster move together", () => {
  const text =
    "(dimension 4) (new-camera b) (transform c0 c0 c0 translate 5 0 0) (ND-xform-get a b)";
  close(run(text).value.value.values, [1, -5, 0, 0, 0]);
});

Deno.test("ND-color gives back what it was told", () => {
  const { value } = run("(ND-color c0 ((a (0 0 0 1) 0 1 0 0 1  2 0 0 1 1))) (ND-color c0)");
  deepEqual(value, [["a", [0, 0, 0, 1], 0, 1, 0, 0, 1, 2, 0, 0, 1, 1]]);
});

Deno.test("bad motions and cameras are refused with their cause", () => {
  for (
    const [text, cause] of [
      ["(zoom a 2)", /not a camera/],
      ["(scale a 0)", /cannot be 0/],
      ["(escale a 1000)", /not be finite/],
      ["(transform universe a a rotate 1 0 0)", /not an object/],
      ["(update -1)", /-1 seconds/],
      ["(merge camera c0 { fov 200 })", /field of view/],
      ["(window c0 { size 0 5 })", /0 by 5/],
      ["(snapshot c0 x ppm 99999 99999)", /pixels/],
      ["(dimension 100000)", /limit/],
      ["(dimension 4) (ND-axes c0 one 1 2 5)", /from 1 to 4/],
      ["(ND-color c0 (((1 0) 1 2)))", /a colouring is/],
    ]
  ) match(attempt(text).errors, cause);
});
