import { triangulate } from "../../../../geometry/mesh/triangulate.ts";
import { measureSurface } from "../../../../geometry/mesh/measures.ts";
import { sequence } from "../../../../geometry/model/cells.ts";
import { check, union } from "../../../../geometry/solid/mod.ts";
import { mend } from "../../../../geometry/solid/repair/mend.ts";
import { findScale, Skin } from "../../../../geometry/solid/repair/skin.ts";
import { deepEqual, ok } from "../../../assert.ts";
import { box, joined } from "../shapes.ts";
import { ball } from "./damage.ts";

/** The volume of the outside of `parts`, which are mended as one skin. */
function mendedVolume(parts) {
  const { positions, faces: { indices } } = triangulate(joined(...parts));
  const { unit, scale } = findScale({ positions }),
    rounded = positions.map((x) => scale.round(x / unit));
  const { skin } = mend(new Skin(rounded, indices, sequence(indices.length / 3)), scale);
  deepEqual(check({ kind: "mesh", positions: skin.positions, faces: skin.faces }).places, {});
  return measureSurface(skin).volume * unit ** 3;
}

Deno.test("cutting along crossings gives the union, also where three faces meet or two are coplanar", () => {
  const heaps = [
    [15, box(), box([1, 1, 1])],
    [14, box(), box([1, 1, 0])],
    [3 * 3 - 2, box([0, 1, 1], [3, 2, 2]), box([1, 0, 1], [2, 3, 2]), box([1, 1, 0], [2, 2, 3])],
    [8 + 0.01, box(), box([1.5, 0.2, 1], [1.6, 0.3, 3])],
  ];
  for (const [wanted, ...parts] of heaps) {
    ok(Math.abs(mendedVolume(parts) - wanted) < 1e-3, `${wanted}`);
  }
});

Deno.test("cutting along crossings agrees with Manifold on overlapping balls", async () => {
  for (let n = 2; n < 6; n++) {
    const balls = [0, 1, 2, 3].map((i) =>
      ball(n, [1, 2, 3].map((k) => 0.7 * Math.sin(n + 5 * i * k)))
    );
    const wanted = measureSurface(await union(balls)).volume;
    const found = mendedVolume(balls);
    ok(Math.abs(found / wanted - 1) < 1e-5, `${found} is not ${wanted}`);
  }
});
