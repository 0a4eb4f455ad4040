/** Geometry for the tests of pages, and the scenes that their script gets. */
import { reflection } from "../../geometry/spaces/space.ts";
import { compose, read, scaling, translation } from "../../mod.ts";
import { unpackScene } from "../../page/unpack.ts";
import { renderPage } from "../../render/page/page.ts";
import { CUBE } from "../samples.ts";

/** The scene in the page of `geom`. */
export async function sceneOf(geom, options = {}) {
  const { html } = await renderPage(geom, { size: [40, 30], ...options });
  return await unpackScene(/id="scene"[^>]*>([^<]*)/.exec(html)![1]);
}

/** The square from (0, 0) to (4, 4) in two triangles, where `heat` is x + 10 y. */
export const PLATE = {
  kind: "mesh",
  positions: Float64Array.of(0, 0, 0, 4, 0, 0, 4, 4, 0, 0, 4, 0),
  faces: { offsets: Uint32Array.of(0, 3, 6), indices: Uint32Array.of(0, 1, 2, 0, 2, 3) },
  fields: [
    { name: "heat", on: "points", components: 1, values: Float64Array.of(0, 4, 44, 40) },
    { name: "id", on: "cells", components: 1, values: Int32Array.of(7, 2 ** 30 + 1) },
  ],
};

/** A camera above (2, 2) whose view is 8 across, at that plane. */
export function above(x = 2, y = 2) {
  return { fov: 90, cameraToWorld: { matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, 4, 1] } };
}

/** Reflections in the faces of a cube with this dihedral angle: 72° fills hyperbolic space, and 120° spherical. */
export function cubes(space, depth = 3) {
  const k = { hyperbolic: -1, euclidean: 0, spherical: 1 }[space];
  // The planes x = h and y = h meet at the angle whose cosine is −k h² / (1 + k h²).
  const cos = Math.cos(Math.PI * (k < 0 ? 0.4 : 2 / 3)),
    h = k ? Math.sqrt(-cos / (1 + cos) / k) : 1;
  const mirrors = [0, 1, 2].flatMap((axis) =>
    [1, -1].map((side) =>
      reflection([...[0, 1, 2].map((i) => i === axis ? side : 0), h], { space })
    )
  );
  const cube = compose(translation([-0.5, -0.5, -0.5]), scaling(h / 2));
  const gens = mirrors.map((m, i) => `${"abcdef"[i]} ${m.join(" ")}`).join("\n");
  return read(
    `DISCGRP (attribute ${space}) (enumdepth ${depth}) (enumdist 20) (ngens 6) (gens ${gens}) (geom { INST transform { ${
      cube.join(" ")
    } } geom { ${CUBE} } })`,
  );
}
