/// <reference lib="dom" />
/** Draws frames with WebGL 2. */

import { IDENTITY } from "../geometry/math/matrix.ts";
import { remembered } from "../geometry/model/remembered.ts";
import type { Look, PageScene, PageTexture, Part } from "../render/page/types.ts";
import { COLOR, createSampler, uploadImage, uploadPart } from "./buffers.ts";
import { Clouds } from "./clouds.ts";
import { Copies, depthsOf, eyePoints, type Instances } from "./copies.ts";
import { coarsened, elementsIn, keptOf } from "./draft.ts";
import FRAGMENT from "./fragment.glsl" with { type: "text" };
import type { Frame } from "./frame.ts";
import LIGHTING from "./lighting.glsl" with { type: "text" };
import { switchesOf, uniformsOf } from "./looks.ts";
import PHYSICAL from "./physical.glsl" with { type: "text" };
import { Program, type Uniforms } from "./program.ts";
import { backToFront } from "./sort.ts";
import VERTEX from "./vertex.glsl" with { type: "text" };

/** The steepest surface, in depth for each unit across, on which a line stays whole; and an edge. */
const FREE_SLOPE = 2.5, EDGE_SLOPE = 0.5;

export class Painter {
  readonly #gl: WebGL2RenderingContext;
  readonly #scene: PageScene;
  readonly #copies: readonly Copies[];
  readonly #images: readonly WebGLTexture[];
  readonly #clouds: Clouds | undefined;
  readonly #instances: WebGLBuffer;
  readonly #programs = new Map<string, Program>();
  readonly #programsOfParts = new Map<Part, Program>();
  readonly #parts = new Map<Part, ReturnType<typeof uploadPart>>();
  readonly #drafts = new Map<Part, Map<number, Part>>();
  readonly #samplers = new Map<PageTexture, WebGLSampler>();

  constructor(gl: WebGL2RenderingContext, scene: PageScene, images: readonly ImageBitmap[]) {
    this.#gl = gl, this.#scene = scene, this.#instances = gl.createBuffer();
    this.#copies = scene.batches.map((batch) => new Copies(batch));
    this.#clouds = scene.volumes && new Clouds(gl, scene.volumes);
    this.#images = images.map((image) => uploadImage(gl, image));
  }

  /**
   * Draws about `most` elements, and returns all that is in view. `antipode` is the view of the light
   * that goes the long way round.
   */
  draw(frame: Frame, most: number, antipode?: Frame): Instances[] {
    const gl = this.#gl;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.enable(gl.DEPTH_TEST), gl.depthFunc(gl.LEQUAL);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    gl.clearColor(...this.#scene.background, 1), gl.clear(gl.COLOR_BUFFER_BIT);
    if (antipode) this.#drawPass(antipode, most, Math.PI);
    return this.#drawPass(frame, most, 0);
  }

  #draftOf(part: Part, most: number): Part {
    return remembered(
      remembered(this.#drafts, part, () => new Map()),
      most,
      () => coarsened(part, most),
    );
  }

