import { read } from "../../../formats/read.ts";
import { GEOMVIEW_APPEARANCE } from "../../../render/setup/draw_list.ts";
import { Rasterizer } from "../../../render/raster/rasterizer.ts";
import { viewOf } from "../../../render/setup/view.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

/** One unit is one pixel, and the origin is at (20, 20). */
const VIEW = viewOf({ perspective: false, fov: 40, focus: 50 }, 40, 40);

const colorOf = async (text, style) =>
  new Rasterizer().draw({ geom: await read(text), ...style }, VIEW, style).color;
const coverage = (color) =>
  color.reduce((sum, level, i) => i % 4 === 3 ? sum + level / 255 : sum, 0);
const pixel = (color, x, y) => [...color.subarray(4 * (40 * y + x)).subarray(0, 4)];

Deno.test("a point is the pixel that it lies in, whether or not picks are kept", async () => {
  for (const picks of [false, true]) {
    const color = await colorOf("COFF 1 0 0  3.9 -2.8 0  1.0 0 0 1.0", { picks });
    deepEqual([coverage(color), pixel(color, 23, 17)], [1, [255, 0, 0, 255]]);
  }
});

Deno.test("a disc covers its area, and half of that on the picture's border", async () => {
  for (const picks of [false, true]) {
    for (const [x, share] of [[0.3, 1], [20, 0.5], [-20, 0.5]]) {
      const color = await colorOf(`OFF 1 0 0  ${x} 0.1 0`, { picks, pointSize: 10, samples: 16 });
      ok(Math.abs(coverage(color) - share * 25 * Math.PI) < 0.5, `${coverage(color)}`);
    }
  }
});

Deno.test("the nearer of two points wins", async () => {
  const text = "COFF 2 0 0  0.5 0.5 1  0 1.0 0 1.0  0.5 0.5 0  1.0 0 0 1.0";
  deepEqual(pixel(await colorOf(text), 20, 20), [0, 255, 0, 255]);
});

Deno.test("points with normals are lit by Lambert's law, in our own style only", async () => {
  const lighting = { ambient: [0, 0, 0], lights: [{}] };
  const material = { ...GEOMVIEW_APPEARANCE.material, ks: 0 };
  const appearance = { ...GEOMVIEW_APPEARANCE, lighting, material };
  const text = "NOFF 1 0 0  0.5 0.5 0  0.8 0 0.6";
  equal(pixel(await colorOf(text, { appearance, perPixel: true }), 20, 20)[0], 153);
  equal(pixel(await colorOf(text, { appearance }), 20, 20)[0], 0);
});

Deno.test("a point of a VECT is as wide as a line, and is picked wherever it is drawn", async () => {
  const geom = await read("VECT 1 1 0  1  0  0 0 0"), appearance = { linewidth: 10 };
  const { color, picks } = new Rasterizer().draw({ geom, appearance }, VIEW, { picks: true });
  ok(Math.abs(coverage(color) - 25 * Math.PI) < 3);
  ok(picks.leaf.every((leaf, i) => (leaf === 0) === (color[4 * i + 3] === 255)));
});

Deno.test("a disc across two bands of a large picture is whole", async () => {
  const view = viewOf({ perspective: false, fov: 400, focus: 50 }, 400, 400);
  const list = { geom: await read("OFF 1 0 0  0 0 0"), pointSize: 10, samples: 64 };
  ok(Math.abs(coverage(new Rasterizer().draw(list, view).color) - 25 * Math.PI) < 0.5);
});
