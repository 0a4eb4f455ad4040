import * as fc from "npm:fast-check@^5";
import {
  addModel,
  createScene,
  removeModel,
  resolveIds,
  withHandle,
  withObject,
} from "../../scene/mod.ts";
import { withName } from "../../scene/models.ts";
import { itemsOf, withItem, withoutItem } from "../../scene/sorted_set.ts";
import { deepEqual, equal, ok } from "../assert.ts";

const BALL = { kind: "sphere", radius: 1, center: [0, 0, 0] };
const sceneOf = (count) =>
  Array.from({ length: count })
    .reduce((scene, _, k) => addModel(scene, BALL, { name: `ball${k + 1}` }).scene, createScene());
const rowsOf = ({ objects }) => objects.map(({ id, name }) => [Number(id.slice(1)), name]);

Deno.test("a scene of any size changes as a plain list does, and earlier scenes stay", async () => {
  const steps = fc.array(fc.tuple(fc.nat(3), fc.nat()), { maxLength: 60, size: "max" });
  const follows = (count, steps) => {
    let scene = sceneOf(count), rows = rowsOf(scene);
    const history = steps.map(([kind, pick], step) => {
      const at = pick % rows.length, name = `new${step}`;
      if (kind === 0 || rows.length === 0) {
        let free = 1;
        while (rows.some(([number]) => number === free)) free++;
        [scene, rows] = [
          addModel(scene, BALL, { name }).scene,
          rows.toSpliced(free - 1, 0, [free, name]),
        ];
      } else if (kind === 1) {
        deepEqual(resolveIds(scene = removeModel(scene, rows[at][1]), rows[at][1]), []);
        rows = rows.toSpliced(at, 1);
      } else if (kind === 2) {
        scene = withName(scene, `g${rows[at][0]}`, name);
        deepEqual([rows[at][1], name].map((word) => resolveIds(scene, word)), [[], [
          `g${rows[at][0]}`,
        ]]);
        rows = rows.with(at, [rows[at][0], name]);
      } else scene = { ...scene, objects: [...scene.objects] };
      return [scene, rows];
    });
    for (const [scene, rows] of history) deepEqual(rowsOf(scene), rows);
  };
  await fc.assert(fc.property(fc.nat(70), steps, follows), { seed: 1, numRuns: 40 });
});

Deno.test("a scene of many objects is cloned, spread and compared as plain data", () => {
  const scene = withObject(sceneOf(100), "g50", { hidden: true }), clone = structuredClone(scene);
  deepEqual(clone, scene);
  deepEqual(Object.keys(scene).sort(), Object.keys(createScene()).sort());
  equal({ ...scene }.objects, scene.objects);
  deepEqual(resolveIds(clone, "ball77"), ["g77"]);
});

Deno.test("a sorted set stays shallow when items come and go in order", () => {
  const order = (a, b) => a - b,
    depthOf = (set) => set ? 1 + Math.max(depthOf(set.left), depthOf(set.right)) : 0;
  let set;
  for (let k = 0; k < 4096; k++) set = withItem(withItem(set, k, order), -k, order);
  for (let k = -4095; k < 3072; k++) set = withoutItem(set, k, order);
  deepEqual(itemsOf(set), Array.from({ length: 1024 }, (_, k) => 3072 + k));
  ok(depthOf(set) <= Math.log(1025) / Math.log(4 / 3));
});

Deno.test("of many handles, a definition reaches its users alone, and the order is kept", () => {
  const names = Array.from({ length: 80 }, (_, k) => `h${79 - k}`);
  const before = names.reduce(
    (scene, name) => addModel(withHandle(scene, "geometry", name, BALL), { ...BALL, name }).scene,
    createScene(),
  );
  const after = withHandle(removeModel(before, "h9"), "geometry", "h7", { ...BALL, radius: 2 });
  const grown = ({ objects }) =>
    objects.filter(({ geom }) => geom.radius === 2).map(({ name }) => name);
  deepEqual([grown(before), grown(after)], [[], ["h7"]]);
  deepEqual(grown(withHandle(before, "geometry", "h9", { ...BALL, radius: 2 })), ["h9"]);
  deepEqual([...structuredClone(after).handles.geometry.keys()], names);
  deepEqual([before, after].map(({ handles }) => handles.geometry.get("h7").radius), [1, 2]);
});
