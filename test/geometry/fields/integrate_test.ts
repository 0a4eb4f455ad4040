import { integrate } from "../../../geometry/fields/integrate.ts";
import { gaussRule } from "../../../geometry/fields/weights.ts";
import { Random } from "../../../geometry/math/random.ts";
import { uniformCells } from "../../../geometry/model/cells.ts";
import { CELL, cellType } from "../../../geometry/volume/cell_types.ts";
import { joinTypedCells, unstructured } from "../../../geometry/volume/layout_parts.ts";
import { outerSurface } from "../../../geometry/volume/outer_surface.ts";
import { deepEqual, equal, match, throws } from "../../assert.ts";
import { near } from "../shapes.ts";
import { oneCell, RECORDS } from "../volume/records.ts";
import { asSimplices } from "./cell_meshes.ts";
import { cube, ell, mappedCell, onCells, sampled, shaken, watched, withFields } from "./samples.ts";

/** Its divergence is 6. */
const U = (x, y, z) => [2 * x - y + z, 3 * x + 5 * y, 7 * y - z + 1];
const factorial = (n) => n ? n * factorial(n - 1) : 1;

Deno.test("a Gauss rule of n points a side has monomials of degree 2n − 1 exactly", () => {
  for (let n = 1; n <= 20; n++) {
    const a = n, b = n >> 1, c = n - 1 - b;
    const sum = (domain) => {
      const { positions, weights } = gaussRule(domain, n);
      return positions.reduce(
        (sum, [r, s, t], i) => sum + weights[i] * r ** a * s ** b * t ** c,
        0,
      );
    };
    const dirichlet = factorial(a) * factorial(b) * factorial(c) / factorial(a + b + c + 3);
    near([sum(CELL.tetrahedron) / dirichlet, sum(CELL.hexahedron) * (a + 1) * (b + 1) * (c + 1)], [
      1,
      1,
    ]);
  }
});

for (const [name, type] of RECORDS.filter(([, { dimension }]) => dimension === 3)) {
  if (!type.domain) continue;
  Deno.test(`the divergence theorem holds in a randomly bent ${name}`, () => {
    const random = new Random(type.size), shrinks = +/pyramid/i.test(name);
    const layout = mappedCell(
      type,
      (r, s, t) =>
        [r * (1 - shrinks * t), s * (1 - shrinks * t), t].map((x) =>
          x + 0.05 * random.next() / type.order
        ),
    );
    const { measure, integrals } = integrate(sampled(layout, { x: (x) => x }));
    const faces = type.faces.map(({ type: { vtk, size, nodes: places }, nodes }) => {
      const steps = (k) => new Set(places.map((p) => p[k])).size - 1;
      const degrees = vtk === CELL.lagrangeQuad ? [steps(0), steps(1), 0] : undefined;
      return oneCell({ vtk, size, degrees }, nodes);
    });
    const skin = { type: "unstructured", positions: layout.positions, ...joinTypedCells(faces) };
    near([Math.abs(integrate(sampled(skin, { U })).fluxes.U)], [6 * measure]);
    // The same nodes in the other order are the same cell, with the other handedness.
    const mirrored = { ...layout, cells: uniformCells(Uint32Array.from(type.mirror), type.size) };
    near([integrate(sampled(mirrored, { x: (x) => x })).integrals.x], [integrals.x]);
  });
}

Deno.test("the divergence theorem holds on random meshes of hexahedra and of tetrahedra", () => {
  for (let seed = 0; seed < 10; seed++) {
    const hexahedra = sampled(shaken(1 + seed % 4, seed), { U });
    for (const volume of [hexahedra, asSimplices(hexahedra)]) {
      near([integrate(outerSurface(volume)).fluxes.U], [6 * integrate(volume).measure]);
    }
  }
});

Deno.test("a field of the cell's order is exact in a curved cell", () => {
  // x = r (1 + s² t²), so dV = (1 + s² t²) dr ds dt, and ∫ y² z² dV = 1/9 + 1/25.
  const layout = mappedCell(
    cellType(CELL.triquadraticHexahedron),
    (r, s, t) => [r * (1 + (s * t) ** 2), s, t],
  );
  const { measure, integrals } = integrate(sampled(layout, { f: (_, y, z) => (y * z) ** 2 }));
  near([measure, integrals.f], [10 / 9, 1 / 9 + 1 / 25]);
});

