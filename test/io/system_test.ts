import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createDenoSystem } from "../../io/deno.ts";
import { createNodeSystem } from "../../io/node.ts";
import { useSystem } from "../../io/system.ts";
import { load, save } from "../../mod.ts";
import { deepEqual, equal, ok, rejects, throws } from "../assert.ts";
import { CUBE } from "../samples.ts";
import { inTempDir, OOGL, ROOT, run } from "../support.ts";

const textOf = (bytes) => new TextDecoder().decode(bytes);
const failsWith = (code, call) => throws(call, (error) => error.code === code);

for (
  const [name, system] of Object.entries({ Deno: createDenoSystem(), Node: createNodeSystem() })
) {
  const test = (claim, body) =>
    Deno.test(`${name}: ${claim}`, () =>
      inTempDir(async (folder) => {
        useSystem(system);
        try {
          await body((file) => join(folder, file));
        } finally {
          useSystem(undefined);
        }
      }));

  const write = (path, mode, text) => {
    const file = system.open(path, mode);
    equal(file.write(new TextEncoder().encode(text)), text.length);
    file.close();
    return textOf(system.readFile(path));
  };

  test("each mode of opening keeps what it should", (at) => {
    failsWith("ENOENT", () => system.open(at("a"), "update"));
    equal(write(at("a"), "create", "abc"), "abc");
    failsWith("EEXIST", () => system.open(at("a"), "create"));
    equal(write(at("a"), "append", "d"), "abcd");
    equal(write(at("a"), "update", "x"), "xbcd");
    equal(write(at("a"), "replace", "yz1"), "yz1");
    const file = system.open(at("a"), "read"), buffer = new Uint8Array(2);
    deepEqual([file.read(buffer), file.read(buffer), file.read(buffer)], [2, 1, 0]);
    equal(textOf(buffer), "1z");
    file.close();
  });

  test("files, folders, links and devices are told apart", (at) => {
    system.makeFolder(at("d/e"));
    write(at("a"), "create", "abc");
    Deno.symlinkSync("a", at("link"));
    system.setMode(at("a"), 0o640);
    const { kind, size, mode, version } = system.stat(at("link"));
    deepEqual([kind, size, mode & 0o777], ["file", 3, 0o640]);
    deepEqual([system.lstat(at("link")).kind, system.stat("/dev/null").kind], ["link", "device"]);
    deepEqual([system.readLink(at("link")), system.realPath(at("link"))], ["a", at("a")]);
    const entries = system.list(at(".")).map(({ name, kind }) => `${name} ${kind}`);
    deepEqual(entries.sort(), ["a file", "d folder", "link link"]);
    write(at("a"), "append", "d");
    ok(system.stat(at("a")).version !== version);
    system.rename(at("a"), at("b"));
    system.remove(at("link"));
    deepEqual(["a", "b", "link"].map((file) => system.lstat(at(file))?.size), [
      undefined,
      4,
      undefined,
    ]);
  });

  test("failures are put into the same words", async (at) => {
    Deno.symlinkSync("loop", at("loop"));
    write(at("a.off"), "create", CUBE);
    const cube = await load(pathToFileURL(at("a.off")));
    await rejects(load(at("none")), /cannot read: no such file/);
    await rejects(load(at(".")), /cannot read: it is a folder/);
    await rejects(load(at("loop")), /too many symbolic links/);
    await rejects(load(at("a".repeat(300))), /name is too long/);
    await rejects(save(at("none/a.off"), cube), /no such folder/);
    await rejects(save("/dev/full", cube), /no space left/);
  });

  test("saving through a link replaces its target, and keeps the mode", async (at) => {
    write(at("a.off"), "create", CUBE);
    system.setMode(at("a.off"), 0o600);
    Deno.symlinkSync("a.off", at("link.stl"));
    await save(at("link.stl"), await load(at("a.off")));
    const { size, mode } = Deno.lstatSync(at("a.off"));
    deepEqual([size, mode & 0o777, system.list(at(".")).length], [84 + 12 * 50, 0o600, 2]);
  });

  test("the environment has only its variables", () => {
    deepEqual([system.env("PATH"), system.env("constructor")], [Deno.env.get("PATH"), undefined]);
    equal(system.cwd(), Deno.cwd());
  });

  test("a program gets its input and environment, and gives its output and status", async () => {
    const options = { environment: { WORD: "b" }, stdio: ["pipe", "pipe", "ignore"] };
    const program = await system.start("cat; echo $WORD; exit 3", options);
    program.input.write(Uint8Array.of(97), () => program.input.end());
    equal((await Array.fromAsync(program.output, textOf)).join(""), "ab\n");
    equal(await program.ended, 3);
  });
}

Deno.test("a fake system sees the files of the library, and a failed rename leaves none", () =>
  inTempDir(async (folder) => {
    const real = createDenoSystem(), cube = await load(`data:,${encodeURIComponent(CUBE)}`);
    const rename = () => {
      throw Object.assign(new Error(), { code: "EPERM" });
    };
    useSystem({ ...real, rename });
    await rejects(save(join(folder, "a.stl"), cube), /permission denied/)
      .finally(() => useSystem(undefined));
    deepEqual(real.list(folder), []);
  }));

Deno.test("on Deno, a write to a full non-blocking pipe fails rather than repeat bytes", () => {
  Deno.stdout.isTerminal = () => false;
  Deno.stdout.writeSync = () => {
    throw Object.assign(new Error(), { code: "EAGAIN" });
  };
  try {
    throws(() => createDenoSystem().standard(1).write(Uint8Array.of(1)), /non-blocking pipe/);
  } finally {
    delete Deno.stdout.isTerminal;
    delete Deno.stdout.writeSync;
  }
});

Deno.test("on Deno, ordinary commands do without Node's layer", () =>
  inTempDir(async (cwd) => {
    const lines = [
      "convert - a.off",
      "convert a.off a.stl",
      "convert a.stl --out-dir out -q",
      "render a.off --size 8 -o a.ppm",
      "info a.off",
      "convert --help",
    ];
    const script = `
      Object.defineProperty(globalThis, "process", { get: () => Deno.exit(9) });
      const { main } = await import("${pathToFileURL(join(ROOT, "cli/main.ts"))}");
      for (const line of ${JSON.stringify(lines)}) Deno.exitCode ||= await main(line.split(" "));`;
    Deno.writeTextFileSync(join(cwd, "a.js"), script);
    const { code, stderr } = await run(OOGL.with(-1, "a.js"), { cwd, stdin: CUBE });
    deepEqual([code, stderr], [0, ""]);
  }));
