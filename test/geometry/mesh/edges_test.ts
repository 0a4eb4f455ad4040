import { deepEqual, equal } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { edgeTable } from "../../../geometry/mesh/edges.ts";
import { cellsOf } from "../solids.ts";

Deno.test("edgeTable() agrees with a tally of half-edges", async () => {
  const lists = fc.array(fc.array(fc.nat(6), { maxLength: 5 }));
  const property = fc.property(lists, fc.boolean(), (faces, segments) => {
    const table = edgeTable({ positions: new Float32Array(21), faces: cellsOf(faces) }, {
      segments,
      cornerEdges: true,
    });
    const names = Array.from(table.low, (low, edge) => `${low},${table.high[edge]}`);
    const uses = {}, corners = [];
    for (const face of faces) {
      face.forEach((a, i) => {
        const b = face[(i + 1) % face.length], name = String([a, b].sort());
        const counts = face.length === 2 ? segments && i === 0 : new Set(face).size > 2;
        corners.push(counts && a !== b ? name : undefined);
        if (corners.at(-1)) (uses[name] ??= [0, 0])[a < b ? 0 : 1]++;
      });
    }
    deepEqual(names.toSorted(), Object.keys(uses).sort());
    names.forEach((name, i) => deepEqual([table.forward[i], table.backward[i]], uses[name]));
    deepEqual(Array.from(table.cornerEdges, (edge) => names[edge]), corners);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

Deno.test("a wheel of 200,000 triangles has as many spokes and boundary edges", () => {
  const n = 200_000, faces = Array.from({ length: n }, (_, i) => [0, 1 + i, 1 + (i + 1) % n]);
  equal(
    edgeTable({ positions: new Float32Array(3 * n + 3), faces: cellsOf(faces) }).low.length,
    2 * n,
  );
});
