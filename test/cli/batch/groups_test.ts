import * as fc from "npm:fast-check@^5";
import { groupPaths, groupPattern } from "../../../cli/batch/groups.ts";
import { deepEqual, throws } from "../../assert.ts";

const summary = (paths, regex) => groupPaths(paths, regex).map(({ name, paths }) => [name, paths]);

Deno.test("equal captures form a group, and a path that does not match stands alone", () => {
  deepEqual(summary(["a_1.off", "b_1.off", "c.off", "a_2.off"], "(.*)_\\d"), [
    ["a", ["a_1.off", "a_2.off"]],
    ["b", ["b_1.off"]],
    ["c.off", ["c.off"]],
  ]);
});

Deno.test("a name is the captures joined, less a trailing slash or suffix", () => {
  const name = (path, regex) => groupPaths([path], regex)[0].name;
  deepEqual(name("run/7/a.off", "(.*/)"), "run/7");
  deepEqual(name("wing_left.off.gz", "(.*)_left(.*)"), "wing");
  deepEqual(name("t0.5_a.off", "(.*)_"), "t0.5");
  deepEqual(name("part12.off", "\\d+"), "12");
});

Deno.test("captures that only join alike are different groups", () => {
  deepEqual(groupPaths(["a-bc", "ab-c"], /(.*)-(.*)/).length, 2);
});

Deno.test("every path is in one group, whatever the pattern's flags", async () => {
  await fc.assert(
    fc.property(fc.array(fc.stringMatching(/^[ab_/]{0,4}$/)), (paths) => {
      const groups = groupPaths(paths, /(.*)_/g);
      deepEqual(groups, groupPaths(paths, "(.*)_"));
      deepEqual(groups.flatMap((group) => group.paths).sort(), [...paths].sort());
    }),
    { seed: 1 },
  );
});

Deno.test("a bad pattern is bad usage", () => {
  throws(() => groupPattern("(a"), /regular expression \(unterminated group\)/);
});
