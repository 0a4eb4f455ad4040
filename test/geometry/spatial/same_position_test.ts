import { deepEqual } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { samePosition, VertexHash } from "../../../geometry/spatial/same_position.ts";

Deno.test("samePosition() agrees with a search of all pairs, in both precisions", async () => {
  const number = fc.constantFrom(0, -0, 1, -1, 1 + 2 ** -52, 5e-324, NaN, Infinity);
  const lists = fc.array(fc.tuple(number, number, number), { maxLength: 150, size: "max" });
  const property = fc.property(lists, fc.constantFrom(Float32Array, Float64Array), (list, type) => {
    const points = list.map((point) => type.from(point));
    const same = (p, q) => p.every((x, axis) => Number.isFinite(x) && x === q[axis]);
    const earliest = points.map((p, i) => points.findIndex((q, j) => i === j || same(p, q)));
    const { map, firsts } = samePosition(type.from(list.flat()));
    deepEqual([...firsts], [...new Set(earliest)]);
    deepEqual([...map].map((place) => firsts[place]), earliest);
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("a lattice given twice has each of its points once", () => {
  const count = 40 ** 3, ids = Uint32Array.from({ length: 2 * count }, (_, i) => i % count);
  const positions = Float32Array.from(
    [...ids].flatMap((i) => [i % 40, i / 40 % 40 | 0, i / 1600 | 0]),
  );
  deepEqual(samePosition(positions), { map: ids, firsts: ids.slice(0, count) });
});

Deno.test("a reader's points share the vertex of the first equal one, in any batches and past any guess", async () => {
  const coordinate = fc.constantFrom(0, -0, 1, -1, 0.1, 2, 3e38, 1e-45, NaN, Infinity);
  const batch = fc.array(fc.tuple(coordinate, coordinate, coordinate), {
    maxLength: 700,
    size: "max",
  });
  const holds = (batches, guess) => {
    const table = new VertexHash(guess), positions = new Float32Array(3 * 2100), points = [];
    const found = batches.flatMap((one) => {
      const map = new Uint32Array(one.length);
      positions.set(one.flat(), 3 * table.count);
      table.add(positions, table.count, map);
      return [...map];
    });
    const indices = batches.flat().map((point) => {
      const same = points.findIndex((other) => other.every((x, k) => x - point[k] === 0));
      return same < 0 ? points.push(point) - 1 : same;
    });
    deepEqual(found, indices);
    deepEqual([...positions.subarray(0, 3 * table.count)], points.flat().map(Math.fround));
  };
  const property = fc.property(fc.array(batch, { maxLength: 3 }), fc.nat(2000), holds);
  await fc.assert(property, { seed: 1, numRuns: 30 });
});
