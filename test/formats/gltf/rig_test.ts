// deno-lint-ignore-file no-explicit-any
import * as fc from "npm:fast-check@^5";
import validator from "npm:gltf-validator@2.0.0-dev.3.10";
import * as three from "npm:three@0.180.0";
import { GLTFLoader } from "npm:three@0.180.0/addons/loaders/GLTFLoader.js";
import { read, readSeries, write } from "../../../formats/mod.ts";
import { withNormals } from "../../../geometry/mesh/with_normals.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { mapShapes } from "../../../geometry/model/hierarchy.ts";
import { applyMatrix } from "../../../geometry/transform/apply_matrix.ts";
import { compose, rotation, scaling, translation } from "../../../geometry/transform/motions.ts";
import { transform } from "../../../geometry/transform/transform.ts";
import { deepEqual, equal, match, ok, rejects } from "../../assert.ts";
import { character, CORNERS, glb, jsonOf, moving } from "./rigs.ts";

const posed = async (bytes: Uint8Array, options = {}): Promise<any> =>
  flatten(await read(bytes, options));

function near(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-6) {
  equal(actual.length, expected.length);
  const at = Array.from(actual).findIndex((x, i) => !(Math.abs(x - expected[i]) <= tolerance));
  ok(at < 0, `${actual[at]} is not ${expected[at]}, at ${at}`);
}

/** A GLB that the validator has passed, and the warnings given. */
async function written(geom: any) {
  const warnings: string[] = [];
  const bytes = await write(geom, { format: "glb", onWarning: (it) => warnings.push(it.message) });
  const { issues } = await validator.validateBytes(bytes);
  deepEqual(issues.messages.filter(({ severity }: any) => severity === 0), []);
  return { bytes, warnings, json: jsonOf(bytes) };
}

/** Each coordinate of all vertices, sorted, so that the order of meshes does not matter. */
const sorted = (positions: ArrayLike<number>) =>
  [0, 1, 2].flatMap((k) =>
    Array.from(positions).filter((_, i) => i % 3 === k).sort((a, b) => a - b)
  );

async function posedByThree(bytes: Uint8Array, animation: string, time?: number) {
  const { warn } = console;
  console.warn = () => {}; // It would like the bounds of each accessor.
  const { scene, animations } = await new GLTFLoader().parseAsync(bytes.slice().buffer, "")
    .finally(() => console.warn = warn);
  if (time !== undefined) {
    const mixer = new three.AnimationMixer(scene);
    mixer.clipAction(animations.find(({ name }: any) => name === animation)).play();
    mixer.setTime(time);
  }
  scene.updateMatrixWorld(true);
  const positions: number[] = [];
  scene.traverse((mesh: any) => {
    for (let i = 0; mesh.isMesh && i < mesh.geometry.attributes.position.count; i++) {
      positions.push(
        ...mesh.getVertexPosition(i, new three.Vector3()).applyMatrix4(mesh.matrixWorld),
      );
    }
  });
  return sorted(positions);
}

const seeds = fc.integer({ min: 1, max: 1e9 });
const moments = fc.record({
  time: fc.option(fc.integer({ min: 0, max: 199 }).map((n) => n / 100), { nil: undefined }),
  animation: fc.constantFrom("walk", "wave"),
});

