/** Makes one solid of shells that may be open, cross themselves or overlap. */

import { type ProgressOptions, stageOf } from "../../../core/progress.ts";
import { DisjointSets } from "../../math/disjoint_sets.ts";
import { twin } from "../../mesh/half_edges.ts";
import { findCavities } from "../../mesh/nesting.ts";
import { findVolumeSigns } from "../../mesh/shells.ts";
import { type Checked, findCrossings } from "./crossings.ts";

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
}

/** Rounds in which overlapping shells are united; then they are remeshed, and at last all of them are. */
const UNITING = 3, REMESHING = 5;

/** `skin` with what `change` makes of each group of triangles that have one label; −1 is none. */
async function replaceGroups(
  skin: Skin,
  labelOf: (triangle: number) => number,
  change: (part: Skin, label: number) => Promise<Skin>,
  { onProgress }: ProgressOptions,
): Promise<Skin> {
  const picks = skin.select((t) => labelOf(t) >= 0);
  if (picks.length === 0) return skin;
  const parts = picks.length < skin.count ? [skin.filter((t) => labelOf(t) < 0)] : [];
  let done = 0;
  for (const [label, own] of groupBy(picks, labelOf)) {
    parts.push(await change(skin.part(own), label));
    onProgress?.((done += own.length) / picks.length);
  }
  if (parts.length === 1) return parts[0];
  const others = picks.length < skin.count ? parts[0].count : 0;
  return joinSkins(parts).flagged((flags, t) => t < others ? flags : flags | UNCHECKED);
}

async function remeshed(part: Skin, { scale, report }: Job, isSheet = false): Promise<Skin> {
  const { skin, moved } = await remesh(part, scale, isSheet);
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

/** 1 at the first triangle of each shell that is open, or crosses or touches itself. */
function findFaultyShells({ skin, pairs }: Checked): Uint8Array {
  const { shells, table, triangles } = skin, faulty = new Uint8Array(skin.count);
  for (let h = 0; h < triangles.length; h++) {
    if (twin(table, h) < 0) faulty[shells[table.face[h]]] = 1;
  }
  for (let i = 0; i < pairs.length; i += 2) {
    if (shells[pairs[i]] === shells[pairs[i + 1]]) faulty[shells[pairs[i]]] = 1;
  }
  return faulty;
}

/**
 * Shells face outward, or into their cavity. One that `overlaps` others is a cavity only if it faces
 * inward already: else it is one more part of a model that was put together by overlapping.
 */
function orientShells(skin: Skin, overlaps: (shell: number) => boolean, report?: Report): Skin {
  const { shells } = skin, signs = findVolumeSigns(skin, shells, () => 1);
  const firsts = skin.select((t) => shells[t] === t && signs[t] && !(overlaps(t) && signs[t] > 0));
  const roots = skin.select((t) => shells[t] === t && signs[t]),
    numbers = new Int32Array(skin.count).fill(-1);
  roots.forEach((first, i) => numbers[first] = i);
  const hollow = findCavities(skin, numbers.map((_, t) => numbers[shells[t]]), roots.length);
  const wrong = new Set(
    firsts.filter((first) => signs[first] !== (hollow[numbers[first]] ? -1 : 1)),
  );
  report?.add("inverted", wrong.size);
  return wrong.size > 0 ? skin.turned((t) => wrong.has(shells[t])) : skin;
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
  const united = count > 1 ? await unite(cluster, job.scale) : cluster;
  const mended = mend(united, job.scale);
  if (!mended) return await remeshed(cluster, job);
  if (count > 1) job.report.add("united", count, mended.moved);
  return mended.skin;
}

/** `filled` is manifold. Whether anything crossed is told too, since the result may then be delicate. */
export async function solidify(filled: Skin, job: Job): Promise<{ skin: Skin; crossed: boolean }> {
  const first = findCrossings(filled, stageOf(job, 0, 0.4)), faulty = findFaultyShells(first);
  const { shells } = first.skin;
  let skin = await replaceGroups(
    first.skin,
    (t) => faulty[shells[t]] ? shells[t] : -1,
    (shell) => solidifyShell(shell, job),
    stageOf(job, 0.4, 0.7),
  );
  for (let round = 0;; round++) {
    let checked = findCrossings(skin);
    if (checked.faults === 0) checked = findCrossings(partCopies(checked.skin, job.scale));
    if (checked.faults === 0 && findCopies(checked.skin).length === 0) {
      skin = orientShells(checked.skin, () => false, round ? undefined : job.report);
      return { skin, crossed: round > 0 || first.faults > 0 };
    }
    const clusters = findClusters(checked);
    skin = orientShells(
      checked.skin,
      (shell) => clusters[shell] >= 0,
      round ? undefined : job.report,
    );
    if (round === REMESHING) return { skin: await remeshed(skin, job), crossed: true };
    skin = await replaceGroups(
      skin,
      (t) => clusters[t],
      (cluster) => round < UNITING ? uniteCluster(cluster, job) : remeshed(cluster, job),
      round ? {} : stageOf(job, 0.7, 1),
    );
  }
}
