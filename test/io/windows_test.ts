import { join } from "node:path";
import { parseCommand } from "../../cli/args/arguments.ts";
import { print } from "../../cli/io/console.ts";
import { loadCommand } from "../../cli/table.ts";
import { createDenoSystem } from "../../io/deno.ts";
import { environmentOf } from "../../io/node.ts";
import { writeFile } from "../../io/output.ts";
import { chunksOf } from "../../io/sources.ts";
import { useSystem } from "../../io/system.ts";
import { onWindows } from "../../io/windows.ts";
import { deepEqual, equal, rejects, throws } from "../assert.ts";
import { inTempDir } from "../support.ts";

const REAL = createDenoSystem();
const fail = (code) => {
  throw Object.assign(new Error(code), { code });
};
const pretend = (changes) => useSystem(onWindows({ ...REAL, ...changes }));
const test = (claim, body) =>
  Deno.test(`Windows: ${claim}`, () => inTempDir(body).finally(() => useSystem(undefined)));

test("the console gets text, even of a character that two writes share", () => {
  let shown = "";
  const { standard } = onWindows({
    ...REAL,
    isTerminal: () => true,
    writeText: (_, text) => shown += text,
  });
  for (const byte of new TextEncoder().encode("é日𝄞")) {
    equal(standard(2).write(Uint8Array.of(byte)), 1);
  }
  equal(shown, "é日𝄞");
});

test("the error EOF ends the input, and is a closed pipe to a writer", () => {
  const counts = [2];
  const pipe = { read: () => counts.pop() ?? fail("EOF"), write: () => fail("EOF") };
  pretend({ isTerminal: () => false, standard: () => pipe });
  deepEqual([...chunksOf(0, "-")].map(({ length }) => length), [2]);
  throws(() => print("a"), ({ cause }) => cause.code === "EPIPE");
});

test("a rename is tried again while the file is in use, and only then", async (folder) => {
  const codes = ["EBUSY", "EACCES", "EPERM"],
    write = (name) => writeFile(join(folder, name), () => []);
  pretend({ rename: (from, to) => codes.length ? fail(codes.pop()) : REAL.rename(from, to) });
  await write("a");
  codes.push("ENOSPC");
  await rejects(write("b"), /no space/);
  deepEqual(REAL.list(folder), [{ name: "a", kind: "file" }]);
});

test("a program gets one Path, with our folders first", () => {
  const inherited = { Path: "C:\\bin", Temp: "a" };
  deepEqual(environmentOf(inherited, { TEMP: "b" }, ["D:\\m"], true), {
    Path: "D:\\m;C:\\bin",
    Temp: "b",
  });
  deepEqual(environmentOf(inherited, {}, ["/m"], false), { ...inherited, PATH: "/m" });
});

test("wildcards in inputs are expanded, in any letter case", async (folder) => {
  const at = (...names) => names.map((name) => join(folder, name)),
    info = await loadCommand("info");
  for (const path of at("d", "e")) REAL.makeFolder(path);
  for (const path of at("b.OFF", "a(1).off", ".c.off", "aoff", "d/x.stl")) {
    Deno.writeTextFileSync(path, "");
  }
  const expanded = (...words) => parseCommand(info, words).operands;
  deepEqual(expanded(...at("*.off")), at("*.off"));
  pretend({});
  deepEqual(
    expanded(...at("*.off", "?/x.stl", "a(?).*")),
    at("a(1).off", "b.OFF", "d/x.stl", "a(1).off"),
  );
  deepEqual(expanded(...at("*.ply"), "data:,a?"), [...at("*.ply"), "data:,a?"]);
});
