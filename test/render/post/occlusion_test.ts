import { withOcclusion } from "../../../render/post/occlusion.ts";
import { viewOf } from "../../../render/setup/view.ts";
import { deepEqual, ok } from "../../assert.ts";

/** A white surface; `distance` gets the place in the picture, each way from -1 to 1. */
function shaded(distance, { size = 120, scale = 1, perspective = true } = {}) {
  const camera = { perspective, fov: perspective ? 40 : 2 * scale, near: scale, far: 20 * scale };
  const view = viewOf(camera, size, size), m = view.projection;
  const depth = Float32Array.from({ length: size * size }, (_, i) => {
    const [x, y] = [i % size, Math.floor(i / size)].map((k) => (2 * k + 1) / size - 1);
    const z = -scale * distance(x, y);
    return Number.isFinite(z) ? (m[10] * z + m[14]) / (m[11] * z + m[15]) : Infinity;
  });
  const color = new Uint8Array(4 * size * size).fill(255);
  const result = withOcclusion({ width: size, height: size, color, depth }, view);
  ok(color.every((value) => value === 255));
  return result.color.filter((_, i) => i % 4 === 0);
}

const groove = (x) => 4 / (1 + 0.4 * Math.abs(x));
const isWhite = (reds) => reds.every((red) => red === 255);

Deno.test("a slanted plane, a ball and nothing at all are left alone", () => {
  ok(isWhite(shaded((x, y) => 4 / (1 + 0.3 * x + 0.4 * y))));
  ok(isWhite(shaded((x, y) => 4 - Math.sqrt(0.8 - x * x - y * y), { perspective: false })));
  ok(isWhite(shaded(() => Infinity)));
});

Deno.test("an object far in front of a wall casts no halo", () => {
  ok(isWhite(shaded((x, y) => Math.hypot(x, y) < 0.4 ? 3 : 6)));
});

Deno.test("a groove darkens towards its crease, evenly along it", () => {
  const reds = shaded(groove, { size: 600 }), at = (x, y) => reds[600 * y + x];
  ok(at(300, 300) < 200 && at(300, 300) < at(315, 300) && at(315, 300) < at(330, 300));
  deepEqual(at(400, 300), 255);
  for (let y = 280; y < 320; y++) ok(Math.abs(at(312, y) - at(312, 300)) <= 2);
});

Deno.test("the model's scale makes no difference", () => {
  for (const perspective of [true, false]) {
    const unit = shaded(groove, { perspective });
    ok(!isWhite(unit));
    for (const scale of [1e-60, 1e60]) {
      ok(shaded(groove, { perspective, scale }).every((red, i) => Math.abs(red - unit[i]) <= 1));
    }
  }
});
