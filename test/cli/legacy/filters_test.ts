import { command as anytooff } from "../../../cli/commands/anytooff.ts";
import { command as bez2mesh } from "../../../cli/commands/bez2mesh.ts";
import { command as clip } from "../../../cli/commands/clip.ts";
import { command as polymerge } from "../../../cli/commands/polymerge.ts";
import { UsageError } from "../../../cli/args/command.ts";
import { parseFilterFlags } from "../../../cli/legacy/filter_flags.ts";
import { deepEqual, equal, match, rejects } from "../../assert.ts";
import { SQUARE, TETRAHEDRON } from "../../samples.ts";
import { oogl } from "../../support.ts";

Deno.test("a filter's flag may start with a digit, and take a negative value", () => {
  const table = { "3d": { help: "" }, g: { help: "", value: "X", parse: Number } };
  deepEqual(parseFilterFlags(["-3d", "-g", "-1", "-", "-4", "--", "-g"], table), {
    operands: ["-", "-4", "-g"],
    flags: { "3d": true, g: -1 },
  });
});

Deno.test("bad usage of a filter is refused before anything is read", async () => {
  const lines = [
    [anytooff, ["-constructor", "-n -non"]],
    [bez2mesh, ["1", "2.5", "3 a b"]],
    [polymerge, ["-v", "-f -1"]],
    [clip, ["a.off", "-g x", "-g 1 -v 0,0,0", "-s 2,0", "-e -sph 0 -cyl 0"]],
  ];
  for (const [command, uses] of lines) {
    for (const use of uses) {
      await rejects(async () => await command.run(use.split(" ")), UsageError);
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
