import * as fc from "npm:fast-check@^5";
import { parseOogl } from "../../../../formats/sync.ts";
import { toBytes } from "../../../../formats/stream/text.ts";
import { bounds } from "../../../../geometry/model/extent.ts";
import { runGcl } from "../../../../scene/gcl/run.ts";
import { Renderer } from "../../../../render/render.ts";
import { drawScene, idAt } from "../../../../scene/draw.ts";
import { sceneGeom } from "../../../../scene/hierarchy.ts";
import { placementOf } from "../../../../scene/ids.ts";
import { addModel } from "../../../../scene/models.ts";
import { createScene } from "../../../../scene/scene.ts";
import { deepEqual, equal, match, ok } from "../../../assert.ts";

const SQUARE = "{ OFF 4 1 0  -1 -1 0  1 -1 0  1 1 0  -1 1 0  4 0 1 2 3\n}";
const PLAIN = "(normalization world none)";
const slide = (x, y, z) => `{ 1 0 0 0  0 1 0 0  0 0 1 0  ${x} ${y} ${z} 1 }`;

async function run(text, scene = createScene({ look: "geomview" })) {
  const errors = [], decoder = new TextDecoder();
  let output = "";
  const result = await runGcl(scene, text, {
    perform(effect) {
      if (effect.type === "error") errors.push(effect.error.message);
      if (effect.type === "print") output += decoder.decode(toBytes(effect.data), { stream: true });
    },
  });
  return { scene: result.scene, output, errors };
}

async function runWell(text, scene) {
  const result = await run(text, scene);
  deepEqual(result.errors, []);
  return result;
}

const saved = async (scene) => (await runWell("(write command - universe)", scene)).output;
const reloaded = async (scene) => (await runWell(await saved(scene))).scene;

Deno.test("merge-ap changes, unsets and keeps keys, and their override marks", async () => {
  const { scene } = await runWell(`(geometry a)
    (merge-ap a { *+edge *linewidth 3 -face material { ka 1 kd 1 } })
    (merge-ap a { linewidth 2 !face material { kd 0 } })`);
  deepEqual(scene.objects[0].appearance, {
    edge: true,
    linewidth: 2,
    overrides: ["edge"],
    material: { ka: 1, kd: 0 },
  });
});

Deno.test("replace-geometry follows a path, and leaves a handle's other uses alone", async () => {
  const { output, errors } = await run(`(hdefine geometry pair { LIST ${SQUARE} ${SQUARE} })
    (geometry a { INST geom : pair }) (geometry b { : pair })
    (replace-geometry a (0 1) { SPHERE 1 5 0 0 }) (replace-geometry a (0 7) { LIST })
    (write bbox - (a b))`);
  deepEqual(output.match(/-?\d+/g).map(Number), [-1, -1, -1, 6, 1, 1, -1, -1, 0, 1, 1, 0]);
  match(errors.join(), /no part \(0 7\)/);
});

Deno.test("a curved space clears placements, normalization and boxes", async () => {
  const { scene } = await runWell(`(geometry a ${SQUARE}) (xform a ${slide(1, 0, 0)})
    (space hyperbolic) (geometry b ${SQUARE})`);
  for (const { placement, normalizer, drawBox } of scene.objects) {
    deepEqual([placement[12], normalizer[0], drawBox], [0, 1, false]);
  }
});

Deno.test("the World's geometry is placed, and has neither aliens nor what is hidden", async () => {
  const { output } = await runWell(`${PLAIN} (geometry a ${SQUARE}) (xform a ${slide(1, 0, 0)})
    (xform world ${slide(0, 0, 2)}) (new-alien b { SPHERE 9 0 0 0 })
    (geometry c1st { SPHERE 9 0 0 0 }) (hide c1st) (write geometry - world)`);
  deepEqual(bounds(parseOogl(output)), { min: [0, -1, 2], max: [2, 1, 2] });
});

