import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { equal, match, ok } from "../../assert.ts";
import { inTempDir, oogl } from "../../support.ts";

/** Compares a black pixel with the grey image `other`. */
function compare(other, ...flags) {
  return inTempDir(async (cwd) => {
    writeFileSync(join(cwd, "a.pgm"), "P2 1 1 255 0\n");
    const result = await oogl(["compare", "a.pgm", "-", ...flags], { cwd, stdin: `P2 ${other}\n` });
    return { ...result, wrote: existsSync(join(cwd, "d.png")) };
  });
}

Deno.test("above the threshold compare exits 1, and still gives the JSON and the picture", async () => {
  const { code, stdout, wrote } = await compare("1 1 255 1", "--json", "--diff", "d.png");
  equal(code, 1);
  ok(Math.abs(JSON.parse(stdout).error - Math.sqrt(13 / 199)) < 1e-12); // s = 0.8676: bucket 186.
  ok(wrote);
});

Deno.test("an error equal to the threshold passes, and a mismatch is explained", async () => {
  const { code, stderr, wrote } = await compare("2 1 255 0 0", "--threshold=1", "--diff=d.png");
  equal(code, 0);
  match(stderr, /sizes differ: 1x1 and 2x1; d.png is not written/);
  ok(!wrote);
});

Deno.test("a negative threshold, a third image and --diff - are bad usage", async () => {
  for (const flags of [["--threshold", "-1"], ["a.pgm"], ["--diff", "-"]]) {
    equal((await compare("1 1 255 0", ...flags)).code, 2);
  }
});
