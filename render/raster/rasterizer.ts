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
import { packRgb } from "../shading/fragment.ts";
import { Materials, type ShadingMaterial } from "../shading/material.ts";
import { ClippedShader, SurfaceShader, type VertexLighting } from "../shading/shader.ts";
import { BROKEN, isHidden, Projector } from "./clip.ts";
import { type Framebuffer, part, SampleBuffer } from "./sample_buffer.ts";
import { LineRasterizer, WIDEST } from "./line_rasterizer.ts";
import { cloudShader, drawLines } from "./lines.ts";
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
  /** Which of the leaves is being drawn. */
  index: number;
  /** The leaf whose vertices the buffers hold, which the next band need not project again. */
  held?: Held;
}

/** A leaf whose mesh has been projected. */
interface Held {
  readonly index: number;
  /** Whether no triangle needs clipping. */
  readonly isInView: boolean;
  /** That of its vertices, if the kernel has lit them. */
  readonly lighting: VertexLighting | undefined;
  /** The material that the shader has, and the first of the triangles that have been sorted. */
  material: ShadingMaterial;
  sorted?: number;
}

export interface RasterOptions extends WarningOptions {
  readonly picks?: boolean;
  /** Whether the framebuffer may be left without depths. */
  readonly colorOnly?: boolean;
  /** Whether to put the list's background behind each band, while that is in the cache. */
  readonly opaque?: boolean;
}

/** A picture whose bands may be drawn in any order, each with the same result. */
export interface Drawing {
  /** Rows of pixels in each band but the last. */
  readonly bandHeight: number;
  /** Draws the band that begins at this row. */
  drawBand(bottom: number): void;
  framebuffer(): Framebuffer;
}

/**
 * What is done again for each band takes as long as so many samples do: for a leaf, for each of its
 * triangles, and for each vertex of its lines and points, or of the edges of its faces.
 */
const PER_LEAF = 300, PER_TRIANGLE = 2, PER_STROKE = 100, PER_SIFTED = 2;
/** A band has so many times as many samples as that. Past so many leaves, it is as large as may be. */
const WORTH_A_BAND = 20, MOST_COUNTED = 256;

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

