/** From a mesh with all its attributes to the wedges that are simplified, and back. */

import { finiteRange, isConstant } from "../../../core/arrays.ts";
import { listCornerFaces } from "../../mesh/half_edges.ts";
import { faceNormals } from "../../mesh/normals.ts";
import { splitVertices } from "../../mesh/seams.ts";
import { type Column, columnsOf, dropColumns, isDirection } from "../../model/attributes.ts";
import { gather, invertPicks, uniformCells } from "../../model/cells.ts";
import type { Floats, Mesh } from "../../model/geom.ts";
import type { Deformation } from "../../model/rig.ts";
import { vertexCount, withFaces } from "../../model/select.ts";
import { withoutUnused } from "../../model/unused.ts";
import { withTangentsLike } from "../../model/tangents.ts";

/** One mesh, parted along its seams. */
export interface Wedges {
  readonly positions: Floats;
  readonly triangles: Uint32Array;
  /** What varies smoothly, for each wedge, scaled so that 1 is a large change. */
  readonly channels: readonly Float32Array[];
  /** The mesh with these triangles of wedges in place of its own. */
  readonly rebuild: (triangles: Uint32Array) => Mesh;
}

/** A field on faces with no more values than this names regions, whose borders stay. */
const MOST_REGIONS = 32;
/** Each channel slows the library, so later ones are carried but do not steer. */
const MOST_CHANNELS = 12;
/** Colours of faces are a picture, not regions, if there are many, and borders would add this share of vertices. */
const MOTTLED = 0.5;
/** The square of the distance between unit vectors a degree apart. */
const ONE_DEGREE = (Math.PI / 180) ** 2;
/** So many corners at a vertex are compared with the next, so that wide fans stay cheap. */
const SEARCHED = 12;

function hasFewValues({ values, width }: Column): boolean {
  const seen = new Set<string>();
  for (let at = 0; at < values.length && seen.size <= MOST_REGIONS; at += width) {
    let k = 0;
    while (k < width && Object.is(values[at + k], values[at + k - width])) k++;
    if (k < width) seen.add(values.subarray(at, at + width).join());
  }
  return seen.size <= MOST_REGIONS;
}

type Likeness = (corner: number, other: number) => boolean;

/** Blender rounds each corner's normal apart, which would otherwise make a seam of every edge. */
function withinADegree({ values, width }: Column): Likeness {
  return (a, b) => {
    let sum = 0;
    for (let k = 0; k < width; k++) sum += (values[width * a + k] - values[width * b + k]) ** 2;
    return sum < ONE_DEGREE || Number.isNaN(values[width * a]) && Number.isNaN(values[width * b]);
  };
}

/** Corners that stay together in every pose, whatever becomes of their normals. */
function inStep(
  { values: rest }: Column,
  { positions, influences, targets }: Deformation,
): Likeness {
  const shifts = targets.map((target) => target.positions);
  const arrays = [positions, influences?.joints, influences?.weights, ...shifts];
  return (a, b) =>
    rest[a] === rest[b] || arrays.every((values) => {
      const width = 3 * (values?.length ?? 0) / positions.length;
      for (let k = 0; k < width; k++) {
        if (values![width * rest[a] + k] !== values![width * rest[b] + k]) return false;
      }
      return true;
    });
}

/** For each corner the first at its vertex that it `isNear`. */
function firstNear(mesh: Mesh, isNear: Likeness): Uint32Array {
  const { indices } = mesh.faces, firsts = new Uint32Array(indices.length);
  const latest = new Int32Array(vertexCount(mesh)).fill(-1);
  const earlier = new Int32Array(firsts.length);
  for (let corner = 0; corner < indices.length; corner++) {
    let first = latest[indices[corner]];
    for (let tries = 1; first >= 0 && !isNear(corner, first); tries++) {
      first = tries < SEARCHED ? earlier[first] : -1;
    }
    if (first < 0) {
      earlier[corner] = latest[indices[corner]];
      first = latest[indices[corner]] = corner;
    }
    firsts[corner] = first;
  }
  return firsts;
}

