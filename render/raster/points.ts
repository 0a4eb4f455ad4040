/** A mesh of bare vertices, as a cloud of points. */

import { isOverride } from "../../geometry/model/appearance.ts";
import type { Floats, Mesh } from "../../geometry/model/geom.ts";
import { cofactors, determinant, IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import type { Piece, Style } from "./framebuffer.ts";
import {
  COLOR,
  euclideanLight,
  type Lamp,
  NORMAL,
  POINT_SIZE,
  POSITION,
} from "../shading/lighting.ts";
import { type Pen, START } from "./line_rasterizer.ts";

/** Lights points as the bits of surface that their normals make them. */
class CloudLight {
  /** After `light`, it begins with the lit colour. */
  readonly point = new Float64Array(POINT_SIZE);
  readonly #lamp: Lamp;
  readonly #mesh: Mesh;
  readonly #toWorld: Matrix;
  readonly #planesToWorld: Matrix;

  constructor(lamp: Lamp, { mesh, toWorld }: Piece) {
    const sign = determinant(toWorld) < 0 ? -1 : 1;
    this.#lamp = lamp;
    this.#mesh = mesh;
    this.#toWorld = toWorld;
    this.#planesToWorld = cofactors(toWorld).map((entry) => sign * entry);
  }

  /** Lights `vertex`, whose base colour begins at `colors[at]`. False if it has no normal. */
  light(vertex: number, colors: ArrayLike<number>, at: number): boolean {
    const { positions, w: weights } = this.#mesh, normals = this.#mesh.normals!, i = 3 * vertex;
    const a = normals[i], b = normals[i + 1], c = normals[i + 2];
    if (!(a * a + b * b + c * c > 0)) return false;
    const x = positions[i], y = positions[i + 1], z = positions[i + 2];
    const w = weights ? weights[vertex] : 1, d = -(a * x + b * y + c * z) / w;
    const point = this.point, m = this.#toWorld, n = this.#planesToWorld;
    for (let k = 0; k < 4; k++) {
      point[COLOR + k] = k < 3 ? colors[at + k] : 1;
      point[POSITION + k] = x * m[k] + y * m[4 + k] + z * m[8 + k] + w * m[12 + k];
      point[NORMAL + k] = a * n[k] + b * n[4 + k] + c * n[8 + k] + d * n[12 + k];
    }
    this.#lamp.light(point);
    return true;
  }
}

/** Geomview lights no point, so only our own style does. */
function lightOf(piece: Piece, style: Style): CloudLight | undefined {
  const { mesh, appearance, view, toWorld } = piece, { shading, lighting } = appearance;
  if (!style.perPixel || !mesh.normals || shading === "constant" || shading === "csmooth") return;
  const frameOf = { global: IDENTITY, camera: view.cameraToWorld, local: toWorld };
  const frames = (lighting?.lights ?? []).map(({ location = "global" }) => frameOf[location]);
  const model = style.lightModel ?? euclideanLight;
  return new CloudLight(model({ appearance, view, frames, perPixel: true }), piece);
}

function drawPoints(
  pen: Pen,
  mesh: Mesh,
  colors: Floats | undefined,
  plain: ArrayLike<number>,
  light: CloudLight | undefined,
): void {
  for (let vertex = 0, count = vertexCount(mesh); vertex < count; vertex++) {
    pen.place(START, mesh, vertex);
    if (!pen.isInView()) continue;
    const isOwn = colors && !Number.isNaN(colors[4 * vertex]);
    const base = isOwn ? colors : plain, at = isOwn ? 4 * vertex : 0;
    if (light?.light(vertex, base, at)) pen.paint(START, light.point, COLOR);
    else pen.paint(START, base, at);
    pen.point();
  }
}

/** Draws each vertex in its own colour; else in that of lines or, if it is lit, that of faces. */
export function drawCloud(pen: Pen, piece: Piece, style: Style): void {
  const { mesh, appearance: { material, linewidth = 1 } } = piece, light = lightOf(piece, style);
  const key = light ? "diffuse" : "edgecolor",
    colors = isOverride(material, key) ? undefined : mesh.colors;
  pen.setWidth(style.pointSize ?? linewidth);
  drawPoints(pen, mesh, colors, Float64Array.from(material?.[key] ?? [0, 0, 0]), light);
}
