/** Draws a draw list into a framebuffer. */

import { warn, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { applyNTransform } from "../../geometry/transform/apply_matrix.ts";
import type { Shape } from "../../geometry/model/geom.ts";
import { type Matrix, multiply } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { diceOf, toMesh } from "../../geometry/shapes/tessellate.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import { checkPixels } from "../../image/image.ts";
import { type DrawList, listLeaves, type Style } from "../setup/draw_list.ts";
import { Surface } from "../setup/surface.ts";
import type { View } from "../setup/view.ts";
import { Materials } from "../shading/material.ts";
import { ClippedShader, FLAGS, SurfaceShader, type VertexLighting } from "../shading/shader.ts";
import { VertexShader } from "../shading/vertex_shader.ts";
import { ASIDE, BROKEN, FAR, isHidden, NEAR, OUTSIDE, Projector } from "./clip.ts";
import { type Framebuffer, SampleBuffer } from "./sample_buffer.ts";
import { LineRasterizer, WIDEST } from "./line_rasterizer.ts";
import { drawLines } from "./lines.ts";
import { RayCaster } from "./ray_caster.ts";
import { ABuffer } from "./transparency.ts";
import {
  CULL_BACKS,
  CULL_FRONTS,
  DEFER_BACKS,
  DRAW_BACKS,
  type PickBuffers,
  TriangleRasterizer,
} from "./triangles.ts";

/** What stays the same while a picture is drawn. */
interface Pass {
  readonly target: TriangleRasterizer;
  readonly view: View;
  readonly lines: LineRasterizer;
  readonly style: Style & WarningOptions;
  readonly worldToClip: Matrix;
  readonly materials: Materials;
  /** The leaves that were picked. */
  readonly picked: Leaf[];
  readonly leaves: Iterable<Leaf>;
  /** Whether the widths of lines have been limited. */
  isLimited?: boolean;
}

/** Triangles of the mesh that has been projected, which have one material. */
interface Run {
  readonly from: number;
  readonly to: number;
  /** Whether none needs clipping. */
  readonly isInView: boolean;
  /** That of its vertices, if the kernel has lit them. */
  readonly lighting: VertexLighting | undefined;
}

/** The fewest triangles that are worth reordering. */
const MANY = 256;
/** The most triangles that are marked before they are shaded. */
const CHUNK = 2 ** 23;

/** Any number of lines and points may be this many pixels wide. */
const WIDE = 64;

function strokeWidthOf({ appearance }: Leaf, { pointSize = 0 }: Style): number {
  return Math.max(appearance.linewidth ?? 1, pointSize);
}

function hasStrokes({ appearance }: Leaf, surface: Surface): boolean {
  return surface.hasLines || !!appearance.edge || !!appearance.normal;
}

function warnOfBroken(style: WarningOptions): void {
  warn(style, "not-finite", "left out what has coordinates that are not finite");
}

/** 1 for each vertex of the triangles that are `seen`. */
function verticesOf(seen: Int32Array, surface: Surface): Uint8Array {
  const { vertices } = surface.triangles(), used = new Uint8Array(surface.points.length / 3);
  for (let i = 0; i < seen.length; i++) {
    const at = 3 * (seen[i] >> FLAGS);
    used[vertices[at]] = used[vertices[at + 1]] = used[vertices[at + 2]] = 1;
  }
  return used;
}

function emptyPicks(size: number, old: PickBuffers | undefined): PickBuffers {
  return {
    leaf: (old?.leaf ?? new Int32Array(size)).fill(-1),
    face: (old?.face ?? new Int32Array(size)).fill(-1),
    depth: (old?.depth ?? new Float32Array(size)).fill(Infinity),
  };
}

/**
 * A software renderer. Between frames it keeps its buffers, and the mesh, triangles and normals of
 * each shape for as long as that object lives.
 */
export class Rasterizer {
  readonly #surfaces = new WeakMap<Shape, Map<string, Surface>>();
  readonly #projector = new Projector();
  readonly #shader = new SurfaceShader();
  readonly #clipped = new ClippedShader(this.#shader, this.#projector.cutWeights);
  readonly #fragments = new ABuffer();
  readonly #window = Float64Array.of(-1, 1, -1, 1, -1, 1);
  /** By the number of samples: colours and the geometry of a view are drawn in turn. */
  readonly #targets: TriangleRasterizer[] = [];

  /**
   * The picture of a draw list. Its arrays are overwritten by the next call.
   *
   * @throws {OoglError} If the picture or the geometry is past a limit.
   */
  draw(
    list: DrawList,
    view: View,
    options: WarningOptions & { picks?: boolean } = {},
  ): Framebuffer {
    const { width, height } = view, style = { ...list, onWarning: warningOnce(options).onWarning };
    checkPixels(width, height, list);
    const leaves = listLeaves(list, view, style), picked: Leaf[] = [];
    const target = this.#targetFor(view, list, options.picks), lines = new LineRasterizer(target);
    const worldToClip = multiply(view.worldToCamera, view.projection);
    const materials = new Materials(view, style);
    const pass = { target, lines, view, style, worldToClip, materials, picked, leaves };
    const { buffers: { bandHeight }, picks } = target;
    const caster = list.transfer && new RayCaster(leaves, list.transfer, view, style);
    this.#projector.resize(width, height);
    this.#shader.start(view, style);
    lines.start(view, style);
    for (let bottom = 0; bottom < height; bottom += bandHeight) {
      const top = Math.min(bottom + bandHeight, height);
      target.band(bottom, top, () => {
        for (const leaf of leaves) {
          if (!caster || leaf.shape.kind !== "volume") this.#drawLeaf(pass, leaf, bottom, top);
        }
        caster?.cast(target, bottom, top);
      });
    }
    return {
      ...target.buffers.framebuffer,
      picks: picks && { leaves: picked, leaf: picks.leaf, face: picks.face },
    };
  }

  #targetFor({ width, height }: View, { samples = 1 }: Style, picks?: boolean): TriangleRasterizer {
    const shift = SampleBuffer.shiftFor(samples);
    let target = this.#targets[shift];
    if (target?.width !== width || target.height !== height) {
      target = this.#targets[shift] = new TriangleRasterizer(
        new SampleBuffer(width, height, shift),
        this.#fragments,
      );
    }
    target.picks = picks ? emptyPicks(width * height, target.picks) : undefined;
    return target;
  }

  /** The mesh and triangles that are drawn for a leaf. */
  surfaceOf({ shape, appearance, ntransform }: Leaf, style: Style & WarningOptions): Surface {
    const known = remembered(this.#surfaces, shape, () => new Map<string, Surface>());
    const isDiced = shape.kind === "sphere" || shape.kind === "patches";
    const dice = isDiced ? diceOf(appearance, style) : undefined;
    const make = () => new Surface(toMesh(shape, { dice, limits: style.limits }), shape.kind);
    const surface = remembered(known, dice ? `${dice[0]} ${dice[1]}` : "", make);
    if (!ntransform) return surface;
    return new Surface(applyNTransform(surface.mesh, ntransform, style), shape.kind, surface);
  }

  /** Wide strokes get no more width than would cover the picture a few times: each costs its area. */
  #limitWidths({ leaves, style, view, lines }: Pass): void {
    let count = 0, asked = 0;
    for (const leaf of leaves) {
      const width = strokeWidthOf(leaf, style),
        surface = width > WIDE && this.surfaceOf(leaf, style);
      if (!surface || !hasStrokes(leaf, surface)) continue;
      count += surface.mesh.positions.length / 3;
      asked = Math.max(asked, width);
    }
    const fair = Math.ceil(2 * Math.max(view.width, view.height) / Math.sqrt(count));
    lines.widest = Math.max(WIDE, Math.min(fair, WIDEST));
    if (asked <= lines.widest) return;
    warn(style, "wide-lines", `drew lines and points ${lines.widest} pixels wide, not ${asked}`);
  }

  #drawLeaf(pass: Pass, leaf: Leaf, bottom: number, top: number): void {
    const { target, view, style, picked } = pass, { appearance, matrix: toWorld } = leaf;
    const surface = this.surfaceOf(leaf, style), { mesh } = surface;
    const toClip = multiply(toWorld, pass.worldToClip), window = this.#window;
    if (surface.hasBrokenLines) warnOfBroken(style);
    // Lines and points reach beyond their vertices.
    const width = strokeWidthOf(leaf, style), margin = 1 + width;
    if (width > WIDE && !pass.isLimited) this.#limitWidths(pass), pass.isLimited = true;
    window[1] = 1 + 2 * margin / view.width, window[0] = -window[1];
    window[2] = 2 * (bottom - margin) / view.height - 1;
    window[3] = 2 * (top + margin) / view.height - 1;
    if (!surface.isUnbounded && !appearance.normal && isHidden(surface.box, toClip, window)) return;
    target.leaf = picked.length, target.picked = false;
    if (mesh.faces.indices.length > 2 && (appearance.face !== false || mesh.materials)) {
      this.#drawFaces(pass, leaf, surface, toClip);
    }
    if (hasStrokes(leaf, surface)) {
      const shader = this.#cloudShader(pass, leaf, surface);
      pass.lines.setMatrix(toClip);
      drawLines(pass.lines, { surface, leaf, view, pointSize: style.pointSize, shader });
    }
    if (target.picked) picked.push(leaf);
  }

  /** Geomview lights no point, so only our own style does. */
  #cloudShader({ style, materials }: Pass, leaf: Leaf, surface: Surface): VertexShader | undefined {
    const { normals, faces, lines } = surface.mesh;
    if (!style.perPixel || !normals || faces.indices.length || lines?.indices.length) {
      return undefined;
    }
    const material = materials.of(leaf.appearance, undefined, leaf.lightFrames);
    const shader = new VertexShader();
    shader.use(surface, leaf, material);
    return material.reflection && shader;
  }

  /** Draws each run of triangles that have one material. */
  #drawFaces(pass: Pass, leaf: Leaf, surface: Surface, toClip: Matrix): void {
    const { mesh } = surface, { faceMaterials, materials } = mesh;
    const { vertices, sources } = surface.triangles(), count = vertices.length / 3;
    const { target } = pass, { buffers } = target;
    let codes: number | undefined, lighting: VertexLighting | undefined;
    for (let from = 0, to = count; from < count; from = to) {
      const index = faceMaterials ? faceMaterials[sources ? sources[from] : from] : -1;
      if (faceMaterials) {
        to = from + 1;
        while (to < count && faceMaterials[sources ? sources[to] : to] === index) to++;
      }
      const own = index < 0 ? undefined : materials?.[index];
      const material = pass.materials.of(leaf.appearance, own, leaf.lightFrames);
      if (!material.face) continue;
      this.#shader.use(surface, leaf, material);
      if (codes === undefined) {
        lighting = this.#shader.vertexLighting(buffers);
        buffers.reserve(mesh.positions.length / 3, Math.min(count, CHUNK));
        codes = this.#projector.project(mesh, toClip, buffers);
        if (codes & BROKEN) warnOfBroken(pass.style);
        if (lighting) target.lightVertices(lighting);
      }
      if (material.transparent) this.#drawAtOnce(target, surface, from, to);
      for (let at = from; at < to && !material.transparent; at += CHUNK) {
        const run = { from: at, to: Math.min(at + CHUNK, to), isInView: codes === 0, lighting };
        this.#drawOpaque(target, surface, run, material.backcull);
      }
    }
  }

  #drawOpaque(target: TriangleRasterizer, surface: Surface, run: Run, culls: boolean): void {
    const { from, to, isInView, lighting } = run, { vertices, sources } = surface.triangles();
    const isWhole = 3 * (to - from) === vertices.length;
    // Most faces seen from behind are hidden; drawn last, they are found to be so without a scan.
    const isMany = to - from >= MANY,
      culled = this.#shader.cullsClockwise() ? CULL_BACKS : CULL_FRONTS;
    const backs = culls ? culled : isMany ? DEFER_BACKS : DRAW_BACKS;
    const cut = isInView
      ? undefined
      : (triangle: number) => this.#drawCut(target, surface, from + triangle);
    const own = isWhole ? vertices : vertices.subarray(3 * from, 3 * to);
    let seen = target.mark(own, backs, cut, target.picks ? undefined : lighting);
    if (target.picks) target.pickMarks(seen, from, sources);
    // Picks take a mark from every triangle, and must not change the picture.
    if (target.picks && lighting) seen = target.mark(own, backs, cut, lighting);
    if (isWhole && isMany && target.buffers.bandHeight === target.height) {
      this.#shader.expect(() => verticesOf(seen, surface));
    }
    target.shadeMarks(seen, from, this.#shader);
  }

  #drawAtOnce(target: TriangleRasterizer, surface: Surface, from: number, to: number): void {
    const { mesh } = target.buffers, { codes } = mesh, { vertices } = surface.triangles();
    for (let triangle = from; triangle < to; triangle++) {
      const a = vertices[3 * triangle],
        b = vertices[3 * triangle + 1],
        c = vertices[3 * triangle + 2];
      const any = codes[a] | codes[b] | codes[c];
      if (codes[a] & codes[b] & codes[c] & OUTSIDE | any & BROKEN) continue;
      if (any & (NEAR | FAR | ASIDE)) this.#drawCut(target, surface, triangle);
      else target.draw(mesh, a, b, c, triangle, this.#shader);
    }
  }

  /** Draws as a fan what clipping leaves of a triangle. */
  #drawCut(target: TriangleRasterizer, surface: Surface, triangle: number): void {
    const { vertices: v } = surface.triangles(), at = 3 * triangle, { fan } = target.buffers;
    const count = this.#projector.clip(surface.mesh, v[at], v[at + 1], v[at + 2], fan);
    this.#clipped.triangle = triangle;
    for (let i = 0; i + 2 < count; i++) target.draw(fan, 0, i + 1, i + 2, i, this.#clipped);
  }
}
