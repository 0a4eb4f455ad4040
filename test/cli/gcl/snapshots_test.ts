import { join } from "node:path";
import { deepEqual, equal, ok } from "../../assert.ts";
import { CUBE } from "../../samples.ts";
import { inTempDir, OOGL, run } from "../../support.ts";

const START = `(geometry g { ${CUBE} }) (window c0 { size 16 16 })\n`;
const TURN = "(transform World World World rotate 0.1 0.2 0)";

/** Runs `line` in a folder that holds `script`, and gives what it said and the files that it left. */
function outcomeOf(line, script) {
  return inTempDir(async (cwd) => {
    Deno.writeTextFileSync(join(cwd, "s.gcl"), START + script);
    Deno.writeTextFileSync(join(cwd, "cube.off"), CUBE);
    const { code, stdout, stderr } = await run([...OOGL, ...line.split(" ")], { cwd });
    const names = [...Deno.readDirSync(cwd)].map(({ name }) => name).sort();
    const files = Object.fromEntries(names.map((x) => [x, Deno.readFileSync(join(cwd, x))]));
    return { code, stdout, stderr, files };
  });
}

Deno.test("any count of jobs gives the same files and messages, in the same order", async () => {
  const frames = Array.from({ length: 40 }, (_, k) => {
    const size = k === 20 ? "70000 1" : "1000 1000", name = k === 20 ? "wide.gif" : `${k % 30}.png`;
    return `${TURN} (snapshot c0 ${name} ${name.slice(-3)} ${size})\n`;
  });
  const script = `${frames.join("")}(nonesuch)`;
  const one = await outcomeOf("gcl s.gcl --jobs 1", script);
  ok(/^oogl: s.gcl:\d+:\d+: snapshot: .*65536.*\n.*nonesuch.*\n$/.test(one.stderr), one.stderr);
  equal(one.code, 1);
  equal(Object.keys(one.files).length, 2 + 29);
  deepEqual(await outcomeOf("gcl s.gcl --jobs 3", script), one);
});

Deno.test("a small snapshot replaces a large one that is still being written", async () => {
  const script = "(snapshot c0 a.ppm ppm 3000 3000) (snapshot c0 a.ppm ppm 2 1)" +
    "(snapshot c0 b.ppm ppm 1000 1000) (exit)";
  const { files } = await outcomeOf("gcl s.gcl --jobs 1", script);
  deepEqual(Object.keys(files), ["a.ppm", "b.ppm", "cube.off", "s.gcl"]);
  equal(files["a.ppm"].length, "P6 2 1 255 ".length + 6);
  equal(files["b.ppm"].length, "P6 1000 1000 255 ".length + 3e6);
});

Deno.test("a script that asks whether a snapshot worked is told", async () => {
  const wide = "(snapshot c0 wide.gif gif 70000 1)", say = (test) => `(echo (if ${test} y n))`;
  const tests = [
    wide,
    `(progn ${wide})`,
    "(shoot)",
    `(let ((a ${wide})) a)`,
    "(snapshot c0 a.png)",
  ];
  const script = `(defun shoot () ${wide}) ${tests.map(say).join("")}`;
  equal((await outcomeOf("gcl s.gcl --jobs 2", script)).stdout.replace(/\s/g, ""), "nnnny");
});

Deno.test("a turntable is the same for any count of jobs", async () => {
  const line = "render cube.off --turntable 24 --size 900x900 --samples 1 -o f.png --jobs";
  const one = await outcomeOf(`${line} 1`, "");
  equal(Object.keys(one.files).length, 2 + 24);
  deepEqual(await outcomeOf(`${line} 2`, ""), one);
});

Deno.test("a script that reads a snapshot back finds the new one", async () => {
  const paint = (color) => `(backcolor c0 ${color}) (snapshot c0 a.ppm)`;
  const { stderr, files } = await outcomeOf(
    "gcl s.gcl --jobs 2",
    `(delete g) ${paint("1 0 0")} (echo "") ${paint("0 1 0")} (backcolor c0 0 0 1)
     (background-image c0 a.ppm) (snapshot c0 b.ppm)`,
  );
  equal(stderr, "");
  deepEqual([...files["b.ppm"].subarray(-3)], [0, 255, 0]);
});

Deno.test("the writer of a pipe gets its picture without sending more", () =>
  inTempDir(async (cwd) => {
    const args = [...OOGL.slice(1), "gcl", "--jobs", "2"];
    const child = new Deno.Command(OOGL[0], { args, cwd, stdin: "piped" }).spawn();
    const input = child.stdin.getWriter(), deadline = Date.now() + 60_000;
    await input.write(new TextEncoder().encode(`${START}(snapshot c0 a.ppm)\n`));
    const isThere = () => [...Deno.readDirSync(cwd)].some(({ name }) => name === "a.ppm");
    while (!isThere() && Date.now() < deadline) await new Promise((go) => setTimeout(go, 10));
    const wasThere = isThere();
    await input.close();
    ok((await child.status).success && wasThere);
  }));