  #drawPass(frame: Frame, most: number, fogOffset: number): Instances[] {
    const gl = this.#gl, { looks, batches } = this.#scene, uniforms = new Map<Look, Uniforms>();
    const blends = (part: Part) => !!looks[part.look].transparent;
    const shown = this.#copies.flatMap((copies, i) =>
      copies.place(frame, batches[i].parts.some(blends), most)
    );
    const total = shown.reduce(
      (sum, { parts, copies }) =>
        parts.reduce((sum, part) => sum + copies.length * elementsIn(part), sum),
      0,
    );
    const drawAll = (instances: Instances, parts: readonly Part[]): void => {
      if (parts.length === 0) return;
      gl.bindBuffer(gl.ARRAY_BUFFER, this.#instances);
      gl.bufferData(gl.ARRAY_BUFFER, instances.values, gl.STREAM_DRAW);
      for (const part of parts) {
        const kept = keptOf(part, most / total),
          isDraft = kept < elementsIn(part),
          look = looks[part.look];
        // Edges would not lie on faces that are made rougher.
        if (isDraft && part.isEdge && instances.parts[0].indices.width === 3) continue;
        const own = remembered(uniforms, look, () => uniformsOf(look, frame, fogOffset));
        this.#drawPart(isDraft ? this.#draftOf(part, kept) : part, instances, frame, {
          ...own,
          isDraft: [+isDraft],
        });
      }
    };
    gl.depthMask(true), gl.disable(gl.BLEND), gl.clear(gl.DEPTH_BUFFER_BIT);
    for (const instances of shown) {
      drawAll(
        instances,
        instances.parts.filter((part) => !blends(part)),
      );
    }
    gl.depthMask(false), gl.enable(gl.BLEND);
    this.#clouds?.draw(frame, most < Infinity);
    const depthOf = ({ values }: Instances) => depthsOf(values.subarray(12, 16), frame)[0];
    for (
      const instances of shown.filter(({ parts }) => parts.some(blends)).sort((a, b) =>
        depthOf(b) - depthOf(a)
      )
    ) {
      drawAll(instances, instances.parts.filter(blends));
    }
    return shown;
  }

  #programOf(part: Part, { route }: Instances, { curvature }: Frame): Program {
    return remembered(this.#programsOfParts, part, () => {
      const switches = {
        ...switchesOf(this.#scene.looks[part.look], this.#scene),
        ...{ K: `(${curvature}.)`, CORNERS: part.indices.width, CONFORMAL: !!route.after },
      };
      const compile = () => new Program(this.#gl, VERTEX, LIGHTING + PHYSICAL + FRAGMENT, switches);
      return remembered(this.#programs, JSON.stringify(switches), compile);
    });
  }

  #drawPart(part: Part, instances: Instances, frame: Frame, uniforms: Uniforms): void {
    const gl = this.#gl, { route, copies, parts } = instances, corners = part.indices.width;
    const { maps = [], backcull, transparent, physical } = this.#scene.looks[part.look];
    const density = gl.drawingBufferWidth / frame.width, width = density * (part.strokeWidth ?? 0);
    this.#programOf(part, instances, frame).use({
      ...uniforms,
      projection: route.projection,
      after: route.after ?? IDENTITY,
      halfView: [gl.drawingBufferWidth / 2, gl.drawingBufferHeight / 2],
      strokeWidth: [Math.max(width, 1)],
      pull: [0.5 + width / 2 * (part.isEdge ? EDGE_SLOPE : FREE_SLOPE)],
      longestEdge: [instances.step],
      hasPlanes: [+(part.normals?.width === 4)],
    });
    for (const [unit, texture] of maps.entries()) {
      if (!texture) continue;
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, this.#images[texture.image]);
      gl.bindSampler(unit, remembered(this.#samplers, texture, () => createSampler(gl, texture)));
    }
    const { array, count } = remembered(
      this.#parts,
      part,
      () => uploadPart(gl, part, this.#instances),
    );
    gl.bindVertexArray(array), gl.vertexAttrib4fv(COLOR, part.color as number[]);
    if (transparent && corners === 3) {
      const depths = depthsOf(eyePoints(part, instances, copies.length - 1, frame), frame);
      gl.bufferSubData(gl.ELEMENT_ARRAY_BUFFER, 0, backToFront(part.indices.values, depths));
    }
    // A face steps back by its own slope, under the width of its edges.
    const edges = corners === 3 ? parts.find(({ isEdge }) => isEdge) : undefined;
    gl.enable(gl.POLYGON_OFFSET_FILL), gl.polygonOffset(density * (edges?.strokeWidth ?? 0) / 2, 0);
    // The shader knows the backs of physical faces, which stay so in a mirror.
    gl[backcull && !physical && corners === 3 ? "enable" : "disable"](gl.CULL_FACE);
    gl.drawElementsInstanced(
      corners === 1 ? gl.POINTS : gl.TRIANGLES,
      count,
      gl.UNSIGNED_INT,
      0,
      copies.length,
    );
  }
}
