import * as fc from "npm:fast-check@^5";
import { namedJobs, shardOf } from "../../../cli/batch/jobs.ts";
import { canRead } from "../../../formats/detect/detect.ts";
import { deepEqual, ok } from "../../assert.ts";

Deno.test("shards are about even, and ignore letter case", () => {
  const counts = [0, 0, 0, 0];
  for (let k = 0; k < 4000; k++) {
    counts[shardOf(`part${k}`, 4) - 1]++;
    ok(shardOf(`part${k}`, 4) === shardOf(`Part${k}`, 4));
  }
  ok(counts.every((count) => Math.abs(count - 1000) < 110), `${counts}`); // Four deviations.
});

Deno.test("no path or pattern names an output outside the folder", async () => {
  const path = fc.array(fc.constantFrom("..", ".", "/", "a", ".off", ".gz"), { minLength: 1 })
    .map((parts) => parts.join(""));
  const flags = fc.constantFrom(
    {},
    { groupByFolder: true },
    ...["(.*)", "(.*/)", "(\\.)(.)", "()"].map((groupBy) => ({ groupBy })),
  );
  const inside = fc.property(
    path,
    fc.constantFrom(undefined, "../"),
    flags,
    (rest, root, flags) => {
      const [{ name }] = namedJobs([{ path: (root ?? "") + rest, root, real: "" }], flags);
      ok(name.split("/").slice(0, -1).every((part) => !/^\.{0,2}$/.test(part)), name);
      ok(!name.endsWith("/") && name !== "", name);
    },
  );
  await fc.assert(inside, { seed: 1, numRuns: 1000 });
});

Deno.test("canRead goes by the suffix, in any case and under .gz", () => {
  deepEqual(["a.OFF", "b.stl.gz", "c.rib", "d.mtl", "off"].filter(canRead), ["a.OFF", "b.stl.gz"]);
});