Deno.test("concave polyhedra and polygons have their own measures and centroids", () => {
  for (const arm of [2, 9]) {
    const { measure, integrals } = integrate(sampled(ell(arm), { x: (x) => x }));
    near([measure, integrals.x], [2 * arm - 1, (arm * arm + arm - 1) / 2]);
  }
  const positions = Float64Array.of(0, 0, 0, 4, 0, 0, 1, 1, 0, 0, 4, 0);
  const dart = integrate(sampled({ ...oneCell(cellType(CELL.quad)), positions }, { U }));
  near([dart.measure, dart.means.U[2], dart.fluxes.U], [4, 8, 32]);
});

Deno.test("a parabola has its length, and bare points are counted", () => {
  const arc = mappedCell(cellType(CELL.quadraticEdge), (r) => [r, r * r, 0]);
  near([integrate(sampled(arc)).measure], [Math.sqrt(5) / 2 + Math.asinh(2) / 4], 1e-7);
  const cloud = sampled({
    ...oneCell({ vtk: CELL.polyVertex, size: 4 }),
    positions: Float64Array.from(Array(12).keys()),
  }, { x: (x) => x });
  deepEqual(integrate(cloud), {
    dimension: 0,
    measure: 4,
    integrals: { x: 18 },
    means: { x: 4.5 },
  });
});

Deno.test("grids of boxes give what their listed cells give", () => {
  const size = [3, 4, 2],
    axes = [[0, 1, 5], [3, 2, 0.5, 0], [1, 2]].map((a) => Float64Array.from(a));
  const direction = [0, 0.6, 0.8, 0, -0.8, 0.6, 1, 0, 0];
  const uniform = { type: "uniform", size, origin: [1, 2, 3], spacing: [0.5, -2, 3], direction };
  for (const grid of [uniform, { type: "rectilinear", size, axes }]) {
    const [quick, general] = [grid, unstructured(grid)].map((layout) => {
      const volume = sampled(layout, { f: (x, y, z) => Math.sin(x * y) + z * z });
      const { measure, means } = integrate(withFields(volume, onCells("f", [1, 2, 3, 5, 8, 13])));
      return [measure, means.f, means["f (cells)"]];
    });
    near(quick, general);
  }
});

Deno.test("lower and hidden cells count for nothing", () => {
  const solids = unstructured({ ...cube(1), size: [3, 2, 2] });
  const layout = {
    ...solids,
    ...joinTypedCells([oneCell(cellType(CELL.triangle), [0, 1, 3]), solids]),
  };
  const ghosts = onCells("vtkGhostType", [0, 0, 1], Uint8Array);
  const volume = withFields(sampled(layout), ghosts, onCells("c", [NaN, 3, NaN]));
  const [{ measure, integrals }, warnings] = watched((options) => integrate(volume, options));
  near([measure, integrals.c], [1, 3]);
  deepEqual([Object.keys(integrals), warnings], [["c"], []]);
});

Deno.test("cells without a value are left out of that field alone, and counted", () => {
  const functions = { a: (x) => x < 2 ? x : NaN, b: (x) => x, none: () => NaN };
  const volume = sampled({ ...cube(1), size: [3, 2, 2] }, functions);
  const [{ measure, means, integrals }, warnings] = watched((options) =>
    integrate(volume, options)
  );
  near([measure, means.a, means.b], [2, 0.5, 1]);
  equal(integrals.none, NaN);
  deepEqual(warnings, ['left out values that are not finite: "a" in 1 cell, "none" in 2 cells']);
});

Deno.test("an inverted cell is counted, and no cells are an error, not a zero", () => {
  const volume = asSimplices(sampled(cube(1)));
  volume.layout.cells.indices.subarray(0, 2).reverse();
  const [{ measure }, warnings] = watched((options) => integrate(volume, options));
  near([measure], [1]);
  match(warnings.join(), /1 inverted cell/);
  const ghost = onCells("vtkGhostType", [32], Uint8Array);
  throws(() => integrate(withFields(sampled(cube(1)), ghost)), /no cells/);
  volume.layout.positions[0] = NaN;
  throws(() => integrate(volume), /not finite/);
});

Deno.test("a flux through faces that look opposite ways is warned of", () => {
  const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
    cellTypes = Uint8Array.of(5, 5);
  const through = (...corners) => {
    const layout = {
      type: "unstructured",
      positions,
      cellTypes,
      cells: uniformCells(Uint32Array.from(corners), 3),
    };
    const [{ fluxes }, warnings] = watched((options) =>
      integrate(sampled(layout, { U: () => [1, 2, 3] }), options)
    );
    return [Math.round(fluxes.U), warnings.length];
  };
  deepEqual([through(0, 2, 1, 0, 3, 2), through(0, 1, 2, 0, 3, 2)], [[-3, 0], [0, 1]]);
});
