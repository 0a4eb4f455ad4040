/** Sorts the shapes of a hierarchy into those that are simplified together, and shares a budget among them. */

import { IDENTITY, isIdentity, type Matrix } from "../../math/matrix.ts";
import { multiplyPointInto } from "../../math/packed.ts";
import { onlyTriangles } from "../../mesh/triangulate.ts";
import { gather } from "../../model/cells.ts";
import type { Mesh } from "../../model/geom.ts";
import { remembered } from "../../model/remembered.ts";
import { samePosition } from "../../spatial/same_position.ts";
import { withoutColorLayers } from "../color_layers.ts";
import { type SolidOptions, toWeldedSurface } from "../surface.ts";
import { prepareCollapse, type WedgeMesh } from "./meshoptimizer.ts";
import { toWedges, type Wedges } from "./wedges.ts";

/** Shapes that always stand in the same way to each other, as one surface, so that no crack opens between them. */
export interface Assembly extends WedgeMesh {
  /** How often it is drawn. */
  readonly copies: number;
  /** What each shape becomes, given the triangles that are left of all. */
  readonly rebuild: (triangles: Uint32Array) => [Mesh, Mesh][];
}

/** Halvings of the range of tolerances, which is from 2⁻³² to 1 times the largest assembly. */
const BISECTIONS = 9;

/** No length grows by more than this (Gershgorin's bound on M Mᵀ, exact for a similarity). */
function stretchOf(m: Matrix): number {
  const dot = (i: number, j: number): number =>
    Math.abs(m[i] * m[j] + m[i + 1] * m[j + 1] + m[i + 2] * m[j + 2]);
  return Math.sqrt(Math.max(...[0, 4, 8].map((i) => dot(i, 0) + dot(i, 4) + dot(i, 8))));
}

/** A single copy goes to its place. Several stay where they are, at the size of the largest. */
function placingOf(matrices: readonly Matrix[]): Matrix {
  if (matrices.length === 1) return matrices[0];
  const scale = matrices.reduce((most, m) => Math.max(most, stretchOf(m)), 0);
  return IDENTITY.map((x, i) => i < 15 ? x * scale : x);
}

function join(parts: readonly Wedges[], matrices: readonly Matrix[], starts: number[]): WedgeMesh {
  const count = starts.at(-1)!,
    width = parts.reduce((most, p) => Math.max(most, p.channels.length), 0);
  const values = new Float32Array(width * count);
  parts.forEach(({ channels }, part) =>
    channels.forEach((channel, k) => {
      for (let i = 0; i < channel.length; i++) values[width * (starts[part] + i) + k] = channel[i];
    })
  );
  if (parts.length === 1 && isIdentity(matrices[0])) return { ...parts[0], values };
  const positions = new Float64Array(3 * count);
  const triangles = new Uint32Array(parts.reduce((sum, part) => sum + part.triangles.length, 0));
  let end = 0;
  parts.forEach(({ positions: p, triangles: own }, part) => {
    for (let at = 0; at < p.length; at += 3) {
      multiplyPointInto(
        positions,
        3 * starts[part] + at,
        p[at],
        p[at + 1],
        p[at + 2],
        1,
        matrices[part],
      );
    }
    for (let at = 0; at < own.length; at++) triangles[end++] = starts[part] + own[at];
  });
  return { positions, triangles, values };
}

function assemble(members: [Mesh, Matrix[]][], options: SolidOptions): Assembly {
  const surfaces = members.map(([mesh]) =>
    onlyTriangles(toWeldedSurface(mesh, { ...options, layers: true }))
  );
  const parts = surfaces.map((surface) => toWedges(withoutColorLayers(surface))), starts = [0];
  for (const { positions } of parts) starts.push(starts.at(-1)! + positions.length / 3);
  const mesh = join(parts, members.map(([, matrices]) => placingOf(matrices)), starts);
  const welding = mesh.positions === surfaces[0].positions
    ? undefined
    : samePosition(mesh.positions);
  const rebuild = (triangles: Uint32Array): [Mesh, Mesh][] => {
    const owners = new Uint32Array(starts.at(-1)!), lists = parts.map((): number[] => []);
    parts.forEach((_, part) => owners.fill(part, starts[part], starts[part + 1]));
    for (const wedge of triangles) lists[owners[wedge]].push(wedge - starts[owners[wedge]]);
    return parts.map((part, i) => [members[i][0], part.rebuild(Uint32Array.from(lists[i]))]);
  };
  const vertexOf = welding && gather(welding.firsts, 1, welding.map);
  return { ...mesh, vertexOf, copies: members[0][1].length, rebuild };
}

/** `placed` has the affine matrices of all copies of each mesh. Those that are drawn once form one assembly. */
export function toAssemblies(placed: Map<Mesh, Matrix[]>, options: SolidOptions): Assembly[] {
  const groups = new Map<string, [Mesh, Matrix[]][]>();
  for (const member of placed) {
    remembered(groups, member[1].length > 1 ? member[1].join() : "", () => []).push(member);
  }
  return [...groups.values()].map((members) => assemble(members, options));
}

/** The number of triangles that are drawn, if each assembly has as many as `counts` says. */
export function countDrawn(assemblies: readonly Assembly[], counts: readonly number[]): number {
  return assemblies.reduce((sum, { copies }, i) => sum + copies * counts[i], 0);
}

/** A count of triangles for each assembly, not rounded, such that all have about the same error and `budget` are drawn. */
export async function shareBudget(
  assemblies: readonly Assembly[],
  budget: number,
): Promise<number[]> {
  if (assemblies.length === 1) return [budget / assemblies[0].copies];
  const tools = await Promise.all(assemblies.map(prepareCollapse));
  const size = tools.reduce((most, tool) => Math.max(most, tool.size), 0);
  const countsOf = (all: Uint32Array[]): number[] => all.map(({ length }) => length / 3);
  let fine = assemblies.map(({ triangles }) => triangles), coarse = assemblies.map(() => 0);
  for (let i = 0, low = -32, high = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    const tried = tools.map(({ collapse }, k) => collapse(fine[k], 0, size * 2 ** middle));
    if (countDrawn(assemblies, countsOf(tried)) > budget) low = middle, fine = tried;
    else high = middle, coarse = countsOf(tried);
  }
  const least = countDrawn(assemblies, coarse), most = countDrawn(assemblies, countsOf(fine));
  const share = (budget - least) / (most - least);
  return countsOf(fine).map((count, i) => coarse[i] + share * (count - coarse[i]));
}
