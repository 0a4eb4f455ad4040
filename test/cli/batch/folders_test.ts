import { readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { readImage } from "../../../formats/image/read_write.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";
import { OOGL, oogl, ROOT, run, shellLine, withFiles } from "../../support.ts";

const SQUARE = "OFF 4 1 0\n0 0 0\n2 0 0\n2 2 0\n0 2 0\n4 0 1 2 3 1.0 0.0 0.0\n";
const CORNER = "OFF 4 4 0\n0 0 0\n6 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 0 3 2\n";
const PARTS = {
  "parts/a.off": SQUARE,
  "parts/bad.off": "OFF 4 1 0\n0 0 x",
  "parts/deep/b.off": CORNER,
  "parts/notes.md": "no geometry",
};

Deno.test("info gives a row for each file of a folder, and goes on after a bad one", () =>
  withFiles(PARTS, async (cwd) => {
    const { code, stdout, stderr } = await oogl(["info", "parts"], { cwd });
    const area = (6.5 + Math.sqrt(73) / 2).toPrecision(5);
    deepEqual(stdout.trimEnd().split("\n").map((line) => line.split(/ {2,}/)), [
      ["FILE", "FORMAT", "VERTICES", "FACES", "AREA", "VOLUME", "WATERTIGHT", "SIZE"],
      ["parts/a.off", "off", "4", "1", "4", "-", "no", "2 x 2 x 0"],
      ["parts/deep/b.off", "off", "4", "4", area, "1", "yes", "6 x 1 x 1"],
    ]);
    match(stderr, /^oogl: parts\/bad\.off:2:\d+: .*\n$/);
    equal(code, 1);
  }));

Deno.test("info --each --json gives a line for each input, in the order given", () =>
  withFiles(PARTS, async (cwd) => {
    const args = ["info", "--each", "--json", "parts/deep/b.off", "-"];
    const { code, stdout } = await oogl(args, { cwd, stdin: SQUARE });
    const lines = stdout.trimEnd().split("\n").map((line) => JSON.parse(line));
    deepEqual(lines.map(({ file, faces }) => [file, faces]), [["parts/deep/b.off", 4], ["-", 1]]);
    equal(code, 0);
  }));

Deno.test("info --csv gives a row for each input, in which a file's name stays text", () =>
  withFiles({ '=a,"b".off': SQUARE, "c.off": CORNER }, async (cwd) => {
    const { stdout } = await oogl(["info", "--csv", '=a,"b".off', "c.off"], { cwd });
    const [heading, square, corner] = stdout.trimEnd().split("\n");
    match(square, /^"'=a,""b"".off",off,4,1,2,/);
    const row = Object.fromEntries(heading.split(",").map((key, i) => [key, corner.split(",")[i]]));
    deepEqual([row.file, row.faces, row.euler, row.closed, row.watertight], [
      "c.off",
      "4",
      "2",
      "true",
      "true",
    ]);
  }));

Deno.test("a folder's sheet is that of its good files", () =>
  withFiles({ ...PARTS, "parts/deep/b.off": "", "parts/c.off": CORNER }, async (cwd) => {
    const sheet = (...inputs) => oogl(["render", ...inputs, "--sheet", "--size", "60"], { cwd });
    const [folder, mixed, named] = await Promise.all([
      sheet("parts/"),
      sheet("parts/a.off", "parts/bad.off", "parts/c.off"),
      sheet("parts/a.off", "parts/c.off"),
    ]);
    deepEqual([folder.code, mixed.code, named.code], [1, 1, 0]);
    deepEqual(mixed.bytes, named.bytes);
    match(folder.stderr, /parts\/bad\.off/);
    deepEqual(folder.bytes, named.bytes);
    ok((await readImage(folder.bytes)).width >= 120);
  }));

Deno.test({
  name: "the manual's recipe for GNU parallel converts every file",
  ignore: !(await run(["sh", "-c", "parallel --version"])).stdout.startsWith("GNU parallel"),
  fn() {
    const [recipe] = /^.*\| parallel .*$/m.exec(
      readFileSync(join(ROOT, "docs/pipelines.md"), "utf8"),
    );
    const names = [..."abcdefghijkl"];
    const files = Object.fromEntries(names.map((name) => [`parts/${name}.off`, SQUARE]));
    files["bin/oogl"] = `#!/bin/sh\nexec ${shellLine(OOGL)} "$@"\n`;
    return withFiles(files, async (cwd) => {
      const PATH = [join(cwd, "bin"), Deno.env.get("PATH")].join(delimiter);
      const env = { PATH, PARALLEL_HOME: cwd };
      const { code, stderr } = await run(["sh", "-c", recipe], { cwd, env });
      equal(code, 0, stderr);
      deepEqual(readdirSync(join(cwd, "out")).sort(), names.map((name) => `${name}.glb`));
      const done = [...stderr.matchAll(/(\d+) done, 0 skipped/g)].map(([, count]) => Number(count));
      equal(done.reduce((sum, count) => sum + count), names.length);
    });
  },
});
