import * as fc from "npm:fast-check@^5";
import { cornerNormals, vertexNormals } from "../../../geometry/mesh/normals.ts";
import { Surface } from "../../../render/setup/surface.ts";
import { ok } from "../../assert.ts";

const SIDE = 7;

/** A bumpy sheet of quadrilaterals and triangles. Each face that is `apart` has vertices of its own. */
function bumpy({ heights, cut, apart, size, isSingle }) {
  const point = (i) =>
    [i % SIDE + heights[i] / 3, Math.floor(i / SIDE), heights[i]].map((x) => x * size);
  const positions = heights.flatMap((_, i) => point(i)), offsets = [0], indices = [];
  for (let a = 0; a < SIDE * (SIDE - 1); a++) {
    if (a % SIDE === SIDE - 1) continue;
    const [b, c, d] = [a + 1, a + SIDE + 1, a + SIDE];
    for (const face of cut[a] ? [[a, b, c], [a, c, d]] : [[a, b, c, d]]) {
      const own = (i) => apart[a] ? positions.push(...point(i)) / 3 - 1 : i;
      offsets.push(indices.push(...face.map(own)));
    }
  }
  const faces = { offsets: Uint32Array.from(offsets), indices: Uint32Array.from(indices) };
  return {
    kind: "mesh",
    positions: (isSingle ? Float32Array : Float64Array).from(positions),
    faces,
  };
}

const each = (item) => fc.array(item, { minLength: SIDE * SIDE, maxLength: SIDE * SIDE });
const meshes = fc.record({
  heights: each(fc.constantFrom(0, 0.03, 0.1, 0.17, 0.2, 1.1)),
  cut: each(fc.boolean()),
  apart: each(fc.nat(4).map((n) => n === 0)),
  size: fc.constantFrom(1, 1e-12, 1e15),
  isSingle: fc.boolean(),
}).map(bumpy);

function agree(ours, i, exact, j) {
  const length = Math.hypot(...ours.subarray(3 * i, 3 * i + 3));
  ok([0, 1, 2].every((k) => Math.abs(ours[3 * i + k] / length - exact[3 * j + k]) < 1e-3));
}

Deno.test("a mesh is drawn with the normals of cornerNormals(), across seams too", async () => {
  let smooth = 0, creased = 0;
  const holds = (mesh, crease) => {
    const surface = new Surface(mesh, "mesh"), exact = cornerNormals(mesh, { crease });
    const { values, rough } = surface.smoothNormals(crease),
      corners = surface.cornerNormals(crease);
    const { offsets, indices } = mesh.faces;
    // Backwards, since corners are found in whatever order they are seen.
    for (let face = offsets.length - 2; face >= 0; face--) {
      for (let at = offsets[face]; at < offsets[face + 1]; at++) {
        if (rough[indices[at]]) agree(corners.values, corners.find(face, at), exact, at), creased++;
        else agree(values, indices[at], exact, at), smooth++;
      }
    }
  };
  await fc.assert(fc.property(meshes, fc.constantFrom(1, 20, 35, 55), holds), { seed: 1 });
  ok(smooth > 1000 && creased > 1000);
});

Deno.test("with no crease angle, faces count by their areas and nothing is welded", async () => {
  const holds = (quads) => {
    const exact = vertexNormals(quads, { weight: "area", weld: false });
    const ours = new Surface(quads, "mesh").vertexNormals(), { offsets, indices } = quads.faces;
    // Those of a warped quadrilateral are its corners' own, as in Geomview.
    const isOnQuad = new Set();
    offsets.forEach((start, i) =>
      offsets[i + 1] - start === 4 &&
      indices.subarray(start, start + 4).forEach((v) => isOnQuad.add(v))
    );
    for (const vertex of indices) if (!isOnQuad.has(vertex)) agree(ours, vertex, exact, vertex);
  };
  await fc.assert(fc.property(meshes, holds), { seed: 1 });
});
