import { join } from "node:path";
import { COMMANDS, loadCommand } from "../../../cli/table.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";
import { inTempDir, oogl, run, shellLine } from "../../support.ts";

const script = oogl(["completions", "bash"]);
await script;

/** What bash offers at the end of each line. */
function offers(lines) {
  return inTempDir(async (folder) => {
    Deno.writeTextFileSync(join(folder, "oogl.bash"), (await script).stdout);
    const program = `source oogl.bash; for COMP_LINE in ${shellLine(lines)}; do
      COMP_POINT=\${#COMP_LINE}; _oogl; echo "\${COMPREPLY[*]}"; done`;
    const { stdout, stderr } = await run(["bash", "-c", program], { cwd: folder });
    equal(stderr, "");
    return stdout.split("\n").slice(0, -1).map((line) => line.split(" ").filter(Boolean).sort());
  });
}

Deno.test("bash completes commands, flags, choices, formats and options", async () => {
  const expected = {
    "oogl conv": ["convert"],
    "oogl --v": ["--version"],
    "oogl help ren": ["render"],
    "oogl completions ": ["bash", "fish", "zsh"],
    "oogl convert in.off --tri": ["--triangulate"],
    "oogl convert --to gl": ["glb", "gltf"],
    "oogl convert --to=st": ["stl"],
    "oogl convert --to pn": [],
    "oogl convert --to ri": ["rib"],
    "oogl convert --from ri": [],
    "oogl render --to pn": ["png", "pnm"],
    "oogl render --to pd": ["pdf"],
    "oogl render --to ht": ["html"],
    "oogl image --to pd": [],
    "oogl render --pass d": ["depth"],
    "oogl render --shading fl": ["flat"],
    "oogl render --set render.shadi": ["render.shading="],
    "oogl render --set render.sphere=": ["false", "true"],
    "oogl render --set=render.shading=sm": ["smooth"],
    "oogl info --limit ": ["bytes=", "depth=", "elements=", "pixels="],
    "oogl clip -sp": ["-sph"],
    "oogl convert --dice ": [],
  };
  const lines = Object.keys(expected), found = await offers(lines);
  deepEqual(Object.fromEntries(lines.map((line, k) => [line, found[k]])), expected);
});

Deno.test("bash offers every flag of every command", async () => {
  const found = await offers(COMMANDS.map(({ name }) => `oogl ${name} -`));
  for (const [k, { name }] of COMMANDS.entries()) {
    for (const { spec } of (await loadCommand(name)).flags) {
      ok(found[k].includes(spec.match(/(?<=^| )-[\w-]+/g).at(-1)), `${name} ${spec}`);
    }
    ok(found[k].includes("--help"), name);
  }
});

Deno.test("an unknown shell is bad usage", async () => {
  const { code, stderr } = await oogl(["completions", "csh"]);
  equal(code, 2);
  match(stderr, /choose from bash, zsh, fish/);
});
