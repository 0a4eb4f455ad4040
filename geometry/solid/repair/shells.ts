/** Makes one solid of shells that may be open, cross themselves or overlap. */

import { OoglError } from "../../../core/error.ts";
import { type ProgressOptions, stageOf } from "../../../core/progress.ts";
import { DisjointSets } from "../../math/disjoint_sets.ts";

import { findCavities } from "../../mesh/nesting.ts";
import { findVolumeSigns } from "../../mesh/shells.ts";
import { type Checked, findCrossings } from "./crossings.ts";

import type { Original } from "./dress.ts";
import { findOpenShells, findShards } from "./enclosing.ts";
import { makeManifold } from "./manifold.ts";
import { close, mend } from "./mend.ts";
import { findCopies, partCopies } from "./nudge.ts";
import { remesh } from "./remesh.ts";
import type { Report } from "./report.ts";
import { groupBy, isClosed, joinSkins, PATCH, type Scale, type Skin, UNCHECKED } from "./skin.ts";
import { thicken } from "./thicken.ts";
import { unite } from "./unite.ts";

/** What every step of a repair needs. */
export interface Job extends ProgressOptions {
  readonly scale: Scale;
  readonly report: Report;
  readonly original: Original;
}

/** Rounds in which overlapping shells are united; then they are remeshed, and at last all of them are. */
const UNITING = 3, REMESHING = 5;
/** Shells with more crossings than this many for each triangle, and a few, are too tangled to unite. */
const TANGLE = 3, FEW = 10_000;

/** `skin` with what `change` makes of each group of triangles that have one label; −1 is none. */
async function replaceGroups(
  skin: Skin,
  labelOf: (triangle: number) => number,
  change: (part: Skin, label: number, job: Job) => Promise<Skin>,
  job: Job,
): Promise<Skin> {
  const picks = skin.select((t) => labelOf(t) >= 0);
  if (picks.length === 0) return skin;
  const parts = picks.length < skin.count ? [skin.filter((t) => labelOf(t) < 0)] : [];
  let done = 0;
  for (const [label, own] of groupBy(picks, labelOf)) {
    const stage = stageOf(job, done / picks.length, (done += own.length) / picks.length);
    parts.push(await change(skin.part(own), label, stage));
  }
  if (parts.length === 1) return parts[0];
  const others = picks.length < skin.count ? parts[0].count : 0;
  return joinSkins(parts).flagged((flags, t) => t < others ? flags : flags | UNCHECKED);
}

async function remeshed(
  part: Skin,
  { scale, report, original, onProgress }: Job,
  isSheet = false,
): Promise<Skin> {
  const { skin, moved } = await remesh(part, original, scale, { isSheet, onProgress });
  report.add("remeshed", 1, moved);
  return skin;
}

/** One shell, as a solid with the least change that works. */
async function solidifyShell(shell: Skin, job: Job): Promise<Skin> {
  const { scale, report } = job;
  if (!isClosed(shell.table)) {
    const thick = thicken(shell, scale);
    report.add("sheets", thick ? 1 : 0, thick?.moved);
    return thick?.skin ?? await remeshed(shell, job, true);
  }
  const { skin, faults, pairs } = findCrossings(shell),
    bare = skin.filter((t) => !(skin.flags[t] & PATCH));
  let mended = mend(skin, scale);
  if (!mended && pairs.some((t) => skin.flags[t] & PATCH)) {
    const taut = close(makeManifold(bare, scale), scale, false);
    mended = taut && mend(taut, scale);
  }
  if (!mended) return await remeshed(bare.count > 0 ? bare : skin, job);
  report.add("crossings", faults, mended.moved);
  return mended.skin;
}

/** The label of all the shards. */
const SHARDS = 2 ** 32;

/** Replaces the shells that are open, or cross or touch themselves. */
function solidifyShells({ skin, pairs }: Checked, job: Job): Promise<Skin> {
  const { shells } = skin, faulty = findOpenShells(skin), shards = findShards(skin, faulty);
  for (let i = 0; i < pairs.length; i += 2) {
    if (shells[pairs[i]] === shells[pairs[i + 1]]) faulty[shells[pairs[i]]] = 1;
  }
  return replaceGroups(
    skin,
    (t) => !faulty[shells[t]] ? -1 : shards.has(shells[t]) ? SHARDS : shells[t],
    (part, label, stage) => label === SHARDS ? remeshed(part, stage) : solidifyShell(part, stage),
    job,
  );
}