Deno.test("each interest gets a pick in its own coordinates, with the path", async () => {
  const { output } = await runWell(`${PLAIN} (window c0 { size 100 100 })
    (geometry a { LIST { LIST } { INST transform ${slide(-2, -1, 0)} geom ${SQUARE} } })
    (xform a ${slide(1, 0, 0)}) (geometry b { SPHERE 1 0 0 0 }) (pickable b no)
    (interest (pick world * * nil nil nil * * nil nil)) (interest (pick self * * nil nil nil nil))
    (interest (pick primitive a * nil nil nil nil)) (interest (pick world b)) (rawpick c0 50 50)`);
  deepEqual(output.split("\n"), [
    '(pick "World" "a" (0 0 0 1) nil nil nil (1 0) 2 nil nil)',
    '(pick "self" "a" (-1 0 0 1) nil nil nil nil 2 nil 0)',
    '(pick "primitive" "a" (1 1 0 1) nil nil nil nil 2 nil 0)',
    "",
  ]);
});

Deno.test("a picked face of a MESH has the number of its first vertex", async () => {
  const { output } = await runWell(`${PLAIN} (window c0 { size 100 100 })
    (geometry a { MESH 3 3  -1 -1 0  0 -1 0  1 -1 0  -1 0 0  0 0 0  1 0 0  -1 1 0  0 1 0  1 1 0 })
    (interest (pick world * nil nil nil nil nil nil nil *))
    (rawpick c0 30 30) (rawpick c0 70 30) (rawpick c0 30 70) (rawpick c0 70 70)`);
  deepEqual(output.match(/\d+(?=\))/g), ["0", "1", "3", "4"]);
});

Deno.test("handles that use handles survive one progn, and so a saved scene", async () => {
  const ball = (radius) => `(read geometry { define ball SPHERE ${radius} 0 0 0 })`;
  const uses = `(read transform { define move ${slide(5, 0, 0).replace(/[{}]/g, "")} })
    (read geometry { define moved INST transform : move geom : ball })`;
  const outer = "(read geometry { define outer LIST { : moved } }) (geometry a { : outer })";
  const { output: saved } = await runWell(`${ball(1)} ${uses} ${outer} (write command - universe)`);
  for (
    const [text, radius] of [
      [`(progn ${ball(1)} ${uses} ${outer})`, 1],
      [`(progn ${ball(1)} ${uses} ${ball(2)} ${outer})`, 2],
      [`${ball(3)} (progn ${uses} ${ball(2)} ${outer})`, 2],
      [saved, 1],
      [saved + ball(2), 2],
    ]
  ) {
    const { output } = await runWell(`${text} (write geometry - a self)`);
    const expected = { min: [5 - radius, -radius, -radius], max: [5 + radius, radius, radius] };
    deepEqual(bounds(parseOogl(output)), expected, text);
  }
  equal((await runWell(`${saved} (write command - universe)`)).output, saved);
});

Deno.test("a named texture or material serves later commands, and a saved scene", async () => {
  const made = `(geometry a { appearance { texture { define wood clamp st }
      material { define red diffuse 1 0 0 } } ${SQUARE} })
    (geometry b { appearance { texture { : wood } material { : red } } ${SQUARE} })`;
  const { output: saved } = await runWell(`${made} (write command - universe)`);
  for (const text of [made, saved]) {
    const { appearance } = parseOogl((await runWell(`${text} (write geometry - b self)`)).output);
    deepEqual([appearance.texture.clamp, appearance.material.diffuse], ["st", [1, 0, 0]]);
  }
});

Deno.test("an appearance builds on one that the same command has defined", async () => {
  const text = `(read appearance { define look +edge })
    (geometry a { appearance { : look linewidth 3 } ${SQUARE} }) (write geometry - a self)`;
  equal((await runWell(`(progn ${text})`)).output, (await runWell(text)).output);
});

Deno.test("write-comments gives the comments along a path", async () => {
  const { output } = await runWell(`(geometry a { LIST
    { LIST { COMMENT one T {x} } ${SQUARE} } { LIST { COMMENT two T {y} } ${SQUARE} } })
    (write-comments - a (1 1))`);
  equal(output.replace(/\s+/g, " "), "( { COMMENT two T {y} } ) ");
});

