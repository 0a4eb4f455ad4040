import * as fc from "npm:fast-check@^5";
import { edgeTable } from "../../../geometry/mesh/edges.ts";
import { separateSolids } from "../../../geometry/mesh/separate.ts";
import { gather } from "../../../geometry/model/cells.ts";
import { deepEqual, ok } from "../../assert.ts";
import { lattice } from "../delaunay/clouds.ts";
import { meshOf, prism, SQUARE } from "../solids.ts";

Deno.test("the skin of random voxels, which touches itself, gets two faces on each edge", async () => {
  const [corners, sides] = prism(SQUARE, 1), cells = lattice(5, 5, 5);
  const nameOf = (face) => String(face.toSorted());
  const voxels = fc.array(fc.boolean(), { minLength: 125, maxLength: 125 });
  const property = fc.property(voxels, (on) => {
    const skin = new Map();
    for (const [x, y, z] of cells.filter((_, i) => on[i])) {
      const numbers = corners.map(([i, j, k]) => x + i + 6 * (y + j) + 36 * (z + k));
      for (const face of sides.map((side) => side.map((corner) => numbers[corner]))) {
        skin.delete(nameOf(face)) || skin.set(nameOf(face), face);
      }
    }
    const mesh = meshOf(lattice(6, 6, 6), [...skin.values()]);
    const parted = separateSolids(mesh, mesh.faces.indices),
      { forward, backward } = edgeTable(parted);
    ok([...forward, ...backward].every((uses) => uses === 1));
    const cornersOf = ({ positions, faces }) => gather(positions, 3, faces.indices);
    deepEqual(cornersOf(parted), cornersOf(mesh));
  });
  await fc.assert(property, { seed: 1 });
});
