import { parseCommand } from "../../../cli/args/arguments.ts";
import { flagsOf, keyOf, namesOf, UsageError } from "../../../cli/args/command.ts";
import { commandHelp, overviewHelp } from "../../../cli/args/help.ts";
import { COMMANDS, loadCommand } from "../../../cli/table.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";
import { oogl } from "../../support.ts";

const COMMAND = {
  operands: "<a> [b]",
  flags: [
    { spec: "-q, --quiet" },
    { spec: "-o, --output <file>" },
    { spec: "--load-path <dir>", repeats: true },
    { spec: "--move <x,y,z>", ordered: true },
    { spec: "--turn <angle>", ordered: true, parse: Number, conflicts: ["keys"] },
    { spec: "--keys <preset>", choices: ["one", "two"] },
  ],
};
const parse = (line) => parseCommand(COMMAND, line.split(" "));

Deno.test("a value may follow its flag or be joined to it, and short flags run together", () => {
  const expected = { operands: ["a"], flags: { quiet: true, output: "x=y", steps: [] } };
  for (const line of ["a -q -o x=y", "-qo x=y a", "-qox=y a", "--output=x=y a --quiet"]) {
    deepEqual(parse(line), expected, line);
  }
  equal(parse("a -o x -o y").flags.output, "y");
  deepEqual(parse("a --load-path x --load-path=").flags.loadPath, ["x", ""]);
});

Deno.test("ordered flags keep their order, and a value may look like a flag", () => {
  deepEqual(parse("--turn 0 a --move -1,2,3 --turn -9").flags.steps, [
    { flag: "turn", value: 0 },
    { flag: "move", value: "-1,2,3" },
    { flag: "turn", value: -9 },
  ]);
  equal(parse("a -o --help").flags.output, "--help");
});

Deno.test("a dash, a negative number and all after two dashes are operands", () => {
  deepEqual(parse("- -1e-3").operands, ["-", "-1e-3"]);
  deepEqual(parse("-- -q --").operands, ["-q", "--"]);
});

Deno.test("--no- turns a switch off, and nothing else", () => {
  equal(parse("a -q --no-quiet").flags.quiet, false);
  throws(() => parse("a --no-output"), /unknown option/);
});

Deno.test("each mistake is named", () => {
  const mistakes = {
    "a -qz": /unknown option '-z'/,
    "a --quiet=1": /takes no value/,
    "a -o": /needs a value/,
    "a --keys three": /'three'. Expected one of one, two/,
    "a --keys one --turn 0": /--turn cannot be used with --keys/,
    "-q": /<a> is missing/,
    "a b c": /'c' is one argument too many/,
  };
  for (const [line, message] of Object.entries(mistakes)) {
    throws(
      () => parse(line),
      (error) => error instanceof UsageError && message.test(error.message),
    );
  }
});

Deno.test("a misspelt word gets a suggestion, and help wins over a mistake", async () => {
  const { code, stderr } = await oogl(["convert", "--dise=2"]);
  equal(code, 2);
  match(stderr, /did you mean "--dice"\?\nTry "oogl convert --help"/);
  match((await oogl(["convert", "--dise", "-h"])).stdout, /^Usage: oogl convert/);
  match((await oogl(["help", "clip"])).stdout, /^ {2}-sph <c> /m);
});

Deno.test("no command has a name twice, and its help holds every word within 100 columns", async () => {
  for (const row of COMMANDS) {
    const command = await loadCommand(row.name), flags = flagsOf(command);
    const names = flags.flatMap(({ spec }) => [...namesOf(spec), keyOf(spec)]);
    equal(new Set(names).size, names.length, row.name);
    const help = commandHelp(row, command), unwrapped = help.replace(/\s+/g, " ");
    for (const flag of flags) ok(unwrapped.includes(`${flag.spec} ${flag.help}`), flag.spec);
    ok(help.split("Examples:")[0].split("\n").every((line) => line.length <= 100), row.name);
    match(overviewHelp(), new RegExp(`^${row.group}:\n(  .*\n)*  ${row.name} `, "m"));
  }
});