Deno.test("saved objects go on following their handles", async () => {
  const { scene } = await runWell(`(geometry a { INST transform : place geom : shape })
    (hdefine geometry shape ${SQUARE}) (geometry b { : shape })`);
  equal((await saved(scene)).match(/OFF/g).length, 1);
  const change = `(hdefine geometry shape { SPHERE 2 0 0 0 }) (hdefine transform place ${
    slide(1, 0, 0)
  })`;
  const { objects } = (await runWell(change, await reloaded(scene))).scene;
  deepEqual(objects.map(({ geom }) => bounds(geom).max[0]), [3, 2]);
});

Deno.test("different shapes of one name stay different when saved", async () => {
  const ball = (radius) => ({ kind: "sphere", name: "ball", radius, center: [0, 0, 0] });
  const { scene } = addModel(addModel(createScene(), ball(1)).scene, ball(2));
  deepEqual((await reloaded(scene)).objects.map(({ geom }) => geom.radius), [1, 2]);
});

Deno.test("the first version of a saved scene loads", async () => {
  const { scene } = await runWell(`# oogl scene, version 1
    (progn (scene-look own) (set-option "render.edges" "true") (space euclidean)
      (override-appearance appearance { +normal }) (ap-override off)
      (new-geometry "[g4]" { BBOX 0 0 0 0 0 4 }) (normalization "[g4]" each)
      (normalization "[g4]" keep) (geometry "[g4]" ${SQUARE})
      (hide "[g4]" yes) (object-source "[g4]" "a.off") (ui-target "[g4]") (name-object "[g4]" "a"))`);
  const [{ name, hidden, source, normalizer }] = scene.objects;
  deepEqual([name, hidden, source, normalizer[0]], ["a", true, "a.off", 0.5]);
  deepEqual([scene.look, scene.options, scene.target], ["own", { "render.edges": true }, "g1"]);
});

/** A scene without its ids, which saving does not keep, and without keys that say nothing. */
function essence(scene) {
  const things = [scene.world, ...scene.objects, ...scene.cameras];
  const nameOf = (id) => things.find((thing) => thing.id === id)?.name;
  const text = JSON.stringify(scene, (key, value) => {
    if (["id", "target", "targetGeom", "targetCamera", "center", "focus"].includes(key)) {
      if (typeof value === "string") return nameOf(value);
    }
    return value instanceof Map ? Object.fromEntries(value) : value;
  });
  return JSON.parse(text);
}

