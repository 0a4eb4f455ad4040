/** The tangents along which normal maps and anisotropy are laid. */

import { crossInto, dotAt, edgeInto, normalizeAt } from "../math/packed.ts";
import { listCornerFaces } from "../mesh/half_edges.ts";
import { faceNormals } from "../mesh/normals.ts";
import { splitVertices } from "../mesh/seams.ts";
import { samePosition } from "../spatial/same_position.ts";
import type { Appearance } from "./appearance.ts";
import { fillGaps, UV_SETS } from "./attributes.ts";
import { cellCount, gather } from "./cells.ts";
import type { Floats, Mesh } from "./geom.ts";

/** For each corner its own value, else its vertex's; NaN where there is neither. */
function atCorners(
  { faces }: Mesh,
  width: number,
  own?: Floats,
  ofVertices?: Floats,
): Float32Array {
  const values = new Float32Array(own ?? []),
    shared = ofVertices && gather(ofVertices, width, faces.indices);
  if (own) return shared ? fillGaps(values, width, shared) : values;
  return shared
    ? new Float32Array(shared)
    : new Float32Array(width * faces.indices.length).fill(NaN);
}

/** For each corner, the texture coordinates of the map that its material lays along tangents. */
function mappedUvs(mesh: Mesh, faceOf: Uint32Array): Float32Array {
  const sets = mesh.materials?.map(({ material }) => {
    const maps = material?.physical?.maps ?? {};
    const key = Object.keys(maps).find((key) => /(normal|anisotropy)Texture$/i.test(key));
    return key && maps[key].uvSet || 0;
  });
  const uvs = atCorners(mesh, 2, mesh.cornerUvs, mesh.uvs);
  for (const set of new Set(sets)) {
    if (set === 0 || !UV_SETS[set]) continue;
    const other = atCorners(mesh, 2, mesh[UV_SETS[set].corners], mesh[UV_SETS[set].vertices]);
    faceOf.forEach((face, at) => {
      if (sets![mesh.faceMaterials?.[face] ?? -1] !== set) return;
      uvs[2 * at] = other[2 * at], uvs[2 * at + 1] = other[2 * at + 1];
    });
  }
  return uvs;
}

/** Takes from the vector at `v[i]` its part along the unit normal at `normals[j]`. */
function flattenAt(v: Floats, i: number, normals: Floats, j: number): void {
  const along = dotAt(v, i, normals, j);
  for (let k = 0; k < 3; k++) v[i + k] -= along * normals[j + k];
}

/** For each corner the direction of growing s, as long as the corner's angle, and its handedness. */
function cornerFrames(
  { positions, faces }: Mesh,
  normals: Floats,
  uvs: Floats,
): [Float32Array, Int8Array] {
  const { offsets, indices } = faces, v = new Float64Array(15);
  const directions = new Float32Array(3 * indices.length),
    hands = new Int8Array(indices.length).fill(1);
  for (let face = 0; face + 1 < offsets.length; face++) {
    for (let start = offsets[face], end = offsets[face + 1], at = start; at < end; at++) {
      const next = at + 1 < end ? at + 1 : start, last = (at > start ? at : end) - 1;
      edgeInto(v, 0, positions, indices[at], indices[next]);
      edgeInto(v, 3, positions, indices[at], indices[last]);
      const s1 = uvs[2 * next] - uvs[2 * at], t1 = uvs[2 * next + 1] - uvs[2 * at + 1];
      const s2 = uvs[2 * last] - uvs[2 * at], t2 = uvs[2 * last + 1] - uvs[2 * at + 1];
      const sign = Math.sign(s1 * t2 - s2 * t1);
      if (!sign) continue;
      for (let k = 0; k < 3; k++) {
        v[6 + k] = sign * (t2 * v[k] - t1 * v[3 + k]);
        v[9 + k] = sign * (s1 * v[3 + k] - s2 * v[k]);
      }
      flattenAt(v, 6, normals, 3 * at), normalizeAt(v, 6);
      crossInto(v, 12, normals, 3 * at, v, 6);
      if (dotAt(v, 12, v, 9) < 0) hands[at] = -1;
      crossInto(v, 12, v, 0, v, 3);
      const angle = Math.atan2(normalizeAt(v, 12), dotAt(v, 0, v, 3));
      for (let k = 0; k < 3; k++) directions[3 * at + k] = angle * v[6 + k];
    }
  }
  return [directions, hands];
}

/**
 * `mesh` with tangents wherever a face whose material is `wanted` has none, and there with flat normals if
 * it has none of those either. Corners that agree in position, normal, texture coordinates and handedness
 * share a mean weighted by their angles (Mikkelsen 2008, "Simulation of Wrinkled Surfaces Revisited").
 */
export function withTangents(
  mesh: Mesh,
  wanted: (look?: Appearance) => boolean = () => true,
): Mesh {
  const { faces, faceMaterials } = mesh,
    looks = [undefined, ...mesh.materials ?? []].map((look) => wanted(look));
  if (!looks.includes(true) || cellCount(faces) === 0) return mesh;
  const faceOf = listCornerFaces(faces),
    tangents = atCorners(mesh, 4, mesh.cornerTangents, mesh.tangents);
  const gaps = faceOf.map((_, at) => at)
    .filter((at) =>
      looks[(faceMaterials?.[faceOf[at]] ?? -1) + 1] && Number.isNaN(tangents[4 * at])
    );
  if (gaps.length === 0) return mesh;
  const normals = atCorners(mesh, 3, mesh.cornerNormals, mesh.normals),
    uvs = mappedUvs(mesh, faceOf);
  const bare = gaps.filter((at) => Number.isNaN(normals[3 * at]));
  const flat = bare.length > 0 ? faceNormals(mesh) : undefined;
  for (const at of bare) {
    for (let k = 0; k < 3; k++) normals[3 * at + k] = flat![3 * faceOf[at] + k];
  }
  const [directions, hands] = cornerFrames(mesh, normals, uvs),
    { map, firsts } = samePosition(mesh.positions);
  const { indices, vertices } = splitVertices(gather(map, 1, faces.indices), firsts.length, [
    { values: normals, width: 3 },
    { values: uvs, width: 2 },
    { values: hands, width: 1 },
  ]);
  const sums = new Float64Array(3 * vertices.length);
  for (let at = 0; at < indices.length; at++) {
    for (let k = 0; k < 3; k++) sums[3 * indices[at] + k] += directions[3 * at + k];
  }
  for (const at of gaps) {
    const to = 4 * at;
    for (let k = 0; k < 3; k++) tangents[to + k] = sums[3 * indices[at] + k];
    if (!(normalizeAt(tangents, to) > 0)) {
      // Where the texture has no extent, any direction in the surface will do.
      tangents.fill(0, to, to + 3)[to + (Math.abs(normals[3 * at]) > 0.5 ? 1 : 0)] = 1;
      flattenAt(tangents, to, normals, 3 * at), normalizeAt(tangents, to);
    }
    tangents[to + 3] = hands[at];
  }
  return { ...mesh, cornerTangents: tangents, ...flat && { cornerNormals: normals } };
}

/** `mesh`, whose normals are new, with tangents to suit them if `old` has any. */
export function withTangentsLike(old: Mesh, mesh: Mesh): Mesh {
  const isShaded = mesh.normals ?? mesh.cornerNormals;
  return isShaded && (old.tangents ?? old.cornerTangents) ? withTangents(mesh) : mesh;
}
