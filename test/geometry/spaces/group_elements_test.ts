import { deepEqual, equal, throws } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { groupElements } from "../../../geometry/spaces/group_elements.ts";
import { transpose } from "../../../geometry/math/matrix.ts";
import { near, scale, shift } from "../shapes.ts";

const group = (attributes, ...matrices) => ({
  kind: "group",
  attributes,
  display: [],
  generators: matrices.map((values) => ({ values })),
});
const lattice = group([], shift(1), shift(0, 1), shift(0, 0, 1), shift());
const alongX = (c, s, k) => [c, 0, 0, -k * s, 0, 1, 0, 0, 0, 0, 1, 0, s, 0, 0, c];

Deno.test("a lattice has an octahedral number of words, cut off strictly by distance", () => {
  equal(groupElements(lattice).length, 25);
  equal(groupElements(lattice, { enumDepth: 10, enumDistance: 99 }).length, 21 * 223 / 3);
  equal(groupElements({ ...lattice, enumDepth: 9, enumDistance: 2 }).length, 27);
});

Deno.test("a rotation written to four places generates its cyclic group", async () => {
  const property = fc.property(fc.integer({ min: 2, max: 29 }), fc.nat(999), (order, place) => {
    const c = Math.cos(2 * Math.PI / order), s = Math.sin(2 * Math.PI / order), x = place / 999;
    const turn = [c, s, 0, 0, -s, c, 0, 0, 0, 0, 1, 0, x - x * c, -x * s, 0, 1];
    const rounded = group([], turn.map((value) => +value.toFixed(4)));
    equal(groupElements(rounded, { enumDepth: 99 }).length, order);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

Deno.test("distance is measured in the group's own space", () => {
  const options = { enumDepth: 99, enumDistance: 1.75 };
  const boost = alongX(Math.cosh(0.5), Math.sinh(0.5), -1);
  equal(groupElements(group(["hyperbolic"], boost), options).length, 7);
  equal(groupElements(group(["hyperbolic"], boost.map((x) => 3 * x)), options).length, 7);
  equal(
    groupElements(group(["spherical"], alongX(Math.cos(0.5), Math.sin(0.5), 1)), options).length,
    7,
  );
});

Deno.test("listed elements are used as given, transposed if the group says so", () => {
  const listed = { ...group(["transposed"]), elements: [{ values: transpose(shift(9)) }] };
  deepEqual(groupElements(listed), [shift(9)]);
});

Deno.test("a complex matrix S acts on columns as H ↦ S H S*", async () => {
  const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  const product = (p, q) =>
    p.map((row) =>
      [0, 1].map((j) => times(row[0], q[0][j]).map((x, k) => x + times(row[1], q[1][j])[k]))
    );
  const hermitian = ([x, y, z, w]) => [[[w - z, 0], [y, x]], [[y, -x], [w + z, 0]]];
  const numbers = (n) => fc.array(fc.integer({ min: -5, max: 5 }), { minLength: n, maxLength: n });
  const property = fc.property(numbers(8), numbers(4), (values, point) => {
    const s = [0, 4].map((i) => [values.slice(i, i + 2), values.slice(i + 2, i + 4)]);
    const adjoint = [0, 1].map((i) => [0, 1].map((j) => [s[j][i][0], -s[j][i][1]]));
    const [m] = groupElements({ ...group(["upperhalfspace"]), elements: [{ values }] });
    const image = [0, 4, 8, 12].map((row) => point.reduce((sum, x, k) => sum + m[row + k] * x, 0));
    near(hermitian(image).flat(2), product(product(s, hermitian(point)), adjoint).flat(2));
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("a runaway group meets the limit, and a singular generator is named", () => {
  const options = { enumDepth: 1e9, enumDistance: 1e9, limits: { elements: 1000 } };
  throws(() => groupElements(lattice, options), { name: "OoglError", message: /limit of 1000/ });
  throws(() => groupElements(group([], shift(1), scale(0))), /generator 2 .* has no inverse/);
});
