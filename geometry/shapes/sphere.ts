/** Dices spheres. */

import type { Grid, Sphere, SphereMapping } from "../model/geom.ts";
import type { Matrix } from "../math/matrix.ts";
import { translation } from "../transform/motions.ts";
import type { Dice } from "./patch.ts";

/** The sine of `step / steps` right angles: exact at the axes, so that octants meet exactly. */
function sine(step: number, steps: number): number {
  const half = 2 * steps, turned = (step + 2 * half) % (2 * half), rest = turned % half;
  const value = Math.sin(Math.PI / 2 * (Math.min(rest, half - rest) / steps));
  return turned > half ? -value : value;
}

/** s, t at a unit vector whose longitude and latitude, scaled to 0..1, are `east` and `north`. */
function textureAt(
  mapping: SphereMapping,
  [x, y, z]: readonly number[],
  east: number,
  north: number,
): [number, number] {
  switch (mapping) {
    case "sinusoidal":
      return [0.5 + (east - 0.5) * Math.hypot(x, y), north];
    case "cylindrical":
      return [east, north];
    case "rectangular":
      return [east, (z + 1) / 2];
    case "stereographic": {
      // The south pole would go to infinity; far out along its meridian has to do.
      const far = Math.min(Math.tan((1 - north) * Math.PI / 2), 1000), angle = 2 * Math.PI * east;
      return [0.5 + far * Math.cos(angle), 0.5 + far * Math.sin(angle)];
    }
    case "oneface":
      return [(x + 1) / 2, (z + 1) / 2];
  }
}

/** The eight outward octants of a sphere, poles on z, before {@linkcode spherePlacement}. */
export function diceSphere({ radius, mapping }: Sphere, [nu, nv]: Dice): Grid[] {
  const size = Math.abs(radius), stepsU = nu - 1, stepsV = nv - 1;
  return Array.from({ length: 8 }, (_, octant): Grid => {
    const normals = new Float64Array(3 * nu * nv), uvs = mapping && new Float64Array(2 * nu * nv);
    for (let v = 0, vertex = 0; v < nv; v++) {
      const latitude = octant < 4 ? v : v - stepsV;
      const z = sine(latitude, stepsV), ring = sine(latitude + stepsV, stepsV);
      for (let u = 0; u < nu; u++, vertex++) {
        const longitude = (octant & 3) * stepsU + u;
        const x = normals[3 * vertex] = ring * sine(longitude + stepsU, stepsU) + 0;
        const y = normals[3 * vertex + 1] = ring * sine(longitude, stepsU) + 0;
        normals[3 * vertex + 2] = z;
        if (!uvs) continue;
        const east = longitude / (4 * stepsU), north = 0.5 + latitude / (2 * stepsV);
        uvs.set(textureAt(mapping, [x, y, z], east, north), 2 * vertex);
      }
    }
    const positions = normals.map((value) => value * size);
    return { kind: "grid", nu, nv, positions, normals, ...uvs && { uvs } };
  });
}

/** The translation of its space that takes a sphere from the origin to its place. */
export function spherePlacement({ center, space }: Sphere): Matrix {
  return translation(center, { space });
}
