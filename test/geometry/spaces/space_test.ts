import * as fc from "npm:fast-check@^5";
import { honeycomb } from "../../../examples/honeycomb.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { determinant, IDENTITY } from "../../../geometry/math/matrix.ts";
import { convertPoint } from "../../../geometry/spaces/models.ts";
import { compose, rotation, scaling, translation } from "../../../geometry/transform/motions.ts";
import {
  distance,
  innerProduct,
  isIsometry,
  orthonormalize,
  pointBetween,
  reflection,
  rotationAbout,
  translationBetween,
  unitPoint,
} from "../../../geometry/spaces/space.ts";
import { walk } from "../../../geometry/model/walk.ts";
import { deepEqual, ok, throws } from "../../assert.ts";

const SPACES = ["euclidean", "hyperbolic", "spherical"];
const H = { space: "hyperbolic" }, S = { space: "spherical" }, ORIGIN = [0, 0, 0, 1];
const number = (most) => fc.integer({ min: -1e6, max: 1e6 }).map((n) => most * n / 1e6);
const vector = fc.tuple(number(1.5), number(1.5), number(1.5));
const moved = (p, m) => [0, 1, 2, 3].map((j) => p.reduce((sum, x, i) => sum + x * m[4 * i + j], 0));

function near(actual, expected, tolerance = 1e-9) {
  const wanted = [expected].flat();
  ok(
    [actual].flat().every((x, i) => Math.abs(x - wanted[i]) <= tolerance),
    `${actual} is not ${expected}`,
  );
}

