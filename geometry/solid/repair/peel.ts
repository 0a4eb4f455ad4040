/**
 * The outside of a closed skin that runs through itself, on the very faces that it had (after Zhou,
 * Grinspun, Zorin and Jacobson, "Mesh arrangements for solid geometry", 2016).
 */

import { dotAt, triangleNormalInto } from "../../math/packed.ts";
import { Random } from "../../math/random.ts";
import { findVolumeSigns } from "../../mesh/shells.ts";
import { gather } from "../../model/cells.ts";
import { buildBvh, TriangleHit } from "../../spatial/bvh.ts";
import { visitHits } from "../../spatial/bvh_ray.ts";
import { findCrossings, markSurroundings } from "./crossings.ts";
import { dice } from "./dice.ts";
import { makeManifold } from "./manifold.ts";
import { removeSlivers } from "./nudge.ts";
import { isClosed, joinSkins, type Scale, Skin } from "./skin.ts";

/** Vertices are shaken by this share of a grain, so that no four lie in a plane. */
const SHAKE = 0.01;
/** Pockets that are inside out are kept, and turned, if they have this share of the area; else they are folds. */
const LOBE = 0.01;
/** Shells that come loose with less than this share of the area are crumbs of folds. */
const CRUMB = 1e-4;
const MOST_PASSES = 24;

function shake(skin: Skin, { grain }: Scale): Skin {
  const marks = markSurroundings(skin, 0), random = new Random(1);
  const positions = skin.positions.map((x, at) =>
    marks[Math.floor(at / 3)] ? x + SHAKE * grain * (random.next() - 0.5) : x
  );
  return new Skin(positions, skin.triangles, skin.sources, skin.flags);
}

/** At the first triangle of each patch between the curves, the winding number of `whole` in front of it. */
function windPatches(pieces: Skin, { positions: p, triangles: t }: Skin): Int32Array {
  const { shells } = pieces,
    largest = new Map<number, number>(),
    areas = new Float64Array(pieces.count);
  shells.forEach((patch, i) => {
    const area = pieces.area(i);
    if (area >= areas[patch]) areas[patch] = area, largest.set(patch, i);
  });
  const tree = buildBvh(p, t), ray = new Float64Array(6), normal = new Float64Array(3);
  const windings = new Int32Array(pieces.count), hit = new TriangleHit();
  for (const [patch, piece] of largest) {
    const own = pieces.sources[piece],
      corners = pieces.triangles.subarray(3 * piece, 3 * piece + 3);
    for (let k = 0; k < 3; k++) {
      ray[k] = corners.reduce((sum, v) => sum + pieces.positions[3 * v + k], 0) / 3;
    }
    triangleNormalInto(ray, 3, p, t[3 * own], t[3 * own + 1], t[3 * own + 2]);
    visitHits(tree, ray, hit, ({ triangle: i }) => {
      triangleNormalInto(normal, 0, p, t[3 * i], t[3 * i + 1], t[3 * i + 2]);
      if (i !== own) windings[patch] += Math.sign(dotAt(normal, 0, ray, 3));
    });
  }
  return windings;
}

/**
 * `faulty` has its crossing triangles flagged as unchecked. `kept` may have slivers and tiny gaps along
 * the curves; `lost` is what it lacks without that being buried.
 */
export function peel(faulty: Skin, scale: Scale): { kept: Skin; lost: Skin } | undefined {
  const isCavity = findVolumeSigns(faulty, new Uint32Array(faulty.count), () => 1)[0] < 0;
  const shaken = shake(isCavity ? faulty.turned() : faulty, scale);
  const pieces = dice(shaken, findCrossings(shaken).pairs);
  if (!pieces) return;
  const windings = windPatches(pieces, shaken);
  const front = (t: number): number => windings[pieces.shells[t]], area = faulty.totalArea();
  const positions = pieces.positions.map(scale.round);
  positions.set(faulty.positions);
  const all = new Skin(
    positions,
    pieces.triangles,
    gather(faulty.sources, 1, pieces.sources),
    pieces.flags,
  );
  const pockets = all.filter((t) => front(t) === -1), hasLobes = pockets.totalArea() > LOBE * area;
  const outside = all.turned((t) => front(t) === -1).filter((t) =>
    front(t) === 0 || hasLobes && front(t) === -1
  );
  const areas = outside.areasBy(outside.shells);
  const isCrumb = (t: number): boolean => !hasLobes && areas[outside.shells[t]] < CRUMB * area;
  let kept = makeManifold(outside.filter((t) => !isCrumb(t)), scale);
  for (let pass = 0, last; kept !== last && pass < MOST_PASSES && isClosed(kept.table); pass++) {
    last = kept, kept = removeSlivers(kept, 2 * scale.grain);
  }
  const lost = joinSkins([outside.filter(isCrumb), ...hasLobes ? [] : [pockets]]);
  return { kept: isCavity ? kept.turned() : kept, lost };
}
