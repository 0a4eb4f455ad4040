/** VRML's four solids: centred on the origin, with y as their axis. */

import { uniformCells } from "../../geometry/model/cells.ts";
import type { Mesh, Shape } from "../../geometry/model/geom.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { cosineAndSine } from "../../geometry/transform/motions.ts";
import type { Node } from "./node.ts";

/** Sides of a round solid: as many as a sphere has by default. */
const SIDES = 36;

/** Corner `i` is high on the axes whose bits `i` has. Each face starts at its texture's origin. */
const BOX_FACES = [4, 5, 7, 6, 1, 0, 2, 3, 5, 1, 3, 7, 0, 4, 6, 2, 6, 7, 3, 2, 0, 1, 5, 4];

export function box(size: Vec3, textured: boolean): Mesh {
  const positions = Float64Array.from(
    { length: 24 },
    (_, i) => ((i / 3 >> i % 3 & 1) - 0.5) * size[i % 3],
  );
  const mesh: Mesh = {
    kind: "mesh",
    positions,
    faces: uniformCells(Uint32Array.from(BOX_FACES), 4),
  };
  const square = [0, 0, 1, 0, 1, 1, 0, 1];
  return textured
    ? { ...mesh, cornerUvs: Float64Array.from({ length: 48 }, (_, i) => square[i % 8]) }
    : mesh;
}

/** A circle about y: its radius and height, the same two parts of the normal there, and t. */
type Ring = readonly [radius: number, y: number, outward: number, upward: number, t: number];

/** The surface through `rings` from the bottom up, of which only the `bands` that pass. */
function turned(rings: readonly Ring[], bands: (band: number) => boolean, textured: boolean): Mesh {
  const positions: number[] = [], offsets = [0], indices: number[] = [];
  const normals: number[] = [], uvs: number[] = [], numbers = new Map<string, number>();
  const corner = ([radius, y, outward, upward, t]: Ring, side: number, cap: number): void => {
    const [cosine, sine] = cosineAndSine(360 * (side % SIDES) / SIDES);
    const point = [0 - radius * sine, y, 0 - radius * cosine], key = `${point}`;
    if (!numbers.has(key)) numbers.set(key, numbers.size), positions.push(...point);
    indices.push(numbers.get(key)!);
    normals.push(0 - outward * sine, upward, 0 - outward * cosine);
    if (cap) uvs.push(0.5 + point[0] / cap / 2, 0.5 - upward * point[2] / cap / 2);
    else uvs.push(side / SIDES, t);
  };
  for (let band = 0; band + 1 < rings.length; band++) {
    const low = rings[band],
      high = rings[band + 1],
      cap = low[1] === high[1] ? low[0] + high[0] : 0;
    for (let side = 0; side < SIDES && bands(band); side++) {
      corner(low, side, cap);
      if (low[0]) corner(low, side + 1, cap);
      corner(high, side + 1, cap);
      if (high[0]) corner(high, side, cap);
      offsets.push(indices.length);
    }
  }
  return {
    kind: "mesh",
    positions: Float64Array.from(positions),
    faces: { offsets: Uint32Array.from(offsets), indices: Uint32Array.from(indices) },
    cornerNormals: Float64Array.from(normals),
    ...textured && { cornerUvs: Float64Array.from(uvs) },
  };
}

/** A Cylinder or a Cone, with those of its bottom, side and top that it `has`. */
export function frustum(node: Node, has: (part: string) => boolean, textured: boolean): Mesh {
  const isCone = node.type === "Cone", bottom = node.number(isCone ? "bottomRadius" : "radius", 1);
  const top = isCone ? 0 : bottom, height = node.number("height", 2);
  const parts = [has("bottom"), has("side"), !isCone && has("top")];
  const y = height / 2, slant = Math.hypot(height, bottom - top) || 1;
  const outward = height / slant, upward = (bottom - top) / slant;
  const rings: Ring[] = [
    [0, -y, 0, -1, 0],
    [bottom, -y, 0, -1, 0],
    [bottom, -y, outward, upward, 0],
    [top, y, outward, upward, 1],
    [top, y, 0, 1, 1],
    [0, y, 0, 1, 1],
  ];
  return turned(rings, (band) => band % 2 === 0 && parts[band / 2], textured);
}

/** A true sphere, unless it needs VRML's texture coordinates. */
export function sphere(radius: number, textured: boolean): Shape {
  if (!textured) return { kind: "sphere", radius, center: [0, 0, 0] };
  const rings = Array.from({ length: SIDES / 2 + 1 }, (_, i): Ring => {
    const t = 2 * i / SIDES, [cosine, sine] = cosineAndSine(180 * t);
    return [radius * sine, -radius * cosine, sine, -cosine, t];
  });
  return turned(rings, () => true, true);
}
