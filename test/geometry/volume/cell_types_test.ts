import * as fc from "npm:fast-check@^5";
import { tripleProduct } from "../../../geometry/math/packed.ts";
import { cross, dot, subtract } from "../../../geometry/math/vector.ts";
import { carry } from "../../../geometry/model/carry.ts";
import { sequence } from "../../../geometry/model/cells.ts";
import { CELL, cellType } from "../../../geometry/volume/cell_types.ts";
import { lagrange } from "../../../geometry/volume/shape_functions.ts";
import { splitIntoSimplices } from "../../../geometry/volume/split_cells.ts";
import { oneCell, RECORDS as named, straightNodes } from "./records.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

const near = (a, b, by = 1e-12) => ok(Math.abs(a - b) <= by, `${a} is not ${b}`);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const interpolating = named.filter(([, type]) => type.shapeFunctions);

/** For each node its weight and three derivatives. */
function evaluate(type, at) {
  const out = new Float64Array(4 * type.size);
  type.shapeFunctions(Float64Array.from(at), out);
  return type.nodes.map((_, i) => [...out.subarray(4 * i, 4 * i + 4)]);
}

for (const [name, type] of interpolating) {
  Deno.test(`the shape functions of a ${name} are nodal, add up to 1 and have the right slopes`, async () => {
    type.nodes.forEach((node, i) => evaluate(type, node).forEach(([n], j) => near(n, +(i === j))));
    const share = fc.nat(100).map((n) => n / 100), h = 1e-5;
    const law = (at) => {
      if (type.bounds.some((bound) => dot(bound, at) + bound[3] < 0)) return;
      const here = evaluate(type, at);
      near(sum(here.map(([n]) => n)), 1);
      for (let k = 0; k < 3; k++) {
        const [after, before] = [h, -h].map((step) => evaluate(type, at.with(k, at[k] + step)));
        here.forEach((n, i) => near(n[1 + k], (after[i][0] - before[i][0]) / (2 * h), 1e-6));
      }
      const beyond = sum(here.slice(type.corners.length).map(([n]) => Math.abs(n)));
      ok(beyond <= (type.lebesgue ?? 0) + 1e-12);
    };
    await fc.assert(fc.property(fc.tuple(share, share, share), law), { seed: 1 });
  });

  Deno.test(`on each of its faces, a ${name} interpolates as that face does`, () => {
    for (const face of type.vtk === CELL.hexagonalPrism ? [] : type.faces) {
      if (!face.type.shapeFunctions) continue;
      const at = [0.2, 0.3, 0], weights = evaluate(face.type, at).map(([n]) => n);
      // A pyramid's sides are squares in its parameters, with a whole edge at the apex.
      const apex = type.corners.length === 5 ? face.nodes.indexOf(4) : -1;
      const point = [0, 1, 2].map((k) =>
        sum(face.nodes.map((n, i) => weights[i] * straightNodes(type)[n][k]))
      );
      if (apex >= 0) [0, 1].forEach((k) => point[k] /= 1 - point[2]);
      evaluate(type, point).forEach(([n], node) => near(n, weights[face.nodes.indexOf(node)] ?? 0));
    }
  });
}

Deno.test("a hexahedron's own shape functions are those of its lattice", async () => {
  const type = cellType(CELL.hexahedron),
    share = fc.integer({ min: -100, max: 200 }).map((n) => n / 100);
  const general = { ...type, shapeFunctions: lagrange(type.bounds, type.nodes) };
  const law = (at) => {
    const expected = evaluate(general, at).flat();
    evaluate(type, at).flat().forEach((x, i) => near(x, expected[i]));
  };
  await fc.assert(fc.property(fc.tuple(share, share, share), law), { seed: 1 });
});

/** The simplices of one cell whose node i is point `points[i]`, and the positions of the points. */
function split(type, points = sequence(type.size), nodes = straightNodes(type)) {
  const positions = new Float64Array(3 * type.size);
  nodes.forEach((node, i) => positions.set(node, 3 * points[i]));
  const { cells, sources, added } = splitIntoSimplices({ positions, ...oneCell(type, points) });
  return {
    ...carry({ positions }, { vertices: added }),
    simplices: Array.from(sources, (_, i) => [...cells.indices.subarray(4 * i, 4 * i + 4)]),
  };
}

const polygonArea = (n) => n / 8 * Math.sin(2 * Math.PI / n);
/** By the number of corners. VTK's wedge has its faces the other way round. */
const VOLUMES = { 4: 1 / 6, 5: 1 / 3, 6: -1 / 2, 8: 1, 10: polygonArea(5), 12: polygonArea(6) };

for (const [name, type] of named.filter(([, { dimension }]) => dimension === 3)) {
  Deno.test(`a ${name} splits into tetrahedra that fill it, however its points are numbered`, async () => {
    const all = [...sequence(type.size)],
      orders = fc.shuffledSubarray(all, { minLength: type.size });
    const law = (points) => {
      const { positions, simplices } = split(type, points), whole = VOLUMES[type.corners.length];
      const volumes = simplices.map((corners) => tripleProduct(positions, ...corners) / 6 / whole);
      ok(volumes.every((volume) => volume > 0));
      near(sum(volumes), 1);
      ok(points.every((point) => simplices.flat().includes(point)));
      // A neighbour knows only the points of a face, and so must find the diagonals from those.
      for (
        const face of type.faces.flatMap(({ polygons }) => polygons).map((loop) =>
          loop.map((node) => points[node])
        )
      ) {
        const triangles = simplices.map((corners) =>
          corners.filter((point) => face.includes(point))
        )
          .filter(({ length }) => length === 3);
        equal(triangles.length, face.length - 2);
        ok(triangles.every((triangle) => triangle.includes(Math.min(...face))));
      }
    };
    await fc.assert(fc.property(orders, law), { seed: 1, numRuns: 5 });
  });

  Deno.test(`the mirror image of a ${name} has the other handedness`, () => {
    deepEqual(type.mirror.toSorted((a, b) => a - b), [...sequence(type.size)]);
    const { positions, simplices } = split(
      type,
      undefined,
      type.mirror.map((node) => straightNodes(type)[node]),
    );
    near(
      sum(simplices.map((corners) => tripleProduct(positions, ...corners) / 6)),
      -VOLUMES[type.corners.length],
    );
  });
}

Deno.test("the polygons of each flat cell cover it once, through all of its nodes", () => {
  for (const [, type] of named.filter(([, { dimension, size }]) => dimension === 2 && size)) {
    const areas = type.polygons.flatMap((polygon) => {
      const [first, ...rest] = polygon.map((node) => type.nodes[node]);
      return rest.slice(1).map((next, k) =>
        cross(subtract(rest[k], first), subtract(next, first))[2] / 2
      );
    });
    ok(areas.every((area) => area > 0));
    near(sum(areas), type.corners.length === 3 ? 0.5 : 1);
    equal(new Set(type.polygons.flat()).size, type.size);
  }
});
