import { decodeNpy } from "../../../formats/mod.ts";
import { Archive } from "../../../formats/zip/archive.ts";
import { prepareDeflate } from "../../../core/deflate.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { oogl, withFiles } from "../../support.ts";

const FILES = {
  "in/a.off": "QUAD -1 -1 0  1 -1 0  1 1 0  -1 1 0",
  "in/b.off": "OFF 4 4 0  0 0 0  1 0 0  0 1 0  0 0 1\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3",
  "eye.cam": "camera { camtoworld transform { 1 0 0 0  0 1 0 0  0 0 1 0  0 1 2 1 } fov 90 }",
};

const run = (cwd, line) => oogl(["render", ...line.split(" ")], { cwd });
const json = (file) => JSON.parse(Deno.readTextFileSync(file));
const names = (folder) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

async function shapes(file) {
  await prepareDeflate();
  const archive = new Archive(Deno.readFileSync(file), {}, {
    depth: 1,
    packed: 1e9,
    unpacked: { bytes: 0, files: 0, vertices: 0 },
  });
  return Object.fromEntries(
    [...archive.entries.keys()].map((name) => [name, decodeNpy(archive.file(name).bytes).shape]),
  );
}

Deno.test("a depth map has its top row first, and its camera is OpenCV's", () =>
  withFiles(FILES, async (cwd) => {
    const { bytes } = await run(
      cwd,
      "in/a.off --camera eye.cam --size 4 --pass depth --to npy --cameras c.json",
    );
    deepEqual([...decodeNpy(bytes).values], [0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 2, 0, 0, 2, 2, 0]);
    deepEqual(json(`${cwd}/c.json`), [{
      width: 4,
      height: 4,
      intrinsics: [[2, 0, 2], [0, 2, 2], [0, 0, 1]],
      worldToCamera: [[1, 0, 0, 0], [0, -1, 0, 1], [0, 0, -1, 2], [0, 0, 0, 1]],
    }]);
  }));

Deno.test("views are stacked in arrays, or numbered as images", () =>
  withFiles(FILES, async (cwd) => {
    await run(cwd, "in/b.off --turntable 2 --size 8x6 -o a.npz");
    deepEqual(await shapes(`${cwd}/a.npz`), {
      "color.npy": [2, 6, 8, 3],
      "depth.npy": [2, 6, 8],
      "normal.npy": [2, 6, 8, 3],
      "mask.npy": [2, 6, 8],
    });
    await run(cwd, "in/b.off --views 2 --size 8 --cameras out/c.json -o out/v.png");
    deepEqual(names(`${cwd}/out`), ["c.json", "v-000.png", "v-001.png"]);
    equal(json(`${cwd}/out/c.json`).length, 2);
  }));

Deno.test("each job of a batch has its arrays and cameras, and is done once", () =>
  withFiles(FILES, async (cwd) => {
    const line =
      "in --views 3 --size 8 --pass mask --cameras cameras.json --out-dir out --skip-existing";
    equal((await run(cwd, line)).code, 0);
    deepEqual(names(`${cwd}/out`), ["a.cameras.json", "a.npz", "b.cameras.json", "b.npz"]);
    deepEqual(await shapes(`${cwd}/out/b.npz`), { "mask.npy": [3, 8, 8] });
    Deno.writeTextFileSync(`${cwd}/out/a.npz`, "kept");
    await run(cwd, line);
    equal(Deno.readTextFileSync(`${cwd}/out/a.npz`), "kept");
  }));

Deno.test("passes that the output cannot hold are bad usage", () =>
  withFiles(FILES, async (cwd) => {
    const faults = [
      ["--pass depth -o a.png", /write an \.npz or \.npy/],
      ["--pass depth,mask -o a.npy", /holds one pass/],
      ["--pass uv -o a.npz", /some of color,depth,normal,mask/],
      ["--cameras a.npz -o a.npz", /file of its own/],
    ];
    await Promise.all(faults.map(async ([line, expected]) => {
      const { code, stderr } = await run(cwd, `in/a.off ${line}`);
      equal(code, 2), match(stderr, expected);
    }));
  }));
