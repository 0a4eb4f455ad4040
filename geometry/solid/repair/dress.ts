/** Turns a repaired skin back into a mesh, with the attributes, polygons and digits of the input. */

import { normalizeAt, polygonNormalInto } from "../../math/packed.ts";
import { cross, dot, subtract, vectorAt } from "../../math/vector.ts";
import { columnsOf, type Domain } from "../../model/attributes.ts";
import { Blends, carry, NO_ORIGIN, type Origins } from "../../model/carry.ts";
import { CellPieces, gather, isUniform, sequence } from "../../model/cells.ts";
import type { Cells, Draft, Mesh } from "../../model/geom.ts";
import { TriangleHit } from "../../spatial/bvh.ts";
import { samePosition } from "../../spatial/same_position.ts";
import { buildTarget, measure } from "../distance/target.ts";
import { PATCH, type Skin } from "./skin.ts";

/** The input, and the triangles that the `sources` of a skin refer to. */
export interface Original {
  readonly mesh: Mesh;
  /** Over the vertices of `mesh`, scaled by 1 / `unit` and rounded. Its `sources` are faces of `mesh`. */
  readonly cut: Skin;
  readonly unit: number;
  /** Whether rounding changed any coordinate. */
  readonly isRounded: boolean;
}

/** For each vertex, that of the input at its position, by preference one of its own triangle's source. */
function findOrigins(skin: Skin, { positions, triangles }: Skin): Uint32Array {
  const both = new Float64Array(positions.length + skin.positions.length),
    old = positions.length / 3;
  both.set(positions), both.set(skin.positions, positions.length);
  const { map, firsts } = samePosition(both);
  const origins = map.slice(old).map((group) => firsts[group] < old ? firsts[group] : NO_ORIGIN);
  skin.triangles.forEach((vertex, h) => {
    const at = 3 * skin.sources[Math.floor(h / 3)], own = triangles[at + h % 3];
    if (map[own] === map[old + vertex]) origins[vertex] = own;
  });
  return origins;
}

/** 1 for each triangle that is just as it was, and −1 if it is only turned. */
function compare(skin: Skin, cut: Skin, origins: Uint32Array): Int8Array {
  const { triangles: t, sources } = skin, old = cut.triangles;
  return new Int8Array(skin.count).map((_, i) => {
    const a = origins[t[3 * i]], b = origins[t[3 * i + 1]], c = origins[t[3 * i + 2]];
    const at = 3 * sources[i], k = old[at] === a ? 0 : old[at + 1] === a ? 1 : 2;
    if (old[at + k] !== a) return 0;
    const next = old[at + (k + 1) % 3], last = old[at + (k + 2) % 3];
    return next === b && last === c ? 1 : next === c && last === b ? -1 : 0;
  });
}

/** The faces, as polygons where all their triangles are still there, and for each a triangle in it. */
function rejoin(
  skin: Skin,
  { mesh, cut }: Original,
  origins: Uint32Array,
  likeness: Int8Array,
): CellPieces {
  const { offsets, indices } = mesh.faces, faces = new CellPieces(), t = skin.triangles;
  const tallies = new Int32Array(offsets.length), vertexOf = new Uint32Array(cut.vertexCount);
  likeness.forEach((like, i) => tallies[cut.sources[skin.sources[i]]] += like);
  origins.forEach((origin, vertex) => origin !== NO_ORIGIN && (vertexOf[origin] = vertex));
  const written = new Uint8Array(offsets.length);
  for (let i = 0; i < skin.count; i++) {
    const face = cut.sources[skin.sources[i]],
      start = offsets[face],
      size = offsets[face + 1] - start;
    if (size === 3 || !likeness[i] || Math.abs(tallies[face]) !== size - 2) {
      faces.indices.push(t[3 * i]),
        faces.indices.push(t[3 * i + 1]),
        faces.indices.push(t[3 * i + 2]);
      faces.end(i);
    } else if (!written[face]++) {
      for (let k = 0; k < size; k++) {
        faces.indices.push(vertexOf[indices[start + (size + likeness[i] * k) % size]]);
      }
      faces.end(i);
    } else written[face] = 1;
  }
  return faces;
}

/** New vertices take the values at the nearest point of the triangles that their own came from. */
function blendVertices(skin: Skin, cut: Skin, origins: Uint32Array): Origins {
  if (!origins.includes(NO_ORIGIN)) return origins;
  const near = new Uint8Array(cut.count), blends = new Blends(), hit = new TriangleHit();
  skin.triangles.forEach((vertex, h) => {
    if (origins[vertex] === NO_ORIGIN) near[skin.sources[Math.floor(h / 3)]] = 1;
  });
  const target = buildTarget(cut.filter((t) => near[t]));
  origins.forEach((origin, vertex) => {
    if (origin !== NO_ORIGIN) return blends.copy(origin);
    measure(target, skin.positions, 3 * vertex, hit);
    [1 - hit.u - hit.v, hit.u, hit.v].forEach((weight, k) => {
      if (weight > 0) blends.add(target.triangles[3 * hit.triangle + k], weight);
    });
    blends.end();
  });
  return blends.stencils();
}