Deno.test("poses are those of three.js, before a round trip and after it", async () => {
  await fc.assert(
    fc.asyncProperty(seeds, moments, async (seed, moment) => {
      const bytes = character(seed), { animation, time } = moment;
      const expected = await posedByThree(bytes, animation, time);
      near(sorted((await posed(bytes, moment)).positions), expected, 1e-4);
      const copy = await written(await read(bytes));
      deepEqual(copy.warnings, []);
      near(await posedByThree(copy.bytes, animation, time), expected, 1e-4);
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("transform() moves every pose, with its normals, under shear and mirrors too", async () => {
  const sides = fc.constantFrom(1, 2.5, -1, -0.5), angle = fc.constantFrom(0, 30, 90, 217);
  await fc.assert(
    fc.asyncProperty(
      seeds,
      moments,
      fc.tuple(sides, sides, sides),
      angle,
      async (seed, moment, size, turn) => {
        const m = compose(rotation([1, 2, 3], turn), scaling(size), translation([5, 0, -1]));
        const bytes = character(seed), copy = await written(transform(await read(bytes), m));
        deepEqual(copy.warnings, []);
        const expected: any = applyMatrix(await posed(bytes, moment), m),
          actual = await posed(copy.bytes, moment);
        near(sorted(actual.positions), sorted(expected.positions), 1e-4);
        near(sorted(actual.normals), sorted(expected.normals), 1e-3);
      },
    ),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("a round trip keeps the tree, with its names, extras, weights, camera and light", async () => {
  const bytes = character(3), { json } = await written(await read(bytes));
  const tree = (file: any, index: number): any => {
    const { name, extras, children = [], mesh, skin, camera, extensions, weights } =
      file.nodes[index];
    const { primitives, ...labels } = file.meshes[mesh] ?? {};
    const own = {
      name,
      extras,
      skin,
      camera,
      extensions,
      weights,
      labels,
      parts: primitives?.length,
    };
    return [own, children.map((child: number) => tree(file, child))];
  };
  const outline = (file: any) => [
    file.scenes[0].nodes.map((node: number) => tree(file, node)),
    file.skins.map(({ name, extras, joints, skeleton }: any) => [
      name,
      extras,
      [skeleton, ...joints].map((joint) => file.nodes[joint].name),
    ]),
    file.animations.map((
      { name, extras, samplers }: any,
    ) => [name, extras, samplers.map((it: any) => it.interpolation)]),
  ];
  deepEqual(outline(json), outline(jsonOf(bytes)));
  equal(json.accessors[json.meshes[0].primitives[0].targets[1].POSITION].sparse.count, 4);
});

Deno.test("the three interpolations are the specification's", async () => {
  const xAt = async (bytes: Uint8Array, time: number) =>
    (await posed(bytes, { time })).positions[0];
  const keys = [[1, 0, 0], [9, 0, 0], [5, 0, 0]];
  const step = moving("translation", "STEP", [0.1, 0.3, 2], keys);
  deepEqual(await Promise.all([0, 0.29, 0.3, 2].map((time) => xAt(step, time))), [1, 1, 9, 5]);
  equal(await xAt(moving("translation", "LINEAR", [1, 3, 4], keys), 1.5), 3);
  // x = t³ from 1 to 3, where its slopes are 3 and 27.
  const cubic = moving(
    "translation",
    "CUBICSPLINE",
    [1, 3],
    [0, 1, 3, 27, 27, 0].map((x) => [x, 0, 0]),
  );
  near([await xAt(cubic, 2.5)], [2.5 ** 3]);
  // The negative of a turn by 120°, which is still the short way round.
  const turn = moving("rotation", "LINEAR", [0, 4], [[0, 0, 0, 1], [0, 0, -Math.sqrt(0.75), -0.5]]);
  near((await posed(turn, { time: 1 })).positions.slice(3, 6), [Math.sqrt(0.75), 0.5, 0]);
});

/** A triangle whose vertices hang alike on all `joints`. */
const hung = (joints: any[], indices = joints.map((_, j) => j), more = {}) =>
  glb((put) => {
    const thrice = (item: number[]) => [item, item, item].flat();
    const attributes: any = {
      POSITION: put(CORNERS, 3),
      NORMAL: put(thrice([0.6, 0, 0.8]), 3),
      TANGENT: put(thrice([0.8, 0, -0.6, 1]), 4),
    };
    for (let set = 0; 4 * set < indices.length; set++) {
      const four = [0, 1, 2, 3].map((k) => indices[4 * set + k]);
      attributes[`JOINTS_${set}`] = put(Uint16Array.from(thrice(four)), 4);
      const weights = Uint8Array.from(thrice(four.map((joint) => joint === undefined ? 0 : 40)));
      attributes[`WEIGHTS_${set}`] = put(weights, 4, { normalized: true });
    }
    return {
      meshes: [{ primitives: [{ attributes }] }],
      nodes: [{ mesh: 0, skin: 0 }, ...joints],
      skins: [{ joints: joints.map((_, j) => j + 1), ...more }],
    };
  });

Deno.test("six joints with no common root and weights short of 1 give their mean", async () => {
  const bytes = hung([0, 1, 2, 3, 4, 8].map((z) => ({ translation: [0, 0, z] })));
  const copy = await written(await read(bytes));
  equal(copy.json.skins[0].joints.length, 6);
  for (const file of [bytes, copy.bytes]) {
    near((await posed(file)).positions, [0, 0, 3, 1, 0, 3, 0, 1, 3]);
  }
});

Deno.test("normals and tangents follow a joint that stretches and mirrors", async () => {
  const bytes = hung([{ scale: [-3, 1, 4] }]), length = Math.hypot(0.2, 0.2);
  for (const file of [bytes, (await written(await read(bytes))).bytes]) {
    const { normals, tangents, faces } = await posed(file);
    near(normals.slice(0, 3), [-0.2 / length, 0, 0.2 / length]);
    near(tangents.slice(0, 4), [-Math.SQRT1_2, 0, -Math.SQRT1_2, -1]);
    deepEqual([...faces.indices], [0, 2, 1]);
  }
});

Deno.test("a chain of 500 joints is read and written, and a joint scaled to nothing keeps its mesh", async () => {
  const link = (j: number) => ({ translation: [0, 0, 1], ...j < 499 && { children: [j + 2] } });
  const chain = await written(
    await read(hung(Array.from({ length: 500 }, (_, j) => link(j)), [499])),
  );
  equal((await posed(chain.bytes)).positions[2], 500);
  const hidden = await written(await read(hung([{ scale: [0, 0, 0] }])));
  const { POSITION } = hidden.json.meshes[0].primitives[0].attributes;
  deepEqual([hidden.warnings, hidden.json.accessors[POSITION].max], [[], [1, 1, 0]]);
});

Deno.test("a file is a series of its keyframes, of the animation that is chosen", async () => {
  const bytes = character(5),
    warnings: string[] = [],
    onWarning = (it: any) => warnings.push(it.message);
  const series = await readSeries(bytes, { onWarning });
  deepEqual([series.continuous, series.times.length, series.times[0], series.times.at(-1)], [
    true,
    8,
    0.25,
    2,
  ]);
  deepEqual(flatten(await series.at(1)), await posed(bytes, { time: 1, animation: "walk" }));
  deepEqual(flatten(await series.at()), await posed(bytes));
  await series.at(0);
  equal(warnings.length, 1);
  match(warnings[0], /first of the animations 1 "walk", 2 "wave"/);
  await rejects(
    () => series.at(2.5),
    /the time 2.5 is outside the animation, which runs from 0 to 2/,
  );
  await rejects(
    () => read(bytes, { animation: "run" }),
    /no animation "run"; the input has 1 "walk"/,
  );
  const { json } = await written(await read(bytes, { animation: 2 }));
  deepEqual(json.animations.map(({ name }: any) => name), ["wave"]);
  const still = await written(await read(bytes, { time: 1 }));
  deepEqual([still.json.skins, still.json.animations, still.warnings], [undefined, undefined, []]);
});

Deno.test("a pointer to a node's pose plays, and any other is named", async () => {
  const point = (pointer: string) => ({
    path: "pointer",
    extensions: { KHR_animation_pointer: { pointer } },
  });
  const bytes = character(5, ({ animations: [walk] }) => {
    walk.channels[0].target = point("/nodes/1/rotation");
    walk.channels.push({
      sampler: 3,
      target: point("/extensions/KHR_lights_punctual/lights/0/color"),
    });
  });
  const warnings: string[] = [], moment = { time: 1, animation: 1 };
  const mesh = await posed(bytes, { ...moment, onWarning: (it: any) => warnings.push(it.message) });
  deepEqual(mesh, await posed(character(5), moment));
  deepEqual(warnings, [
    "left out of the scene: animations of other things than poses and materials",
  ]);
});

Deno.test("a rig outlasts new normals; moved vertices are written as they are, with one warning", async () => {
  const bytes = character(7, ({ meshes }) => meshes[2].weights = [0.3, 0]),
    geom = await read(bytes),
    moment = { time: 1.5, animation: 1 };
  const smooth = withNormals(geom), copy = await written(smooth), again = await posed(copy.bytes);
  deepEqual(copy.warnings.filter((text) => /fits/.test(text)), []);
  near(sorted(again.normals), sorted(flatten(smooth).normals!), 1e-3);
  near((await posed(copy.bytes, moment)).positions, (await posed(bytes, moment)).positions, 1e-5);
  const bent = mapShapes(geom, (mesh: any) => applyMatrix(mesh, scaling(1.01))),
    baked = await written(bent);
  deepEqual(baked.warnings, ["left out what no longer fits the geometry: morph targets, skins"]);
  near(sorted((await posed(baked.bytes)).positions), sorted(flatten(bent).positions), 1e-4);
});

Deno.test("other formats, and a perspective map, say what stops moving", async () => {
  const geom = await read(character(7));
  for (const format of ["stl", "obj", "oogl", "3mf"]) {
    const warnings: string[] = [];
    await write(geom, { format, onWarning: (it) => warnings.push(it.message) });
    match(warnings.join(), /skins, morph targets, animations/);
  }
  const { warnings } = await written(
    transform(geom, [1, 0, 0, 0.01, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]),
  );
  match(warnings.join(), /no longer fits the geometry: skins, morph targets, animations/);
});

Deno.test("GPU instances stay instances, and two copies of a rig both move", async () => {
  const bytes = glb((put) => {
    const attributes = {
      TRANSLATION: put([[0, 0, 1], [0, 0, 2], [0, 0, 3]], 3),
      ROTATION: put(Int16Array.of(0, 0, 0, 32767, 0, 0, 32767, 0, 0, 0, 0, 32767), 4, {
        normalized: true,
      }),
      SCALE: put([[1, 1, 1], [2, -3, 1], [4, 5, 0]], 3),
    };
    return {
      meshes: [{ primitives: [{ attributes: { POSITION: put(CORNERS, 3) } }] }],
      nodes: [{
        mesh: 0,
        translation: [0, 0, 10],
        extensions: { EXT_mesh_gpu_instancing: { attributes } },
      }],
    };
  });
  const copy = await written(await read(bytes));
  equal(copy.json.nodes.length, 1);
  const expected = [[1, 1, 11], [-2, 3, 12], [4, 5, 13]].flatMap((
    [x, y, z],
  ) => [0, 0, z, x, 0, z, 0, y, z]);
  near((await posed(copy.bytes)).positions, expected);
  const geom = await read(character(9)),
    twins = await written({ kind: "list", items: [geom, geom] });
  const moment = { time: 1, animation: "all" },
    one = [...(await posed(character(9), moment)).positions];
  near(
    (await posed(twins.bytes, moment)).positions.toSorted(),
    Float64Array.from([...one, ...one]).sort(),
    1e-5,
  );
});

Deno.test("a bad rig is an error that gives its place", async () => {
  const changed = (change: (json: any) => unknown) => character(1, change);
  const still = [[0, 0, 0], [0, 0, 0]];
  const cases: [Uint8Array, RegExp][] = [
    [
      hung([{}, {}], [0, 2]),
      /meshes\[0\] has the joint 2 at vertex 0, but skins\[0\] has 2 joints/,
    ],
    [hung([{}], [0], { joints: [7] }), /skins\[0\].joints refers to nodes\[7\]/],
    [
      changed((json) => json.skins[0].joints.push(0)),
      /has 5 joints, but .* has 4 inverse bind matrices/,
    ],
    [changed((json) => json.nodes[5].skin = 1), /nodes\[5\].skin refers to skins\[1\]/],
    [
      changed((json) => delete json.meshes[1].primitives[0].attributes.WEIGHTS_0),
      /WEIGHTS_0 is missing/,
    ],
    [changed((json) => json.animations[1].channels[0].sampler = 9), /refers to samplers\[9\]/],
    [moving("scale", "SMOOTH", [0, 1], still), /unknown interpolation "SMOOTH"/],
    [moving("scale", "LINEAR", [1, 0], still), /times that must rise, but has 0 after 1/],
    [moving("scale", "CUBICSPLINE", [0, 1], still), /needs 6 values for its 2 keyframes/],
    [moving("rotation", "LINEAR", [0, 1], still), /is VEC3, where 4 numbers/],
    [moving("scale", "LINEAR", [0, 1], [[1, 1, 1], [1, NaN, 1]]), /has NaN at item 1/],
  ];
  for (const [bytes, message] of cases) await rejects(() => read(bytes), message);
});
