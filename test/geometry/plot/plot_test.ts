import * as fc from "npm:fast-check@^5";
import { describe } from "../../../geometry/model/describe.ts";
import { plot } from "../../../geometry/plot/plot.ts";
import { check } from "../../../geometry/solid/check/check.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";

const { PI, sin, cos, sqrt, abs, hypot } = Math;
const square = (r) => ({ x: [-r, r], y: [-r, r] });
const measured = (formula, options) => describe(plot(formula, { tolerance: 2e-3, ...options }));
const pointsOf = ({ positions: p }) =>
  Array.from({ length: p.length / 3 }, (_, i) => [...p.subarray(3 * i, 3 * i + 3)]);

function within(share, actual, expected) {
  ok(abs(actual - expected) <= share * abs(expected), `${actual} is not near ${expected}`);
}

function shapeOf({ topology: { closed, oriented, euler, boundaryLoops, nonManifoldEdges } }) {
  equal(nonManifoldEdges, 0);
  return { closed, oriented, euler, loops: boundaryLoops };
}

const DISC = { closed: false, oriented: true, euler: 1, loops: 1 };
const BALL = { closed: true, oriented: true, euler: 2, loops: 0 };

Deno.test("a graph has its area, along whichever axis it stands", () => {
  within(1e-12, measured("z=2*x+2*y", { x: "0:1", y: "1:0" }).area, 3);
  within(1e-12, measured("x=2*y+2*z", { y: "0:1", z: "0:1" }).area, 3);
  within(1e-12, measured("2*x+2*y", { x: "0:1", y: "0:1" }).area, 3);
  const bowl = measured("x^2+y^2<1 ? x^2+y^2 : nan");
  within(2e-3, bowl.area, PI / 6 * (5 * sqrt(5) - 1));
  deepEqual(shapeOf(bowl), DISC);
});

Deno.test("a sharp peak anywhere is refined within the tolerance, whole and without cracks", () => {
  const place = fc.double({ min: -0.8, max: 0.8, noNaN: true });
  const law = fc.property(place, place, (a, b) => {
    const f = (x, y) => Math.exp(-400 * ((x - a) ** 2 + (y - b) ** 2));
    const mesh = plot(f, { ...square(1), tolerance: 1e-3 }), info = describe(mesh);
    deepEqual(shapeOf(info), DISC);
    within(0.01, info.bounds.max[2], 1);
    ok(info.faces < 12000);
    const points = pointsOf(mesh), { indices } = mesh.faces;
    for (let t = 0; t < indices.length; t += 3) {
      const [p, q, r] = [0, 1, 2].map((k) => points[indices[t + k]]);
      const [x, y, z] = p.map((_, k) => (p[k] + q[k] + r[k]) / 3);
      const slope = 800 * hypot(x - a, y - b) * f(x, y);
      ok(abs(z - f(x, y)) / hypot(1, slope) < 4e-3);
      ok((q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0]), "it faces up");
    }
  });
  return fc.assert(law, { seed: 1, numRuns: 4 });
});

Deno.test("a graph ends on the border of where it is defined, however small that is", () => {
  for (const r of [1, 0.05]) {
    const info = measured(`z=sqrt(${r}^2-x^2-y^2)`);
    within(5e-3, info.area, 2 * PI * r * r);
    ok(info.bounds.min[2] < 1e-6);
    deepEqual(shapeOf(info), DISC);
  }
});

Deno.test("a removable singularity leaves no hole", () => {
  const info = measured("z=sin(hypot(x,y))/hypot(x,y)");
  deepEqual(shapeOf(info), DISC);
  within(1e-6, info.bounds.max[2], 1);
  equal(measured("y=(1-cos(x))/x^2").polylines, 1);
});

Deno.test("no wall bridges a jump", () => {
  within(1e-6, measured("z=floor(x+0.3*y+0.1)", square(1)).area, 4);
  within(1e-6, measured("y=floor(x)", { x: "-2.5:2.5" }).length, 5);
  // One turn of a helicoid.
  const turn = measured("x^2+y^2<1 ? atan2(y,x) : nan", square(1));
  within(0.01, turn.area, PI * (sqrt(2) + Math.asinh(1)));
});

Deno.test("poles are cut short with a warning, and steep growth is not", () => {
  for (
    const formula of [
      "y=1/x",
      "y=exp(1/x)",
      "y=1/sin(x)",
      "y=tan(x)",
      "y=log(x)",
      "z=1/(x-y^2)",
      "z=log(hypot(x-0.13,y))",
    ]
  ) {
    const said = [], { bounds } = measured(formula, { onWarning: (w) => said.push(w.message) });
    match(said.join(), /is unbounded/);
    ok([...bounds.min, ...bounds.max].every((x) => abs(x) < 12), formula);
  }
  equal(measured("y=tan(x)").polylines, 5);
  ok(measured("z=tan(x)", { x: "-pi:pi" }).bounds.max[2] < 12, "a sample lies on the pole");
  const { polylines, bounds } = measured("y=1/x", { y: "-100:100" });
  equal(polylines, 2);
  within(1e-6, bounds.max[1], 100);
  within(1e-12, measured("z=exp(x*y)").bounds.max[2], Math.exp(25));
});

