/** All that is not a filled face: edges, polylines, normals and points. */

import { type Appearance, isOverride } from "../../geometry/model/appearance.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import type { Cells, Floats, Mesh } from "../../geometry/model/geom.ts";
import { invert, type Vec3 } from "../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import type { Surface } from "../setup/surface.ts";
import type { View } from "../setup/view.ts";
import { COLOR, FRAGMENT_SIZE } from "../shading/fragment.ts";
import type { Materials } from "../shading/material.ts";
import { VertexShader } from "../shading/vertex_shader.ts";
import { END, LEFT_WING, type LineRasterizer, RIGHT_WING, START } from "./line_rasterizer.ts";

const BLACK: Vec3 = [0, 0, 0], WHITE: Vec3 = [1, 1, 1];

/** What lines and points are drawn with. */
export type Pen = Pick<
  LineRasterizer,
  "setWidth" | "setPoint" | "setVertex" | "setColor" | "isInView" | "drawSegment" | "drawPoint"
>;

/** One copy of a mesh whose lines are to be drawn. */
export interface LineCall {
  readonly surface: Surface;
  readonly leaf: Leaf;
  readonly view: View;
  /** Default: the appearance's `linewidth`. */
  readonly pointSize?: number;
  /** Lights the points of a cloud, if they are lit. */
  readonly shader?: VertexShader;
  /** Gives, some at a time, those of the edges that may be seen in the width last set. */
  readonly sift?: (edges: Uint32Array) => Iterable<Int32Array>;
}

/** Where the colours of some polylines come from, and how wide they are. */
interface LineStyle {
  readonly ofCells?: Floats;
  readonly ofVertices?: Floats;
  readonly plain: Vec3;
  /** Whether vertex colours blend along a segment, and win over the polyline's. */
  readonly blends: boolean;
  readonly lineWidth: number;
  readonly pointSize: number;
}

function lineStyleOf(
  { surface: { mesh }, leaf, pointSize }: LineCall,
  ofCells?: Floats,
): LineStyle {
  const { material, shading, linewidth = 1 } = leaf.appearance;
  const isOwn = !isOverride(material, "edgecolor");
  return {
    ofCells: isOwn ? ofCells : undefined,
    ofVertices: isOwn ? mesh.colors : undefined,
    plain: material?.edgecolor ?? BLACK,
    blends: shading === "smooth" || shading === "csmooth",
    lineWidth: linewidth,
    pointSize: pointSize ?? linewidth,
  };
}

function colorEnd(
  out: Pen,
  end: number,
  style: LineStyle,
  cell: number,
  vertex: number,
): void {
  const { ofCells, ofVertices } = style;
  const hasCell = ofCells && !Number.isNaN(ofCells[4 * cell]);
  const hasVertex = ofVertices && !Number.isNaN(ofVertices[4 * vertex]);
  if (hasVertex && (style.blends || !hasCell)) out.setColor(end, ofVertices, 4 * vertex);
  else if (hasCell) out.setColor(end, ofCells, 4 * cell);
  else out.setColor(end, style.plain, 0);
}

/** Draws as polylines the cells that have at most `longest` vertices. */
function drawCells(
  out: Pen,
  mesh: Mesh,
  cells: Cells,
  longest: number,
  style: LineStyle,
): void {
  const { offsets, indices } = cells;
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const start = offsets[cell], end = offsets[cell + 1];
    if (end - start > longest) continue;
    out.setWidth(end - start === 1 ? style.pointSize : style.lineWidth);
    if (end - start === 1) {
      out.setVertex(START, mesh, indices[start]);
      colorEnd(out, START, style, cell, indices[start]);
      out.drawPoint();
    }
    for (let at = start + 1; at < end; at++) {
      const from = indices[at - 1], to = indices[at];
      out.setVertex(START, mesh, from);
      out.setVertex(END, mesh, to);
      colorEnd(out, START, style, cell, style.blends ? from : to);
      colorEnd(out, END, style, cell, to);
      out.drawSegment(false);
    }
  }
}

function setPlain(out: Pen, { linewidth = 1 }: Appearance, color: Vec3): void {
  out.setWidth(linewidth);
  out.setColor(START, color, 0);
  out.setColor(END, color, 0);
}

