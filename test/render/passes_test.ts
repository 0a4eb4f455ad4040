import { read } from "../../formats/read.ts";
import { cross } from "../../geometry/math/vector.ts";
import { createMesh } from "../../geometry/model/create_mesh.ts";
import { compose, rotation, scaling, translation } from "../../geometry/transform/motions.ts";
import { render, renderPasses, sphereViews } from "../../render/mod.ts";
import { deepEqual, equal, ok, throws } from "../assert.ts";

const CUBE = createMesh({
  positions: [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [1, 2, 4].map((bit) => i & bit ? 1 : -1)),
  faces: [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]],
});
const BALL = { kind: "sphere", radius: 1, center: [0, 0, 0] };
const dot = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);

/** Each drawn pixel of each view, taken back into the world by its camera. */
function* unprojected({ arrays: { depth, normal, mask }, cameras }) {
  let at = 0;
  for (
    const { width, height, intrinsics: [[fx, , cx], [, fy, cy]], worldToCamera: m, orthographic }
      of cameras
  ) {
    for (let i = 0; i < width * height; i++, at++) {
      const z = depth.values[at], scale = orthographic ? 1 : z;
      equal(mask.values[at], +(z > 0));
      if (z === 0) continue;
      const seen = [
        (i % width + 0.5 - cx) / fx * scale,
        (Math.floor(i / width) + 0.5 - cy) / fy * scale,
        z,
      ];
      const toWorld = (v) => [0, 1, 2].map((k) => dot(v, [m[0][k], m[1][k], m[2][k]]));
      yield {
        point: toWorld(seen.map((x, k) => x - m[k][3])),
        ray: toWorld(orthographic ? [0, 0, 1] : seen),
        normal: [...normal.values.subarray(3 * at, 3 * at + 3)],
      };
    }
  }
}

Deno.test("depth, unprojected by the cameras, lands on a cube, whose normal it has", () => {
  const mirrored = { kind: "instance", geom: CUBE, transform: { matrix: scaling([-1, 1, 1]) } };
  const cases = [[CUBE, {}], [mirrored, {}], [CUBE, { projection: "orthographic" }], [CUBE, {
    opacity: 0.5,
  }], [CUBE, { field: "z", colorBar: true, size: [300, 120] }]];
  for (const [geom, options] of cases) {
    let count = 0;
    for (
      const { point, normal } of unprojected(
        renderPasses(geom, { size: [40, 30], views: sphereViews(5), ...options }),
      )
    ) {
      ok(Math.abs(Math.max(...point.map(Math.abs)) - 1) < 2e-3, `${point}`);
      ok(Math.abs(dot(point, normal) - 1) < 2e-3, `${point} ${normal}`);
      count++;
    }
    ok(count > 1000);
  }
});

Deno.test("a ball's normals are smooth, and a sheet's face the eye from either side", async () => {
  for (const { point, normal } of unprojected(renderPasses(BALL, { size: 30, dice: 8 }))) {
    ok(dot(point, normal) / Math.hypot(...point) > 0.9999);
  }
  const sheet = await read("OFF 6 1 0  0 0 0  2 0 0  2 1 0  1 1 0  1 2 0  0 2 0  6 0 1 2 3 4 5");
  const pixels = [...unprojected(renderPasses(sheet, { size: 30, views: sphereViews(4) }))];
  ok(pixels.every(({ point, normal, ray }) => Math.abs(point[2]) < 1e-3 && dot(normal, ray) < 0));
  deepEqual([...new Set(pixels.map(({ normal }) => normal[2]))], [1, -1]);
});

Deno.test("the colour pass is the picture, top row first", () => {
  const options = { size: [8, 6], field: "z", colorBar: false, transparent: true };
  const { arrays } = renderPasses(CUBE, { ...options, passes: ["color"] }),
    { data } = render(CUBE, options);
  deepEqual([Object.keys(arrays), arrays.color.shape], [["color"], [6, 8, 4]]);
  deepEqual(arrays.color.values.subarray(32, 64), data.subarray(128, 160));
});

