/** The colours of Gaussian splats (Kerbl et al., "3D Gaussian Splatting", 2023). */

import type { Field } from "../../geometry/model/geom.ts";

/** The spherical harmonic of degree 0. */
const Y00 = 0.5 / Math.sqrt(Math.PI);

/** Each splat's colour averaged over all directions, if `fields` are those of splats. */
export function splatColors(fields: readonly Field[]): Float32Array | undefined {
  const terms = [0, 1, 2].flatMap((k) =>
    fields.find(({ name, on, components }) =>
      name === `f_dc_${k}` && on === "points" && components === 1
    ) ?? []
  );
  if (terms.length < 3) return undefined;
  const colors = new Float32Array(4 * terms[0].values.length).fill(1);
  terms.forEach(({ values }, k) => {
    for (let i = 0; i < values.length; i++) {
      colors[4 * i + k] = Math.min(Math.max(0.5 + Y00 * values[i], 0), 1);
    }
  });
  return colors;
}