/** Checks a law on three points that lie apart, and an angle. */
async function law(spaces, check) {
  for (const space of spaces) {
    const property = fc.property(vector, vector, vector, number(180), (a, b, c, degrees) => {
      const [p, q, r] = [a, b, c].map((v) => translation(v, { space }).slice(12));
      fc.pre([[p, q], [q, r], [r, p]].every(([x, y]) => distance(x, y, { space }) > 0.01));
      check({ space }, p, q, r, degrees);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  }
}

Deno.test("translations, rotations and reflections keep distance", () =>
  law(SPACES, (o, p, q, r, degrees) => {
    const plane = [1, degrees / 90, 0.5, 0.7];
    for (
      const m of [
        translationBetween(p, q, o),
        rotationAbout(p, q, degrees, o),
        reflection(plane, o),
      ]
    ) {
      near(distance(moved(q, m), moved(r, m), o), distance(q, r, o));
      ok(isIsometry(m, o) && isIsometry(m.map((x) => 3 * x), o));
    }
  }));

Deno.test("a translation slides its geodesic along itself, and does not turn", () =>
  law(SPACES, (o, p, q) => {
    near(moved(p, translationBetween(p, q, o)), q);
    near(
      moved(pointBetween(p, q, -0.5, o), translationBetween(p, q, o)),
      pointBetween(p, q, 0.5, o),
    );
    const scale = distance(ORIGIN, p, o) / (Math.hypot(p[0], p[1], p[2]) || 1);
    near(translationBetween(ORIGIN, p, o), translation(p.slice(0, 3).map((x) => x * scale), o));
  }));

Deno.test("a point between two divides their distance", () =>
  law(SPACES, (o, p, q) => {
    const middle = pointBetween(p, q, 0.3, o), whole = distance(p, q, o);
    near([distance(p, middle, o), distance(middle, q, o)], [0.3 * whole, 0.7 * whole]);
  }));

Deno.test("a rotation about a moved z axis is the moved rotation about z", () =>
  law(SPACES, (o, p, _q, _r, degrees) => {
    const there = translationBetween(ORIGIN, p, o), back = translationBetween(p, ORIGIN, o);
    near(
      rotationAbout(p, moved([0, 0, 0.5, 1], there), degrees, o),
      compose(back, rotation("z", degrees), there),
      1e-8,
    );
  }));

Deno.test("a reflection fixes its plane, mirrors and undoes itself", () => {
  for (const space of SPACES) {
    const m = reflection([2, 0, 0, 1], { space });
    near(moved([0.5, 0.2, 0.1, 1], m), [0.5, 0.2, 0.1, 1]);
    near(determinant(m), -1);
    near(compose(m, m), IDENTITY);
  }
});

Deno.test("distance keeps its digits for close points, the boundary and antipodes", () => {
  const step = 2 ** -50, gap = 2 ** -40;
  near(distance([0.5, 0, 0], [0.5 + step, 0, 0], H) / step, 4 / 3, 1e-14);
  near(distance([0.5, 0, 0], [0.5 + step, 0, 0], S) / step, 4 / 5, 1e-14);
  near(distance([0, 0, 0], [0, 1 - gap, 0], H), Math.log(2 / gap - 1) / 2, 1e-14);
  near(
    distance([1 - gap, 0, 0], [1 - 2 * gap, 0, 0], H),
    Math.log((2 - gap) / (1 - gap)) / 2,
    1e-15,
  );
  near(distance(ORIGIN, [1e-9, 0, 0, -1], S), Math.PI - 1e-9, 1e-15);
  near(distance([0, 0, 0, -2], [-1e200, 0, 0, -2e200], H), Math.atanh(0.5), 1e-15);
});

Deno.test("orthonormalize() repairs drift and leaves an isometry as it is", () =>
  law(SPACES, (o, p, q, _r, degrees) => {
    const m = compose(
      reflection([1, 2, 3, 0], o),
      rotation([1, 1, 2], degrees),
      translationBetween(ORIGIN, p, o),
    );
    near(orthonormalize(m, o), m);
    const drifted = m.map((x, i) => x + 1e-5 * Math.sin(i * i + q[0]));
    const strict = { ...o, tolerance: 1e-12 };
    ok(!isIsometry(drifted, strict) && isIsometry(orthonormalize(drifted, o), strict));
    near(orthonormalize(drifted, o), m, 0.01);
  }));

Deno.test("isIsometry() knows each space's motions from the others'", () => {
  for (const space of SPACES) {
    deepEqual(
      SPACES.filter((own) => isIsometry(translation([0.3, 0, 0.4], { space: own }), { space })),
      [space],
    );
    for (const m of [scaling(1.01), scaling(0), IDENTITY.map(() => 0), [NaN]]) {
      ok(!isIsometry(m, { space }));
    }
  }
  ok(isIsometry(translation([9, 8, 7], H).map((x) => +x.toPrecision(6)), H));
});

Deno.test("what is not in the space is refused, with the reason", () => {
  throws(() => distance([0, 0, 0], [1, 0, 0], H), /\(1, 0, 0\) is not inside the unit ball/);
  throws(() => unitPoint([1, 0, 0, 0]), /at infinity/);
  throws(() => unitPoint([0, 0, 0, 0], S), /no point/);
  throws(() => unitPoint([NaN, 0, 0]), /finite/);
  throws(() => pointBetween(ORIGIN, [0, 0, 0, -1], 0.5, S), /antipodes/);
  throws(() => rotationAbout(ORIGIN, ORIGIN, 10), /two points/);
  throws(() => reflection([1, 0, 0, 2], H), /does not cut the unit ball/);
  throws(() => orthonormalize(scaling(0)), /singular/);
  throws(() => distance(ORIGIN, ORIGIN, { space: "flat" }), /"flat"/);
  throws(
    () => convertPoint([1, 1, 0], { from: "poincare", to: "klein" }),
    /not inside the unit ball/,
  );
  throws(() => convertPoint([0, 0, 0], { from: "halfspace", to: "klein" }), /upper half-space/);
  throws(
    () => convertPoint([0, 0, 0, 2], { from: "hyperboloid", to: "klein" }),
    /not on the hyperboloid/,
  );
  throws(() => convertPoint(ORIGIN, { from: "sphere", to: "stereographic" }), /at infinity/);
  throws(() => convertPoint(ORIGIN, { from: "sphere", to: "klein" }), /spherical, but klein/);
});

const MODELS = {
  hyperbolic: ["hyperboloid", "klein", "poincare", "halfspace"],
  spherical: ["sphere", "stereographic"],
};

Deno.test("maps between models invert", () =>
  law(Object.keys(MODELS), ({ space }, p) => {
    fc.pre(space === "hyperbolic" || p[3] < 0.999);
    for (const from of MODELS[space]) {
      const start = convertPoint(p, { from: MODELS[space][0], to: from });
      for (const to of MODELS[space]) {
        near(convertPoint(convertPoint(start, { from, to }), { from: to, to: from }), start);
      }
    }
  }));

Deno.test("conformal models keep angles", () =>
  law(Object.keys(MODELS), (o, p, q, r) => {
    fc.pre(o.space === "hyperbolic" || p[3] < 0.99);
    const cosine = (a, b, options) =>
      innerProduct(a, b, options) /
      Math.sqrt(innerProduct(a, a, options) * innerProduct(b, b, options));
    const tangents = (map) =>
      [q, r].map((end) => {
        const [ahead, behind] = [1e-5, -1e-5].map((t) => map(pointBetween(p, end, t, o)));
        return ahead.map((x, i) => x - behind[i]);
      });
    const [from, ...others] = MODELS[o.space], wanted = cosine(...tangents((x) => x), o);
    for (const to of others.filter((name) => name !== "klein")) {
      near(cosine(...tangents((x) => convertPoint(x, { from, to }))), wanted, 1e-6);
    }
  }));

Deno.test("models agree with closed forms, far out too", () => {
  const gap = 2 ** -45, up = convertPoint([0, 0, 1 - gap], { from: "poincare", to: "halfspace" });
  near(up[2] * gap, 2 - gap, 1e-15);
  near(convertPoint([0.8, 0, 0], { from: "klein", to: "poincare" }), [0.5, 0, 0], 1e-15);
  near(convertPoint([1e-9, 0, 0], { from: "sphere", to: "stereographic" }), [-2e9, 0, 0], 1e-5);
});

Deno.test("a sphere of a curved space is round there", () => {
  for (const [o, radius] of [[H, Math.atanh(0.5)], [S, Math.atan(0.5)]]) {
    const center = [1, -2, 0.5], middle = translation(center, o).slice(12);
    const { positions, w } = flatten({ kind: "sphere", radius: 0.5, center, ...o }, {
      homogeneous: true,
    });
    ok(positions.length > 0);
    for (let i = 0; 3 * i < positions.length; i++) {
      near(distance([...positions.slice(3 * i, 3 * i + 3), w?.[i] ?? 1], middle, o), radius);
    }
  }
});

Deno.test("the example honeycomb closes up as the 120-cell, with equal edges", () => {
  const white = () => [1, 1, 1];
  const design = { ...S, around: 3, keep: () => true, radius: 0.01, detail: [3, 2] };
  const leaves = [...walk(honeycomb({ ...design, color: white, jointColor: white }))];
  const joints = leaves.filter(({ shape }) => shape.kind === "sphere").map(({ matrix }) =>
    matrix.slice(12)
  );
  deepEqual([joints.length, leaves.length - joints.length], [600, 1200]);
  const chord = (3 - Math.sqrt(5)) / Math.sqrt(8);
  const nearest = joints.map((p) => distance(p, joints[0], S)).sort((a, b) => a - b).slice(1, 5);
  near(nearest, Array(4).fill(2 * Math.asin(chord / 2)));
});