/** The barycentric weights of a point's foot in the plane of a triangle, or of a point within it. */
function weigh(cut: Skin, triangle: number, point: number[], isWithin: boolean): number[] {
  const [a, b, c] = [0, 1, 2].map((k) =>
    subtract(vectorAt(cut.positions, cut.triangles[3 * triangle + k]), point)
  );
  const normal = cross(subtract(b, a), subtract(c, a));
  const shares = [cross(b, c), cross(c, a), cross(a, b)].map((part) => dot(part, normal))
    .map((share) => isWithin ? Math.max(share, 0) : share);
  const sum = shares[0] + shares[1] + shares[2];
  return sum > 0 ? shares.map((share) => share / sum) : [1, 0, 0];
}

/** Corners draw on their face's source alone, so that no face straddles a seam of a texture. */
function blendCorners(
  skin: Skin,
  { mesh, cut }: Original,
  origins: Uint32Array,
  faces: Cells,
  within: Uint32Array,
): Origins {
  const { offsets, indices } = mesh.faces, blends = new Blends();
  const cornerOf = new Uint32Array(cut.vertexCount);
  let loaded = -1;
  within.forEach((i, made) => {
    const source = skin.sources[i], face = cut.sources[source];
    const start = offsets[face], end = offsets[face + 1];
    if (face !== loaded) { for (let at = start; at < end; at++) cornerOf[indices[at]] = at; }
    loaded = face;
    for (const vertex of faces.indices.subarray(faces.offsets[made], faces.offsets[made + 1])) {
      const own = cornerOf[origins[vertex]];
      if (own >= start && own < end && indices[own] === origins[vertex]) blends.add(own, 1);
      else {
        weigh(cut, source, [...vectorAt(skin.positions, vertex)], (skin.flags[i] & PATCH) > 0)
          .forEach((weight, k) => blends.add(cornerOf[cut.triangles[3 * source + k]], weight));
      }
      blends.end();
    }
  });
  return blends.stencils();
}

/** The normals of the faces that are not as they were follow their new shape. The arrays are `mesh`'s own. */
function renewNormals(mesh: Mesh, isChanged: (face: number) => boolean): void {
  const { positions, faces: { offsets, indices }, normals, faceNormals, cornerNormals } = mesh;
  if (!normals && !faceNormals && !cornerNormals) return;
  const sums = new Float64Array(positions.length), touched = new Uint8Array(sums.length / 3);
  const normal = new Float64Array(3);
  for (let face = 0; face + 1 < offsets.length; face++) {
    polygonNormalInto(normal, 0, positions, indices, offsets[face], offsets[face + 1]);
    const own = indices.subarray(offsets[face], offsets[face + 1]);
    for (const vertex of own) for (let k = 0; k < 3; k++) sums[3 * vertex + k] += normal[k];
    if (!isChanged(face)) continue;
    normalizeAt(normal, 0), faceNormals?.set(normal, 3 * face);
    own.forEach((
      vertex,
      k,
    ) => (touched[vertex] = 1, cornerNormals?.set(normal, 3 * (offsets[face] + k))));
  }
  touched.forEach((isTouched, vertex) => {
    if (isTouched) normalizeAt(sums, 3 * vertex), normals?.set(vectorAt(sums, vertex), 3 * vertex);
  });
}

/** What {@linkcode dress} gives back of the input, though the skin was not checked in that form. */
export interface Restoring {
  readonly polygons: boolean;
  readonly digits: boolean;
}

export function dress(repaired: Skin, original: Original, restoring: Restoring): Mesh {
  const skin = repaired.part(sequence(repaired.count)), { mesh, cut, unit } = original;
  const origins = findOrigins(skin, cut), likeness = compare(skin, cut, origins);
  const pieces = restoring.polygons && !isUniform(mesh.faces, 3)
    ? rejoin(skin, original, origins, likeness)
    : undefined;
  const faces = pieces?.cells() ?? skin.faces,
    within = pieces?.sources.toArray() ?? sequence(skin.count);
  const { positions: _, ...rest } = mesh;
  const has = (domain: Domain): boolean => columnsOf(rest).some(({ on }) => on === domain);
  const carried = carry(rest, {
    faces: gather(cut.sources, 1, gather(skin.sources, 1, within)),
    ...has("vertices") && { vertices: blendVertices(skin, cut, origins) },
    ...has("corners") && { corners: blendCorners(skin, original, origins, faces, within) },
  });
  const positions = skin.positions.map((x, at) => {
    const origin = origins[Math.floor(at / 3)];
    return restoring.digits && origin !== NO_ORIGIN
      ? mesh.positions[3 * origin + at % 3]
      : x * unit;
  });
  const result: Draft<Mesh> = { ...carried, positions, faces };
  renewNormals(result, (face) => likeness[within[face]] !== 1);
  return result;
}
