import { decodeNpy, read } from "../../../formats/mod.ts";
import { deepEqual, equal, match } from "../../assert.ts";
import { inTempDir, oogl, ROOT } from "../../support.ts";

const TRIANGLE = "OFF 3 1 0  0 0 0  4 0 0  0 4 0  3 0 1 2\n";

/** Runs commands in a folder that has these files. */
const withFiles = (files, work) =>
  inTempDir(async (cwd) => {
    await Deno.mkdir(`${cwd}/in`);
    for (const [name, text] of Object.entries(files)) {
      await Deno.writeTextFile(`${cwd}/in/${name}`, text);
    }
    const run = async (line, status = 0) => {
      const { code, stdout, stderr } = await oogl(line.split(" "), { cwd });
      equal(code, status, stderr);
      return status ? stderr : stdout;
    };
    await work(run, (name) => Deno.readFile(`${cwd}/${name}`), cwd);
  });

Deno.test("probe and distance write a row of arrays for each position, also in a batch", () =>
  withFiles(
    { "a.csv": "x,y,z,t\n0,0,0,0\n1,0,0,1\n0,1,0,2\n0,0,1,3\n", "b.off": TRIANGLE },
    async (run, bytes) => {
      await run("probe in/a.csv --at 0.5,0,0 --at 9,9,9 --to npz --out-dir out");
      const { positions, fields } = await read(await bytes("out/a.npz"));
      deepEqual([...positions], [0.5, 0, 0, 9, 9, 9]);
      deepEqual(fields.map(({ name, values }) => [name, ...values]), [["t", 0.5, NaN], [
        "found",
        1,
        0,
      ]]);
      await run("distance in/b.off --at 1,1,2 --at 1,1,-3 --to npy --out-dir out");
      deepEqual(decodeNpy(await bytes("out/b.npy")), { shape: [2], values: Float64Array.of(2, 3) });
      match(await run("distance in/b.off --at 1,1,2 --to ply", 2), /needs --grid or --onto/);
      match(await run("probe in/a.csv --at 0,0,0 --json -o a.npz", 2), /--json cannot/);
    },
  ));

Deno.test("a shard's manifest lists the inputs of that shard's batch", () =>
  withFiles(
    Object.fromEntries([..."abcdef"].map((name) => [`${name}.off`, TRIANGLE])),
    async (run, _, cwd) => {
      let total = 0;
      for (const share of [1, 2]) {
        await run(`render in --size 8 --pass mask --shard ${share}/2 --out-dir ${share}`);
        const made = [...Deno.readDirSync(`${cwd}/${share}`)].map(({ name }) => name[0]).sort();
        const rows = (await run(`info --csv in --shard ${share}/2`)).trim().split("\n").slice(1);
        deepEqual(rows.map((row) => row["in/".length]), made);
        total += made.length;
      }
      equal(total, 6);
    },
  ));

Deno.test("views are the same on one thread and on two", () =>
  withFiles({ "a.off": Deno.readTextFileSync(`${ROOT}/examples/star.off`) }, async (run, bytes) => {
    for (const jobs of [1, 2]) {
      await run(
        `render in/a.off --views 60 --size 200 --jobs ${jobs} --cameras ${jobs}.json -o ${jobs}.npz`,
      );
    }
    for (const suffix of ["npz", "json"]) {
      deepEqual(await bytes(`1.${suffix}`), await bytes(`2.${suffix}`));
    }
  }));