export function warnOfBroken(style: WarningOptions): void {
  warn(style, "not-finite", "left out what has coordinates that are not finite");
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
  draw(list: DrawList, view: View, options: RasterOptions = {}): Framebuffer {
    const { bandHeight, drawBand, framebuffer } = this.start(list, view, options);
    for (let bottom = 0; bottom < view.height; bottom += bandHeight) drawBand(bottom);
    return framebuffer();
  }

  /** The same, band by band. It ends whatever was started before. */
  start(list: DrawList, view: View, options: RasterOptions = {}): Drawing {
    const { width, height } = view, style = { ...list, onWarning: warningOnce(options).onWarning };
    checkPixels(width, height, list);
    const leaves = listLeaves(list, view, style), picked: Leaf[] = [];
    // A leaf is picked anew in each band.
    const samples = options.picks ? Infinity : this.#bandSamples(leaves, style);
    const target = this.#targetFor(view, list, samples, options),
      lines = new LineRasterizer(target);
    const worldToClip = multiply(view.worldToCamera, view.projection);
    const materials = new Materials(view, style);
    const pass = { target, lines, view, style, worldToClip, materials, picked, leaves, index: 0 };
    const { buffers: { bandHeight }, picks } = target;
    const caster = list.transfer && new RayCaster(leaves, list.transfer, view, style);
    this.#projector.resize(width, height);
    this.#shader.start(view, style);
    this.#fragments.background = list.background;
    lines.start(view, style);
    const drawBand = (bottom: number): void => {
      const top = Math.min(bottom + bandHeight, height);
      target.band(bottom, top, () => {
        pass.index = 0;
        for (const leaf of leaves) {
          if (!caster || leaf.shape.kind !== "volume") this.#drawLeaf(pass, leaf, bottom, top);
          pass.index++;
        }
        caster?.cast(target, bottom, top);
      });
    };
    const framebuffer = (): Framebuffer => ({
      ...target.buffers.framebuffer,
      picks: picks && { leaves: picked, leaf: picks.leaf, face: picks.face },
    });
    return { bandHeight, drawBand, framebuffer };
  }

  /** Small bands take little memory and stay in the cache, but each costs a pass over the scene. */
  #bandSamples(leaves: Iterable<Leaf>, style: DrawList & WarningOptions): number {
    let count = 0, cost = 0, meshes = 0, triangles = 0;
    for (const leaf of leaves) {
      if (++count > MOST_COUNTED || leaf.ntransform) return Infinity;
      if (style.transfer && leaf.shape.kind === "volume") continue;
      const surface = this.surfaceOf(leaf, style),
        { positions, faces, materials = [] } = surface.mesh;
      const { normal, face } = leaf.appearance,
        own = faces.indices.length / 3;
      const isSifted = !surface.hasLines && !normal && face !== false;
      cost += PER_LEAF;
      if (hasStrokes(leaf, surface)) {
        cost += (isSifted ? PER_SIFTED : PER_STROKE) * positions.length / 3;
      }
      if (materials.length > 1) cost += PER_TRIANGLE * own;
      meshes += +(own > 0), triangles += own;
    }
    // A lone mesh is projected only once.
    return WORTH_A_BAND *
      (cost + (meshes > 1 || triangles > CHUNK ? PER_TRIANGLE : 0.03) * triangles);
  }

  #targetFor(
    { width, height }: View,
    { samples = 1, background }: DrawList,
    bandSamples: number,
    options: RasterOptions,
  ): TriangleRasterizer {
    const shift = SampleBuffer.shiftFor(samples);
    const bandHeight = SampleBuffer.bandHeightFor(width, height, shift, bandSamples);
    let target = this.#targets[shift];
    if (
      target?.width !== width || target.height !== height || target.buffers.bandHeight < bandHeight
    ) {
      const buffers = new SampleBuffer(width, height, shift, bandHeight);
      target = this.#targets[shift] = new TriangleRasterizer(buffers, this.#fragments);
    }
    target.picks = options.picks ? emptyPicks(width * height, target.picks) : undefined;
    target.buffers.expect(!options.colorOnly, options.opaque ? packRgb(background) : undefined);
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
      // Geomview lights no point, so only our own style does.
      const shader = style.perPixel ? cloudShader(surface, leaf, pass.materials) : undefined;
      pass.lines.setMatrix(toClip);
      const sift = pass.held?.index === pass.index
        ? (edges: Uint32Array) => target.sift(edges, pass.lines.edgeReach())
        : undefined;
      drawLines(pass.lines, { surface, leaf, view, pointSize: style.pointSize, shader, sift });
    }
    if (target.picked) picked.push(leaf);
  }

  /** Draws each run of triangles that have one material. */
  #drawFaces(pass: Pass, leaf: Leaf, surface: Surface, toClip: Matrix): void {
    const { mesh } = surface, { faceMaterials, materials } = mesh;
    const { vertices, sources } = surface.triangles(), count = vertices.length / 3;
    for (let from = 0, to = count; from < count; from = to) {
      const index = faceMaterials ? faceMaterials[sources ? sources[from] : from] : -1;
      if (faceMaterials) {
        to = from + 1;
        while (to < count && faceMaterials[sources ? sources[to] : to] === index) to++;
      }
      const own = index < 0 ? undefined : materials?.[index];
      const material = pass.materials.of(leaf.appearance, own, leaf.lightFrames);
      if (!material.face) continue;
      const held = this.#hold(pass, leaf, surface, material, toClip);
      for (let at = from; at < to; at += CHUNK) {
        this.#drawRun(pass.target, surface, held, at, Math.min(at + CHUNK, to));
      }
    }
  }

  /** Gives the shader its material, and projects and lights the vertices unless that is done. */
  #hold(pass: Pass, leaf: Leaf, surface: Surface, material: ShadingMaterial, toClip: Matrix): Held {
    const { target, index, held } = pass, { buffers } = target, { mesh } = surface;
    if (held?.index !== index || held.material !== material) {
      this.#shader.use(surface, leaf, material);
    }
    if (held?.index === index) return held.material = material, held;
    const lighting = this.#shader.vertexLighting(buffers);
    buffers.reserve(
      mesh.positions.length / 3,
      Math.min(surface.triangles().vertices.length / 3, CHUNK),
    );
    const codes = this.#projector.project(mesh, toClip, buffers);
    if (codes & BROKEN) warnOfBroken(pass.style);
    if (lighting) target.lightVertices(lighting);
    return pass.held = { index, isInView: codes === 0, lighting, material };
  }

  #drawRun(
    target: TriangleRasterizer,
    surface: Surface,
    held: Held,
    from: number,
    to: number,
  ): void {
    const { isInView, lighting, material } = held, { vertices, sources } = surface.triangles();
    const { transparent } = material;
    if (held.sorted !== from) {
      const culled = this.#shader.cullsClockwise() ? CULL_BACKS : CULL_FRONTS;
      // Most faces seen from behind are hidden; drawn last, they are found to be so without a scan.
      const backs = material.backcull ? culled : to - from >= MANY ? DEFER_BACKS : DRAW_BACKS;
      target.sort(part(vertices, 3 * from, 3 * to), transparent ? DRAW_BACKS : backs, isInView);
      held.sorted = from;
    }
    const cut = isInView
      ? undefined
      : (triangle: number) => this.#drawCut(target, surface, from + triangle);
    if (transparent) return target.drawInTurn(from, this.#shader, cut);
    let seen = target.mark(cut, target.picks ? undefined : lighting);
    if (target.picks) target.pickMarks(seen, from, sources);
    // Picks take a mark from every triangle, and must not change the picture.
    if (target.picks && lighting) seen = target.mark(cut, lighting);
    target.shadeMarks(seen, from, this.#shader);
  }

  /** Draws as a fan what clipping leaves of a triangle. */
  #drawCut(target: TriangleRasterizer, surface: Surface, triangle: number): void {
    const { vertices: v } = surface.triangles(), at = 3 * triangle, { fan } = target.buffers;
    const count = this.#projector.clip(surface.mesh, v[at], v[at + 1], v[at + 2], fan);
    this.#clipped.triangle = triangle;
    for (let i = 0; i + 2 < count; i++) target.draw(fan, 0, i + 1, i + 2, i, this.#clipped);
  }
}
