import { cross, dot, subtract, unit, vectorAt } from "../../../geometry/math/vector.ts";
import { triangulate } from "../../../geometry/mesh/triangulate.ts";
import { buildBvh } from "../../../geometry/spatial/bvh.ts";
import { addMoments, findWindingNumber } from "../../../geometry/spatial/bvh_winding.ts";
import { equal } from "../../assert.ts";
import { near } from "../shapes.ts";
import { box, joined, torus } from "../solid/shapes.ts";

function windingOf(mesh, skipped = 0) {
  const bvh = addMoments(
    buildBvh(mesh.positions, triangulate(mesh).faces.indices.subarray(3 * skipped)),
  );
  return (...point) => findWindingNumber(bvh, Float64Array.from(point), 0);
}

/** By Girard's theorem: the area of a spherical triangle is the excess of its angles. */
function exactWinding(positions, triangles, point) {
  let sum = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const v = [0, 1, 2].map((k) => unit(subtract(vectorAt(positions, triangles[at + k]), point)));
    const angle = (k) =>
      Math.acos(dot(unit(cross(v[k], v[(k + 1) % 3])), unit(cross(v[k], v[(k + 2) % 3]))));
    sum += Math.sign(dot(v[0], cross(v[1], v[2]))) * (angle(0) + angle(1) + angle(2) - Math.PI);
  }
  return sum / (4 * Math.PI);
}

Deno.test("findWindingNumber() counts the solids around a point, and a share of an open one", () => {
  const both = windingOf(joined(box(), box([1, 1, 1])));
  near([both(0.5, 0.5, 0.5), both(1.5, 1.5, 1.5), both(-1, 0, 5), both(0, 0.5, 0.7)], [
    1,
    2,
    0,
    0.5,
  ], 0.01);
  near([windingOf(box(), 2)(1, 1, 1)], [5 / 6], 1e-12);
  equal(windingOf(box(), 12)(1, 1, 1), 0);
});

Deno.test("findWindingNumber() is near the exact sum around a torn torus, far from the origin too", () => {
  const mesh = torus(24), skipped = 400, triangles = mesh.faces.indices.subarray(3 * skipped);
  for (const shift of [0, 1e7]) {
    const winding = windingOf(
      { ...mesh, positions: mesh.positions.map((x) => x + shift) },
      skipped,
    );
    for (let i = 1; i <= 40; i++) {
      const point = [3 * Math.sin(7 * i), 3 * Math.sin(11 * i), Math.sin(13 * i)];
      near([winding(...point.map((x) => x + shift))], [
        exactWinding(mesh.positions, triangles, point),
      ], 0.004);
    }
  }
});

Deno.test("the error of findWindingNumber() falls with the fifth power of the distance", () => {
  const mesh = torus(8),
    triangles = mesh.faces.indices.subarray(3 * 50),
    winding = windingOf(mesh, 50);
  for (const far of [4, 8, 16]) {
    const point = [2 * far, -3 * far, 1.5 * far];
    near([winding(...point)], [exactWinding(mesh.positions, triangles, point)], 0.02 / far ** 5);
  }
});
