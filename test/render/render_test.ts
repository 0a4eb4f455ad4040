import { OoglError } from "../../core/error.ts";
import { read } from "../../formats/read.ts";
import { rotation } from "../../geometry/transform/motions.ts";
import { createImage, imagesEqual } from "../../image/mod.ts";
import { render, Renderer } from "../../render/mod.ts";
import { renderOptionsOf } from "../../render/setup/options.ts";
import { deepEqual, equal, ok, throws } from "../assert.ts";
import { CUBE } from "../samples.ts";

const cube = await read(CUBE);
const plate = await read("QUAD -.5 -.5 0  .5 -.5 0  .5 .5 0  -.5 .5 0");
const EMPTY = { kind: "list", items: [] };
/** A pixel is a tenth of a unit. */
const PLAN = { camera: { perspective: false, fov: 2 }, size: [20, 20], samples: 1 };

function pixel({ data, width, channels }, x, y) {
  return [...data.subarray((y * width + x) * channels, (y * width + x + 1) * channels)];
}

/** The pixels that differ clearly from the corner's. */
function inked({ data, channels }) {
  const differs = (at) => [0, 1, 2].some((k) => Math.abs(data[at + k] - data[k]) > 30);
  return data.filter((_, at) => at % channels === 0 && differs(at)).length;
}

Deno.test("with a camera, the size, background and light are Geomview's", () => {
  const image = render(plate, { camera: {} });
  deepEqual([image.width, image.height], [450, 450]);
  deepEqual([pixel(image, 0, 0), pixel(image, 225, 225)], [[85, 85, 85], [255, 255, 255]]);
});

Deno.test("an option is a base value, which the file's appearance beats", () => {
  const options = { ...PLAN, shading: "constant", color: "red" };
  deepEqual(pixel(render(plate, options), 10, 10), [255, 0, 0]);
  const blue = { ...plate, appearance: { material: { diffuse: [0, 0, 1] } } };
  deepEqual(pixel(render(blue, options), 10, 10), [0, 0, 255]);
});

Deno.test("zoom scales the covered area by its square", () => {
  deepEqual([1, 0.4].map((zoom) => inked(render(plate, { ...PLAN, zoom }))), [100, 16]);
});

Deno.test("the camera's background image is centred on its colour", () => {
  const data = Uint8Array.of(10, 20, 30, 40);
  const decoded = createImage({ width: 2, height: 2, channels: 1, data });
  const camera = { background: [1, 0, 0], backgroundImage: { decoded } };
  const image = render(EMPTY, { camera, size: [4, 4] });
  deepEqual([pixel(image, 0, 0), pixel(image, 1, 2)], [[255, 0, 0], [30, 30, 30]]);
});

Deno.test("on a transparent background, a half-covered pixel keeps its full colour", () => {
  const options = { ...PLAN, size: [10, 10], samples: 4, transparent: true, shading: "constant" };
  const image = render(plate, options), [red, , , alpha] = pixel(image, 2, 5);
  deepEqual([pixel(image, 0, 0)[3], pixel(image, 5, 5)[3], red], [0, 255, 255]);
  ok(Math.abs(alpha - 127.5) < 1);
});

Deno.test("depth is a distance and picks name the face, and both outlast the next picture", () => {
  const renderer = new Renderer();
  for (const projection of ["perspective", "orthographic"]) {
    const options = { size: [21, 21], direction: "+z", projection, depth: true, picks: true };
    const { depth, picks, camera } = renderer.draw(cube, options), middle = 10 * 21 + 10;
    renderer.draw(EMPTY, options);
    ok(Math.abs(depth[middle] - (camera.cameraToWorld.matrix[14] - 1)) < 1e-4);
    equal(picks.leaves[picks.leaf[middle]].shape, cube);
    const first = 4 * picks.face[middle], corners = cube.faces.indices.subarray(first, first + 4);
    ok(corners.length === 4 && corners.every((vertex) => cube.positions[3 * vertex + 2] === 1));
    deepEqual([depth[0], picks.leaf[0]], [Infinity, -1]);
  }
});

