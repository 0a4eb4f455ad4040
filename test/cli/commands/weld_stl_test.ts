import { boundary, read, weld, write } from "../../../mod.ts";
import { deepEqual } from "../../assert.ts";
import { oogl } from "../../support.ts";

// Two triangles that share a side, one that nearly does, and one with two equal corners.
const stl = await write(
  await read(`OFF 6 4 0  0 0 0  1 0 0  1 1 0  0 1 0  1.001 1 0  2 0 0
    3 0 1 2\n3 0 2 3\n3 1 5 4\n3 3 3 0`),
  { format: "stl" },
);

Deno.test("binary STL, which is welded as it is read, gives what the library gives", async () => {
  const soup = await read(stl);
  for (const precision of [0, 0.01]) {
    const jobs = [
      [["weld"], weld(soup, { precision }).mesh],
      [["weld", "--drop-collapsed"], weld(soup, { precision, collapsed: "drop" }).mesh],
      [["bdy"], boundary(soup, { precision })],
    ];
    for (const [words, expected] of jobs) {
      const { stdout, stderr } = await oogl([...words, "-p", `${precision}`], { stdin: stl });
      deepEqual(stdout, new TextDecoder().decode(await write(expected)));
      deepEqual(stderr.includes("kept 1 face"), words.join() === "weld");
    }
  }
});
