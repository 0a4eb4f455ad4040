import { parseCommand } from "../../../cli/args/arguments.ts";
import { UsageError } from "../../../cli/args/command.ts";
import { loadCommand } from "../../../cli/table.ts";
import { deepEqual, equal, match, rejects } from "../../assert.ts";
import { SQUARE, TETRAHEDRON } from "../../samples.ts";
import { oogl } from "../../support.ts";

Deno.test("a filter's flag may start with a digit, and take a negative value", () => {
  const flags = [{ spec: "-3d" }, { spec: "-g <x>", parse: Number }];
  const filter = { legacy: true, operands: "[file...]", flags };
  deepEqual(parseCommand(filter, ["-3d", "-g", "-1", "-", "-4", "--", "-g"]), {
    operands: ["-", "-4", "-g"],
    flags: { "3d": true, g: -1, steps: [] },
  });
});

Deno.test("bad usage of a filter is refused before anything is read", async () => {
  const lines = [
    ["anytooff", ["-constructor", "-n -non"]],
    ["bez2mesh", ["1", "2.5", "3 a b"]],
    ["polymerge", ["-v", "-f -1"]],
    ["clip", ["a.off", "-g x", "-g 1 -v 0,0,0", "-s 2,0", "-e -sph 0 -cyl 0"]],
  ];
  for (const [name, uses] of lines) {
    const command = await loadCommand(name);
    for (const use of uses) {
      await rejects(async () => {
        const { operands, flags } = parseCommand(command, use.split(" "));
        await command.run(operands, flags);
      }, UsageError);
    }
  }
});

Deno.test("anytooff obeys the appearance of each member of a LIST", async () => {
  const stdin = `LIST { appearance { -face +edge } ${SQUARE} } { appearance { -face } ${SQUARE} }`;
  const { stdout } = await oogl(["anytooff"], { stdin });
  match(stdout, /^OFF\s+4 4 /);
  equal(stdout.match(/^2 \d \d$/gm).length, 4);
});

Deno.test("bez2mesh with a negative count turns cells and normals together", async () => {
  const stdin = "BEZ113 0 0 0 1 0 0 0 1 0 1 1 0";
  const { stdout } = await oogl(["bez2mesh", "-2"], { stdin });
  match(stdout, /NMESH\s+2 2\s+0 0 0\s+0 0 1\s+1 0 0\s+0 0 1\s+0 1 0\s/);
});

Deno.test("polymerge -b uses each edge of a closed surface once in each direction", async () => {
  const { stdout } = await oogl(["polymerge", "-b"], { stdin: TETRAHEDRON });
  const faces = stdout.split("faces\n")[1].trim().split("\n");
  const edges = faces.flatMap((line) => line.split(" ").slice(1).map(Number));
  deepEqual(edges.sort((a, b) => a - b), [-6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6]);
});
