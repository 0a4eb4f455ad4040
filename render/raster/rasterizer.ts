/** Draws a hierarchy into a frame. */

import { List } from "../../core/lists.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import { applyNTransform } from "../../geometry/transform/apply_matrix.ts";
import { bounds } from "../../geometry/model/extent.ts";
import type { Geom, Mesh, Shape } from "../../geometry/model/geom.ts";
import { type Matrix, multiply } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { checkMeshSize } from "../../geometry/model/mesh_size.ts";
import { diceOf, toMesh } from "../../geometry/shapes/tessellate.ts";
import { type Leaf, walk } from "../../geometry/model/walk.ts";
import { checkPixels } from "../../image/image.ts";
import { ASIDE, BROKEN, FAR, isHidden, NEAR, OUTSIDE, Projector } from "./clip.ts";
import { GEOMVIEW_APPEARANCE } from "../setup/defaults.ts";
import { Finishes } from "../shading/material.ts";
import type { Framebuffer, Style } from "./framebuffer.ts";
import { drawLines } from "./lines.ts";
import { SampleBuffer } from "./sample_buffer.ts";
import { Shader } from "../shading/shader.ts";
import { BATCH, type Batch } from "./small_triangles.ts";
import { Surface } from "../setup/surface.ts";
import { Fragments } from "./transparency.ts";
import { Canvas, fanOn, type PickBuffers } from "./triangles.ts";
import { framesOf, type View } from "../setup/view.ts";

/** What stays the same while a frame is drawn. */
interface Scene {
  readonly canvas: Canvas;
  readonly view: View;
  readonly style: Style;
  readonly worldToClip: Matrix;
  readonly finishes: Finishes;
  /** The leaves that were picked. */
  readonly picked: Leaf[];
}

/** The fewest triangles that are worth reordering. */
const MANY = 256;

/** The box around `geom` as something to draw; nothing if it is empty. */
function boxAround(geom: Geom, style: Style): Iterable<Leaf> {
  const box = bounds(geom, style), { boundingBoxColor: edgecolor = [0, 0, 0] } = style;
  if (!box) return [];
  const appearance = {
    vect: true,
    linewidth: style.appearance?.linewidth,
    material: { edgecolor },
  };
  return walk({ kind: "box", positions: Float64Array.of(...box.min, ...box.max) }, { appearance });
}

