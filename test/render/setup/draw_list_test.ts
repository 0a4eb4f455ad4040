import { join } from "node:path";
import { load, read, render } from "../../../mod.ts";
import { Compositor } from "../../../render/post/compositor.ts";
import { checkOptions } from "../../../render/setup/options.ts";
import { planPicture } from "../../../render/setup/plan.ts";
import { deepEqual, ok } from "../../assert.ts";
import { ROOT } from "../../support.ts";

const example = (name) => load(join(ROOT, "examples", name));

Deno.test("a structured clone of a draw list gives the same picture, in every space and model", async () => {
  const ball = await read("SPHERE 0.5 0.1 0 0"), group = await example("prisms.dgp");
  const cases = [
    [await example("scene.list"), { edges: true, boundingBox: true, stereo: "stacked" }],
    [await example("scene.list"), { camera: {}, turn: 30 }],
    [await example("plate.vtk"), { size: [160, 90] }],
    [group, { enumDepth: 2, fog: 0.5 }],
    [group, { enumDepth: 1, model: "conformal", sphere: true }],
    [ball, { space: "hyperbolic", model: "projective" }],
    [ball, { space: "spherical", longWay: true, edges: true }],
  ];
  for (const [geom, more] of cases) {
    const options = { size: 40, samples: 1, onWarning() {}, ...more },
      checked = checkOptions(options);
    const clone = structuredClone(planPicture(geom, { ...checked, cache: new WeakMap() }));
    const { data } = new Compositor().draw(clone, checked).image;
    deepEqual(data, render(geom, options).data);
    ok(new Set(data).size > 6);
  }
});
