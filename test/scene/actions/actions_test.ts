import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { compose, translation } from "../../../geometry/transform/motions.ts";
import { distance, isIsometry } from "../../../geometry/spaces/space.ts";
import { ROWS } from "../../../options/schema.ts";
import { Renderer } from "../../../render/render.ts";
import { createActions, runAction } from "../../../scene/actions/actions.ts";
import { drawScene } from "../../../scene/draw.ts";
import { placementOf } from "../../../scene/ids.ts";
import { addModel } from "../../../scene/models.ts";
import { createScene } from "../../../scene/scene.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

const actions = createActions(), SPACES = ["euclidean", "hyperbolic", "spherical"];
const after = (scene, ...calls) =>
  calls.reduce((now, call) => runAction(now, call, { actions }), scene);
const lens = (scene) => scene.cameras[0].camera, eye = (scene) => placementOf(scene, "c0");
const close = (a, b) => a.forEach((x, i) => ok(Math.abs(x - b[i]) < 1e-9, `${a} is not ${b}`));

function cube(half, [x, y, z] = [0, 0, 0]) {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7]
    .flatMap((i) => [x, y, z].map((middle, k) => middle + (i >> k & 1 ? half : -half)));
  const indices = [0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5];
  const faces = {
    offsets: Uint32Array.of(0, 4, 8, 12, 16, 20, 24),
    indices: Uint32Array.from(indices),
  };
  return { kind: "mesh", positions: Float64Array.from(corners), faces };
}

function sceneOf(geoms, options = {}) {
  return geoms.reduce((scene, geom) => addModel(scene, geom).scene, createScene({ options }));
}

