/** Tells open shells that enclose something together, as the shards of a shattered solid do, from sheets. */

import { twin } from "../../mesh/half_edges.ts";
import { gather } from "../../model/cells.ts";
import { buildBvh } from "../../spatial/bvh.ts";
import { addMoments, findWindingNumber } from "../../spatial/bvh_winding.ts";
import { triangleNormalInto } from "../../math/packed.ts";
import type { Skin } from "./skin.ts";

/**
 * Halfway between its two sides, the winding number is 0 on a flat sheet and ½ on a closed surface.
 * Beyond this, enough is left of a surface for its inside to be over ½.
 */
const ENCLOSING = 0.28;
/** Shells that enclose are taken as one only if they have this share of the open area. */
const QUORUM = 0.5;
/** Triangles that are asked, beyond the first of each shell. */
const SAMPLES = 2000;

/** 1 at the first triangle of each shell that has an edge without a twin. */
export function findOpenShells({ shells, table, triangles, count }: Skin): Uint8Array {
  const open = new Uint8Array(count);
  for (let h = 0; h < triangles.length; h++) {
    if (twin(table, h) < 0) open[shells[table.face[h]]] = 1;
  }
  return open;
}

/** The first triangles of those `open` shells that bound a body together. */
export function findShards(skin: Skin, open: Uint8Array): Set<number> {
  const { positions: p, triangles: t, shells } = skin, picks = skin.select((i) => open[shells[i]]);
  if (picks.length === 0) return new Set();
  const tree = addMoments(buildBvh(p, gather(t, 3, picks))),
    step = Math.ceil(picks.length / SAMPLES);
  const [sums, weights] = [new Float64Array(skin.count), new Float64Array(skin.count)];
  const normal = new Float64Array(3), point = new Float64Array(3);
  for (const i of picks.filter((i, at) => shells[i] === i || at % step === 0)) {
    const a = t[3 * i], b = t[3 * i + 1], c = t[3 * i + 2], area = skin.area(i);
    triangleNormalInto(normal, 0, p, a, b, c);
    for (const side of area > 0 ? [-1e-4, 1e-4] : []) {
      for (let k = 0; k < 3; k++) {
        point[k] = (p[3 * a + k] + p[3 * b + k] + p[3 * c + k]) / 3 +
          side * normal[k] / Math.sqrt(area);
      }
      sums[shells[i]] += area * findWindingNumber(tree, point, 0), weights[shells[i]] += area;
    }
  }
  const areas = skin.areasBy(shells), firsts = picks.filter((i) => shells[i] === i);
  const areaOf = (some: Uint32Array): number => some.reduce((sum, first) => sum + areas[first], 0);
  const windingOver = (least: number) =>
    firsts.filter((i) => Math.abs(sums[i]) > least * weights[i]);
  // Shards at the edge of a gap are wound round less than the others.
  return new Set(
    areaOf(windingOver(ENCLOSING)) > QUORUM * areaOf(firsts) ? windingOver(ENCLOSING / 4) : [],
  );
}