Deno.test("a torus and a sphere close, and face outward in either order of parameters", () => {
  for (const [u, v] of ["uv", "vu"]) {
    const torus = measured(`(2+cos(${v}))*cos(${u}), (2+cos(${v}))*sin(${u}), sin(${v})`);
    deepEqual(shapeOf(torus), { ...BALL, euler: 0 });
    within(0.01, torus.volume, 4 * PI * PI);
    for (const [ring, height] of [["sin", "cos"], ["cos", "sin"]]) {
      const ball = measured(`[cos(${u})*${ring}(${v}), sin(${u})*${ring}(${v}), ${height}(${v})]`);
      deepEqual(shapeOf(ball), BALL);
      within(0.01, ball.volume, 4 * PI / 3);
    }
  }
});

Deno.test("closed plots are solids, also once rounded to float32", () => {
  for (const formula of ["cos(u)*sin(v), sin(u)*sin(v), cos(v)", "x^4+y^4+z^4=1"]) {
    const mesh = plot(formula, { tolerance: 4e-3 });
    ok(check({ ...mesh, positions: Float32Array.from(mesh.positions) }).solid, formula);
  }
});

Deno.test("a seam closes though only one of its sides bends, or a part is trimmed", () => {
  const bumpy = (u, v) => {
    const r = 1 + 0.2 * Math.exp(-300 * ((u - 0.2) ** 2 + v ** 2)) * u;
    return [r * cos(u), r * sin(u), v];
  };
  const tube = { ...DISC, euler: 0, loops: 2 };
  deepEqual(shapeOf(measured(bumpy, { v: [-1, 1], tolerance: 1e-4 })), tube);
  const belt = measured("cos(u)*sin(v), sin(u)*sin(v), cos(v)", { z: "-0.3:0.4" });
  deepEqual(shapeOf(belt), tube);
  within(5e-3, belt.area, 2 * PI * 0.7);
});

Deno.test("a Möbius strip and a Klein bottle join with their twist", () => {
  const strip = measured("(2+v*cos(u/2))*cos(u), (2+v*cos(u/2))*sin(u), v*sin(u/2)");
  deepEqual(shapeOf(strip), { closed: false, oriented: false, euler: 0, loops: 1 });
  const r = "(3+cos(u/2)*sin(v)-sin(u/2)*sin(2*v))";
  const bottle = measured(`${r}*cos(u), ${r}*sin(u), sin(u/2)*sin(v)+cos(u/2)*sin(2*v)`);
  deepEqual(shapeOf(bottle), { closed: true, oriented: false, euler: 0, loops: 0 });
});

Deno.test("a curve has its length, and is a loop if it ends where it began", () => {
  within(1e-3, describe(plot("cos(t), sin(t), t", { t: "0:64*pi" })).length, 64 * PI * sqrt(2));
  const astroid = plot("cos(t)^3, sin(t)^3"), { indices } = astroid.lines;
  within(1e-3, describe(astroid).length, 6);
  equal(indices[0], indices.at(-1));
  const arc = describe(plot("cos(t), sin(t)", { x: "0:2" }));
  equal(arc.polylines, 1);
  within(1e-4, arc.length, PI);
});

Deno.test("an implicit surface has its vertices on the roots, and is a solid", () => {
  const mesh = plot("x^2+y^2+z^2=0.25", { tolerance: 2e-3 }), info = describe(mesh);
  ok(pointsOf(mesh).every((p) => abs(hypot(...p) - 0.5) < 1e-9));
  deepEqual(shapeOf(info), BALL);
  within(5e-3, info.volume, PI / 6);
  within(5e-3, measured("x^2+y^2+z^2=1e-6").area, 4e-6 * PI);
  const torus = measured("(hypot(x,y)-2)^2+z^2=1");
  deepEqual(shapeOf(torus), { ...BALL, euler: 0 });
  within(0.01, torus.volume, 4 * PI * PI);
  within(5e-3, measured("x^2+y^2=1", { z: "0:3" }).area, 6 * PI);
});

