import * as fc from "npm:fast-check@^5";
import { inheritAppearance } from "../../../geometry/model/appearance.ts";
import { GEOMVIEW_APPEARANCE } from "../../../render/setup/draw_list.ts";
import { overColor } from "../../../render/post/compositor.ts";
import { Rasterizer } from "../../../render/raster/rasterizer.ts";
import { viewOf } from "../../../render/setup/view.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

/** Shows -1..1 in x and y, from z = 3. */
const flatView = (size = 32) => viewOf({ perspective: false, fov: 2 }, size, size);
const look = (more) => inheritAppearance(GEOMVIEW_APPEARANCE, more);
const lit = (lights, more = {}, material = {}) =>
  look({
    material: { ka: 0, ks: 0, ...material },
    lighting: { replacelights: true, lights, ...more },
  });
const move = (x, y, z, s = 1) => ({ matrix: [s, 0, 0, 0, 0, s, 0, 0, 0, 0, s, 0, x, y, z, 1] });

function mesh(positions, faces, more = {}) {
  const offsets = [0];
  for (const face of faces) offsets.push(offsets.at(-1) + face.length);
  const cells = { offsets: Uint32Array.from(offsets), indices: Uint32Array.from(faces.flat()) };
  return { kind: "mesh", positions: Float64Array.from(positions.flat()), faces: cells, ...more };
}

const square = (more, r = 1) =>
  mesh([[-r, -r, 0], [r, -r, 0], [r, r, 0], [-r, r, 0]], [[0, 1, 2, 3]], more);
const draw = (geom, style = {}, view = flatView()) =>
  new Rasterizer().draw({ geom, ...style }, view, style);
const pixel = (
  { color, width },
  x = 16,
  y = 16,
) => [...color.slice(4 * (y * width + x)).slice(0, 4)];
const alphas = ({ color }) => color.filter((_, i) => i % 4 === 3);
const area = (frame) => alphas(frame).reduce((sum, alpha) => sum + alpha / 255, 0);
const near = (a, b, within) => ok(Math.abs(a - b) <= within, `${a} is not near ${b}`);

Deno.test("a triangle covers its area, whatever the order of its corners", () => {
  const corners = [[-0.83, -0.71, 0], [0.77, -0.4, 0], [0.27, 0.93, 0]];
  const exact = (1.6 * 1.64 - 0.31 * 1.1) / 2 * 32 ** 2;
  for (const face of [[0, 1, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0], [1, 0, 2], [0, 2, 1]]) {
    for (const samples of [1, 2, 4, 8, 16, 64]) {
      near(
        area(draw(mesh(corners, [face]), { samples }, flatView(64))),
        exact,
        4 / Math.sqrt(samples),
      );
    }
  }
});

Deno.test("one sample a pixel covers exactly the centres that are inside", async () => {
  const place = fc.integer({ min: -24, max: 24 }).map((i) => i / 16),
    point = fc.tuple(place, place);
  const holds = (a, b, c) => {
    const covered = alphas(draw(mesh([a, b, c].map((p) => [...p, 0]), [[0, 1, 2]])));
    covered.forEach((alpha, i) => {
      const x = (i % 32 + 0.5) / 16 - 1, y = ((i >> 5) + 0.5) / 16 - 1;
      const sides = [[a, b], [b, c], [c, a]]
        .map(([p, q]) => Math.sign((q[0] - p[0]) * (y - p[1]) - (q[1] - p[1]) * (x - p[0])));
      if (!sides.includes(0)) equal(alpha, new Set(sides).size === 1 ? 255 : 0);
    });
  };
  await fc.assert(fc.property(point, point, point, holds), { seed: 1, numRuns: 50 });
});

Deno.test("shared edges have no cracks and no double hits, clipped or not", async () => {
  const appearance = look({ shading: "constant", transparent: true, material: { alpha: 0.4 } });
  const place = fc.integer({ min: -31, max: 31 }).map((i) => i / 32);
  const sizes = fc.constantFrom(1, 3, 1e6), counts = fc.constantFrom(1, 4);
  const holds = (x, y, r, samples) => {
    const rim = [[-r, -r, 0], [r, -r, 0], [r, r, 0], [-r, r, 0]];
    const fan = mesh([...rim, [x, y, 0]], [[4, 0, 1], [2, 1, 4], [2, 3, 4], [3, 4, 0]]);
    deepEqual([...new Set(alphas(draw(fan, { appearance, samples })))], [102]);
  };
  await fc.assert(fc.property(place, place, sizes, counts, holds), { seed: 1 });
});

Deno.test("a concave face stays within its outline", () => {
  const ell = [[1, 0, 0], [0, 0, 0], [0, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]];
  equal(area(draw(mesh(ell, [[0, 1, 2, 3, 4, 5]]))), 3 * 16 ** 2);
});

