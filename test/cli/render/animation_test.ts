import { join } from "node:path";
import { loadImage } from "../../../mod.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { character, moving } from "../../formats/gltf/rigs.ts";
import { zipOf } from "../../formats/zip/archives.ts";
import { inTempDir, oogl } from "../../support.ts";

Deno.test("an animation in an archive is drawn at even times, in one framing", () =>
  inTempDir(async (cwd) => {
    const slide = moving("translation", "LINEAR", [0, 2], [[0, 0, 0], [8, 0, 0]]);
    const flags = "--time all --fps 2 --direction +Z --size 200x50 -o f%d.png";
    const { stderr } = await oogl(["render", ...flags.split(" ")], {
      cwd,
      stdin: zipOf({ "a.glb": slide }),
    });
    equal(stderr, "");
    equal([...Deno.readDirSync(cwd)].length, 5);
    const lefts = [];
    for (let frame = 0; frame < 5; frame++) {
      const { data, channels } = await loadImage(join(cwd, `f${frame}.png`));
      const row = data.subarray(25 * 200 * channels);
      lefts.push(Math.floor(row.findIndex((value) => value !== row[0]) / channels));
    }
    const step = (lefts[4] - lefts[0]) / 4;
    ok(
      step > 25 && lefts.every((left, frame) => Math.abs(left - lefts[0] - step * frame) <= 1),
      `${lefts}`,
    );
  }));

Deno.test("a filter that flattens a rig says so once, and one that keeps it says nothing", async () => {
  const stdin = zipOf({ "a.glb": character(3) });
  const mentions = async (...args: string[]) =>
    (await oogl([...args, "--to", "glb"], { stdin })).stderr.match(/skins/g)?.length;
  deepEqual([await mentions("subdivide"), await mentions("transform", "--scale", "2")], [
    1,
    undefined,
  ]);
  const { stdout } = await oogl(["info", "--json", "--animation", "wave"], { stdin });
  equal(JSON.parse(stdout).times.length, 5);
});
