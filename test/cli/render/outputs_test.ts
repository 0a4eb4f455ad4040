import { join } from "node:path";
import { read, write } from "../../../mod.ts";
import { deepEqual, doesNotMatch, equal, match, ok } from "../../assert.ts";
import { character, moving } from "../../formats/gltf/rigs.ts";
import { CUBE } from "../../samples.ts";
import { inTempDir, oogl } from "../../support.ts";

const words = (line: string) => line.split(" ");

Deno.test("geometry that is sent to a picture's name is pointed to render", () =>
  inTempDir(async (cwd) => {
    for (const flags of ["-o a.png", "-o a.HTML", "--to pdf", "-o a.svg"]) {
      const { code, stderr } = await oogl(["convert", ...words(flags)], { cwd, stdin: CUBE });
      ok(code > 0);
      match(stderr, /"oogl render"/);
    }
    deepEqual([...Deno.readDirSync(cwd)], []);
  }));

Deno.test("an unknown format of picture is answered with all that can be drawn", () =>
  inTempDir(async (cwd) => {
    for (const flags of ["-o a.glb", "--to glb"]) {
      const { code, stderr } = await oogl(["render", ...words(flags)], { cwd, stdin: CUBE });
      equal(code, 2);
      match(stderr, /choose from png, .*, pdf, ps, eps, html, npy, npz\n/);
    }
    const { stderr } = await oogl(["gcl", "-c", "(snapshot c0 a.npz)"], { cwd });
    match(stderr, /choose from png, .*, pdf, ps, eps, html\n/);
    await oogl(words("render --size 20 -o a.htm"), { cwd, stdin: CUBE });
    match(Deno.readTextFileSync(join(cwd, "a.htm")), /^<!doctype html>/i);
  }));

Deno.test("--fps warns once where the views make no GIF", () =>
  inTempDir(async (cwd) => {
    for (const [name, count] of [["a.png", 1], ["a%d.gif", 1], ["a.npz", 1], ["a.gif", 0]]) {
      const args = words(`render --size 8 --turntable 2 --fps 3 -o ${name}`);
      const { stderr } = await oogl(args, { cwd, stdin: CUBE });
      equal(stderr.split("--fps has no effect").length - 1, count, name);
    }
  }));

Deno.test("a pipe that loses what glTF holds names the flag that keeps it", async () => {
  const stdin = character(3);
  match((await oogl(["convert"], { stdin })).stderr, /skins.*add --to glb\n/);
  const asked = await oogl(words("convert --to oogl"), { stdin });
  match(asked.stderr, /skins/);
  doesNotMatch(asked.stderr, /--to glb/);
  const plain = await write(await read(CUBE), { format: "glb" });
  doesNotMatch((await oogl(["convert"], { stdin: plain })).stderr, /--to glb/);
});

Deno.test("GCL warns of OOGL that it writes under the name of another format", () =>
  inTempDir(async (cwd) => {
    const said = async (name: string) =>
      (await oogl(["gcl", "-c", `(write geometry ${name} world)`], { cwd })).stderr;
    match(await said("a.glb"), /"a.glb" gets OOGL.*"oogl convert" makes glb/);
    deepEqual([await said("a.off"), await said("a.txt")], ["", ""]);
  }));

Deno.test("--skip-existing goes by the last frame of --time all", () =>
  inTempDir(async (cwd) => {
    const [first, last, still] = ["a-000", "a-002", "a"].map((name) => `${cwd}/out/${name}.png`);
    const slide = moving("translation", "LINEAR", [0, 2], [[0, 0, 0], [8, 0, 0]]);
    Deno.writeFileSync(join(cwd, "a.glb"), slide);
    const drawsAgain = async () => {
      Deno.writeTextFileSync(first, "");
      const line = "render a.glb --time all --fps 1 --size 8 --out-dir out --skip-existing";
      equal((await oogl(words(line), { cwd })).code, 0);
      return Deno.statSync(first).size > 0;
    };
    Deno.mkdirSync(join(cwd, "out"));
    Deno.writeTextFileSync(still, "");
    deepEqual([await drawsAgain(), await drawsAgain()], [true, false]);
    Deno.removeSync(last);
    ok(await drawsAgain());
  }));

Deno.test("a configured codec holds for glTF, and is no error for other formats", () =>
  inTempDir(async (cwd) => {
    const flags = { codec: "meshopt", "texture-size": 64, compress: true };
    Deno.writeTextFileSync(join(cwd, "c.json"), JSON.stringify({ flags }));
    const to = (format) =>
      oogl(words(`convert --config c.json --to ${format}`), { cwd, stdin: CUBE });
    match((await to("glb")).stdout, /EXT_meshopt_compression/);
    match((await to("pcd")).stdout, /DATA binary_compressed/);
    match((await to("off")).stdout, /^OFF\n8 6/);
    equal((await oogl(words("convert --codec draco --to off"), { stdin: CUBE })).code, 2);
  }));

Deno.test("configured passes hold for arrays, and are no error for an image", () =>
  inTempDir(async (cwd) => {
    Deno.writeTextFileSync(join(cwd, "c.json"), JSON.stringify({ flags: { pass: "depth" } }));
    const draw = (more) =>
      oogl(words(`render --config c.json --size 4${more}`), { cwd, stdin: CUBE });
    match((await draw(" --to npy")).stdout, /'<f4'.*\(4, 4\)/);
    match((await draw("")).stdout, /^.PNG/);
  }));

Deno.test("a flag that needs another to have an effect says so", async () => {
  const idle = {
    "check --codec draco": /--codec has no effect without -o/,
    "distance --at 0,0,0 --texture-size 4": /--texture-size has no effect without --grid/,
    "render --size 8 --animation 1": /--animation has no effect without --time/,
  };
  for (const [line, warning] of Object.entries(idle)) {
    match((await oogl(words(line), { stdin: character(3) })).stderr, warning);
  }
});