Deno.test("a face has the colour of the lighting equation", () => {
  const faceColors = Float64Array.of(0.5, 0.25, 0, 1);
  const expected = [0.5, 0.25, 0].map((c) => Math.round(255 * (0.06 + 0.75 * c + 0.3)));
  deepEqual(pixel(draw(square({ faceColors }))), [...expected, 255]);
});

Deno.test("a point light fades with distance, and a local one moves with its object", () => {
  const fading = { attenconst: 1, attenmult: 1 }, x = 1 / 32;
  const shine = (location) => {
    const geom = square({ appearance: lit([{ position: [x, x, 1, 1], location }], fading) });
    return pixel(
      draw({ kind: "instance", geom, transform: move(0, 0, -1) }, { perPixel: true }),
    )[0];
  };
  near(shine("local"), 255 / 2, 0.5);
  near(shine("global"), 255 / 3, 0.5);
  near(shine("camera"), 255 / 6, 0.5);
});

Deno.test("a back face is dark unless everted or lit on both sides, and gone if culled", () => {
  const back = { ...square(), faces: mesh([], [[3, 2, 1, 0]]).faces }, base = lit([{}]);
  const red = (more, style) => pixel(draw(back, { appearance: { ...base, ...more }, ...style }))[0];
  deepEqual([red({}), red({ evert: false })], [255, 0]);
  equal(red({ evert: false }, { perPixel: true }), 255);
  equal(area(draw(back, { appearance: { ...base, backcull: true } })), 0);
  const transform = { matrix: [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] };
  const mirrored = { kind: "instance", geom: back, transform };
  equal(pixel(draw(mirrored, { appearance: base, perPixel: true }))[0], 255);
});

Deno.test("a ridge is smooth or sharp by the crease angle, whatever the winding", () => {
  const points = [[-1, -1, -1], [0, -1, 0], [0, 1, 0], [-1, 1, -1], [1, -1, -1], [1, 1, -1]];
  const appearance = { ...lit([{}]), shading: "smooth" };
  for (const right of [[1, 4, 5, 2], [2, 5, 4, 1]]) {
    const roof = mesh(points, [[0, 1, 2, 3], right]);
    near(pixel(draw(roof, { appearance, crease: 30 }))[0], 255 * Math.SQRT1_2, 1);
    near(pixel(draw(roof, { appearance, crease: 100, perPixel: true }))[0], 255, 1);
  }
  const low = points.map(([x, y, z]) => [x, y, z / 2]);
  const miswound = mesh(low, [[0, 1, 2, 3], [2, 5, 4, 1]]);
  near(pixel(draw(miswound, { appearance }))[0], 255 * (31 + 2 / Math.sqrt(5)) / 32, 1);
});

Deno.test("colours follow perspective on a floor that runs behind the eye", () => {
  const colors = Float64Array.from([0, 0, 1, 1].flatMap((red) => [red, 0, 0, 1]));
  const corners = [[-9, -1, 5], [9, -1, 5], [9, -1, -15], [-9, -1, -15]];
  const style = { appearance: look({ shading: "csmooth" }) }, view = viewOf({ fov: 90 }, 32, 32);
  const frame = draw(mesh(corners, [[0, 1, 2, 3]], { colors }), style, view);
  for (let y = 0; y < 15; y++) near(pixel(frame, 16, y)[0], 255 * (2 + 16 / (15.5 - y)) / 20, 0.6);
});

Deno.test("the nearer face wins in either order, and is the one picked", () => {
  const red = square({ faceColors: Float64Array.of(1, 0, 0, 1) }, 0.5);
  const items = [{ kind: "instance", geom: red, transform: move(0, 0, 1) }, square({}, 0.75)];
  const style = { appearance: look({ shading: "constant" }), picks: true, samples: 4 };
  for (const order of [items, items.toReversed()]) {
    const frame = draw({ kind: "list", items: order }, style), { leaves, leaf, face } = frame.picks;
    const middle = 16 * 32 + 16;
    deepEqual(pixel(frame), [255, 0, 0, 255]);
    equal(leaves[leaf[middle]].shape, red);
    deepEqual([face[middle], leaf[0], frame.depth[0]], [0, -1, Infinity]);
    near(frame.depth[middle], 2 * (2 - 0.07) / (100 - 0.07) - 1, 1e-6);
  }
});

