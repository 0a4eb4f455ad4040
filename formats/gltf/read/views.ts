/** glTF's cameras and lights. */

import { quoted } from "../../../core/error.ts";
import type { Lighting } from "../../../geometry/model/appearance.ts";
import type { Camera } from "../../../geometry/model/camera.ts";
import type { Matrix } from "../../../geometry/math/matrix.ts";
import type { Entry } from "./json.ts";
import { srgbColor } from "./materials.ts";

/** A camera or a light, and where its node puts it. */
export interface Placed {
  readonly entry: Entry;
  readonly node: Entry;
  readonly matrix: Matrix;
}

/** The far plane of a camera that has none, in distances of the near plane. */
const ENDLESS = 1e7;

/** Scale has no effect on a camera or a light. */
function unscaled(matrix: Matrix): Matrix {
  const lengths = [0, 4, 8].map((at) => Math.hypot(matrix[at], matrix[at + 1], matrix[at + 2]));
  return matrix.map((value, at) => value / (lengths[at >> 2] || 1));
}

export function cameraOf({ entry, node, matrix }: Placed): Camera {
  const type = entry.text("type"), name = node.name ?? entry.name;
  if (type !== "perspective" && type !== "orthographic") {
    throw entry.error(`has the unknown type ${quoted(type)}`);
  }
  const lens = entry.child(type), near = lens.number("znear");
  const placed = { ...name && { name }, cameraToWorld: { matrix: unscaled(matrix) }, near };
  if (type === "orthographic") {
    const halfYField = Math.abs(lens.number("ymag"));
    const aspect = Math.abs(lens.number("xmag")) / halfYField;
    if (!(aspect > 0 && aspect < Infinity)) throw lens.error("has an xmag or ymag of 0");
    return { ...placed, perspective: false, halfYField, aspect, far: lens.number("zfar") };
  }
  const aspect = lens.number("aspectRatio", 0), halfYField = Math.tan(lens.number("yfov") / 2);
  const far = lens.number("zfar", near * ENDLESS);
  return { ...placed, perspective: true, halfYField, far, ...aspect > 0 && { aspect } };
}

/**
 * glTF gives lux and candela and leaves the exposure open. So where lights are stronger than 1, the
 * strongest distant light and the strongest near one are taken as 1.
 */
export function lightingOf(placed: readonly Placed[], skipped: Set<string>): Lighting {
  const strongest = [1, 1];
  const found = placed.map(({ entry, matrix }) => {
    const type = entry.text("type"), w = type === "directional" ? 0 : 1;
    const intensity = Math.max(entry.number("intensity", 1), 0);
    if (type === "spot") skipped.add("cones of spot lights");
    strongest[w] = Math.max(strongest[w], intensity);
    // A distant light shines down its −z, so it lies towards +z.
    const position = w ? matrix.slice(12) : unscaled(matrix).slice(8, 12);
    return { position, intensity, w, color: entry.numbers("color", [1, 1, 1]) };
  });
  const lights = found.map(({ position, intensity, w, color }) => ({
    color: srgbColor(color.map((value) => value * intensity / strongest[w])),
    position,
    location: "local" as const,
  }));
  return { replacelights: true, lights };
}
