/** Many small objects, whose cost must grow as n log n at most. */
import { join } from "node:path";
import { equal } from "../../assert.ts";
import { type Command, type Input, type Job, oogl } from "../job.ts";

const triangleAt = (x: number) => `OFF 3 1 0  ${x} 0 0  ${x} 1 0  ${x} 0 1  3 0 1 2`;

function textFile(name: string, text: () => string): Input {
  return { name, generate: (path) => Deno.writeTextFile(path, text()) };
}

const lines = (count: number, line: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => `${line(k)}\n`).join("");

const script = (count: number) =>
  textFile(
    `objects-${count}.gcl`,
    () =>
      lines(count, (k) => `(geometry a${k} { define h${k} ${triangleAt(k)} })`) +
      lines(count, (k) => `(transform a${k} a${k} a${k} rotate 1 0 0) (name-object a${k} b${k})`) +
      lines(count - 1, (k) => `(delete b${k})`) + "(echo (all geometry))",
  );

function runs(count: number): Command {
  const verify = (folder: string) =>
    equal(Deno.readTextFileSync(join(folder, "out/a")).match(/b\d+/g)?.join(), `b${count - 1}`);
  return { ...oogl(`gcl ${script(count).name} > out/a`, verify), name: `oogl, ${count} objects` };
}

const COUNT = 100_000;
const named = textFile(
  "named-100k.oogl",
  () => lines(COUNT, (k) => `{ define a${k} ${triangleAt(k)} }`),
);

const holdsAll = (file: string) => async (folder: string) => {
  const { describe, load } = await import("../../../mod.ts");
  equal(describe(await load(join(folder, file))).triangles, COUNT);
};

export const jobs: Job[] = [
  {
    name: "gcl-objects",
    about: "a script that makes, moves, renames and deletes 40,000 objects",
    inputs: [script(40_000), script(10_000)],
    ours: runs(40_000),
    others: [runs(10_000)],
  },
  ...["glb", "oogl"].map((suffix) => ({
    name: `named-${suffix}`,
    about: `100,000 named objects to .${suffix}`,
    inputs: [named],
    ours: oogl(`convert ${named.name} -o out/a.${suffix}`, holdsAll(`out/a.${suffix}`)),
    others: [],
  })),
];