Deno.test("views over a sphere are evenly spread, at one distance, and show all of the model", () => {
  const matrix = compose(scaling([3, 1, 0.2]), rotation([1, 1, 0], 20), translation([5, 6, 7]));
  const geom = { kind: "instance", geom: CUBE, transform: { matrix } };
  const { cameras, arrays: { mask } } = renderPasses(geom, {
    size: 20,
    views: sphereViews(40),
    passes: ["mask"],
  });
  const centres = cameras.map(({ worldToCamera }) =>
    worldToCamera.map((row) => dot(row, [5, 6, 7, 1]))
  );
  for (const [x, y, z] of centres) ok(Math.hypot(x, y, z - centres[0][2]) < 1e-9);
  const ahead = cameras.map(({ worldToCamera }) => worldToCamera[2].slice(0, 3));
  ok(ahead.every((a) => ahead.every((b) => a === b || dot(a, b) < 0.9)));
  ok(
    mask.values.every((drawn, at) =>
      !drawn || at % 20 % 19 > 0 && Math.floor(at / 20) % 20 % 19 > 0
    ),
  );
});

Deno.test("what no pinhole camera sees, an unknown pass and arrays past the limit are refused", () => {
  throws(() => renderPasses(CUBE, { size: 8, stereo: "red-cyan" }), /stereo/);
  throws(
    () => renderPasses(CUBE, { size: 8, space: "spherical", model: "virtual" }),
    /inside spherical/,
  );
  throws(() => renderPasses(CUBE, { passes: ["uv"] }), /unknown pass "uv"/);
  throws(() => renderPasses(CUBE, { size: 4000, views: sphereViews(100) }), /bytes of arrays/);
  throws(() => renderPasses(CUBE, { views: [{ size: 4 }, { size: 5 }] }), /one size/);
});

Deno.test("edges, normals, axes and the box are in the colours only, but a wire frame is the model", () => {
  const options = { size: 40, camera: { cameraToWorld: { matrix: translation([2, 2, 9]) } } };
  const { color: plain, ...geometry } = renderPasses(CUBE, options).arrays;
  const edged = { ...CUBE, appearance: { edge: true } };
  const cases = ["edges", "normals", "axes", "boundingBox"].map((key) => [CUBE, { [key]: true }]);
  for (const [geom, marks] of [...cases, [edged, {}]]) {
    const { color, ...rest } = renderPasses(geom, { ...options, ...marks }).arrays;
    deepEqual(rest, geometry);
    ok(color.values.some((x, i) => x !== plain.values[i]));
  }
  const wire = { ...CUBE, appearance: { edge: true, face: false } };
  ok(renderPasses(wire, options).arrays.mask.values.includes(1));
});

Deno.test("a camera that is scaled or mirrored is written as a rigid motion", () => {
  for (const scales of [[2, 2, 2], [-1, 1, 1], [1, -2, 3]]) {
    for (const perspective of [true, false]) {
      const matrix = compose(scaling(scales), translation([0, 0, 6]), rotation([1, 2, 0], 0.5));
      const camera = { cameraToWorld: { matrix }, perspective, fov: perspective ? 50 : 4 };
      const passes = renderPasses(CUBE, { size: 30, camera }), pixels = [...unprojected(passes)];
      ok(pixels.length > 50);
      for (const { point, normal } of pixels) ok(Math.abs(dot(point, normal) - 1) < 5e-3);
      const [x, y, z] = passes.cameras[0].worldToCamera.map((row) => row.slice(0, 3));
      ok(Math.abs(dot(cross(x, y), z) - 1) < 1e-12);
    }
  }
});

Deno.test("depths that float32 cannot hold are warned of", () => {
  for (const [scale, expected] of [[1e45, ["lost-depth"]], [1e-50, ["lost-depth"]], [1e20, []]]) {
    const geom = { ...CUBE, positions: Float64Array.from(CUBE.positions, (x) => x * scale) },
      kinds = [];
    renderPasses(geom, { size: 8, onWarning: ({ kind }) => kinds.push(kind) });
    deepEqual(kinds, expected);
  }
});
