import * as fc from "npm:fast-check@^5";
import { SharedCorners } from "../../../formats/stl/corners.ts";
import { deepEqual } from "../../assert.ts";

Deno.test("corners share the vertex of the first equal one, in any batches and past any guess", async () => {
  const coordinate = fc.constantFrom(0, -0, 1, -1, 0.1, 2, 3e38, 1e-45, NaN, Infinity);
  const batch = fc.array(fc.tuple(coordinate, coordinate, coordinate), {
    maxLength: 700,
    size: "max",
  });
  const holds = (batches, guess) => {
    const shared = new SharedCorners(guess), points = [];
    for (const one of batches) shared.add(new Int32Array(Float32Array.from(one.flat()).buffer));
    const indices = batches.flat().map((point) => {
      const same = points.findIndex((other) => other.every((x, k) => x - point[k] === 0));
      return same < 0 ? points.push(point) - 1 : same;
    });
    deepEqual([...shared.indices.toArray()], indices);
    deepEqual([...shared.positions], points.flat().map(Math.fround));
  };
  const property = fc.property(fc.array(batch, { maxLength: 3 }), fc.nat(2000), holds);
  await fc.assert(property, { seed: 1, numRuns: 30 });
});