Deno.test("faces take their own materials, unless an ancestor overrides them", () => {
  const materials = [{ material: { kd: 0.2 } }], faceMaterials = Int32Array.of(0, -1);
  const halves = { ...square(), faces: mesh([], [[0, 1, 2], [0, 2, 3]]).faces };
  const reds = (material) => {
    const appearance = lit([{}], {}, material);
    const frame = draw({ ...halves, materials, faceMaterials }, { appearance });
    return [pixel(frame, 30, 1)[0], pixel(frame, 1, 30)[0]];
  };
  deepEqual(reds({ kd: 0.6 }), [51, 153]);
  deepEqual(reds({ kd: 0.6, overrides: ["kd"] }), [153, 153]);
});

Deno.test("an instance on the screen is measured in pixels from the bottom left", () => {
  const geom = {
    kind: "instance",
    geom: square(),
    transform: move(4, 6, 0, 2),
    location: "screen",
  };
  const frame = draw(geom, {}, viewOf({}, 40, 30));
  deepEqual([area(frame), pixel(frame, 2, 4)[3], pixel(frame, 5, 7)[3]], [16, 255, 255]);
});

Deno.test("what is not finite is left out with one warning", () => {
  for (const bad of [NaN, Infinity]) {
    const points = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0], [bad, 0, 0]], kinds = [];
    const appearance = { ...lit([{}]), shading: "smooth" };
    const style = { appearance, onWarning: ({ kind }) => kinds.push(kind) };
    const frame = draw(mesh(points, [[0, 1, 2, 3], [0, 1, 4], [1, 1, 1]]), style);
    ok(frame.color.every((byte) => byte === 255));
    deepEqual(kinds, ["not-finite"]);
  }
});

Deno.test("a picture drawn in bands has no seam", () => {
  const frame = draw(square({}, 0.5), { samples: 64 }, flatView(400));
  equal(area(frame), 200 ** 2);
});

Deno.test("no byte tells where the bands of a picture begin", () => {
  // A strip of narrow triangles, each of which crosses several bands.
  const count = 4000, xOf = (i) => 2 * i / count - 1, view = viewOf({}, 16384, 100);
  const positions = Array.from({ length: count }, (_, i) => [170 * xOf(i), i % 2 * 2 - 1, 0]);
  const faces = Array.from({ length: count - 2 }, (_, i) => [i, i + 1, i + 2]);
  const colors = Float32Array.from({ length: 4 * count }, (_, i) => i * 0.618 % 1);
  const list = {
    geom: mesh(positions, faces, { colors }),
    appearance: look({ shading: "csmooth" }),
  };
  const [banded, whole] = [false, true].map((picks) => {
    const drawing = new Rasterizer().start(list, view, { picks });
    for (let y = 0; y < view.height; y += drawing.bandHeight) drawing.drawBand(y);
    return { ...drawing.framebuffer(), bandHeight: drawing.bandHeight };
  });
  ok(banded.bandHeight < whole.bandHeight);
  ok(banded.color.every((byte, at) => byte === whole.color[at]));
  ok(banded.depth.every((z, at) => z === whole.depth[at]));
});

Deno.test("a frame does not depend on those before it", () => {
  const rasterizer = new Rasterizer(), ball = { kind: "sphere", radius: 0.8, center: [0, 0, 0] };
  const style = { appearance: look({ shading: "smooth" }) };
  rasterizer.draw({ geom: square(), samples: 4 }, flatView());
  rasterizer.draw(
    { geom: ball, appearance: { ...lit([]), shading: "smooth" }, dice: 3 },
    flatView(),
  );
  deepEqual(rasterizer.draw({ geom: ball, ...style }, flatView()).color, draw(ball, style).color);
});

Deno.test("a background shows through what is not covered", () => {
  const color = Uint8Array.of(0, 0, 0, 0, 51, 0, 0, 51, 9, 8, 7, 255);
  deepEqual([...overColor({ color }, [1, 0, 1])], [255, 0, 255, 255, 0, 204, 9, 8, 7]);
  const clear = new Uint8Array(4 * 5001);
  for (let level = 0; level < 256; level++) {
    ok(overColor({ color: clear }, Array(3).fill(level / 255)).every((byte) => byte === level));
  }
});

Deno.test("colours mixed straight into pixels are those of the general shading", async () => {
  const ball = { kind: "sphere", radius: 0.9, center: [0, 0, 0] }, view = viewOf({}, 96, 96);
  const shadings = fc.constantFrom("flat", "smooth", "constant");
  await fc.assert(
    fc.property(fc.integer({ min: 2, max: 40 }), shadings, fc.boolean(), (dice, shading, edge) => {
      const style = { appearance: look({ shading, edge }), dice };
      // Picking takes the general way.
      const [quick, general] = [false, true].map((picks) => draw(ball, { ...style, picks }, view));
      ok(area(quick) > 1000);
      ok(quick.color.every((level, i) => Math.abs(level - general.color[i]) <= 1));
    }),
    { seed: 1, numRuns: 20 },
  );
});
