import * as fc from "npm:fast-check@^5";
import { describe } from "../../../geometry/model/describe.ts";
import { read } from "../../../formats/read.ts";
import { tube } from "../../../geometry/shapes/tube.ts";
import { wireframe } from "../../../geometry/mesh/wireframe.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";

const path = (points, closed = false) => ({
  kind: "grid",
  nu: points.length,
  nv: 1,
  wrapU: closed,
  positions: Float64Array.from(points.flat()),
});
const curve = (count, at) => Array.from({ length: count }, (_, i) => at(2 * Math.PI * i / count));
const asStl = (mesh) => describe({ ...mesh, positions: Float32Array.from(mesh.positions) });
const near = (a, b, tolerance = 1e-9) => ok(Math.abs(a - b) <= tolerance, `${a} is not ${b}`);
const CUBE = "OFF 8 6 0 0 0 0 1 0 0 0 1 0 1 1 0 0 0 1 1 0 1 0 1 1 1 1 1\n" +
  "4 0 2 3 1\n4 4 5 7 6\n4 0 1 5 4\n4 2 6 7 3\n4 0 4 6 2\n4 1 3 7 5\n";

Deno.test("a square tube round a segment is a prism and two pyramids", () => {
  const { volume } = describe(tube(path([[1, 2, 3], [3, 5, 9]]), { radius: 0.5, sides: 4 }));
  near(volume, 0.5 * 7 + 2 * 0.5 * 0.5 / 3);
});

Deno.test("a mitred loop is one piece, of its section times its length", () => {
  const ring = path(curve(20, (t) => [Math.cos(t), Math.sin(t), 0]), true);
  const { volume, topology } = describe(tube(ring, { radius: 0.1, sides: 6 }));
  equal(topology.components, 1);
  near(volume, 3 * 0.01 * Math.sin(Math.PI / 3) * 40 * Math.sin(Math.PI / 20));
});

Deno.test("the tube of a knot closes up with no twisted band, and has radial unit normals", () => {
  const { sin, cos } = Math;
  const points = curve(200, (t) => [sin(t) + 2 * sin(2 * t), cos(t) - 2 * cos(2 * t), sin(3 * t)]);
  for (const sides of [3, 5, 12]) {
    const { positions, normals, faces: { indices } } = tube(path(points, true), {
      radius: 0.2,
      sides,
    });
    const normal = (v) => [...normals.subarray(3 * v, 3 * v + 3)];
    equal(positions.length, 3 * 200 * sides);
    for (let at = 0; at < indices.length; at += 4) {
      const a = indices[at], centre = points[Math.floor(a / sides)];
      near(Math.hypot(...normal(a)), 1, 1e-6);
      normal(a).forEach((x, k) => near(0.2 * x, positions[3 * a + k] - centre[k], 1e-3));
      ok(Math.hypot(...normal(indices[at + 3]).map((x, k) => x - normal(a)[k])) < 0.13);
    }
  }
});

Deno.test("two copies of a cube give 12 tubes and 8 balls", async () => {
  const { topology } = asStl(tube(await read(`LIST { ${CUBE} } { ${CUBE} }`)));
  deepEqual([topology.components, topology.closed, topology.oriented], [20, true, true]);
});

Deno.test("any path on a lattice gives tubes that stay watertight in single precision", async () => {
  const coordinate = fc.integer({ min: -1, max: 2 });
  const points = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1 });
  const options = fc.record({
    radius: fc.constantFrom(0.01, 0.5, 1, 3),
    sides: fc.integer({ min: 3, max: 9 }),
  });
  await fc.assert(
    fc.property(points, fc.boolean(), options, (points, closed, options) => {
      const mesh = tube(path(points, closed), options), { topology, volume } = asStl(mesh);
      equal(mesh.faces.offsets.at(-1), mesh.faces.indices.length);
      ok(
        topology.closed && topology.nonManifoldEdges === 0 && volume > 0 &&
          mesh.normals.every(Number.isFinite),
      );
    }),
    { seed: 1, numRuns: 150 },
  );
});

Deno.test("tubes keep the colours of lines and of vertices", async () => {
  const colored = async (counts) =>
    tube(
      await read(`VECT ${counts} 0 0 0 1 0 0 ${counts[0] > 1 ? "1 0 0 2 0 0" : ""}
      1 0 0 1 0 0 1 1`),
    );
  const { faceColors } = await colored("2 4 2 2 2 1 1");
  deepEqual([[...faceColors.slice(0, 4)], [...faceColors.slice(4 * 60, 4 * 61)]], [
    [1, 0, 0, 1],
    [0, 0, 1, 1],
  ]);
  const { positions, colors } = await colored("1 2 2 2 2");
  for (let i = 0; i < colors.length / 4; i++) equal(colors[4 * i + 2], +(positions[3 * i] > 0.5));
});

Deno.test("tube() refuses bad options and a result past the limit, and warns of no lines", () => {
  const segment = path([[0, 0, 0], [1, 0, 0]]);
  throws(() => tube(segment, { radius: 0 }), /above 0/);
  throws(() => tube(segment, { sides: 2.5 }), /whole number/);
  throws(() => tube(segment, { sides: 1e9 }), /limit/);
  const warnings = [];
  tube({ kind: "list", items: [] }, { onWarning: (warning) => warnings.push(warning.message) });
  match(warnings.join(), /no lines or edges/);
});

Deno.test("wireframe() tells apart what differs in a higher coordinate or the sign of w", async () => {
  const count = async (text) => wireframe(await read(text)).lines.offsets.length - 1;
  const faces = "\n2 0 1\n2 2 3\n";
  equal(await count(CUBE), 12);
  equal(await count(`nOFF 4 4 2 0 0 0 0 0 1 0 0 0 0 0 0 1 1 0 0 1${faces}`), 2);
  equal(await count(`4OFF 4 2 0 0 0 0 1 1 0 0 1 0 0 0 -1 -1 0 0 -1${faces}`), 2);
  equal(await count(`4OFF 4 2 0 0 0 0 1 1 0 0 1 0 0 0 2 2 0 0 2${faces}`), 1);
});
