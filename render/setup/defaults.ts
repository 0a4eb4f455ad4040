import type { Appearance } from "../../geometry/model/appearance.ts";

/** The appearance, material and lights with which Geomview starts. */
export const GEOMVIEW_APPEARANCE: Appearance = {
  face: true,
  vect: true,
  evert: true,
  edge: false,
  normal: false,
  transparent: false,
  backcull: false,
  concave: false,
  texturing: false,
  shading: "flat",
  linewidth: 1,
  normscale: 1,
  patchdice: [10, 10],
  material: {
    ka: 0.3,
    kd: 1,
    ks: 0.3,
    shininess: 15,
    alpha: 1,
    ambient: [1, 1, 1],
    diffuse: [1, 1, 1],
    specular: [1, 1, 1],
    edgecolor: [0, 0, 0],
    normalcolor: [1, 1, 1],
  },
  lighting: {
    ambient: [0.2, 0.2, 0.2],
    attenconst: 1,
    attenmult: 0,
    lights: [
      { color: [0.75, 0.75, 0.75], position: [0, 0, 10, 0] },
      { color: [0.6, 0.6, 0.6], position: [0, 1, -1, 0] },
      { color: [0.4, 0.4, 0.4], position: [1, -2, -1, 0] },
    ],
  },
};
