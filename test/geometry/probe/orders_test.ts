import * as fc from "npm:fast-check@^5";
import { describe, probe } from "../../../geometry/mod.ts";
import { dot } from "../../../geometry/math/vector.ts";
import { CELL } from "../../../geometry/volume/cell_types.ts";
import { weightsAt } from "../../../geometry/volume/reference_cell.ts";
import { equal, ok } from "../../assert.ts";
import { oneCell, RECORDS, straightNodes, volumeOf } from "../volume/records.ts";

const near = (a, b, by = 1e-9) => ok(Math.abs(a - b) <= by, `${a} is not ${b}`);
const mix = (weights, points) =>
  [0, 1, 2].map((k) => points.reduce((sum, p, i) => sum + weights[i] * p[k], 0));

function cellOn(type, points, f) {
  const { layout, ...rest } = volumeOf(points, [], f);
  return { ...rest, layout: { ...layout, ...oneCell(type) } };
}

/** The highest degree of which a straight cell holds every polynomial. */
function completeDegree({ vtk, degrees, domain, dimension }) {
  if (vtk === CELL.quadraticPyramid) return 1;
  return Math.min(...degrees.slice(0, domain === CELL.triangle ? 2 : dimension));
}

const withinCorners = (type) =>
  fc.array(fc.integer({ min: 1, max: 1000 }), { minLength: type.size, maxLength: type.size })
    .map((shares) => shares.map((n, i) => type.corners.includes(i) ? n ** 3 : 0))
    .map((shares) => shares.map((n) => n / shares.reduce((a, b) => a + b)));

for (const [name, type] of RECORDS.filter(([, { dimension }]) => dimension > 0)) {
  Deno.test(`a ${name} reproduces polynomials of its order`, async () => {
    const f = (p) => (0.3 + dot(p, [0.7, -0.9, 0.5])) ** completeDegree(type);
    const points = straightNodes(type).map(([r, s, t]) => [2 * r + s + 5, s - t, r + 3 * t]);
    const volume = cellOn(type, points, (p) => f([p[0] - 6, p[1], p[2] - 2]));
    const law = (shares) => {
      const at = mix(shares, points);
      near(probe(volume, [at])[0].values.f, f([at[0] - 6, at[1], at[2] - 2]));
    };
    await fc.assert(fc.property(withinCorners(type), law), { seed: 1, numRuns: 10 });
  });

  if (!type.cornerWeights) continue;

  Deno.test(`a bent ${name} holds all of its boundary, past the box of its nodes too`, () => {
    const bend = (
      [x, y, z],
    ) => [
      x + 0.3 * Math.sin(2.4 * y),
      y + 0.3 * Math.sin(2.3 * (x + z)),
      z + 0.2 * Math.sin(2.5 * x),
    ];
    const points = straightNodes(type).map(bend), volume = cellOn(type, points);
    const positions = (type.dimension === 3 ? type.faces : [{ type, nodes: [...points.keys()] }])
      .flatMap((face) =>
        [[0.66, 0], [0.33, 0], [0, 0.66], [0.33, 0.66], [0.65, 0.3]].map(([r, s]) =>
          mix(weightsAt(face.type, [r, s, 0]), face.nodes.map((node) => points[node]))
        )
      );
    probe(volume, positions).forEach(({ at: [x, y, z], values }) =>
      near(values.f, 1 + 2 * x + 3 * y - z, 1e-7)
    );
  });

  if (type.dimension < 3) continue;

  Deno.test(`a ${name} is measured by its faces, and told if it is folded`, () => {
    const points = straightNodes(type),
      warnings = [],
      onWarning = ({ message }) => warnings.push(message);
    const whole = { 4: 1 / 6, 5: 1 / 3, 6: 1 / 2, 8: 1 }[type.corners.length];
    near(describe(cellOn(type, points), { onWarning }).volume, whole);
    equal(warnings.length, 0);
    if (type.size === 4) return;
    describe(cellOn(type, points.with(0, [0.9, 0.9, 0.9])), { onWarning });
    ok(/1 inverted cell/.test(warnings.join()));
  });
}

Deno.test("a tetrahedron that turns against the others is counted, but a mirrored mesh is not", () => {
  const points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    right = [0, 1, 2, 3],
    left = [0, 2, 1, 3];
  const warningsOf = (...cells) => {
    const warnings = [], volume = volumeOf(points, cells.map((nodes) => [CELL.tetrahedron, nodes]));
    describe(volume, { onWarning: ({ message }) => warnings.push(message) });
    return warnings.join();
  };
  ok(/ 2 inverted cells/.test(warningsOf(right, left, right, left, right)));
  equal(warningsOf(left, left), "");
});
