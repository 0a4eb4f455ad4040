import { read } from "../../mod.ts";
import { Copies } from "../../page/copies.ts";
import { printed, reading } from "../../page/dom.ts";
import { frameOf } from "../../page/frame.ts";
import { Navigator } from "../../page/navigation.ts";
import { pick } from "../../page/pick.ts";
import { backToFront } from "../../page/sort.ts";
import { deepEqual, equal, ok } from "../assert.ts";
import { above, PLATE, sceneOf } from "./scenes.ts";

/** What is at a pixel of a view 80 by 80, with its numbers rounded. */
async function pickerOf(geom, options) {
  const scene = await sceneOf(geom, { size: [80, 80], ...options });
  const frame = frameOf(scene, new Navigator(scene).pose, 80, 80);
  const shown = scene.batches.flatMap((batch) => new Copies(batch).place(frame, false));
  const rounded = (values) => values.map((x) => +x.toFixed(4) + 0);
  return (x, y) => {
    const { position, fields } = pick(shown, frame, x, y) ?? {};
    return position && [rounded(position), ...fields.map(({ values }) => rounded(values))];
  };
}

Deno.test("a pick has the position, a point field blended and a cell field exact", async () => {
  const at = await pickerOf(PLATE, { camera: above(), edges: true, field: "heat" });
  deepEqual(at(50, 45), [[3, 1.5, 0], [18], [7]]);
  deepEqual(at(25, 30), [[0.5, 3, 0], [30.5], [2 ** 30 + 1]]);
  equal(at(5, 5), undefined);
});

Deno.test("far from the origin, a pick keeps its digits", async () => {
  const positions = PLATE.positions.map((x, i) => i % 3 === 2 ? x : x + 6e6);
  const at = await pickerOf({ ...PLATE, positions }, { camera: above(6e6 + 2, 6e6 + 2) });
  deepEqual(at(51, 45)[0], [6000003.1, 6000001.5, 0]);
});

Deno.test("the nearest of faces, lines and points is picked, but no face that is culled", async () => {
  const geom = await read(`LIST
    { QUAD 0 0 0  4 0 0  4 4 0  0 4 0 }
    { appearance { +backcull } QUAD 0 0 1  0 4 1  4 4 1  4 0 1 }
    { VECT 2 3 0  2 1  0 0  1 2 2  2 2 2  2.5 2.5 2 }`);
  const at = await pickerOf(geom, { camera: above() });
  deepEqual([at(30, 42), at(51, 31), at(30, 50)], [[[1.5, 2, 2]], [[2.5, 2.5, 2]], [[1, 1, 0]]]);
});

Deno.test("in the Poincaré ball, a pick gives the coordinates of the file", async () => {
  const geom = await read("OFF 3 1 3  -0.9 0 0  0.9 -0.4 0  0.9 0.4 0  3 0 1 2");
  const camera = { ...above(0, 0), perspective: false, fov: 2 };
  const at = await pickerOf(geom, { camera, space: "hyperbolic", model: "conformal" });
  // 0.5 in Poincaré's ball is 0.8 in Klein's.
  const [[x, y]] = at(60, 40);
  ok(Math.abs(x - 0.8) < 0.005 && Math.abs(y) < 0.005, `${x}, ${y}`);
});

Deno.test("triangles are sorted from far to near, whatever their depths", () => {
  const indices = Uint32Array.of(0, 0, 1, 2, 2, 2, 1, 1, 2);
  deepEqual([...backToFront(indices, Float32Array.of(1, 2, 3))], [2, 2, 2, 1, 1, 2, 0, 0, 1]);
  for (const depths of [[1, 1, 1], [NaN, 1, 2], [-Infinity, 1, 2]]) {
    deepEqual(backToFront(indices, Float32Array.from(depths)).sort(), indices.toSorted());
  }
});

Deno.test("a reading has the digits that mean something, at any size", () => {
  equal(reading([3e-6, 0, -4e-6]), "3e-6, 0, -4e-6 (magnitude 5e-6)");
  deepEqual(
    [printed(4.000000018805265e59, 1e60), printed(6000003.10000002, 2), printed(1e-9, 2)],
    ["4e+59", "6000003.1", "0"],
  );
  deepEqual([2 ** 30 + 1, Math.fround(1e30), Math.fround(0.1), 0, NaN].map((x) => printed(x)), [
    "1073741825",
    "1e+30",
    "0.1",
    "0",
    "NaN",
  ]);
});
