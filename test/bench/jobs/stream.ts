/** A pipeline of many small objects, whose memory must not grow with their number. */
import { join } from "node:path";
import { deepEqual, equal } from "../../assert.ts";
import { OOGL, shellLine } from "../../support.ts";
import type { Command, Input, Job } from "../job.ts";

const tetrahedronAt = (x: number) =>
  `{ OFF 4 4 6\n${x} 0 0\n${
    x + 1
  } 0 0\n${x} 1 0\n${x} 0 1\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n}\n`;

function objects(count: number): Input {
  const text = () => Array.from({ length: count }, (_, i) => tetrahedronAt(i)).join("");
  return { name: `tetrahedra-${count}.oogl`, generate: (path) => Deno.writeTextFile(path, text()) };
}

function doubled(name: string, count: number): Command {
  return {
    name,
    command: `cat ${objects(count).name} | ${shellLine(OOGL)} transform --scale 2 > out/a.oogl`,
    async verify(folder) {
      const { readObjects } = await import("../../../formats/read.ts");
      const { flatten } = await import("../../../geometry/model/flatten.ts");
      let seen = 0;
      for await (const geom of readObjects(Deno.readFileSync(join(folder, "out/a.oogl")))) {
        const x = 2 * seen++;
        deepEqual([...flatten(geom).positions], [x, 0, 0, x + 2, 0, 0, x, 2, 0, x, 0, 2]);
      }
      equal(seen, count);
    },
  };
}

export const jobs: Job[] = [{
  name: "stream",
  about: "100,000 objects piped through `transform`",
  inputs: [objects(100_000), objects(10_000)],
  ours: doubled("oogl", 100_000),
  others: [doubled("oogl, 10,000 objects", 10_000)],
}];
