import * as fc from "npm:fast-check@^5";
import { uniformCells } from "../../../geometry/model/cells.ts";
import { multiply } from "../../../geometry/math/matrix.ts";
import { translation } from "../../../geometry/transform/motions.ts";
import { cameraOf, fit } from "../../../render/setup/framing.ts";
import { Statistics } from "../../../render/setup/statistics.ts";
import { viewOf } from "../../../render/setup/view.ts";
import { deepEqual, ok } from "../../assert.ts";

function cloud(points, w) {
  const faces = uniformCells(Uint32Array.from(points.keys()), 1);
  return { kind: "mesh", positions: Float64Array.from(points.flat()), faces, w };
}

function cameraFor(geom, options = {}) {
  const stats = new Statistics(geom);
  return cameraOf(fit(stats, { aspect: 1.5, ...options }), stats.center, options.turn);
}

/** The greatest size of X/W, Y/W and Z/W. */
function extremes(points, camera) {
  const { worldToCamera, projection } = viewOf(camera, 150, 100);
  const images = points.map((p) => multiply(multiply(translation(p), worldToCamera), projection));
  return [12, 13, 14].map((k) => Math.max(...images.map((m) => Math.abs(m[k] / m[15]))));
}

const CORNERS = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
const number = fc.integer({ min: -20, max: 20 }).map((n) => n / 10);
const points = fc.array(fc.tuple(number, number, number)).map((more) => [...CORNERS, ...more]);

Deno.test("a model of any size and place fills nine tenths of the picture", async () => {
  const scale = fc.constantFrom(1e-30, 1e-9, 1, 1e30, 1e200), shift = fc.constantFrom(0, 1e7);
  const fills = (own, scale, shift, perspective) => {
    const placed = own.map((p) => p.map((value) => (value + shift) * scale));
    const [x, y, z] = extremes(placed, cameraFor(cloud(placed), { perspective }));
    ok(Math.abs(Math.max(x, y) - 0.9) < 1e-5 && z < 1, `${x} ${y} ${z}`);
  };
  await fc.assert(fc.property(points, scale, shift, fc.boolean(), fills), { seed: 1 });
});

Deno.test("every turn fits one frame", async () => {
  const fits = (own, turn) => {
    const [first, camera] = [0, turn].map((turn) => cameraFor(cloud(own), { turn }));
    const [x, y, z] = extremes(own, camera);
    ok(Math.max(x, y) < 0.9 + 1e-6 && z < 1);
    deepEqual({ ...camera, cameraToWorld: 0 }, { ...first, cameraToWorld: 0 });
  };
  await fc.assert(fc.property(points, fc.integer({ min: 0, max: 360 }), fits), { seed: 2 });
});

Deno.test("a drawing is seen face on, in whatever plane it lies", () => {
  const level = cameraFor(cloud(CORNERS.slice(0, 3))).cameraToWorld.matrix;
  deepEqual(level.slice(0, 11).map((value) => value + 0), [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
  const back = cameraFor(cloud(CORNERS.slice(1))).cameraToWorld.matrix.slice(8, 11);
  ok(back.every((value) => Math.abs(Math.abs(value) - Math.sqrt(1 / 3)) < 1e-9));
});

Deno.test("up is z, or y for OBJ, unless it is given", () => {
  for (const [options, axis] of [[{}, 2], [{ format: "obj" }, 1], [{ up: [1, 0, 0] }, 0]]) {
    const { matrix } = cameraFor(cloud(CORNERS), options).cameraToWorld;
    ok(Math.abs(matrix[axis]) < 1e-12 && matrix[4 + axis] > 0.8);
  }
});

Deno.test("points at infinity and NaN do not move the camera", () => {
  const more = cloud([...CORNERS, [9, 9, 9], [NaN, 0, 0]], Float64Array.of(1, 1, 1, 1, 6e-17, 1));
  deepEqual(cameraFor(more).cameraToWorld, cameraFor(cloud(CORNERS)).cameraToWorld);
});

Deno.test("one point, and a line seen end on, get a camera that shows them", () => {
  for (const own of [[[5, 6, 7]], [[0, 0, 0]], [[0, 0, 0], [0, 0, 4]]]) {
    for (const options of [{}, { direction: [0, 0, 1] }]) {
      ok(extremes(own, cameraFor(cloud(own), options)).every((size) => size < 1));
    }
  }
});

Deno.test("a model that stands on y = 0 has y up, whatever its format", () => {
  const tent = cloud([[-1, 0, -1], [1, 0, -1], [0, 0, 1], [0, 1, 0]]);
  const { matrix } = cameraFor(tent, { format: "stl" }).cameraToWorld;
  ok(Math.abs(matrix[1]) < 1e-12 && matrix[5] > 0.8);
});

Deno.test("OBJ, OFF and PLY have y up, except in map coordinates", () => {
  const upAt = ([x, y, z], format) => {
    const points = [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]];
    const moved = cloud(points.map(([a, b, c]) => [a + x, b + y, c + z]));
    const { matrix } = cameraFor(moved, { format }).cameraToWorld;
    return matrix[5] > 0.8 ? "y" : matrix[6] > 0.8 ? "z" : "neither";
  };
  const formats = ["obj", "off", "ply", "stl", "glb"];
  deepEqual(formats.map((format) => upAt([0, 0, 0], format)), ["y", "y", "y", "z", "y"]);
  deepEqual(formats.map((format) => upAt([5e5, 4e6, 300], format)), ["z", "z", "z", "z", "y"]);
});