function drawEdges(out: Pen, mesh: Mesh, edges: Uint32Array | Int32Array): void {
  for (let at = 0; at < edges.length; at += 4) {
    out.setVertex(START, mesh, edges[at]);
    out.setVertex(END, mesh, edges[at + 1]);
    out.setVertex(LEFT_WING, mesh, edges[at + 2]);
    out.setVertex(RIGHT_WING, mesh, edges[at + 3]);
    out.drawSegment(true);
  }
}

/** Draws `normals`, of which number `i` stands on `vertices[i]`, or else on vertex `i`. */
function drawNormals(
  out: Pen,
  call: LineCall,
  normals: Floats,
  vertices?: Uint32Array,
): void {
  const { positions, w: weights } = call.surface.mesh, { appearance, matrix } = call.leaf;
  // The eye in the mesh's coordinates; none if the mesh has been flattened.
  const toMesh = appearance.evert && invert(matrix), length = appearance.normscale ?? 1;
  const eye = toMesh && multiplyPoint(call.view.cameraToWorld.slice(12), toMesh);
  setPlain(out, appearance, appearance.material?.normalcolor ?? WHITE);
  for (let i = 0; 3 * i < normals.length; i++) {
    const vertex = vertices ? vertices[i] : i, w = weights ? weights[vertex] : 1;
    const x = positions[3 * vertex], y = positions[3 * vertex + 1], z = positions[3 * vertex + 2];
    const a = normals[3 * i], b = normals[3 * i + 1], c = normals[3 * i + 2];
    const isAway = eye &&
      (a * eye[0] + b * eye[1] + c * eye[2]) * w < (a * x + b * y + c * z) * eye[3];
    const scale = (isAway ? -length : length) * w / Math.sqrt(a * a + b * b + c * c);
    out.setPoint(START, x, y, z, w);
    out.setPoint(END, x + scale * a, y + scale * b, z + scale * c, w);
    out.drawSegment(false);
  }
}

/** What lights the points of a cloud that has normals, in our own style. Geomview lights none. */
export function cloudShader(
  surface: Surface,
  leaf: Leaf,
  materials: Materials,
): VertexShader | undefined {
  const { normals, faces, lines } = surface.mesh;
  if (!normals || faces.indices.length || lines?.indices.length) return undefined;
  const material = materials.of(leaf.appearance, undefined, leaf.lightFrames);
  const shader = new VertexShader();
  shader.use(surface, leaf, material);
  return material.reflection && shader;
}

/** Draws each vertex as a point: in its own colour, else in that of lines or, if lit, of faces. */
function drawCloud(
  out: Pen,
  { surface: { mesh }, shader }: LineCall,
  style: LineStyle,
): void {
  const fragment = new Float64Array(FRAGMENT_SIZE);
  out.setWidth(style.pointSize);
  for (let vertex = 0, count = vertexCount(mesh); vertex < count; vertex++) {
    out.setVertex(START, mesh, vertex);
    if (!out.isInView()) continue;
    if (shader) shader.shadePoint(vertex, fragment), out.setColor(START, fragment, COLOR);
    else colorEnd(out, START, style, 0, vertex);
    out.drawPoint();
  }
}

/** Draws the edges, polylines, points and normals of a copy, as its appearance says. */
export function drawLines(out: Pen, call: LineCall): void {
  const { surface, leaf: { appearance } } = call, { mesh } = surface, { faces, lines } = mesh;
  const { face = true, vect = true, edge, normal } = appearance;
  const hasFaces = cellCount(faces) > 0, hasLines = cellCount(lines) > 0;
  if (hasLines && vect) drawCells(out, mesh, lines!, Infinity, lineStyleOf(call, mesh.lineColors));
  if (surface.hasThinFaces && (face || edge)) {
    drawCells(out, mesh, faces, 2, lineStyleOf(call, mesh.faceColors));
  }
  if (!hasFaces && !hasLines && vect) drawCloud(out, call, lineStyleOf(call));
  if (hasFaces && edge) {
    setPlain(out, appearance, appearance.material?.edgecolor ?? BLACK);
    const all = surface.edges();
    for (const edges of call.sift?.(all) ?? [all]) {
      drawEdges(out, mesh, edges);
    }
  }
  if (!normal) return;
  if (mesh.cornerNormals) drawNormals(out, call, mesh.cornerNormals, faces.indices);
  else if (hasFaces || mesh.normals) drawNormals(out, call, surface.vertexNormals());
}
