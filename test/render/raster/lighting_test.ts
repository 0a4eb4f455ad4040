import * as fc from "npm:fast-check@^5";
import { inheritAppearance } from "../../../geometry/model/appearance.ts";
import { toMesh } from "../../../geometry/shapes/tessellate.ts";
import { compose, rotation } from "../../../geometry/transform/motions.ts";
import { Rasterizer } from "../../../render/raster/rasterizer.ts";
import { GEOMVIEW_APPEARANCE } from "../../../render/setup/draw_list.ts";
import { viewOf } from "../../../render/setup/view.ts";
import { deepEqual, ok } from "../../assert.ts";

/** A wavy sheet of which both sides show, with a crease along its middle. */
function sheet(steps, hasColors) {
  const positions = [], colors = [];
  for (let i = 0; i < steps * steps; i++) {
    const x = 2 * (i % steps) / (steps - 1) - 1, y = 2 * Math.floor(i / steps) / (steps - 1) - 1;
    positions.push(x, y, Math.sin(3 * x) / 2 + Math.abs(y));
    colors.push(i % 7 ? x * x : NaN, y * y, 0.5, 1);
  }
  const grid = { kind: "grid", nu: steps, nv: steps, wrapU: false, wrapV: false };
  const own = hasColors ? Float32Array.from(colors) : undefined;
  return toMesh({ ...grid, positions: Float64Array.from(positions), colors: own });
}

const share = fc.integer({ min: 0, max: 10 }).map((n) => n / 10),
  color = fc.tuple(share, share, share);
const step = fc.integer({ min: -3, max: 3 });
const scenes = fc.record({
  steps: fc.constantFrom(5, 41),
  hasColors: fc.boolean(),
  lights: fc.array(fc.record({ color, position: fc.tuple(step, step, step, fc.constant(0)) }), {
    maxLength: 3,
  }),
  material: fc.record({
    ks: share,
    diffuse: color,
    specular: color,
    shininess: fc.constantFrom(0, 0.7, 15, 96.08, 500),
  }),
  degrees: fc.nat(359),
  stretch: fc.constantFrom(1, 0.4, -1),
  perPixel: fc.boolean(),
  evert: fc.boolean(),
  edge: fc.boolean(),
  perspective: fc.boolean(),
  near: fc.constantFrom(0.1, 2.8),
  samples: fc.constantFrom(1, 4, 8),
});

function draw(scene, size, { extra = [], picks = false } = {}) {
  const {
    steps,
    hasColors,
    lights,
    material,
    stretch,
    perPixel,
    evert,
    perspective,
    near,
    samples,
  } = scene;
  const squeeze = [stretch, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const matrix = compose(squeeze, rotation([1, 2, 0.5], scene.degrees));
  const geom = { kind: "instance", geom: sheet(steps, hasColors), transform: { matrix } };
  const lighting = { replacelights: true, lights: [...lights, ...extra] };
  const appearance = inheritAppearance(GEOMVIEW_APPEARANCE, {
    shading: "smooth",
    evert,
    edge: scene.edge,
    material,
    lighting,
  });
  const list = { geom, appearance, samples, perPixel, crease: perPixel ? 35 : undefined };
  const view = viewOf({ perspective, near, fov: perspective ? 50 : 3 }, size, size);
  return new Rasterizer().draw(list, view, { picks });
}

Deno.test("the kernel lights as the general shading does", async () => {
  // A light at a point is left to the general shading, and a black one changes nothing.
  const extra = [{ color: [0, 0, 0], position: [0, 0, 9, 1] }];
  const holds = (scene) => {
    const ours = draw(scene, 64).color, general = draw(scene, 64, { extra }).color;
    ok(ours.some((level) => level > 0));
    ok(ours.every((level, i) => Math.abs(level - general[i]) <= 1));
  };
  await fc.assert(fc.property(scenes.filter(({ lights }) => lights.length > 0), holds), {
    seed: 1,
    numRuns: 150,
  });
});

Deno.test("a picture is the same in many bands as in one, which is how it is drawn with picks", async () => {
  const holds = (scene) => {
    const size = Math.ceil(800 / Math.sqrt(scene.samples));
    const many = draw(scene, size), one = draw(scene, size, { picks: true });
    deepEqual(many.color, one.color);
    deepEqual(many.depth, one.depth);
  };
  await fc.assert(fc.property(scenes, holds), { seed: 1, numRuns: 15 });
});
