import { join } from "node:path";
import { writeAnimation } from "../../../formats/image/read_write.ts";
import { createImage } from "../../../image/image.ts";
import { saveAnimation } from "../../../io/images.ts";
import { deepEqual, rejects } from "../../assert.ts";
import { inTempDir } from "../../support.ts";

const FRAME = createImage({ width: 2, height: 2, channels: 3 });

/** From each graphic control extension, in hundredths of a second. */
function delaysOf(gif) {
  const controls = Buffer.from(gif).toString("latin1").matchAll(/!\xf9\cD/g);
  return Array.from(controls, ({ index }) => gif[index + 4] + 256 * gif[index + 5]);
}

Deno.test("each frame of an animation lasts 1 / fps", async () => {
  deepEqual(delaysOf(await writeAnimation([FRAME, FRAME])), [5, 5]);
  await inTempDir(async (folder) => {
    const path = join(folder, "new", "spin.gif");
    await saveAnimation(path, [FRAME, FRAME, FRAME], { fps: 4 });
    deepEqual(delaysOf(Deno.readFileSync(path)), [25, 25, 25]);
  });
});

Deno.test("a bad rate, no frames or another suffix is refused, and leaves no file", () =>
  inTempDir(async (folder) => {
    for (const fps of [0, 51, NaN]) {
      await rejects(saveAnimation(join(folder, "a.gif"), [FRAME], { fps }), /frames a second/);
    }
    await rejects(saveAnimation(join(folder, "a.gif"), []), /a\.gif: .*at least one frame/);
    await rejects(saveAnimation(join(folder, "a.png"), [FRAME]), /only as \.gif/);
    deepEqual([...Deno.readDirSync(folder)], []);
  }));