/**
 * Turns shells to face outward, or into their cavity, and lists the first triangles of those that are buried.
 * A shell that faces outward within a solid is buried, and no cavity, if it had to be closed or if the
 * model `isAssembly`: put together by overlapping.
 */
function orientShells(
  skin: Skin,
  isAssembly: boolean,
  report: Report,
): { skin: Skin; buried: Set<number> } {
  const { shells, flags } = skin, signs = findVolumeSigns(skin, shells, () => 1);
  const firsts = skin.select((t) => shells[t] === t && signs[t]);
  const numbers = new Int32Array(skin.count).fill(-1);
  firsts.forEach((first, i) => numbers[first] = i);
  const hollow = findCavities(skin, numbers.map((_, t) => numbers[shells[t]]), firsts.length);
  const wrong = new Set(firsts.filter((first, i) => signs[first] !== (hollow[i] ? -1 : 1)));
  if (wrong.size === 0) return { skin, buried: wrong };
  const areas = skin.areasBy(shells),
    largest = firsts.reduce((a, b) => areas[b] > areas[a] ? b : a);
  // In a model that is inside out, cavities face outward too.
  const isBuried = (t: number): boolean =>
    signs[largest] > 0 && signs[shells[t]] > 0 && (isAssembly || (flags[t] & PATCH) > 0);
  const buried = new Set(
    skin.select((t) => wrong.has(shells[t]) && isBuried(t)).map((t) => shells[t]),
  );
  report.add("inverted", wrong.size - buried.size);
  return { skin: skin.turned((t) => wrong.has(shells[t]) && !buried.has(shells[t])), buried };
}

function withoutBuried(sound: Skin, isAssembly: boolean, report: Report): Skin {
  const { skin, buried } = orientShells(sound, isAssembly, report);
  if (buried.size === 0) return skin;
  report.add("united", buried.size);
  return withoutBuried(skin.filter((t) => !buried.has(sound.shells[t])), isAssembly, report);
}

/** For each triangle, the first of the shells that overlap its own, directly or not; −1 if none does. */
function findClusters({ skin: { shells }, pairs }: Checked): Int32Array {
  const sets = new DisjointSets(shells.length), overlaps = new Uint8Array(shells.length);
  for (let i = 0; i < pairs.length; i += 2) sets.join(shells[pairs[i]], shells[pairs[i + 1]]);
  for (const t of pairs) overlaps[shells[t]] = 1;
  return new Int32Array(shells.length).map((_, t) =>
    overlaps[shells[t]] ? sets.find(shells[t]) : -1
  );
}

async function uniteCluster(cluster: Skin, job: Job): Promise<Skin> {
  const count = cluster.select((t) => cluster.shells[t] === t).length;
  // Where Manifold fails, or may not be loaded, mending unites too, but more slowly.
  const united = count > 1 && await unite(cluster, job.scale).catch((error) => {
    if (!(error instanceof OoglError)) throw error;
  });
  const mended = (united && mend(united, job.scale)) || mend(cluster, job.scale);
  if (!mended) return await remeshed(cluster, job);
  if (count > 1) job.report.add("united", count, mended.moved);
  return mended.skin;
}

/** `filled` is manifold. Whether anything crossed is told too, since the result may then be delicate. */
export async function solidify(filled: Skin, job: Job): Promise<{ skin: Skin; crossed: boolean }> {
  const first = findCrossings(filled, stageOf(job, 0, 0.4));
  let skin = await solidifyShells(first, stageOf(job, 0.4, 0.7));
  for (let round = 0;; round++) {
    let checked = findCrossings(skin);
    if (checked.faults === 0) checked = findCrossings(partCopies(checked.skin, job.scale));
    if (checked.faults === 0 && findCopies(checked.skin).length === 0) {
      skin = withoutBuried(checked.skin, round > 0, job.report);
      return { skin, crossed: round > 0 || first.faults > 0 };
    }
    const clusters = findClusters(checked), crossings = new Float64Array(clusters.length);
    for (const t of checked.pairs) crossings[clusters[t]] += 1 / 2;
    skin = orientShells(checked.skin, true, job.report).skin;
    if (round === REMESHING) {
      return { skin: await remeshed(skin, stageOf(job, 0.995, 1)), crossed: true };
    }
    skin = await replaceGroups(
      skin,
      (t) => clusters[t],
      (cluster, label, stage) =>
        round < UNITING && crossings[label] < TANGLE * cluster.count + FEW
          ? uniteCluster(cluster, stage)
          : remeshed(cluster, stage),
      stageOf(job, 1 - 0.3 / 2 ** round, 1 - 0.15 / 2 ** round),
    );
  }
}