/** Values for each corner, which differ where `column` has a seam. */
function onCorners(column: Column, mesh: Mesh): Pick<Column, "values" | "width"> {
  const { on, values, width } = column;
  if (on === "faces") return { width, values: gather(values, width, listCornerFaces(mesh.faces)) };
  const isNear = column.key === "cornerRestVertices"
    ? mesh.deformation && inStep(column, mesh.deformation)
    : isDirection(column) && withinADegree(column);
  return isNear ? { width: 1, values: firstNear(mesh, isNear) } : column;
}

function hasBorders(column: Column, mesh: Mesh): boolean {
  const { on, key, field, moves } = column, count = vertexCount(mesh);
  if (on !== "faces" || moves) return on === "corners";
  if (!field && key !== "faceColors" || hasFewValues(column)) return true;
  if (field) return false;
  const { vertices } = splitVertices(mesh.faces.indices, count, [onCorners(column, mesh)]);
  return vertices.length < (1 + MOTTLED) * count;
}

/** Whether each triangle has one normal. Those only repeat the shape, yet make a seam of every edge. */
function isFaceted(normals: Floats): boolean {
  for (let at = 0; at < normals.length; at += 9) {
    for (let k = at + 3; k < at + 9; k++) {
      if (Math.abs(normals[k] - normals[k - 3]) > 1e-6) return false;
    }
  }
  return true;
}

/** The components of `column` that vary, on the elements in `picks`. A field is scaled by its range. */
function channelsOf({ values, width, field }: Column, picks?: Uint32Array): Float32Array[] {
  const picked = picks ? gather(values, width, picks) : values, channels = [];
  for (let k = 0; k < Math.min(width, MOST_CHANNELS); k++) {
    const [low, high] = finiteRange(picked, k, width);
    if (!(high > low)) continue;
    const channel = new Float32Array(picked.length / width),
      unit = field ? high - low : Math.max(high - low, 1);
    for (let i = 0; i < channel.length; i++) {
      const value = (picked[width * i + k] - low) / unit;
      channel[i] = Number.isFinite(value) ? value : 0;
    }
    channels.push(channel);
  }
  return channels;
}

/** `whole` must be welded but where its colours jump, of triangles only, and use all its vertices. */
export function toWedges(whole: Mesh): Wedges {
  const faceted = !!whole.cornerNormals && isFaceted(whole.cornerNormals);
  const mesh = faceted ? dropColumns(whole, isDirection) : whole;
  const { faces } = mesh,
    columns = columnsOf(mesh).filter(({ values, width }) => !isConstant(values, width));
  const bordered = columns.filter((column) => hasBorders(column, mesh));
  const seams = bordered.map((column) => onCorners(column, mesh));
  const split = seams.length ? splitVertices(faces.indices, vertexCount(mesh), seams) : undefined;
  const corners = split?.corners ?? invertPicks(faces.indices, vertexCount(mesh));
  const channels = columns.flatMap((column) => {
    if (column.key === "faceColors" && !bordered.includes(column)) {
      return channelsOf(column, corners.map((corner) => corner / 3));
    }
    if (column.on === "faces" || column.moves === "point" || isDirection(column)) return [];
    if (column.key === "uvs" && mesh.cornerUvs) return [];
    return channelsOf(column, column.on === "corners" ? corners : split?.vertices);
  });
  const rebuild = (triangles: Uint32Array): Mesh => {
    const picks = gather(corners, 1, triangles), sources = new Uint32Array(picks.length / 3);
    for (let i = 0; i < sources.length; i++) sources[i] = picks[3 * i] / 3;
    const result = withoutUnused(withFaces(mesh, uniformCells(picks, 3), sources));
    if (!faceted && !result.faceNormals) return result;
    const normals = new Float32Array(faceNormals(result));
    return withTangentsLike(whole, {
      ...result,
      ...result.faceNormals && { faceNormals: normals },
      ...faceted && { cornerNormals: gather(normals, 3, listCornerFaces(result.faces)) },
    });
  };
  return {
    positions: split ? gather(mesh.positions, 3, split.vertices) : mesh.positions,
    triangles: split?.indices ?? faces.indices,
    channels: channels.slice(0, MOST_CHANNELS),
    rebuild,
  };
}
