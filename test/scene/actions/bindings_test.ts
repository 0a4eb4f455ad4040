import * as fc from "npm:fast-check@^5";
import { readConfig } from "../../../cli/args/config.ts";
import {
  createActions,
  parseAction,
  runAction,
  VIEWER_ACTIONS,
} from "../../../scene/actions/actions.ts";
import {
  cheatSheet,
  createBindings,
  NO_KEYS,
  pendingKeys,
  PRESETS,
  pressKey,
} from "../../../scene/actions/bindings.ts";
import { addModel } from "../../../scene/models.ts";
import { createScene } from "../../../scene/scene.ts";
import { deepEqual, equal, match, ok, rejects } from "../../assert.ts";

function typed(bindings, keys) {
  let state = NO_KEYS;
  const calls = [];
  for (const key of keys) {
    const result = pressKey(bindings, state, key);
    state = result.state;
    if (result.call) calls.push(result.call);
  }
  return { state, calls };
}

const calls = (keys, bindings = PRESETS.geomview) => typed(bindings, keys).calls;

async function configured(section, lower) {
  const path = Deno.makeTempFileSync({ suffix: ".json" });
  try {
    Deno.writeTextFileSync(path, `{"bindings":\n${section}}`);
    return (await readConfig(path, "info", {}, lower))[0].bindings;
  } finally {
    Deno.removeSync(path);
  }
}

Deno.test("Geomview's shortcuts take a number and a target", () => {
  const expected = {
    "ae": "appearance.edges",
    "1as": "appearance.shading 1",
    "0.5vn": "camera.near 0.5",
    "-.05vf": "camera.far -.05",
    "g4af": "appearance.faces @g4",
    "g12p": "target.set @g12",
    "gae": "appearance.edges @world",
    "g*2as": "appearance.shading 2 @g*",
    "g1 2as": "appearance.shading 2 @g1",
    "30c1vv": "camera.fov 30 @c1",
    "g3a^ae": "appearance.edges",
  };
  for (const [keys, call] of Object.entries(expected)) deepEqual(calls(keys), [parseAction(call)]);
  equal(pendingKeys(typed(PRESETS.geomview, "g1 0.5v").state), "g1 0.5 v");
});

Deno.test("arrows stay in the last mode of motion", () => {
  deepEqual(
    calls(["t", "left", "left", "o", "left", "left"]).map(({ name }) => name),
    ["object.translate", "object.translate", "camera.orbit", "camera.orbit"],
  );
});

Deno.test("every binding of a preset can be typed, and what it names can be done", () => {
  const ball = { kind: "sphere", radius: 0.5, center: [0, 0, 0] }, actions = createActions();
  const { scene } = addModel(createScene(), ball);
  for (const preset of Object.values(PRESETS)) {
    for (const [keys, action] of Object.entries(preset.keys)) {
      const call = parseAction(action);
      deepEqual(calls(keys.split(" "), preset), [call]);
      if (!VIEWER_ACTIONS.has(call.name)) runAction(scene, call, { actions });
    }
  }
});

Deno.test("whatever was typed, escape cancels it", async () => {
  const key = fc.oneof(fc.constantFrom(..."agcv1.-* ", "left"), fc.string({ maxLength: 3 }));
  await fc.assert(
    fc.property(fc.array(key), (keys) => {
      deepEqual(calls([...keys, "Escape", "a", "e"]).at(-1), { name: "appearance.edges" });
    }),
    { seed: 1 },
  );
});

Deno.test("a binding replaces those that it begins, however its keys are spelt", () => {
  const keys = { "a": "camera.fit", "Ctrl+S": null, "Shift+x": "viewer.quit", "v": null };
  deepEqual(
    calls(["a", "Ctrl+s", "X", "v", "n"], createBindings({ preset: "geomview", keys })),
    [{ name: "camera.fit" }, { name: "viewer.quit" }],
  );
});

Deno.test("the cheat sheet fits a small terminal and follows the bindings", () => {
  for (const preset of Object.values(PRESETS)) {
    const lines = cheatSheet(preset), words = (text) => text.split(/\s+/).filter(Boolean).sort();
    ok(lines.length <= 23 && lines.every(({ length }) => length <= 80));
    deepEqual(words(lines.join(" ")), words(cheatSheet(preset, { width: 500 }).join(" ")));
  }
  const sheet = cheatSheet(createBindings({ keys: { "q": null, "x y": "viewer.quit" } }), {
    width: 40,
  });
  match(sheet.join("\n"), / xy +quit$/m);
});

Deno.test("a configuration picks a preset, and changes what earlier files left", async () => {
  const first = await configured(
    `{"keys": {"x": "camera.zoom 2", "a e": null}, "preset": "geomview"}`,
  );
  const second = await configured(`{"keys": {"y": "viewer.quit"}}`, first);
  deepEqual(
    calls("xaeafy", second),
    ["camera.zoom 2", "appearance.faces", "viewer.quit"].map(parseAction),
  );
});

Deno.test("a fault in the bindings is reported at its place", async () => {
  const faults = {
    '{"preset": "geomveiw"}': /:2:12: .*did you mean "geomview"/,
    '{"keys": {"lfet": "camera.fit"}}': /:2:11: .*did you mean "left"/,
    '{"keys": {"ae": "camera.fit"}}': /:2:11: .*spaces between/,
    '{"keys": {"x": "camera.fti"}}': /:2:16: .*did you mean "camera.fit"/,
    '{"keys": {"x": "camera.zoom"}}': /:2:16: .*needs an argument/,
    '{"keys": {"x": 3}}': /:2:16: expected an action/,
    '{"keys": {"x": "camera.fit", "x y": "camera.fit"}}': /:2:30: .*one begins the other/,
    '{"key": {}}': /:2:2: .*did you mean "keys"/,
  };
  for (const [text, message] of Object.entries(faults)) await rejects(configured(text), message);
});
