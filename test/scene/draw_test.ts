import { read } from "../../formats/read.ts";
import { rotation, translation } from "../../geometry/transform/motions.ts";
import { render, Renderer } from "../../render/render.ts";
import {
  addCamera,
  addModel,
  createScene,
  drawScene,
  hideModel,
  idAt,
  showModel,
  withCamera,
  withObject,
  withOptions,
  withPlacement,
} from "../../scene/mod.ts";
import { deepEqual, equal, ok } from "../assert.ts";

const SIDE = 41, MIDDLE = 20, GREY = [85, 85, 85];
const square = await read("QUAD -.3 -.3 0  .3 -.3 0  .3 .3 0  -.3 .3 0");
const flatly = (diffuse, overrides) => ({ shading: "constant", material: { diffuse, overrides } });
const sceneOf = (geom, options, look = "geomview") =>
  addModel(createScene({ look }), geom, { normalization: "none", drawBox: false, ...options })
    .scene;
const draw = (scene, renderer = new Renderer()) =>
  drawScene(scene, "c0", renderer, { size: [SIDE, SIDE], picks: true });
const pixel = (
  { image },
  x = MIDDLE,
  y = MIDDLE,
) => [...image.data.subarray(3 * (y * SIDE + x), 3 * (y * SIDE + x + 1))];
const idsIn = (picture) =>
  [...new Set(Array.from({ length: SIDE ** 2 }, (_, i) => idAt(picture, i % SIDE, i / SIDE)))]
    .filter(Boolean).sort();

Deno.test("a scene in Geomview's look is what render draws through its camera", () => {
  const ball = { kind: "sphere", radius: 0.8, center: [0, 0, 0] };
  const expected = render(ball, { camera: { near: 0.1 }, size: [SIDE, SIDE], samples: 1 });
  deepEqual(draw(sceneOf(ball)).image.data, expected.data);
});

Deno.test("a hidden model is not drawn until it is shown", () => {
  const renderer = new Renderer(), hidden = hideModel(sceneOf(square), "g1");
  deepEqual(pixel(draw(hidden, renderer)), GREY);
  deepEqual(pixel(draw(showModel(hidden, "g1"), renderer)), [255, 255, 255]);
});

Deno.test("an alien stays when the World moves away", () => {
  const { scene } = addModel(sceneOf(square), square, {
    alien: true,
    placement: translation([0, 0, -1]),
  });
  equal(idAt(draw(scene), MIDDLE, MIDDLE), "g1");
  deepEqual(idsIn(draw(withPlacement(scene, "g0", translation([9, 0, 0])))), ["g2"]);
});

Deno.test("a box has its own colour, and other cameras are drawn on request", () => {
  const boxed = sceneOf(square, {
    drawBox: true,
    boxColor: [1, 0, 0],
    appearance: { face: false },
  });
  // The side x = 0.3 is 0.1 / tan 20° of half the picture from its middle.
  deepEqual(pixel(draw(boxed), 26), [255, 0, 0]);
  const two = withPlacement(addCamera(createScene()).scene, "c1", rotation("y", 90));
  deepEqual(idsIn(draw(two)), []);
  deepEqual(idsIn(draw(withCamera(two, "c0", { drawCameras: true }))), ["c1"]);
});

Deno.test("an override beats a shape's own colour only while overriding is on", () => {
  const scene = sceneOf({ ...square, appearance: flatly([0, 0, 1]) }, {
    appearance: flatly([1, 0, 0], ["diffuse"]),
  });
  deepEqual(pixel(draw(scene)), [255, 0, 0]);
  deepEqual(pixel(draw({ ...scene, overriding: false })), [0, 0, 255]);
  const overrideAppearance = flatly([0, 1, 0]);
  deepEqual(pixel(draw({ ...scene, overriding: false, overrideAppearance })), [0, 255, 0]);
});

Deno.test("our own lights go with the camera, and options apply", () => {
  const scene = sceneOf(square, {}, "own"),
    behind = [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, -3, 1];
  deepEqual(pixel(draw(withPlacement(scene, "c0", behind))), pixel(draw(scene)));
  deepEqual(pixel(draw(scene), 0, 0), [255, 255, 255]);
  const red = withOptions(scene, { "render.color": "red", "render.shading": "constant" });
  deepEqual(pixel(draw(red)), [255, 0, 0]);
});

Deno.test("moving an object or a camera computes nothing from the vertices again", async () => {
  const mesh = await read("OFF 4 1 0  0 0 0  1 0 0  1 1 0  0 1 0  4 0 1 2 3");
  for (const look of ["own", "geomview"]) {
    let reads = 0;
    // Each pass over the vertices asks for them, so one more pass is one more read.
    const watched = new Proxy(mesh, {
      get: (target, key) => (reads += +(key === "positions"), target[key]),
    });
    const renderer = new Renderer(), scene = sceneOf(watched, { drawBox: true }, look);
    const readsFor = (now) => (reads = 0, draw(now, renderer), reads);
    const first = readsFor(scene), steady = readsFor(scene);
    ok(steady < first);
    const nudge = translation([0, 0, 1e-9]);
    equal(readsFor(withPlacement(scene, "g1", nudge)), steady);
    equal(readsFor(withPlacement(scene, "c0", translation([0, 0, 3 + 1e-9]))), steady);
  }
});

Deno.test("an N-D camera shows its axes, from where its cluster is, in its colours", async () => {
  const flat = await read(
    "nOFF 4 4 1 0  -.3 0 0 -.3  .3 0 0 -.3  .3 0 0 .3  -.3 0 0 .3  4 0 1 2 3",
  );
  const start = { ...sceneOf(flat, { appearance: { shading: "csmooth" } }), dimension: 4 };
  deepEqual(idsIn(draw(withCamera(start, "c0", { axes: [1, 2, 3] }))), []);
  const scene = withCamera(start, "c0", { axes: [1, 4, 3], cluster: "a" });
  deepEqual(pixel(draw(scene)), [255, 255, 255]);
  const shift = { rows: 1, columns: 5, values: [1, 0, 0, 0, 0.6] };
  const moved = { ...scene, clusters: new Map([["a", shift]]) };
  deepEqual([pixel(draw(moved)), pixel(draw(moved), MIDDLE, 9)], [GREY, [255, 255, 255]]);
  equal(idAt(draw(withObject(moved, "g1", { ntransform: shift })), MIDDLE, MIDDLE), "g1");
  const axisColors = [{
    direction: [0, 0, 0, 1],
    stops: [[-0.3, 0, 0, 0, 1], [0.3, 0.8, 0, 0, 1]],
  }];
  deepEqual(pixel(draw(withCamera(scene, "c0", { axisColors }))), [102, 0, 0]);
});
