/** Rids the result of a boolean of the faults that rounding and touching make. */

import { gather, invertPicks, nextCorner, sequence } from "../../model/cells.ts";
import { compact } from "../../model/unused.ts";
import { touches } from "../repair/crossings.ts";
import { nudge } from "../repair/mend.ts";
import { removeSlivers } from "../repair/nudge.ts";
import { findScale, type Scale, Skin, UNCHECKED } from "../repair/skin.ts";
import type { Combined } from "./combine.ts";

/** The rings of triangles on either side of a seam that are worked on with it. */
const RINGS = 5, MOST_PASSES = 24;

function joined(a: Uint32Array, b: Uint32Array): Uint32Array {
  const both = new Uint32Array(a.length + b.length);
  both.set(a), both.set(b, a.length);
  return both;
}

function scaled(positions: Float64Array, factor: number): Float64Array {
  const result = new Float64Array(positions.length);
  for (let at = 0; at < result.length; at++) result[at] = positions[at] * factor;
  return result;
}

/** `triangles`, over `count` vertices, with vertex `picks[i]` as vertex `i`. */
function renumber(triangles: Uint32Array, picks: Uint32Array, count: number): Uint32Array {
  return gather(invertPicks(picks, count), 1, triangles);
}

/** The triangles within `RINGS` of the vertices whose `depths` are 1. Others get their ring plus 1. */
function findBand(triangles: Uint32Array, depths: Uint8Array): Uint8Array {
  const band = new Uint8Array(triangles.length / 3);
  for (let ring = 1; ring <= RINGS; ring++) {
    for (let at = 0; at < triangles.length; at += 3) {
      const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2];
      if (depths[a] !== ring && depths[b] !== ring && depths[c] !== ring) continue;
      band[at / 3] = 1, depths[a] ||= ring + 1, depths[b] ||= ring + 1, depths[c] ||= ring + 1;
    }
  }
  return band;
}

/** A number that tells sets of edges apart, in whatever order their triangles come. */
function hashEdges({ triangles: t }: Skin): number {
  let hash = 0;
  for (let h = 0; h < t.length; h++) hash = hash + Math.imul(t[h] + 1, t[nextCorner(h)] + 1) | 0;
  return hash;
}

/** Makes a band sound in float32, as in STL, and then in the doubles that it has. */
function mendBand(band: Skin, seam: Uint8Array, scale: Scale): Skin {
  const exact = band.positions;
  let lean = new Skin(exact.map(scale.round), band.triangles, band.sources);
  // Flips may go round in a circle.
  for (const seen = new Set<number>(); seen.size < MOST_PASSES && !seen.has(hashEdges(lean));) {
    seen.add(hashEdges(lean));
    const flagged = lean.flagged((_, t) => touches(lean, t, seam) ? UNCHECKED : 0);
    lean = removeSlivers(flagged, 2 * scale.grain);
  }
  const { skin } = nudge(lean.flagged(() => UNCHECKED), scale);
  const digits = skin.positions.map((x, at) => x === scale.round(exact[at]) ? exact[at] : x);
  return nudge(new Skin(digits, skin.triangles, skin.sources), scale).skin;
}

/** Mends a band along the seams; or the whole, if that would change the band's open border. The rest is not flagged. */
function tidySeams({ indices, sources, kept }: Combined, exact: Float64Array, scale: Scale): Skin {
  const depths = new Uint8Array(kept.length), whole = new Skin(exact, indices, sources);
  for (let vertex = 0; vertex < kept.length; vertex++) depths[vertex] = +(kept[vertex] < 0);
  for (let inBand = findBand(indices, depths);; inBand = inBand.fill(1)) {
    const near = whole.filter((t) => inBand[t]), rest = whole.filter((t) => !inBand[t]);
    // Of the ends of an edge that collapses, the lower stays: so new vertices come last.
    const used = compact(near.triangles, kept.length).picks ?? sequence(kept.length);
    const picks = joined(used.filter((v) => kept[v] >= 0), used.filter((v) => kept[v] < 0));
    const triangles = renumber(near.triangles, picks, kept.length), own = gather(depths, 1, picks);
    const band = new Skin(gather(exact, 3, picks), triangles, near.sources);
    const mended = mendBand(band, own.map((depth) => +(depth === 1)), scale);
    const border = own.map((depth) => +(depth > RINGS));
    const borderOf = (skin: Skin): string =>
      skin.filter((t) => touches(skin, t, border)).triangles.join();
    if (rest.count > 0 && borderOf(mended) !== borderOf(band)) continue;
    picks.forEach((vertex, i) =>
      exact.set(mended.positions.subarray(3 * i, 3 * i + 3), 3 * vertex)
    );
    const all = joined(gather(picks, 1, mended.triangles), rest.triangles);
    const flags = new Uint8Array(all.length / 3).fill(UNCHECKED, 0, mended.count);
    return new Skin(exact, all, joined(mended.sources, rest.sources), flags);
  }
}

/**
 * The result without slivers, and drawn apart by a trace where it touches itself; `faults` still cross.
 * Whole faces whose source `isTrusted` are not tried against each other.
 */
export function tidy(
  combined: Combined,
  isTrusted: (source: number) => boolean,
): { tidied: Combined; faults: number } {
  const { unit, scale } = findScale(combined), { kept } = combined;
  const mended = tidySeams(combined, scaled(combined.positions, 1 / unit), scale);
  for (let t = 0; t < mended.count; t++) {
    if (!isTrusted(mended.sources[t])) mended.flags[t] = UNCHECKED;
  }
  const { skin, faults } = nudge(mended, scale);
  const isUsed = new Uint8Array(kept.length), { triangles, sources } = skin;
  for (let h = 0; h < triangles.length; h++) isUsed[triangles[h]] = 1;
  const picks = sequence(kept.length).filter((vertex) => isUsed[vertex]);
  const positions = scaled(gather(skin.positions, 3, picks), unit);
  const indices = renumber(triangles, picks, kept.length);
  return {
    tidied: { ...combined, positions, indices, sources, kept: gather(kept, 1, picks) },
    faults,
  };
}
