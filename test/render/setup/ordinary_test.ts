import { join } from "node:path";
import { load, read, render } from "../../../mod.ts";
import { renderOrdinary } from "../../../render/setup/ordinary.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { ROOT } from "../../support.ts";

const example = (name) => load(join(ROOT, "examples", name));
const size = [40, 30];

Deno.test("the short way gives the very picture and warnings that render gives", async () => {
  const unbounded = await read("4OFF 3 1 0  1 0 0 1  0 1 0 -1  0 0 1 1  3 0 1 2");
  const settings = [{}, { camera: {} }, { edges: true, stereo: "stacked" }, { transparent: true }];
  for (const geom of [await example("scene.list"), await example("star.off"), unbounded]) {
    for (const options of settings) {
      const [short, whole] = [renderOrdinary, render].map((draw) => {
        const kinds = [], onWarning = ({ kind }) => kinds.push(kind);
        return { data: draw(geom, { ...options, size, onWarning }).data, kinds };
      });
      deepEqual(short, whole);
      ok(new Set(short.data).size > 2);
    }
  }
});

Deno.test("the short way declines spaces, groups and fields", async () => {
  const star = await example("star.off");
  for (const options of [{ space: "hyperbolic" }, { model: "conformal" }, { field: "z" }]) {
    equal(renderOrdinary(star, { ...options, size }), undefined);
  }
  for (const item of [await example("plate.vtk"), await read("HSPHERE 0.5 0 0 0")]) {
    equal(renderOrdinary({ kind: "list", items: [star, item] }, { size }), undefined);
  }
});
