import { read, render, Renderer, write } from "../../mod.ts";
import { fitCamera } from "../../scene/fit.ts";
import { createScene, drawScene, readModel } from "../../scene/mod.ts";
import { deepEqual, equal, notDeepEqual } from "../assert.ts";
import { CUBE, TETRAHEDRON } from "../samples.ts";

Deno.test("fitCamera() leaves room for the numbers of axes", async () => {
  const { scene } = await readModel(createScene({ options: { "render.axes": true } }), CUBE);
  const { width, height, channels, data } =
    drawScene(fitCamera(scene, "c0"), "c0", new Renderer()).image;
  const isRim = (x: number, y: number) => Math.min(x, y, width - 1 - x, height - 1 - y) < 3;
  const inked = data.filter((value, i) => {
    const pixel = Math.floor(i / channels);
    return value < 255 && isRim(pixel % width, Math.floor(pixel / width));
  });
  equal(inked.length, 0);
});

Deno.test("what came from glTF is framed with y up, though nobody names the format", async () => {
  const geom = await read(await write(await read(TETRAHEDRON), { format: "glb" }));
  const seen = (options) => render(geom, { size: 24, ...options }).data;
  deepEqual(seen({}), seen({ up: [0, 1, 0] }));
  notDeepEqual(seen({}), seen({ up: [0, 0, 1] }));
});
