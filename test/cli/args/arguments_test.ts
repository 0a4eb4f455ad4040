import * as fc from "npm:fast-check@^5";
import { parsePlainly } from "../../../cli/args/arguments.ts";
import { parseFully } from "../../../cli/args/commander.ts";
import { COMMANDS, loadCommand } from "../../../cli/table.ts";
import { deepEqual, ok } from "../../assert.ts";

const VALUES = ["a.off", "-", "2", "-1,2,3", "stl", "z:90", "each", "depth=3", "--", "-x", "64x48"];

Deno.test("whatever the quick parser takes, the full parser reads the same way", async () => {
  let taken = 0;
  for (const { name } of COMMANDS) {
    const command = await loadCommand(name);
    const names = command.flags.flatMap(({ spec }) => spec.match(/(?<=^| )-[\w-]+/g));
    const line = fc.array(fc.constantFrom(...names, ...VALUES), { maxLength: 5 });
    const agree = async (args) => {
      const plain = parsePlainly(command, args);
      if (!plain) return;
      taken++;
      deepEqual(await parseFully([name, ...args]), { name, command, ...plain });
    };
    await fc.assert(fc.asyncProperty(line, agree), { seed: 1, numRuns: 200 });
  }
  ok(taken > 200);
});
