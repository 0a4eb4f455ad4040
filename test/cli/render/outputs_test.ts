import { join } from "node:path";
import { read, write } from "../../../mod.ts";
import { deepEqual, doesNotMatch, equal, match, ok } from "../../assert.ts";
import { character } from "../../formats/gltf/rigs.ts";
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
