/** Filling holes, as a whole process. */
import { join } from "node:path";
import { equal } from "../../assert.ts";
import { type Command, type Input, type Job, oogl } from "../job.ts";
import { knot, meshFile } from "../meshes.ts";

/** A knot of `count` triangles, with a hole for each ten thousand. */
function holed(count: number, name: string): Input {
  return meshFile(`holed-knot-${name}`, "binary.ply", () => {
    const { positions, indices } = knot(count);
    // The knot has rings of 250 squares; each hole is a disc of 16 squares across.
    const isKept = (at: number): boolean => {
      const square = Math.floor(at / 6), ring = Math.floor(square / 250);
      const turned = (square + 83 * Math.floor(ring / 20)) % 250;
      return Math.hypot(ring % 20 - 9.5, turned - 9.5) > 8;
    };
    return { positions, indices: indices.filter((_, at) => isKept(at)) };
  });
}

async function isSolid(folder: string): Promise<void> {
  const { load } = await import("../../../mod.ts");
  const { check } = await import("../../../geometry/solid/mod.ts");
  equal(check(await load(join(folder, "out/a.ply"))).solid, true);
}

const large = holed(1e6, "1m"), small = holed(1e5, "100k");
const repairing = ({ name }: Input): Command => oogl(`repair -q ${name} -o out/a.ply`, isSolid);

export const jobs: Job[] = [{
  name: "repair",
  about: "a hundred holes in 1M triangles",
  inputs: [large, small],
  ours: repairing(large),
  others: [
    { ...oogl(`convert ${large.name} -o out/a.ply`, () => {}), name: "oogl convert" },
    { ...repairing(small), name: "a tenth of the input" },
  ],
}];