Deno.test("a renderer that has drawn other things draws what a new one does", () => {
  const renderer = new Renderer();
  const changes = [{}, { turn: 40 }, { turn: 80 }, { size: [20, 50] }, { up: "+x" }, {
    field: "z",
  }];
  for (const change of [...changes, { field: "x" }, { occlusion: true }, { fov: 70 }]) {
    const options = { size: [40, 30], ...change };
    ok(imagesEqual(renderer.draw(cube, options).image, render(cube, options)));
  }
});

Deno.test("with a camera, a turn moves the model and not the lights", () => {
  const options = { ...PLAN, color: [0.5, 0.5, 0.5], background: "blue" };
  const placed = { kind: "instance", geom: plate, transform: { matrix: rotation("y", 50) } };
  ok(imagesEqual(render(plate, { ...options, turn: 50 }), render(placed, options)));
});

Deno.test("the left eye is left, below or red", async () => {
  const near = await read("QUAD -.1 -1 1  .1 -1 1  .1 1 1  -.1 1 1");
  const camera = { perspective: false, fov: 2, stereoSeparation: 1.5 }; // It shifts by ±0.5.
  const options = { camera, samples: 1, shading: "constant", background: "black" };
  const lit = (image, places) => places.map(([x, y]) => pixel(image, x, y)[0]);
  const beside = render(near, { ...options, size: [44, 20], stereo: "side-by-side", stereoGap: 4 });
  deepEqual(lit(beside, [[5, 9], [15, 9], [29, 9], [39, 9]]), [0, 255, 255, 0]);
  const stacked = render(near, { ...options, size: [20, 40], stereo: "stacked" });
  deepEqual(lit(stacked, [[5, 9], [15, 9], [5, 29], [15, 29]]), [0, 255, 255, 0]);
  const merged = render(near, { ...options, size: [20, 20], stereo: "red-cyan" });
  deepEqual([pixel(merged, 15, 9), pixel(merged, 5, 9)], [[255, 0, 0], [0, 255, 255]]);
});

Deno.test("unaided, black and white lines, points and white faces all show", async () => {
  const line = (level) => `VECT 1 2 1  2 1  0 0 0  1 1 1  ${level} ${level} ${level} 1`;
  const white = "{ appearance { material { diffuse 1 1 1 } } QUAD 0 0 0  1 0 0  1 1 0  0 1 0 }";
  for (const text of [line(0), line(1), "OFF 2 2 0  0 0 0  1 1 1\n1 0\n1 1", white]) {
    ok(inked(render(await read(text), { size: [120, 120] })) >= 2, text);
  }
});

Deno.test("unaided, a model looks the same at any size and place", () => {
  const options = { size: [40, 30] }, { data } = render(cube, options);
  for (const [scale, shift] of [[1e-9, 0], [1e-30, 0], [1e30, 0], [1, 1e9]]) {
    const moved = { ...cube, positions: cube.positions.map((value) => value * scale + shift) };
    const other = render(moved, options).data;
    ok(data.filter((value, i) => Math.abs(value - other[i]) > 2).length < 10, `${scale} ${shift}`);
  }
});

Deno.test("empty geometry gives a blank picture and a warning", () => {
  const kinds = [], image = render(EMPTY, { size: [4, 4], onWarning: (w) => kinds.push(w.kind) });
  ok(image.data.every((value) => value === 255));
  deepEqual(kinds, ["nothing-to-frame"]);
});

Deno.test("settings become options, and bad options are refused by name", () => {
  deepEqual(renderOptionsOf({ "render.line-width": 2, "limits.depth": 3 }), { lineWidth: 2 });
  const faults = [
    [{ edgse: true }, /edges/],
    [{ size: [8] }, /render.size/],
    [{ size: [1e5, 1e5] }, /limit/],
    [{ up: [0, 0, 0] }, /render.up/],
    [{ size: "2x2", stereo: "stacked", stereoGap: 1 }, /no room/],
  ];
  for (const [options, cause] of faults) {
    throws(() => render(cube, options), (e) => e instanceof OoglError && cause.test(e.message));
  }
});

Deno.test("one number for the size is a square", () => {
  const { width, height } = render({ kind: "sphere", radius: 1, center: [0, 0, 0] }, { size: 20 });
  equal(`${width} ${height}`, "20 20");
});
