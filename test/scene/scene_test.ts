import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../core/error.ts";
import { compose, rotation, translation } from "../../geometry/transform/motions.ts";
import { loadModel, reloadModel } from "../../io/scenes.ts";
import {
  addCamera,
  addModel,
  createScene,
  objectOf,
  readModel,
  removeModel,
  replaceModel,
  resolveIds,
  toUniverse,
  withHandle,
  withOptions,
  withPlacement,
  withToUniverse,
} from "../../scene/mod.ts";
import { withNormalization, withTarget } from "../../scene/models.ts";
import { deepEqual, equal, ok, rejects, throws } from "../assert.ts";

const segment = (from, to) => ({ kind: "box", positions: Float64Array.of(from, 0, 0, to, 0, 0) });
const withModels = (scene, ...names) =>
  names.reduce((now, name) => addModel(now, segment(0, 4), { name }).scene, scene);

Deno.test("a new object takes the lowest free number, and a taken name takes that number", () => {
  const scene = withModels(
    removeModel(withModels(createScene(), "a", "b", "c"), "b"),
    "a",
    "world",
  );
  deepEqual(scene.objects.map(({ id, name }) => `${id} ${name}`), [
    "g1 a",
    "g2 a<2>",
    "g3 c",
    "g4 world<4>",
  ]);
});

Deno.test("ids, names and roles resolve, and a removed target gives way to the World", () => {
  const scene = withTarget(addCamera(withModels(createScene(), "a", "b")).scene, "g2");
  const expected = {
    World: "g0",
    worldgeom: "g0",
    a: "g1",
    g2: "g2",
    "g*": "g1,g2",
    allcams: "c0,c1",
    "Camera<1>": "c1",
    focus: "c0",
    targetcam: "c0",
    target: "g2",
    self: "self",
    g3: "",
    constructor: "",
  };
  for (const [word, ids] of Object.entries(expected)) equal(resolveIds(scene, word).join(), ids);
  deepEqual(resolveIds(removeModel(scene, "b"), "target"), ["g0"]);
  throws(() => removeModel(scene, "nobody"), OoglError);
});

Deno.test("each mode of normalization fits the box that it names", () => {
  // Scale and shift along x after the segment 0..4 has become 4..8.
  const expected = { each: [0.5, -3], all: [0.25, -1], keep: [0.5, -1], none: [1, 0] };
  for (const [mode, pair] of Object.entries(expected)) {
    const scene = withNormalization(withModels(createScene({ look: "geomview" }), "a"), "g1", mode);
    const matrix = toUniverse(replaceModel(scene, "a", segment(4, 8)), "g1");
    deepEqual([matrix[0], matrix[12]], pair, mode);
  }
});

Deno.test("a placement can be set so that any motion is the way to the universe", async () => {
  const number = fc.integer({ min: -90, max: 90 });
  const motion = fc.tuple(number, number, number)
    .map(([a, b, c]) => compose(rotation([1, 2, 3], a), translation([b, c, 1])));
  const start = withModels(createScene({ look: "geomview" }), "a");
  const holds = (ofWorld, wanted, id) =>
    toUniverse(withToUniverse(withPlacement(start, "g0", ofWorld), id, wanted), id)
      .every((value, at) => Math.abs(value - wanted[at]) < 1e-9);
  await fc.assert(fc.property(motion, motion, fc.constantFrom("g0", "g1", "c0"), holds), {
    seed: 1,
  });
});

Deno.test("a scene survives structured cloning", () => {
  const scene = withHandle(withModels(createScene(), "a"), "geometry", "h", segment(0, 1));
  deepEqual(structuredClone(scene), scene);
});

Deno.test("options are checked, and undefined unsets one", () => {
  const scene = withOptions(createScene(), { "render.edges": "true" });
  deepEqual(scene.options, { "render.edges": true });
  deepEqual(withOptions(scene, { "render.edges": undefined }).options, {});
  throws(() => withOptions(scene, { "render.edge": true }), OoglError);
});

Deno.test("rebinding a handle changes each use and nothing else", async () => {
  const text = "LIST { : part } { SPHERE 1 0 0 0 } { INST transform : spin geom { : part } }";
  const before = withModels((await readModel(createScene(), text)).scene, "other");
  const after = withHandle(before, "geometry", "part", segment(0, 1));
  const { items } = after.objects[0].geom;
  equal(items[0].kind, "box");
  ok(items[2].geom === items[0] && items[1] === before.objects[0].geom.items[1]);
  ok(after.objects[1] === before.objects[1]);
  const matrix = rotation("z", 90), spun = withHandle(after, "transform", "spin", { matrix });
  const now = spun.objects[0].geom.items[2];
  ok(now.transform.matrix === matrix && now.geom === items[0]);
});

Deno.test("handles follow each other, and a cycle is refused", () => {
  const using = (name) => ({ kind: "list", items: [{ kind: "unbound", name }] });
  const scene = withHandle(createScene(), "geometry", "a", using("b"));
  const bound = withHandle(scene, "geometry", "b", segment(0, 1));
  equal(bound.handles.geometry.get("a").items[0].kind, "box");
  throws(() => withHandle(scene, "geometry", "b", using("b")), /cycle/);
  throws(
    () =>
      withHandle(scene, "geometry", "b", {
        kind: "list",
        items: [scene.handles.geometry.get("a")],
      }),
    /cycle/,
  );
});

Deno.test("loading and reloading a file move nothing", async () => {
  const path = Deno.makeTempFileSync({ suffix: ".sph" }), start = createScene();
  try {
    Deno.writeTextFileSync(path, "SPHERE 1 0 0 0");
    const { scene, id } = await loadModel(start, path), placement = translation([1, 2, 3]);
    Deno.writeTextFileSync(path, "SPHERE 50 0 0 0");
    const again = await reloadModel(withPlacement(scene, id, placement), id);
    equal(objectOf(again, id).geom.radius, 50);
    deepEqual(toUniverse(again, id), placement);
    ok(again.cameras === start.cameras);
    await rejects(reloadModel(withModels(start, "a"), "a"), /did not come from a file/);
  } finally {
    Deno.removeSync(path);
  }
});
