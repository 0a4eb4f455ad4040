import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { IDENTITY, multiply } from "../../../geometry/math/matrix.ts";
import { toMesh } from "../../../geometry/shapes/tessellate.ts";
import { CORNER_SIZE } from "../../../render/shading/shader.ts";
import { LineRasterizer } from "../../../render/raster/line_rasterizer.ts";
import { Surface } from "../../../render/setup/surface.ts";
import { drawLines } from "../../../render/raster/lines.ts";
import { viewOf } from "../../../render/setup/view.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

/** One unit is one pixel, and the origin is at (50, 50). */
const FLAT = { perspective: false, fov: 100, focus: 200, near: 1, far: 400 };

/** The polygons that are filled, each as its corners. */
function polygonsOf(shape, appearance = {}, { camera = FLAT, samples = 1, ...style } = {}) {
  const polygons = [], mesh = toMesh(shape), view = viewOf(camera, 100, 100);
  const fill = (corners, count) => {
    const cornerAt = (_, i) => [...corners.subarray(i * CORNER_SIZE, (i + 1) * CORNER_SIZE)];
    polygons.push(Array.from({ length: count }, cornerAt));
  };
  const target = { width: 100, height: 100, samples, fill, splat: (centre) => fill(centre, 1) };
  const lines = new LineRasterizer(target), leaf = { appearance, matrix: IDENTITY };
  lines.start(view, style);
  lines.setMatrix(multiply(view.worldToCamera, view.projection));
  drawLines(lines, { surface: new Surface(mesh, "mesh"), leaf, view, ...style });
  return polygons;
}

const drawn = async (text, ...rest) => polygonsOf(await read(text), ...rest);
const places = (polygon) => polygon.map(([x, y]) => [+x.toFixed(6), +y.toFixed(6)]);
const colors = (polygons) =>
  polygons.map((corners) => corners.slice(0, 2).map((c) => c.slice(4, 7).join("")).join(">"));

Deno.test("width is measured along the axis that a line runs across, with no caps", async () => {
  const [flat, steep] = await drawn("SKEL 3 2  0 0 0  20 10 0  10 20 0  2 0 1\n 2 0 2", {
    linewidth: 4,
  });
  deepEqual(places(flat), [[50, 48], [70, 58], [70, 62], [50, 52]]);
  deepEqual(places(steep), [[48, 50], [58, 70], [62, 70], [52, 50]]);
});

Deno.test("a VECT's colours blend, are inherited and are overridden by the rules", async () => {
  const text = `VECT 3 6 2  2 2 2  0 2 0  ${"0 0 0  9 9 0 ".repeat(3)} 1 0 0 1  0 1 0 1`;
  const material = { edgecolor: [0, 0, 1] };
  deepEqual(colors(await drawn(text, { material })), ["001>001", "010>010", "010>010"]);
  equal(colors(await drawn(text, { material, shading: "smooth" }))[1], "100>010");
  equal(
    colors(await drawn(text, { material: { ...material, overrides: ["edgecolor"] } }))[1],
    "001>001",
  );
  deepEqual(await drawn(text, { vect: false }), []);
});

Deno.test("each side is drawn once, no diagonal is, and a face of two vertices is a line", async () => {
  const text = "OFF 5 3 0  0 0 0  9 0 0  9 9 0  0 9 0  20 0 0\n4 0 1 2 3\n3 2 1 4\n2 3 4 1.0 0 0\n";
  deepEqual(colors(await drawn(text)), ["100>100"]);
  equal((await drawn(text, { edge: true })).length, 7);
});

Deno.test("an edge is nearer than its steep face across all its width, but by little more", async () => {
  const text = "OFF 3 1 0  -20 0 0  20 0 0  0 5 100  3 0 1 2";
  const [edge] = await drawn(text, { edge: true, linewidth: 4 });
  const height = 200 - (edge[0][2] * 399 + 401) / 2;
  ok(height > 40 && height < 43, `${height}`); // The face rises by 20 for each of 2 pixels.
});

Deno.test("an edge is not pulled through the whole depth of a face that is seen edge on", async () => {
  const [edge] = await drawn("OFF 3 1 0  -20 0 0  20 0 0  0 0.01 100  3 0 1 2", { edge: true });
  ok(200 - (edge[0][2] * 399 + 401) / 2 < 20);
});

Deno.test("the pull towards the eye is the same distance whatever near and far are", async () => {
  for (const [near, far] of [[2.9, 3.1], [0.1, 100], [0.01, 1e9]]) {
    const [[[, , depth]]] = await drawn("SKEL 2 1  0 0 0  1 0 0  2 0 1", {}, {
      camera: { near, far },
    });
    const distance = 2 * near * far / (far + near - depth * (far - near));
    const pixels = (3 - distance) / (6 * Math.tan(Math.PI / 9) / 100);
    ok(pixels > 1.7 && pixels < 1.8, `${pixels}`);
  }
});

Deno.test("a normal is normscale long, and everted if it points away", async () => {
  const text = "NOFF 1 0 0  0 0 0  3 0 -4",
    appearance = { normal: true, vect: false, normscale: 10 };
  equal(places((await drawn(text, appearance))[0])[1][0], 56);
  equal(places((await drawn(text, { ...appearance, evert: true }))[0])[1][0], 44);
});

Deno.test("a line through the eye's plane is cut before it is divided", async () => {
  const [line] = await drawn("SKEL 2 1  0.1 0 0  0.1 0 1e12  2 0 1", {}, { camera: {} });
  equal(places(line)[1][0], 101.5);
});

Deno.test("whatever the coordinates, what is filled is finite and near the picture", async () => {
  const number = fc.oneof(fc.double(), fc.integer({ min: -5, max: 5 }), fc.integer());
  const faces = { offsets: Uint32Array.of(0, 3, 4), indices: Uint32Array.of(0, 1, 2, 0) };
  await fc.assert(
    fc.property(fc.array(number, { minLength: 12, maxLength: 12 }), number, (values, linewidth) => {
      const positions = Float64Array.from(values.slice(3)),
        w = Float64Array.from(values.slice(0, 3));
      const mesh = { kind: "mesh", positions, w, faces };
      for (const corner of polygonsOf(mesh, { edge: true, linewidth }, { camera: {} }).flat()) {
        ok(Math.hypot(corner[0], corner[1]) < 16000 && corner.every(Number.isFinite), `${corner}`);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
