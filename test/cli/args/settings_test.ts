import { parseArguments } from "../../../cli/args/arguments.ts";
import { configuredFlags } from "../../../cli/args/settings.ts";
import { deepEqual, equal, match, rejects } from "../../assert.ts";
import { inTempDir, oogl } from "../../support.ts";

/** The flags of a command line under a configuration, with its folder written as DIR. */
function flagsUnder(config, ...args) {
  return inTempDir(async (folder) => {
    const text = typeof config === "string" ? config : JSON.stringify(config);
    await Deno.writeTextFile(`${folder}/c.json`, text);
    const invocation = await parseArguments([...args, "--config", `${folder}/c.json`]);
    return JSON.parse(JSON.stringify(await configuredFlags(invocation)).replaceAll(folder, "DIR"));
  });
}

Deno.test("a flag beats --set, which beats the command's section, which beats the rest", async () => {
  const config = {
    options: { geometry: { dice: 3 } },
    commands: { info: { options: { "geometry.dice": "4" } } },
  };
  const dice = async (...args) => (await flagsUnder(config, ...args)).dice;
  equal(await dice("convert"), 3);
  equal(await dice("info"), 4);
  equal(await dice("info", "--set", "geometry.dice=5"), 5);
  equal(await dice("info", "--dice", "6", "--set=geometry.dice=5"), 6);
});

Deno.test("limits merge, and paths start from the file's folder", async () => {
  const text = '\uFEFF{"options": {"limits.depth": 3, "limits.bytes": 9}, // c\n' +
    '"flags": {"load-path": ["a/../b"], "seed": 1},}';
  const flags = await flagsUnder(text, "info", "--limit", "depth=5");
  deepEqual(Object.assign({}, ...flags.limit), { depth: 5, bytes: 9 });
  deepEqual([flags.loadPath, flags.seed], [["DIR/b"], undefined]);
});

Deno.test("a default gives way to what contradicts it", async () => {
  const config = { flags: { binary: true, to: "stl", translate: [1, 2, 3] } };
  equal((await flagsUnder(config, "convert", "--ascii")).binary, undefined);
  equal((await flagsUnder(config, "convert", "a.off")).to, "stl");
  equal((await flagsUnder(config, "convert", "a.off", "b.ply")).to, undefined);
  equal((await flagsUnder(config, "weld", "-o", "b.ply")).to, undefined);
  deepEqual((await flagsUnder(config, "transform")).steps, [{
    flag: "translate",
    value: [1, 2, 3],
  }]);
  const { steps } = await flagsUnder(config, "transform", "--scale", "2");
  deepEqual(steps.map(({ flag }) => flag), ["scale"]);
});

Deno.test("a fault in a configuration is named with its place", async () => {
  const faults = {
    '{\n "option": {}}': /c.json:2:2: .*did you mean "options"/,
    '{"options": {"limits": {"dept": 1}}}': /:1:25: .*did you mean "limits.depth"/,
    '{"options": {"limits.depth": -1}}': /:1:30: limits.depth cannot be "-1"/,
    '{"commands": {"covnert": {}}}': /did you mean "convert"/,
    '{"commands": {"weld": {"flags": {"quite": true}}}}': /did you mean "quiet"/,
    '{"flags": {"allowRun": true}}': /--allow-run can be given on the command line only/,
    '{"flags": {"quiet": "no"}}': /:1:21: .*true or false/,
    '{"flags": {"ascii": true, "binary": true}}': /cannot be used with/,
    '{"new": 1, "version": 2}': /version 1 only/,
    "[]": /:1:1: expected an object/,
  };
  for (const [text, message] of Object.entries(faults)) {
    await rejects(flagsUnder(text, "convert"), message);
  }
});

Deno.test("--set reaches ordinary commands and Geomview's filters", async () => {
  await Promise.all(["info", "anytooff", "offconsol"].map(async (name) => {
    const { code, stderr } = await oogl([name, "--set", "limits.elements=5"], {
      stdin: "SPHERE 1 0 0 0",
    });
    equal(code, 1);
    match(stderr, /limit of 5/);
  }));
});

Deno.test("options lists the values in force, and parses text that looks like a flag", async () => {
  const json = async (...args) => JSON.parse((await oogl(["options", ...args])).stdout);
  const row = (await json("--json", "--set", "limits.depth=7"))
    .find(({ name }) => name === "limits.depth");
  deepEqual([row.default, row.value], [512, 7]);
  deepEqual(await json("parse", "string", "--help", "--json"), { value: "--help", text: "--help" });
});