function warnOfBroken(style: Style): void {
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
  readonly #shader = new Shader();
  readonly #fragments = new Fragments();
  readonly #window = Float64Array.of(-1, 1, -1, 1, -1, 1);
  readonly #batch: Batch = { ...fanOn(this.#projector.screen), list: new Uint32Array(BATCH) };
  readonly #cut = fanOn(this.#projector.cut);
  /** Triangles put off until those that face the eye are drawn. */
  readonly #behind = new List(Uint32Array);
  #canvas: Canvas | undefined;

  /**
   * The picture of `geom`. Its arrays are overwritten by the next call.
   *
   * @throws {OoglError} If the picture or the geometry is past a limit.
   */
  draw(geom: Geom, view: View, style: Style = {}): Framebuffer {
    const { width, height } = view, { appearance = GEOMVIEW_APPEARANCE, dice, limits } = style;
    checkPixels(width, height, style);
    style = warningOnce(style);
    const { onWarning } = style, frames = framesOf(view);
    const walking = { appearance, dice, limits, onWarning, frames, display: true };
    const leaves = walk(geom, walking);
    checkMeshSize(leaves.size, style);
    const box = style.boundingBox ? boxAround(geom, style) : [];
    const canvas = this.#canvasFor(view, style), { bandHeight, frame } = canvas.buffers;
    const worldToClip = multiply(view.worldToCamera, view.projection), picked: Leaf[] = [];
    const finishes = new Finishes(view, style);
    const scene = { canvas, view, style, worldToClip, finishes, picked };
    this.#projector.resize(width, height);
    this.#shader.start(view, style);
    for (let bottom = 0; bottom < height; bottom += bandHeight) {
      const top = Math.min(bottom + bandHeight, height);
      canvas.band(bottom, top, () => {
        for (const leaf of leaves) this.#drawLeaf(scene, leaf, bottom, top);
        for (const piece of style.rest ?? []) {
          for (const leaf of walk(piece, walking)) this.#drawLeaf(scene, leaf, bottom, top);
        }
        for (const leaf of box) this.#drawLeaf(scene, leaf, bottom, top);
      });
    }
    if (!canvas.picks) return frame;
    return {
      ...frame,
      picks: { leaves: picked, leaf: canvas.picks.leaf, face: canvas.picks.face },
    };
  }

  #canvasFor({ width, height }: View, { samples = 1, picks }: Style): Canvas {
    const shift = SampleBuffer.shiftFor(samples);
    let canvas = this.#canvas;
    if (canvas?.width !== width || canvas.height !== height || canvas.buffers.shift !== shift) {
      canvas = this.#canvas = new Canvas(new SampleBuffer(width, height, shift), this.#fragments);
    }
    canvas.picks = picks ? emptyPicks(width * height, canvas.picks) : undefined;
    return canvas;
  }

  #surfaceOf({ shape, appearance, ntransform }: Leaf, style: Style): Surface {
    let known = this.#surfaces.get(shape);
    if (!known) this.#surfaces.set(shape, known = new Map());
    const isDiced = shape.kind === "sphere" || shape.kind === "patches";
    const dice = isDiced ? diceOf(appearance, style) : undefined;
    const make = () => new Surface(toMesh(shape, { dice, limits: style.limits }), shape.kind);
    const surface = remembered(known, dice ? `${dice[0]} ${dice[1]}` : "", make);
    if (!ntransform) return surface;
    return new Surface(applyNTransform(surface.mesh, ntransform, style), shape.kind);
  }

  #drawLeaf(scene: Scene, leaf: Leaf, bottom: number, top: number): void {
    const { canvas, view, style, picked } = scene, { appearance, matrix: toWorld } = leaf;
    if (style.skips?.(leaf, view.worldToCamera)) return;
    const surface = this.#surfaceOf(leaf, style), { mesh } = surface;
    const toClip = multiply(toWorld, scene.worldToClip), window = this.#window;
    if (surface.hasBrokenLines) warnOfBroken(style);
    // Lines and points reach beyond their vertices.
    const margin = 1 + Math.max(appearance.linewidth ?? 1, style.pointSize ?? 0);
    window[1] = 1 + 2 * margin / view.width, window[0] = -window[1];
    window[2] = 2 * (bottom - margin) / view.height - 1;
    window[3] = 2 * (top + margin) / view.height - 1;
    if (!surface.isUnbounded && !appearance.normal && isHidden(surface.box, toClip, window)) return;
    canvas.leaf = picked.length, canvas.picked = false;
    if (mesh.faces.indices.length > 2 && (appearance.face !== false || mesh.materials)) {
      this.#drawFaces(scene, leaf, surface, toClip);
    }
    if (surface.hasLines || appearance.edge || appearance.normal) {
      const normals = () => surface.vertexNormals();
      drawLines(canvas, { mesh, appearance, view, toWorld, toClip, normals }, style);
    }
    if (canvas.picked) picked.push(leaf);
  }

  /** Draws each run of triangles that have one material. */
  #drawFaces(scene: Scene, leaf: Leaf, surface: Surface, toClip: Matrix): void {
    const { mesh } = surface, { faceMaterials, materials } = mesh;
    const { vertices, sources } = surface.triangles(), count = vertices.length / 3;
    const codes = this.#projector.project(mesh, toClip), batch = this.#batch;
    if (codes & BROKEN) warnOfBroken(scene.style);
    batch.xy = this.#projector.screen.xy, batch.zq = this.#projector.screen.zq;
    batch.vertices = vertices;
    for (let from = 0, to = count; from < count; from = to) {
      const material = faceMaterials ? faceMaterials[sources ? sources[from] : from] : -1;
      if (faceMaterials) {
        to = from + 1;
        while (to < count && faceMaterials[sources ? sources[to] : to] === material) to++;
      }
      const own = material < 0 ? undefined : materials?.[material];
      const finish = scene.finishes.of(leaf.appearance, own, leaf.lightFrames);
      if (!finish.face) continue;
      this.#shader.use(surface, leaf, finish);
      const culls = this.#cut.skipsClockwise = finish.backcull && !finish.transparent;
      // Most faces seen from behind are hidden; drawn last, they are found to be so and not shaded.
      const defers = to - from >= MANY && !finish.transparent && !culls, behind = this.#behind;
      behind.length = 0;
      if (defers) behind.reserve(to - from + 1);
      batch.skipsClockwise = culls || defers, batch.skipped = defers ? behind : undefined;
      for (let at = from; at < to; at += BATCH) {
        this.#drawTriangles(scene.canvas, mesh, at, Math.min(at + BATCH, to), codes === 0);
      }
      batch.skipsClockwise = false;
      for (let at = 0; at < behind.length; at += BATCH) {
        this.#drawBehind(scene.canvas, at, Math.min(at + BATCH, behind.length));
      }
    }
  }

  #drawTriangles(canvas: Canvas, mesh: Mesh, from: number, to: number, areSeen: boolean): void {
    const { codes } = this.#projector, batch = this.#batch, { vertices, list } = batch;
    let count = 0;
    for (let triangle = from; triangle < to; triangle++) {
      if (!areSeen) {
        const a = codes[vertices[3 * triangle]], b = codes[vertices[3 * triangle + 1]];
        const c = codes[vertices[3 * triangle + 2]], any = a | b | c;
        if (a & b & c & OUTSIDE | any & BROKEN) continue;
        if (any & (NEAR | FAR | ASIDE)) {
          this.#drawListed(canvas, count);
          this.#drawCut(canvas, mesh, triangle);
          count = 0;
          continue;
        }
      }
      list[count++] = triangle;
    }
    this.#drawListed(canvas, count);
  }

  #drawBehind(canvas: Canvas, from: number, to: number): void {
    const batch = this.#batch, { vertices, list } = batch, deferred = this.#behind.array;
    // A triangle that covers a sample or none is as quickly drawn as found to be hidden.
    const tiny = 8 * this.#behind.length > canvas.width * canvas.height * canvas.samples;
    let count = 0;
    for (let i = from; i < to; i++) {
      const at = 3 * (list[count] = deferred[i]);
      const isHidden = !tiny &&
        canvas.occluders.hide(batch, 2 * vertices[at], 2 * vertices[at + 1], 2 * vertices[at + 2]);
      if (!isHidden) count++;
    }
    this.#drawListed(canvas, count);
  }

  #drawListed(canvas: Canvas, count: number): void {
    this.#batch.count = count;
    canvas.draw(this.#batch, this.#shader);
  }

  /** Draws as a fan what clipping leaves of a triangle. */
  #drawCut(canvas: Canvas, mesh: Mesh, triangle: number): void {
    const projector = this.#projector, { vertices } = this.#batch, at = 3 * triangle;
    this.#cut.count = projector.clip(mesh, vertices[at], vertices[at + 1], vertices[at + 2]) - 2;
    this.#shader.narrow(triangle, projector.cutWeights);
    canvas.draw(this.#cut, this.#shader);
    this.#shader.narrow(triangle);
  }
}
