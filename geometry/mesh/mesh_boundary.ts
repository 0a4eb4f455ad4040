/** Finds the boundary of one mesh. */

import { OoglError, quoted } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import type { BoundaryOptions } from "./boundary.ts";
import { cellCount, gather, uniformCells } from "../model/cells.ts";
import { EDGE_KINDS, type EdgeKind, edgesOfKind } from "./defects.ts";
import { type EdgeTable, edgeTable, type PlainSurface, weldedSurface } from "./edges.ts";
import type { Cells, Floats, Mesh, Polylines } from "../model/geom.ts";
import { nearRim } from "../spaces/near_rim.ts";
import { weldMap } from "../spatial/nearby.ts";
import { flattenPlain } from "../model/plain_mesh.ts";
import { vertexCount } from "../model/select.ts";
import { trails } from "./trails.ts";

/** Edges as two vertices each. */
interface Segments {
  readonly positions: Floats;
  readonly ends: Uint32Array;
}

/** The faces, and a face of two vertices for each segment of the polylines. */
function facesAndSegments({ faces, lines }: Mesh): Cells {
  if (!lines?.indices.length) return faces;
  const offsets = new List(Uint32Array), indices = new List(Uint32Array);
  offsets.append(faces.offsets);
  indices.append(faces.indices);
  for (let line = 0; line < cellCount(lines); line++) {
    for (let at = lines.offsets[line] + 1; at < lines.offsets[line + 1]; at++) {
      indices.push(lines.indices[at - 1]);
      indices.push(lines.indices[at]);
      offsets.push(indices.length);
    }
  }
  return { offsets: offsets.toArray(), indices: indices.toArray() };
}

/** Each edge runs as most of its uses do. */
function endsOf({ low, high, forward, backward }: EdgeTable, edges: Uint32Array): Uint32Array {
  const ends = new Uint32Array(2 * edges.length);
  for (let i = 0; i < edges.length; i++) {
    const edge = edges[i], turned = backward[edge] > forward[edge] ? 1 : 0;
    ends[2 * i + turned] = low[edge];
    ends[2 * i + 1 - turned] = high[edge];
  }
  return ends;
}

function findEdges(mesh: Mesh, kind: EdgeKind, options: BoundaryOptions): Segments {
  const { precision = 0 } = options, open = kind === "open";
  const surfaceOf = (mesh: Mesh): PlainSurface => ({
    positions: mesh.positions,
    faces: open ? facesAndSegments(mesh) : mesh.faces,
  });
  // The quick way notices infinite vertices itself, which spares a pass.
  const part = open && precision === 0 && nearRim(surfaceOf(mesh)) ||
    surfaceOf(flattenPlain(mesh, options));
  const surface = weldedSurface(part, weldMap(part.positions, precision));
  const table = edgeTable(surface.faces, vertexCount(surface), { segments: open });
  return { positions: surface.positions, ends: endsOf(table, edgesOfKind(table, kind)) };
}

function blackPolylines(positions: Floats, { offsets, indices }: Cells): Polylines {
  const counts = new Int32Array(offsets.length - 1), picks = new List(Uint32Array, indices.length);
  for (let line = 0; line < counts.length; line++) {
    const start = offsets[line], end = offsets[line + 1];
    const closed = indices[start] === indices[end - 1], stop = closed ? end - 1 : end;
    counts[line] = closed ? start - stop : stop - start;
    for (let at = start; at < stop; at++) picks.push(indices[at]);
  }
  return {
    kind: "polylines",
    positions: gather(positions, 3, picks.toArray()),
    counts,
    colorCounts: new Int32Array(counts.length).fill(1, 0, 1),
    palette: Float64Array.from(counts.length ? [0, 0, 0, 1] : []),
  };
}

/** As `boundary`, for a flattened mesh that may have vertices at infinity. */
export function meshBoundary(mesh: Mesh, options: BoundaryOptions): Polylines {
  const { edges = "open" } = options;
  if (!EDGE_KINDS.includes(edges)) {
    throw new OoglError(`edges must be one of ${EDGE_KINDS.join(", ")}, not ${quoted(`${edges}`)}`);
  }
  const { positions, ends } = findEdges(mesh, edges, options);
  const lines = options.segments ? uniformCells(ends, 2) : trails(ends, positions.length / 3);
  return blackPolylines(positions, lines);
}
