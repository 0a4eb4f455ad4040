import { join } from "node:path";
import { createDenoSystem } from "../../io/deno.ts";
import { cleanUpOnInterrupt } from "../../io/interrupts.ts";
import { createNodeSystem } from "../../io/node.ts";
import { writeFile } from "../../io/output.ts";
import { useSystem } from "../../io/system.ts";
import { load } from "../../mod.ts";
import { deepEqual, equal, rejects } from "../assert.ts";
import { inTempDir, OOGL } from "../support.ts";

const REAL = createDenoSystem(), namesIn = (folder) => REAL.list(folder).map(({ name }) => name);
const test = (claim, body) =>
  Deno.test(
    claim,
    () => inTempDir(body).finally(() => (useSystem(undefined), cleanUpOnInterrupt(false))),
  );

test("signals are listened for only while an unfinished file has a name", async (folder) => {
  let listeners = 0;
  let isTerminal = false;
  useSystem({
    ...REAL,
    isTerminal: () => isTerminal,
    listen: () => (listeners++, () => listeners--),
  });
  const seenBetween = async (options) => {
    const seen = [], look = () => seen.push([listeners, namesIn(folder).length]);
    await writeFile(join(folder, "a"), function* (onFile) {
      onFile("b", Uint8Array.of(3)), look();
      yield Uint8Array.of(1), look();
      yield Uint8Array.of(2);
    }, options);
    deepEqual(["a", "b"].map((name) => [...REAL.readFile(join(folder, name))]), [[1, 2], [3]]);
    for (const name of ["a", "b"]) REAL.remove(join(folder, name));
    return look(), seen;
  };
  deepEqual(await seenBetween(), [[0, 0], [0, 1], [0, 0]]);
  cleanUpOnInterrupt(true);
  deepEqual(await seenBetween(), [[0, 0], [2, 1], [0, 0]]);
  deepEqual(await seenBetween({ mayStall: true }), [[0, 0], [0, 0], [0, 0]]);
  isTerminal = true; // Which can hang up
  deepEqual(await seenBetween(), [[0, 0], [3, 1], [0, 0]]);
});

for (
  const [signal, output] of [["SIGINT", ["-o", "out/a.off"]], ["SIGTERM", [
    "b.sph",
    "--out-dir",
    "out",
    "--to",
    "off",
  ]]]
) {
  test(`${signal} in the middle of ${output.join(" ")} leaves no partial file`, async (cwd) => {
    for (const name of ["a.sph", "b.sph"]) {
      Deno.writeTextFileSync(join(cwd, name), "SPHERE 1 0 0 0");
    }
    REAL.makeFolder(join(cwd, "out"));
    const args = [...OOGL.slice(1), "convert", "--dice", "300", "a.sph", ...output];
    const child = new Deno.Command(OOGL[0], { args, cwd }).spawn();
    let hasEnded = false;
    child.status.then(() => hasEnded = true);
    while (!hasEnded && namesIn(join(cwd, "out")).length === 0) {
      await new Promise((go) => setTimeout(go, 2));
    }
    child.kill(signal);
    equal((await child.status).signal, signal);
    deepEqual(namesIn(join(cwd, "out")).filter((name) => name.startsWith(".")), []);
  });
}

test("a replaced file keeps its group even where it cannot keep its user", async (folder) => {
  const path = join(folder, "a"), owners = [];
  Deno.writeTextFileSync(path, "");
  const [user] = REAL.stat(path).owner,
    foreign = (at) => at === path ? { ...REAL.stat(at), owner: [7001, 7002] } : REAL.stat(at);
  useSystem({
    ...REAL,
    lstat: foreign,
    setOwner: (_, owner) => (owners.push(owner), REAL.remove("")),
  });
  await writeFile(path, () => [Uint8Array.of(1)]);
  deepEqual([owners, REAL.stat(path).size], [[[user, 7002], [7001, 7002]], 1]);
});

/** `bytes` in chunks of many sizes, which all share one buffer. */
function* borrowed(bytes) {
  const buffer = new Uint8Array(1 << 21);
  for (let at = 0, size = 1; at < bytes.length; at += size, size = 7 * size % 1500007) {
    const chunk = bytes.subarray(at, at + size);
    buffer.set(chunk);
    yield buffer.subarray(0, chunk.length);
  }
}

const LONG = new Uint8Array(Uint32Array.from({ length: 1 << 21 }, (_, i) => i).buffer);
const writingBehind = (change) => (path, mode) => {
  const file = REAL.open(path, mode);
  return { ...file, writeBehind: (bytes) => change(file, bytes) };
};

test("a long file is whole, even if the other thread writes only part of a block", async (folder) => {
  const path = join(folder, "a"),
    halved = writingBehind((file, bytes) => file.writeBehind(bytes.subarray(0, bytes.length / 2)));
  for (const system of [REAL, createNodeSystem(), { ...REAL, open: halved }]) {
    useSystem(system);
    await writeFile(path, () => borrowed(LONG));
    equal(Buffer.compare(REAL.readFile(path), LONG), 0);
  }
});

test("a failure of either thread leaves no file", async (folder) => {
  const path = join(folder, "a"), full = Object.assign(new Error(), { code: "ENOSPC" });
  await rejects(
    writeFile(path, function* () {
      yield* borrowed(LONG);
      throw new Error("no more");
    }),
    /no more/,
  );
  useSystem({ ...REAL, open: writingBehind(() => Promise.reject(full)) });
  await rejects(writeFile(path, () => borrowed(LONG)), /a: cannot write: no space left/);
  deepEqual(namesIn(folder), []);
});

test("a name that is not UTF-8 is refused for that cause", async (folder) => {
  await rejects(load(join(folder, "caf\ufffd.off")), /name is not UTF-8/);
});
