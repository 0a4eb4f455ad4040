/** Unites shells that overlap. */

import { findVolumeSigns } from "../../mesh/shells.ts";
import { boundsOf } from "../../model/bounds.ts";
import { gather } from "../../model/cells.ts";
import { combine } from "../boolean/combine.ts";
import { diagonalOf, joinSkins, type Scale, Skin, splitShells } from "./skin.ts";

async function apply(
  operation: "union" | "subtract",
  skins: Skin[],
  { round }: Scale,
): Promise<Skin> {
  if (skins.length === 1) return skins[0];
  const meshes = skins.map(({ positions, faces }) => ({ kind: "mesh", positions, faces } as const));
  const { positions, indices, sources } = await combine(operation, meshes, {});
  return new Skin(positions.map(round), indices, gather(joinSkins(skins).sources, 1, sources));
}

function isWithin(inner: Skin, outer: Skin): boolean {
  const [a, b] = [boundsOf(inner.positions)!, boundsOf(outer.positions)!];
  return a.min.every((least, k) => least > b.min[k] && a.max[k] < b.max[k]);
}

/** The shells are closed, and each is sound in itself. Those that face inward are cavities. */
export async function unite(cluster: Skin, scale: Scale): Promise<Skin> {
  const bodies: Skin[][] = [], cavities: Skin[] = [], strays: Skin[] = [];
  for (const shell of splitShells(cluster)) {
    const isCavity = findVolumeSigns(shell, new Uint32Array(shell.count), () => 1)[0] < 0;
    if (isCavity) cavities.push(shell.turned());
    else bodies.push([shell]);
  }
  if (cavities.length > 0) {
    bodies.sort(([a], [b]) => diagonalOf(b.positions) - diagonalOf(a.positions));
  }
  for (const cavity of cavities) {
    (bodies.find(([body]) => isWithin(cavity, body)) ?? strays).push(cavity);
  }
  const solids: Skin[] = [];
  for (const body of bodies) solids.push(await apply("subtract", body, scale));
  if (strays.length === 0) return await apply("union", solids, scale);
  // The solid round these cavities is not in the cluster, so all the others lie within it too.
  return (await apply("subtract", [await apply("union", strays, scale), ...solids], scale))
    .turned();
}
