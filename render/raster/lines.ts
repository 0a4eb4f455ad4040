/** All that is not a filled face: edges, polylines, normals and points. */

import { type Appearance, isOverride } from "../../geometry/model/appearance.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import type { Cells, Floats, Mesh } from "../../geometry/model/geom.ts";
import { invert, multiply, type Vec3 } from "../../geometry/math/matrix.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import type { Piece, Style, Target } from "./framebuffer.ts";
import { hasThinFaces, wingedEdges } from "../setup/outline.ts";
import { END, LEFT_WING, Pen, RIGHT_WING, START } from "./line_rasterizer.ts";
import { drawCloud } from "./points.ts";

const BLACK: Vec3 = [0, 0, 0], WHITE: Vec3 = [1, 1, 1];

/** What is kept for as long as a target and a mesh live. */
interface Kit {
  readonly pen: Pen;
  readonly edges: WeakMap<Cells, Uint32Array>;
  readonly thin: WeakMap<Cells, boolean>;
}

const kits = new WeakMap<Target, Kit>();

function kitOf(target: Target): Kit {
  if (!kits.has(target)) {
    kits.set(target, { pen: new Pen(target), edges: new WeakMap(), thin: new WeakMap() });
  }
  return kits.get(target)!;
}

/** Where the colours of some polylines come from, and how wide they are. */
interface Ink {
  readonly ofCells?: Floats;
  readonly ofVertices?: Floats;
  readonly plain: Vec3;
  /** Whether vertex colours blend along a segment, and win over the polyline's. */
  readonly blends: boolean;
  readonly lineWidth: number;
  readonly pointSize: number;
}

function inkOf({ mesh, appearance }: Piece, ofCells: Floats | undefined, style: Style): Ink {
  const { material, shading, linewidth = 1 } = appearance;
  const isOwn = !isOverride(material, "edgecolor");
  return {
    ofCells: isOwn ? ofCells : undefined,
    ofVertices: isOwn ? mesh.colors : undefined,
    plain: material?.edgecolor ?? BLACK,
    blends: shading === "smooth" || shading === "csmooth",
    lineWidth: linewidth,
    pointSize: style.pointSize ?? linewidth,
  };
}

function paint(pen: Pen, end: number, ink: Ink, cell: number, vertex: number): void {
  const { ofCells, ofVertices } = ink;
  const hasCell = ofCells && !Number.isNaN(ofCells[4 * cell]);
  const hasVertex = ofVertices && !Number.isNaN(ofVertices[4 * vertex]);
  if (hasVertex && (ink.blends || !hasCell)) pen.paint(end, ofVertices, 4 * vertex);
  else if (hasCell) pen.paint(end, ofCells, 4 * cell);
  else pen.paint(end, ink.plain, 0);
}

/** Draws as polylines the cells that have at most `longest` vertices. */
function drawCells(pen: Pen, mesh: Mesh, cells: Cells, longest: number, ink: Ink): void {
  const { offsets, indices } = cells;
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const start = offsets[cell], end = offsets[cell + 1];
    if (end - start > longest) continue;
    pen.setWidth(end - start === 1 ? ink.pointSize : ink.lineWidth);
    if (end - start === 1) {
      pen.place(START, mesh, indices[start]);
      paint(pen, START, ink, cell, indices[start]);
      pen.point();
    }
    for (let at = start + 1; at < end; at++) {
      const from = indices[at - 1], to = indices[at];
      pen.place(START, mesh, from);
      pen.place(END, mesh, to);
      paint(pen, START, ink, cell, ink.blends ? from : to);
      paint(pen, END, ink, cell, to);
      pen.segment(false);
    }
  }
}

function paintBoth(pen: Pen, color: Vec3): void {
  pen.paint(START, color, 0);
  pen.paint(END, color, 0);
}

function drawEdges(pen: Pen, mesh: Mesh, edges: Uint32Array, appearance: Appearance): void {
  pen.setWidth(appearance.linewidth ?? 1);
  paintBoth(pen, appearance.material?.edgecolor ?? BLACK);
  for (let at = 0; at < edges.length; at += 4) {
    pen.place(START, mesh, edges[at]);
    pen.place(END, mesh, edges[at + 1]);
    pen.place(LEFT_WING, mesh, edges[at + 2]);
    pen.place(RIGHT_WING, mesh, edges[at + 3]);
    pen.segment(true);
  }
}

/** The eye in the mesh's coordinates, homogeneous; none if the mesh has been flattened. */
function eyeOf({ toWorld, view }: Piece): readonly number[] | undefined {
  const toMesh = invert(toWorld);
  return toMesh && multiply(view.cameraToWorld, toMesh).slice(12);
}

/** Draws `normals`, of which number `i` stands on `vertices[i]`, or else on vertex `i`. */
function drawNormals(pen: Pen, piece: Piece, normals: Floats, vertices?: Uint32Array): void {
  const { mesh: { positions, w: weights }, appearance } = piece;
  const eye = appearance.evert ? eyeOf(piece) : undefined, length = appearance.normscale ?? 1;
  pen.setWidth(appearance.linewidth ?? 1);
  paintBoth(pen, appearance.material?.normalcolor ?? WHITE);
  for (let i = 0; 3 * i < normals.length; i++) {
    const vertex = vertices ? vertices[i] : i, w = weights ? weights[vertex] : 1;
    const x = positions[3 * vertex], y = positions[3 * vertex + 1], z = positions[3 * vertex + 2];
    const a = normals[3 * i], b = normals[3 * i + 1], c = normals[3 * i + 2];
    const isAway = eye &&
      (a * eye[0] + b * eye[1] + c * eye[2]) * w < (a * x + b * y + c * z) * eye[3];
    const scale = (isAway ? -length : length) * w / Math.sqrt(a * a + b * b + c * c);
    pen.placeAt(START, x, y, z, w);
    pen.placeAt(END, x + scale * a, y + scale * b, z + scale * c, w);
    pen.segment(false);
  }
}

/** Draws the edges, polylines, points and normals of a placed mesh, as its appearance says. */
export function drawLines(target: Target, piece: Piece, style: Style): void {
  const { mesh, appearance } = piece, { faces, lines } = mesh, { pen, edges, thin } = kitOf(target);
  const { face = true, vect = true, edge, normal } = appearance;
  const hasFaces = cellCount(faces) > 0, hasLines = cellCount(lines) > 0;
  if (!thin.has(faces)) thin.set(faces, hasThinFaces(faces));
  if (!edge && !normal && hasFaces && !hasLines && !thin.get(faces)) return;
  pen.begin(piece, style);
  if (hasLines && vect) {
    drawCells(pen, mesh, lines!, Infinity, inkOf(piece, mesh.lineColors, style));
  }
  if (thin.get(faces) && (face || edge)) {
    drawCells(pen, mesh, faces, 2, inkOf(piece, mesh.faceColors, style));
  }
  if (!hasFaces && !hasLines && vect && vertexCount(mesh) > 0) drawCloud(pen, piece, style);
  if (hasFaces && edge) {
    if (!edges.has(faces)) edges.set(faces, wingedEdges(mesh));
    drawEdges(pen, mesh, edges.get(faces)!, appearance);
  }
  if (!normal) return;
  if (mesh.cornerNormals) drawNormals(pen, piece, mesh.cornerNormals, faces.indices);
  else if (hasFaces || mesh.normals) drawNormals(pen, piece, piece.normals());
}
