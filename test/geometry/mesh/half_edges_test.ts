import * as fc from "npm:fast-check@^5";
import { deepEqual, equal } from "../../assert.ts";
import {
  buildHalfEdges,
  labelComponents,
  next,
  previous,
  rotate,
  traceBoundaryLoops,
  twin,
} from "../../../geometry/mesh/half_edges.ts";
import { cellsOf, listsOf, prism, SQUARE } from "../solids.ts";

const tableOf = (faces) =>
  buildHalfEdges({ positions: new Float32Array(3 * 16), faces: cellsOf(faces) });
const check = (claim) =>
  fc.assert(fc.property(fc.array(fc.array(fc.nat(6), { maxLength: 5 })), claim), {
    seed: 1,
    numRuns: 300,
  });

function loopsOf(faces) {
  const table = tableOf(faces);
  return listsOf(traceBoundaryLoops(table)).map((loop) => loop.map((h) => table.faces.indices[h]));
}

Deno.test("half-edges of any faces ring their edges, and have a twin only where two run opposite ways", () =>
  check((faces) => {
    const table = tableOf(faces), { cornerEdges, sibling, faces: { indices } } = table;
    const all = [...indices.keys()];
    deepEqual([...table.face], faces.flatMap((face, i) => face.map(() => i)));
    deepEqual(
      all.map((h) => indices[next(table, h)]),
      faces.flatMap((face) => face.map((_, k) => face[(k + 1) % face.length])),
    );
    for (const h of all) {
      equal(previous(table, next(table, h)), h);
      const along = all.filter((g) =>
        g === h || cornerEdges[h] >= 0 && cornerEdges[g] === cornerEdges[h]
      );
      equal(sibling[h], along.find((g) => g > h) ?? along[0]);
      const back = along.find((g) => indices[g] !== indices[h]);
      equal(twin(table, h), along.length === 2 ? back ?? -1 : -1);
    }
  }));

Deno.test("boundary loops hold each open half-edge once, joined end to start", () =>
  check((faces) => {
    const table = tableOf(faces), { cornerEdges, forward, backward, faces: { indices } } = table;
    const loops = listsOf(traceBoundaryLoops(table));
    const open = [...indices.keys()].filter((h) =>
      forward[cornerEdges[h]] + backward[cornerEdges[h]] === 1
    );
    deepEqual(loops.flat().sort(), open.sort());
    for (const loop of loops) {
      loop.slice(1).forEach((h, i) => equal(indices[h], indices[next(table, loop[i])]));
    }
  }));

Deno.test("a tube has two boundary loops, and so has a bow tie", () => {
  const walls = prism(SQUARE, 1)[1].filter((face) =>
    face.some((v) => v < 4) && face.some((v) => v >= 4)
  );
  deepEqual(loopsOf(walls), [[0, 1, 2, 3], [5, 4, 7, 6]]);
  deepEqual(loopsOf([[0, 1, 2], [0, 3, 4]]), [[0, 1, 2], [0, 3, 4]]);
});

Deno.test("components end at a shared vertex and at a flipped edge", () => {
  const faces = [[0, 1, 2], [0, 5, 6], [2, 1, 3], [1, 3, 4], [6, 5, 7]];
  deepEqual([...labelComponents(tableOf(faces))], [0, 1, 0, 3, 1]);
});

Deno.test("a fan goes round a vertex of a cube in three steps, and ends at a boundary", () => {
  const cube = tableOf(prism(SQUARE, 1)[1]), { indices } = cube.faces;
  for (const h of indices.keys()) {
    const second = rotate(cube, h), third = rotate(cube, second);
    deepEqual([indices[second], indices[third], rotate(cube, third)], [indices[h], indices[h], h]);
    equal(new Set([h, second, third]).size, 3);
    equal(twin(cube, previous(cube, second)), h);
  }
  const square = tableOf([[0, 1, 2], [0, 2, 3]]);
  deepEqual([rotate(square, 3), rotate(square, 0)], [0, -1]);
});
