/** Finds the faults that lie in a skin's shape, looking only where it has changed. */

import { gather, sequence } from "../../model/cells.ts";
import { buildBvh, enclose } from "../../spatial/bvh.ts";
import { boxesMeet, visitRegion } from "../../spatial/bvh_overlap.ts";
import { samePosition } from "../../spatial/same_position.ts";
import type { ProgressOptions } from "../../../core/progress.ts";
import { findDegenerateFaces } from "../check/faults.ts";
import { findIntersectingFaces } from "../check/intersections.ts";
import { type Skin, UNCHECKED } from "./skin.ts";

/** A skin whose faulty triangles, and no others, are flagged as unchecked. */
export interface Checked {
  readonly skin: Skin;
  readonly faults: number;
  /** Two triangles for each meeting. One without area meets itself. */
  readonly pairs: readonly number[];
}

/** The unchecked triangles, and those whose boxes they reach. */
function findSuspects(skin: Skin): Uint32Array {
  const unchecked = skin.select((t) => skin.flags[t] & UNCHECKED);
  if (unchecked.length === 0) return unchecked;
  if (3 * unchecked.length > skin.count) return sequence(skin.count);
  const tree = buildBvh(skin.positions, gather(skin.triangles, 3, unchecked));
  const box = new Float64Array(6);
  let isNear = false;
  const reaches = (boxes: Float64Array, at: number) => !isNear && boxesMeet(boxes, at, box, 0);
  const note = (): void => void (isNear = true);
  return skin.select((t) => {
    isNear = false;
    enclose(skin, t, t + 1, box, 0), visitRegion(tree, reaches, note);
    return isNear;
  });
}

/** As `check` does, this takes vertices at one position for one. */
export function findCrossings(skin: Skin, options: ProgressOptions = {}): Checked {
  const suspects = findSuspects(skin), pairs: number[] = [], marks = new Uint8Array(skin.count);
  if (suspects.length === 0) return { skin, faults: 0, pairs };
  const { positions, faces } = suspects.length < skin.count ? skin.part(suspects) : skin;
  const { map, firsts } = samePosition(positions);
  const indices = firsts.length < map.length
    ? faces.indices.map((v) => firsts[map[v]])
    : faces.indices;
  const surface = { positions, faces: { ...faces, indices } };
  const onPair = (a: number, b: number): void => {
    pairs.push(suspects[a], suspects[b]), marks[suspects[a]] = marks[suspects[b]] = UNCHECKED;
  };
  const flat = findDegenerateFaces(surface);
  for (let t = flat.indexOf(1); t >= 0; t = flat.indexOf(1, t + 1)) onPair(t, t);
  // Triangles that are checked are one part, and so not tried against each other.
  const isWhole = suspects.length === skin.count;
  const parts = isWhole ? undefined : suspects.map((t, i) => skin.flags[t] & UNCHECKED ? i + 1 : 0);
  const table = isWhole && indices === faces.indices ? skin.table : undefined;
  findIntersectingFaces(surface, { onProgress: options.onProgress, onPair, parts, table });
  const checked = skin.flagged((flags, t) => flags & ~UNCHECKED | marks[t]);
  return { skin: checked, faults: checked.select((t) => marks[t]).length, pairs };
}

/** 1 for each vertex of the unchecked triangles, and of `rings` more rings of them. */
export function markSurroundings(skin: Skin, rings: number): Uint8Array {
  const { triangles: t, flags } = skin, marks = new Uint8Array(skin.vertexCount);
  for (let ring = 0; ring <= rings; ring++) {
    const reached = skin.select((i) => ring ? touches(skin, i, marks) : flags[i] & UNCHECKED);
    for (const i of reached) marks[t[3 * i]] = marks[t[3 * i + 1]] = marks[t[3 * i + 2]] = 1;
  }
  return marks;
}

export function touches({ triangles: t }: Skin, triangle: number, marks: Uint8Array): boolean {
  return marks[t[3 * triangle]] + marks[t[3 * triangle + 1]] + marks[t[3 * triangle + 2]] > 0;
}