Deno.test("any scene that commands build is the same after saving and loading", async () => {
  const names = ['"a"', '"b c"', '"\\") (exit) (\\""', '"{é\\\\\\n#"', '"[g1]"', '"12"', '"nil"'];
  const name = fc.constantFrom(...names),
    number = fc.integer({ min: -9, max: 9 }).map((n) => n / 7);
  const id = fc.constantFrom("g1", "g2", "allgeoms", "world"), camera = fc.constantFrom("c0", "c1");
  const matrix = fc.tuple(number, number, number).map((v) => slide(...v));
  const shape = fc.oneof(
    fc.constantFrom(SQUARE, "{ : shape }", "{ INST transform : place geom { : shape } }"),
    number.map((x) => `{ SPHERE 2 ${x} 0 0 }`),
  );
  const look = fc.constantFrom(
    "{ +edge *linewidth 2 }",
    "{ material { *diffuse 1 0 0 } }",
    "{ lighting { light { color 1 0 0 position 1 0 0 0 } } }",
  );
  const call = (...parts) =>
    fc.tuple(...parts.map((p) => typeof p === "string" ? fc.constantFrom(...p.split("|")) : p))
      .map((words) => `(${words.join(" ")})`);
  const step = fc.oneof(
    call("geometry|new-geometry|new-alien", name, shape),
    call("geometry", "g1", shape),
    call("copy|name-object", "g1|g2|c0", name),
    call("delete|hide|evert|ui-target|ui-center", id),
    call("pickable|bbox-draw", id, "yes|no"),
    call("bbox-color", id, number, "0 1"),
    call("xform", fc.oneof(id, camera), matrix),
    call("normalization", id, "none|each|all|keep"),
    call("merge-ap", id, look),
    call("merge-baseap|override-appearance", look),
    call("hdefine geometry shape", `${SQUARE}|{ SPHERE 3 0 0 0 }`),
    call("hdefine transform place", matrix),
    call("space", "euclidean|hyperbolic|spherical"),
    call("new-camera", name),
    call("winenter|ui-target|camera-draw|hsphere-draw", camera),
    call("window", "c0|c1|default", "{ size 30 20 }|{ position 5 24 5 44 }"),
    call("hmodel", camera, "conformal|projective"),
    call("stereowin", camera, "horizontal 2|colored"),
    call("zoom|lines-closer", camera, "2"),
    call("backcolor", camera, "1 0 .5"),
    call("merge camera", camera, "{ perspective 0 }|{ bgcolor 0 0 1 .5 }"),
    call("scene-look own|ap-override off|set-option render.edges yes|dimension 4"),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 30 }), async (steps) => {
      const { scene } = await run(`(geometry first ${SQUARE}) ${steps.join("\n")}`);
      ok((await saved(scene)).startsWith("# oogl scene, version 1\n(progn\n"));
      deepEqual(essence(await reloaded(scene)), essence(scene));
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("a camera's own geometry follows handles, is saved, and can be given up", async () => {
  const { scene } = await runWell(`(geometry a ${SQUARE}) (new-camera other) (scene c0 { : h })
    (hdefine geometry h { SPHERE 0.5 0 0 0 })`);
  const renderer = new Renderer();
  const seen = (now, id) => idAt(drawScene(now, id, renderer, { size: [9, 9], picks: true }), 4, 4);
  deepEqual([seen(scene, "c0"), seen(scene, "c1")], ["c0", "g1"]);
  const later = await runWell("(hdefine geometry h { SPHERE 2 0 0 0 })", await reloaded(scene));
  deepEqual([...bounds(sceneGeom(later.scene, "c0")).max], [2, 2, 2]);
  equal(seen((await runWell("(scene c0)", scene)).scene, "c0"), "g1");
});

Deno.test("xform-set follows a handle, also once saved, until another motion", async () => {
  for (const id of ["g0", "g1", "c0"]) {
    const start = await runWell(`(geometry a ${SQUARE}) (xform-set ${id} : h)`);
    const x = async (text, scene) => placementOf((await runWell(text, scene)).scene, id)[12];
    const define = `(read transform { define h ${slide(2, 0, 0).slice(1)})`;
    equal(await x(define, start.scene), 2);
    const { scene } = await runWell(define, start.scene);
    equal(await x(`(hdefine transform h ${slide(3, 0, 0)})`, await reloaded(scene)), 3);
    equal(await x(`(xform-set ${id} ${slide(5, 0, 0)}) ${define}`, scene), 5);
  }
});

Deno.test("a handle inside other handles follows, whenever each was defined", async () => {
  const { scene } = await runWell(
    `(hdefine geometry x ${SQUARE}) (hdefine geometry a { LIST { : b } })
    (hdefine geometry b { INST transform : t geom { : c } }) (hdefine geometry c { SPHERE 1 0 0 0 })
    (hdefine transform t ${slide(4, 0, 0)})`,
  );
  deepEqual([...bounds(scene.handles.geometry.get("a")).max], [5, 1, 1]);
});

Deno.test("a scene saved as version 1 loads", async () => {
  const text = await Deno.readTextFile(new URL("../scene_version_1.gcl", import.meta.url));
  const { scene } = await runWell(text), [ball, tile] = scene.objects;
  deepEqual([scene.look, scene.options["render.edges"], scene.target], ["own", true, tile.id]);
  deepEqual([ball.name, ball.hidden, ball.source, ball.geom.radius], ["ball", true, "b.off", 2]);
  deepEqual([tile.placementHandle, tile.placement[12], tile.appearance.edge], ["place", 3, true]);
  deepEqual(scene.cameras.map(({ name, stereo }) => `${name} ${stereo}`), [
    "Camera no",
    "side colored",
  ]);
  deepEqual([scene.cameras[1].content.radius, scene.overrideAppearance.linewidth], [2, 4]);
});

// What these expect of allgeoms, allcams and default is what Geomview 1.9.5 writes.
Deno.test("a setting given to allgeoms holds for later objects, as one given to the World", async () => {
  const settings = (id) =>
    `(normalization ${id} none) (bbox-draw ${id} no) (bbox-color ${id} 1 0 0) (dice ${id} 3)
    (evert ${id} no) (merge-ap ${id} { +edge }) (geometry a ${SQUARE})`;
  const { scene } = await runWell(settings("World")), [a] = scene.objects;
  deepEqual([a.normalization, a.drawBox, a.boxColor], ["none", false, [1, 0, 0]]);
  for (const id of ["allgeoms", "g*"]) deepEqual((await runWell(settings(id))).scene, scene);
  const both = await runWell(`(geometry a) (normalization allgeoms keep) (geometry b)`);
  deepEqual(both.scene.objects.map(({ normalization }) => normalization), ["keep", "keep"]);
});

Deno.test("allgeoms moves as the World, but xform reaches its members too", async () => {
  const start = `${PLAIN} (geometry a ${SQUARE}) (new-alien x ${SQUARE})`;
  for (
    const [text, entry, expected] of [
      ["(transform allgeoms self self translate 1 0 0)", 12, [1, 0, 0]],
      ["(transform-set allgeoms universe universe translate 1 0 0)", 12, [1, 0, 0]],
      ["(scale allgeoms 2)", 0, [2, 1, 1]],
      [`(xform allgeoms ${slide(1, 0, 0)})`, 12, [1, 1, 0]],
      [`(xform-set allgeoms ${slide(1, 0, 0)})`, 12, [1, 1, 0]],
      [`(xform-set allgeoms ${slide(1, 0, 0)}) (new-center allgeoms)`, 12, [0, 0, 0]],
    ]
  ) {
    const { scene } = await runWell(start + text);
    deepEqual(["g0", "g1", "g2"].map((id) => placementOf(scene, id)[entry]), expected, text);
  }
});

Deno.test("a new camera follows default and the colour of allcams, unless it is given whole", async () => {
  const { scene } = await runWell(`(xform-set default ${slide(0, 0, 9)}) (backcolor allcams 0 1 0)
    (new-camera a) (camera b { fov 30 })`);
  deepEqual(["c1", "c2"].map((id) => placementOf(scene, id)[14]), [9, 3]);
  for (const { camera } of scene.cameras) deepEqual(camera.background, [0, 1, 0]);
});

Deno.test("a scene loads again whole, however its camera became singular", async () => {
  const flat = "{ 0 0 0 0  0 1 0 0  0 0 1 0  0 0 3 1 }";
  for (
    const text of [
      `(xform-set c0 ${flat})`,
      `(xform default ${flat})`,
      `(xform-set c0 : h) (hdefine transform h ${flat})`,
      "(space hyperbolic) (transform c0 self self translate 0 0 25)",
    ]
  ) {
    const { scene } = await runWell(`${text} (geometry a ${SQUARE})`);
    equal(await saved(await reloaded(scene)), await saved(scene), text);
  }
});

Deno.test("a handle cannot give a camera or an object what would not load again", async () => {
  for (
    const text of [
      "(camera c0 { define k fov 30 }) (hdefine camera k { near 1 far 1 })",
      "(camera c0 { define k fov 30 }) (hdefine camera k { fov 200 })",
      `(xform-set c0 : h) (hdefine transform h ${slide("1e999", 0, 0)})`,
      `(geometry a) (xform-set a : h) (hdefine transform h ${slide("1e999", 0, 0)})`,
    ]
  ) {
    const { scene, errors } = await run(text);
    equal(errors.length, 1, text);
    await reloaded(scene);
  }
});
