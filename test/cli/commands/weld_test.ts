import { deepEqual, equal, ok } from "../../assert.ts";
import { oogl } from "../../support.ts";

const CRACKED = "OFF 6 2 0\n0 0 0\n1 0 0\n0 1 0\n1.001 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 3 4 5\n";
const counts = ({ stdout }) => stdout.match(/OFF\s+(\d+) (\d+)/).slice(1).map(Number);

Deno.test("offconsol merges exactly, or within its precision", async () => {
  deepEqual(counts(await oogl(["offconsol"], { stdin: CRACKED })), [5, 2]);
  deepEqual(counts(await oogl(["offconsol", "0.01"], { stdin: CRACKED })), [4, 2]);
});

Deno.test("a negative precision is bad usage", async () => {
  for (const args of [["offconsol", "-1"], ["weld", "--precision", "-1"]]) {
    equal((await oogl(args, { stdin: CRACKED })).code, 2);
  }
});

Deno.test("weld leaves a crease welded in OOGL, and says what that costs", async () => {
  const stdin =
    "NOFF 4 2 0\n0 0 0 0 0 1\n1 0 0 0 0 1\n0 1 0 0 0 1\n0 1 0 0 0 -1\n3 0 1 2\n3 0 3 1\n";
  const result = await oogl(["weld"], { stdin });
  deepEqual(counts(result), [3, 2]);
  ok(result.stderr.includes("corner normals"), result.stderr);
});
