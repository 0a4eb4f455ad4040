/** Mends the places where a closed skin crosses or touches itself, and leaves the rest alone. */

import { type Checked, findCrossings, markSurroundings, touches } from "./crossings.ts";
import { fillHoles } from "./holes.ts";
import { makeManifold } from "./manifold.ts";
import { measureMove } from "./moved.ts";
import { peel } from "./peel.ts";
import { findCopies, partCopies, removeSlivers, retreat } from "./nudge.ts";
import {
  diagonalOf,
  isClosed,
  joinSkins,
  OLD,
  PATCH,
  type Scale,
  type Skin,
  UNCHECKED,
} from "./skin.ts";

/** The sizes of the nudges that are tried, in grains. */
const NUDGES = [2, 16, 128, 1024];
/** Passes over slivers that may bring no gain, and rounds of cutting out. */
const PATIENCE = 3, MOST_CUTS = 8;
/** Cutting out may take this share of the area, and move the surface by these of the model and the part. */
const MOST_AREA = 0.25, MOST_MOVE = 0.015, MOST_OWN_MOVE = 0.1;

/** A skin without faults, and how far it lies from what it replaces. */
export interface Mended {
  readonly skin: Skin;
  readonly moved: number;
}

/** Tries ever larger nudges, and keeps those that help. */
export function nudge(skin: Skin, scale: Scale, sizes: readonly number[] = NUDGES): Checked {
  let best = findCrossings(partCopies(skin, scale));
  for (const grains of sizes) {
    const width = grains * scale.grain;
    for (let idle = 0, trial = best; trial.faults > 0 && idle < PATIENCE; idle++) {
      const fewer = removeSlivers(trial.skin, width);
      if (fewer === trial.skin) break;
      trial = findCrossings(fewer);
      if (trial.faults < best.faults) idle = -1;
      if (trial.faults <= best.faults) best = trial;
    }
    if (best.faults === 0) break;

    const marks = markSurroundings(best.skin, 0);
    const trial = findCrossings(retreat(best.skin, marks, 4 * width, scale));
    if (2 * trial.faults <= best.faults) best = trial;
  }
  return best;
}

/** The skin without its faulty triangles and `rings` rings round them, nor the scraps that they held. */
function cutOut(skin: Skin, rings: number, scale: Scale): { kept: Skin; cut: Skin } {
  const near = rings > 0 ? markSurroundings(skin, rings - 1) : undefined;
  const gone = skin.flags.map((flags, t) => near ? +touches(skin, t, near) : flags & UNCHECKED);
  const left = skin.select((t) => !gone[t]), rest = skin.filter((t) => !gone[t]);
  const lost = new Float64Array(skin.count), areas = rest.areasBy(rest.shells);
  const largest = new Float64Array(skin.count);
  gone.forEach((isGone, t) => isGone && (lost[skin.shells[t]] += skin.area(t)));
  left.forEach((t, i) => largest[skin.shells[t]] = Math.max(largest[skin.shells[t]], areas[i]));
  left.forEach((t, i) => {
    const area = areas[rest.shells[i]], shell = skin.shells[t];
    if (area < Math.min(lost[shell], largest[shell])) gone[t] = 1;
  });
  const kept = makeManifold(skin.filter((t) => !gone[t]), scale);
  return { kept, cut: skin.part(skin.select((t) => gone[t] && skin.flags[t] & OLD)) };
}

/**
 * Cuts out what is faulty and fills the holes, more widely each time (Attene, "A lightweight approach to
 * repairing digitized polygon meshes", 2010). What goes is added to `lost`.
 */
function patchOver({ skin, faults }: Checked, scale: Scale, lost: Skin[]): Skin | undefined {
  let spare = MOST_AREA * skin.totalArea();
  for (let round = 0; faults > 0; round++) {
    if (round === MOST_CUTS) return;
    const { kept, cut } = cutOut(skin, (round + 1) >> 1, scale);
    lost.push(cut), spare -= cut.totalArea();
    const filled = spare > 0 && close(kept, scale, round % 2 === 1);
    if (!filled) return;
    ({ skin, faults } = nudge(filled, scale));
  }
  return skin;
}

/** The skin with its holes filled, if that closes it. */
export function close(open: Skin, scale: Scale, isFair: boolean): Skin | undefined {
  const filled = makeManifold(fillHoles(open, scale, { isFair }), scale);
  return filled.count > 0 && isClosed(filled.table) ? filled : undefined;
}

/**
 * Nudges; then drops the faces that others bury; and then patches over what is left. Gives nothing if
 * that would change the shape much.
 */
export function mend(faulty: Skin, scale: Scale): Mended | undefined {
  const nudged = nudge(faulty.flagged((flags) => flags | OLD), scale, NUDGES.slice(0, 2));
  const finish = (checked: Checked, lost: Skin[]): Mended | undefined => {
    const skin = patchOver(checked, scale, lost);
    if (!skin || findCopies(skin).length > 0) return;
    const gone = joinSkins(lost),
      moved = measureMove(
        { whole: faulty, changed: gone.filter((t) => !(gone.flags[t] & PATCH)) },
        { whole: skin, changed: skin.filter((t) => !(skin.flags[t] & OLD)) },
      );
    const most = Math.min(MOST_MOVE * scale.size, MOST_OWN_MOVE * diagonalOf(faulty.positions));
    return moved <= most ? { skin, moved } : undefined;
  };
  if (nudged.faults === 0) return finish(nudged, []);
  const peeled = peel(nudged.skin, scale), closed = peeled && close(peeled.kept, scale, false);
  return (closed && finish(nudge(closed, scale), [peeled.lost])) ??
    finish(nudge(nudged.skin, scale), []);
}