Deno.test("an implicit surface ends on the border of where it is defined", () => {
  const mesh = plot("(x^2+y^2+z^2<4 ? x+2*y+2*z : nan) = 3", { tolerance: 2e-3 });
  ok(
    pointsOf(mesh).every(([x, y, z]) =>
      abs(x + 2 * y + 2 * z - 3) < 1e-9 && hypot(x, y, z) < 2.001
    ),
  );
  deepEqual(shapeOf(describe(mesh)), DISC);
  within(3e-3, describe(mesh).area, 3 * PI);
});

Deno.test("an implicit surface reaches a border that it is tangent to, however it is turned", () => {
  const law = fc.property(fc.integer({ min: 0, max: 359 }), (degrees) => {
    const c = cos(degrees * PI / 180), s = sin(degrees * PI / 180);
    const dome = measured(`sqrt(1-(${c}*x+${s}*z)^2-y^2) + ${s}*x - ${c}*z = 0`);
    within(3e-3, dome.area, 2 * PI);
    deepEqual(shapeOf(dome), DISC);
  });
  deepEqual(shapeOf(measured("sqrt(1-x^2-y^2)-(z+x)=0")), DISC);
  return fc.assert(law, { seed: 1, numRuns: 3, examples: [[0]] });
});

Deno.test("an implicit curve reaches a border that it is tangent to", () => {
  const { positions, lines: { indices } } = plot("sqrt(x)+sqrt(y)=1"), p = pointsOf({ positions });
  const steps = [...indices].slice(1).map((to, i) =>
    hypot(...p[to].map((x, k) => x - p[indices[i]][k]))
  );
  within(1e-3, steps.reduce((a, b) => a + b), 1 + Math.asinh(1) / sqrt(2));
});

Deno.test("an implicit surface with sharp bends gets a finer grid", () => {
  const cube = measured("max(abs(x),abs(y),abs(z))=1", { tolerance: 1e-3 });
  deepEqual(shapeOf(cube), BALL);
  within(0.012, cube.area, 24);
});

Deno.test("an implicit curve is a loop of the right length", () => {
  const mesh = plot("x^2+y^2=4"), { indices, offsets } = mesh.lines;
  deepEqual([offsets.length, indices[0]], [2, indices.at(-1)]);
  within(1e-4, describe(mesh).length, 4 * PI);
});

Deno.test("a sign change at a pole or a jump is no solution", () => {
  within(1e-9, measured("1/(x-0.3)+0*y*z=1").area, 100);
  throws(() => measured("1/(x+y+z)=0"), /no solutions for x from -5 to 5/);
  throws(() => measured("floor(x+y)=0.5"), /no solutions/);
});

Deno.test("a function plots as its text does", () => {
  for (
    const [f, text, options] of [
      [(x) => sin(x), "y=sin(x)"],
      [(x, y) => x * y, "z=x*y"],
      [(x, y) => x * y - 1, "x*y=1", { implicit: true }],
      [(x, y, z) => x * y + z * z - 1, "x*y+z*z=1"],
      [(t) => [cos(t), sin(t)], "cos(t), sin(t)"],
      [(u, v) => [cos(u), sin(u), sin(v / 4)], "cos(u), sin(u), sin(v/4)"],
    ]
  ) {
    const coarse = { tolerance: 0.01, ...options };
    deepEqual(plot(f, coarse), plot(text, coarse), text);
  }
});

Deno.test("refining stops under the limit on elements, and says so", () => {
  const said = [],
    options = { limits: { elements: 20000 }, onWarning: (w) => said.push(w.message) };
  ok(describe(plot("z=sin(40*x*y)", options)).faces <= 20000);
  match(said.join(), /varies too fast/);
  throws(() => plot("z=x*y", { limits: { elements: 100 } }), /exceed the limit of 100/);
});

Deno.test("what cannot be plotted is named", () => {
  for (
    const [formula, message, options] of [
      ["z=sin(x*y", /no "\)" closes the bracket at character 6/],
      ["z=x*w", /unknown name "w" at character 5/],
      ["u, v, t", /unknown name "t"/],
      ["t, t, t, t", /2 or 3 terms, not 4/],
      ["x^2+y^2<1", /written with "=", not "<", at character 8/],
      ["z=x, y", /one term on each side/],
      ["z=sqrt(-1-x^2)", /nowhere defined for x from -5 to 5, y from -5 to 5/],
      ["log(-1-x^2)=z^2", /nowhere defined/],
      ["x^2+y^2+z^2=-1", /no solutions/],
      ["y=x", /stays outside/, { y: "7:8" }],
      ["1, 2, 3", /nothing with length/],
      ["z=x", /a range is two different finite numbers/, { x: "1:1" }],
      ["z=x", /t has a range/, { t: "0:1" }],
      ["z=x", /tolerance/, { tolerance: 0 }],
      [() => 1, /declares 0 parameters/],
    ]
  ) throws(() => plot(formula, { tolerance: 0.01, ...options }), message);
});