/** The left, right, bottom and top of what is drawn in a picture of 60 by 60. */
function extent(scene) {
  const { picks } = drawScene(scene, "c0", new Renderer(), { size: [60, 60], picks: true });
  const hits = [...picks.leaf.keys()].filter((i) => picks.leaves[picks.leaf[i]]);
  const xs = hits.map((i) => i % 60), ys = hits.map((i) => Math.floor(i / 60));
  return [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
}

Deno.test("every option can be set and reset, and every switch toggled", () => {
  for (const [name, row] of Object.entries(ROWS)) {
    ok(actions.has(`${name}.set`) && actions.has(`${name}.reset`));
    equal(actions.has(`${name}.toggle`), row.type === "bool");
    if (row.type !== "bool") continue;
    const value = (...verbs) =>
      after(createScene(), ...verbs.map((v) => `${name}.${v}`)).options[name];
    deepEqual(
      [value("toggle"), value("on"), value("on", "off"), value("on", "reset"), value("set no")],
      [!row.default, true, false, undefined, false],
    );
  }
});

Deno.test("a fit fills the picture and cuts nothing, in every space and from every side", () => {
  for (const space of SPACES) {
    const geom = space === "euclidean" ? cube(500, [9000, 0, 40]) : cube(0.2, [0.1, 0, 0]);
    for (const view of ["fit", "reset", "front", "left", "top", "bottom"]) {
      const scene = after(sceneOf([geom], { "render.space": space }), `camera.${view}`);
      const [left, right, bottom, top] = extent(scene), where = `${space} ${view}`;
      ok(Math.min(left, bottom) > 0 && Math.max(right, top) < 59, where);
      ok(Math.max(right - left, top - bottom) > (space === "euclidean" ? 50 : 30), where);
      ok(isIsometry(eye(scene), { space }), where);
    }
  }
});

Deno.test("a fit stands where render does, in every space and model", () => {
  for (const space of SPACES) {
    for (const model of ["virtual", "projective", "conformal"]) {
      const geom = cube(0.2, [0.1, 0, 0]);
      const scene = after(sceneOf([geom], { "render.space": space }), `space.model ${model}`);
      const { camera } = new Renderer().draw(geom, { space, model, size: [20, 20] });
      close(eye(scene), camera.cameraToWorld.matrix);
    }
  }
});

Deno.test("the standard views look along the model's axes", () => {
  const scene = sceneOf([cube(1)], { "render.up": "+z" });
  const backs = {
    front: [0, -1, 0],
    back: [0, 1, 0],
    right: [1, 0, 0],
    left: [-1, 0, 0],
    top: [0, 0, 1],
  };
  for (const [side, back] of Object.entries(backs)) {
    close(eye(after(scene, `camera.${side}`)).slice(8, 11), back);
  }
});

Deno.test("orbiting keeps the focus where it is, and a fitted camera level", () => {
  for (const space of SPACES) {
    const start = after(sceneOf([cube(0.2)], { "render.space": space }), "camera.fit");
    const focus = (scene) =>
      compose(translation([0, 0, -lens(scene).focus], { space }), eye(scene)).slice(12);
    close(
      focus(after(start, "camera.orbit 50 20", "camera.roll 30", "camera.orbit -5")),
      focus(start),
    );
    close(eye(after(start, ...Array(36).fill("camera.orbit 10"))), eye(start));
    if (space === "euclidean") close([eye(after(start, "camera.orbit 70 10"))[2]], [0]);
  }
  close(eye(after(createScene(), "camera.orbit 90")).slice(12), [3, 0, 0, 1]);
  close(eye(after(createScene(), "camera.orbit 0 90")).slice(12), [0, 3, 0, 1]);
});

Deno.test("turning, panning and rolling go the way that their help says", () => {
  close(eye(after(createScene(), "camera.turn 90")).slice(8, 11), [-1, 0, 0]);
  close(eye(after(createScene(), "camera.turn 0 90")).slice(8, 11), [0, -1, 0]);
  close(eye(after(createScene(), "camera.roll 90")).slice(0, 3), [0, 1, 0]);
  close(eye(after(createScene(), "camera.pan 0.5")).slice(12), [
    3 * Math.tan(Math.PI / 9),
    0,
    3,
    1,
  ]);
});

Deno.test("any flight is an isometry, and a step has its length in the space", async () => {
  const step = fc.tuple(
    fc.constantFrom("orbit", "turn", "roll", "pan", "fly"),
    fc.integer({ min: -9, max: 9 }),
  );
  await fc.assert(
    fc.property(fc.constantFrom(...SPACES), fc.array(step, { maxLength: 30 }), (space, steps) => {
      const start = after(sceneOf([], { "render.space": space }), "camera.reset");
      const calls = steps.map(([name, n]) =>
        `camera.${name} ${/pan|fly/.test(name) ? n / 30 : 7 * n}`
      );
      const scene = after(start, ...calls), places = [scene, after(scene, "camera.fly 0.1")];
      ok(isIsometry(eye(scene), { space, tolerance: 1e-9 }));
      const length = distance(...places.map((place) => eye(place).slice(12)), { space });
      ok(Math.abs(length - { euclidean: 0.3, hyperbolic: 0.1, spherical: 0.05 }[space]) < 1e-6);
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("zooming divides the tangent, and a change of projection keeps the size in focus", () => {
  const tangent = Math.tan(Math.PI / 9);
  close([Math.tan(lens(after(createScene(), "camera.zoom 2")).fov * Math.PI / 360)], [tangent / 2]);
  close([lens(after(createScene(), "camera.projection 0")).fov], [6 * tangent]);
  close([lens(after(createScene(), "camera.projection", "camera.projection")).fov], [40]);
});

Deno.test("the target goes round the models, and hiding follows it", () => {
  const scene = sceneOf([cube(1), cube(2)]), hidden = ({ objects }) => objects.map((o) => o.hidden);
  equal(after(scene, "target.previous").target, "g2");
  equal(after(scene, "target.next", "target.next", "target.next").target, "g0");
  deepEqual(hidden(after(scene, "target.next", "object.toggle")), [true, false]);
  deepEqual(hidden(after(scene, "object.hide", "object.show @g2")), [true, false]);
});

Deno.test("a switch of appearance starts from what the file says, and beats it", () => {
  const scene = after(sceneOf([{ ...cube(1), appearance: { face: false } }]), "camera.fit");
  equal(extent(scene)[0], Infinity);
  ok(extent(after(scene, "appearance.faces"))[0] < 30);
  equal(extent(after(scene, "appearance.faces", "appearance.faces @g1"))[0], Infinity);
});

Deno.test("no action changes its scene, or fails on odd input but with an OoglError", () => {
  const scene = sceneOf([cube(0.2)]), copy = structuredClone(scene);
  for (const name of actions.keys()) {
    for (const argument of [undefined, "0", "-1", "1e308", "x y", "1 2 3"]) {
      try {
        const next = runAction(scene, { name, argument }, { actions });
        ok(eye(next).every(Number.isFinite), name);
      } catch (error) {
        ok(error instanceof OoglError, `${name} ${argument}: ${error}`);
      }
    }
  }
  deepEqual(scene, copy);
});

Deno.test("an application's actions are in its registry alone, and a wrong name gets a suggestion", () => {
  const own = createActions({
    "app.clear": { help: "", run: (scene) => ({ ...scene, objects: [] }) },
  });
  deepEqual(runAction(sceneOf([cube(1)]), "app.clear", { actions: own }).objects, []);
  const refuses = (call, message) => throws(() => after(createScene(), call), message);
  refuses("app.clear", /unknown action/);
  refuses("camera.fti", /did you mean "camera.fit"/);
  refuses("render.edge.toggle", /did you mean "render.edges.toggle"/);
  refuses("edges", /did you mean "render.edges.toggle"/);
  refuses("camera.zoom", /needs an argument: FACTOR/);
  refuses("camera.zoom 0", /camera.zoom: expected a number above 0/);
  refuses("camera.fit 3", /takes no argument/);
  refuses("camera.near 0", /cannot see/);
  refuses("object.hide @g7", /no object or camera "g7"/);
});

Deno.test("camera.fit keeps the direction, and camera.reset gives the first view", () => {
  const first = after(sceneOf([cube(1, [5, 0, 0])]), "camera.fit");
  const turned = after(first, "camera.orbit 70 20", "camera.roll 15", "camera.pan 3");
  const fitted = after(turned, "camera.fit");
  close(eye(fitted).slice(0, 12), eye(turned).slice(0, 12));
  const { picks } = drawScene(fitted, "c0", new Renderer(), { size: [9, 9], picks: true });
  ok(picks.leaves[picks.leaf[40]]);
  close(eye(after(fitted, "camera.reset")), eye(first));
});
