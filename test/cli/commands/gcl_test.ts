import { join } from "node:path";
import { loadImage } from "../../../io/images.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { HANG_MILLISECONDS, inTempDir, OOGL, oogl } from "../../support.ts";

Deno.test("files run in order and then -c, with one state, until exit", () =>
  inTempDir(async (cwd) => {
    await Deno.writeTextFile(join(cwd, "a.gcl"), "\ufeff(setq x 2)\r\n(echo a)");
    const args = ["gcl", "a.gcl", "-", "-c", "(echo (* x 3)) (exit) (echo no)", "-c", "(echo no)"];
    const { code, stdout, stderr } = await oogl(args, { cwd, stdin: "(echo b)" });
    deepEqual([code, stdout, stderr], [0, "ab6", ""]);
  }));

Deno.test("an error names the file, line and command, the next runs, and the status is 1", async () => {
  const stdin = "(echo a)\n(delete nothing)\n(echo b)";
  const { code, stdout, stderr } = await oogl(["gcl", "missing.gcl", "-"], { stdin });
  deepEqual([code, stdout], [1, "ab"]);
  match(stderr, /^oogl: missing\.gcl: cannot read.*\noogl: <stdin>:2:1: delete: .*\n$/);
});

Deno.test("each command is answered as its parenthesis closes, binary geometry included", async () => {
  const [program, ...args] = [...OOGL, "gcl"];
  const child = new Deno.Command(program, { args, stdin: "piped", stdout: "piped" }).spawn();
  const writer = child.stdin.getWriter(), timer = setTimeout(() => child.kill(), HANG_MILLISECONDS);
  const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  const ask = async (...parts) => {
    await writer.write(await new Blob(parts).bytes());
    let answer = "";
    while (!answer.endsWith(";")) answer += (await reader.read()).value ?? "ended;";
    return answer;
  };
  equal(await ask("(echo ;)"), ";");
  // One quad. The bytes of 42.25 are 0x42 0x29, and the second is a closing parenthesis.
  const quad = new DataView(new ArrayBuffer(52));
  quad.setInt32(0, 1);
  [0, 0, 0, 42.25, 0, 0, 1, 1, 0, 0, 1, 0].forEach((x, k) => quad.setFloat32(4 + 4 * k, x));
  const box = await ask("(geometry q { QUAD BINARY\n", quad, "})(write bbox - q self)(echo ;)");
  match(box, /0 0 0\s+42\.25 1 0/);
  await writer.close();
  await reader.cancel();
  equal((await child.status).code, 0);
  clearTimeout(timer);
});

Deno.test("snapshots are the same picture as PPM, as PNG and on standard output", () =>
  inTempDir(async (cwd) => {
    const text = `(backcolor c0 0 0 1) (window c0 { size 400 300 }) (normalization g0 none)
      (geometry a { QUAD -9 0 0  9 0 0  9 9 0  -9 9 0 })
      (snapshot c0 a.ppm) (snapshot c0 a.png) (snapshot c0 - ppm)`;
    const { code, bytes } = await oogl(["gcl", "-c", text], { cwd });
    equal(code, 0);
    const ppm = await loadImage(join(cwd, "a.ppm")), png = await loadImage(join(cwd, "a.png"));
    deepEqual([ppm.width, ppm.height, ppm.data], [400, 300, png.data]);
    deepEqual(bytes, await Deno.readFile(join(cwd, "a.ppm")));
    deepEqual([...bytes.subarray(-3)], [0, 0, 255]); // The quad fills only the upper half.
    deepEqual([...Deno.readDirSync(cwd)].map(({ name }) => name).sort(), ["a.png", "a.ppm"]);
  }));

Deno.test("(command -) and (load -) read standard input, once", async () => {
  const gcl = async (text, stdin) => {
    const { code, stdout } = await oogl(["gcl", ...text ? ["-c", text] : []], { stdin });
    return [code, stdout];
  };
  deepEqual(await gcl("(echo a) (command -) (echo c)", "(echo b)"), [0, "abc"]);
  deepEqual(await gcl("", "(echo a) (command -) (echo b)"), [0, "ab"]);
  const twice = "(load -) (load -) (echo (all geometry))";
  deepEqual(await gcl(twice, "SPHERE 1 0 0 0"), [1, '("stdin")']);
});

Deno.test("snapshots show background images and textures", () =>
  inTempDir(async (cwd) => {
    await Deno.writeTextFile(join(cwd, "green.ppm"), "P3 8 8 255\n" + "0 255 0\n".repeat(64));
    const look =
      "appearance { +texturing shading constant texture { file green.ppm apply decal } }";
    const stdin = `(background-image c0 green.ppm) (snapshot c0 back.ppm ppm 8 8)
      (background-image c0 "")
      (geometry a { STOFF 3 1 0  -1 -1 0 0 0  1 -1 0 1 0  0 1 0 0 1  3 0 1 2\n})
      (merge-ap a ${look}) (snapshot c0 merged.ppm ppm 8 8) (delete a)
      (scene c0 { ${look} STOFF 3 1 0  -1 -1 0 0 0  1 -1 0 1 0  0 1 0 0 1  3 0 1 2\n})
      (snapshot c0 own.ppm ppm 8 8)`;
    equal((await oogl(["gcl"], { cwd, stdin })).stderr, "");
    for (const name of ["back", "merged", "own"]) {
      const { data } = await loadImage(join(cwd, `${name}.ppm`)), at = 3 * (3 * 8 + 4);
      deepEqual([name, ...data.subarray(at, at + 3)], [name, 0, 255, 0]);
    }
  }));
