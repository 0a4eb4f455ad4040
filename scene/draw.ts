/** Pictures of a scene. */

import type { WarningOptions } from "../core/warnings.ts";
import type { Geom, GeomList } from "../geometry/model/geom.ts";
import type { RenderOptions } from "../render/setup/options.ts";
import type { Picture } from "../render/post/compositor.ts";
import type { Renderer } from "../render/render.ts";
import { remembered } from "../geometry/model/remembered.ts";
import { arrangeShapes, type Boxes, idOfLeaf, renderOptionsFor, shownShapes } from "./hierarchy.ts";
import { cameraOf, type Scene, type SceneCamera, windowSize } from "./scene.ts";

/** Options of {@linkcode drawScene}. */
export interface DrawOptions extends WarningOptions {
  /** Width and height; if absent, those of the camera's window. */
  readonly size?: readonly number[];
  /** Samples a pixel; if absent, the scene's option, or else 1 in Geomview's look. */
  readonly samples?: number;
  /** Whether to give the object and the face under each pixel. */
  readonly picks?: boolean;
  /** Whether to give each pixel's depth. */
  readonly depth?: boolean;
  /** Whether the image's bytes may be overwritten by the renderer's next picture, to save memory. */
  readonly transient?: boolean;
}

const STEREO = { horizontal: "side-by-side", vertical: "stacked", colored: "red-cyan" } as const;

/** The last value made, which is made anew when one of its inputs is another object. */
class Memo<T> {
  #known?: { inputs: readonly unknown[]; value: T };

  get(inputs: readonly unknown[], make: () => T): T {
    const old = this.#known?.inputs;
    if (old?.length !== inputs.length || inputs.some((input, index) => input !== old[index])) {
      this.#known = { inputs, value: make() };
    }
    return this.#known!.value;
  }
}

/** A renderer knows geometry by its identity, so what is unchanged must stay the same object. */
class SceneCache {
  readonly shapes = new Memo<GeomList>();
  readonly arranged = new Memo<Geom>();
  readonly boxes: Boxes = new WeakMap();
}

const SCENE_CACHES = new WeakMap<Renderer, SceneCache>();

/** All that `arrangeShapes` reads, apart from the shapes. */
function arrangementInputs(scene: Scene, camera: SceneCamera): unknown[] {
  const { look, world, objects, baseAppearance, overrideAppearance, overriding } = scene;
  const { cluster, axes, axisColors, drawCameras, content } = camera;
  return [
    ...[look, world, objects, baseAppearance, overrideAppearance, overriding],
    ...[scene.dimension, scene.clusters, cluster, axes, axisColors, content && camera.id],
    ...drawCameras ? [camera.id, scene.cameras] : [],
  ];
}

function optionsFor(scene: Scene, view: SceneCamera, asked: DrawOptions): RenderOptions {
  const set = renderOptionsFor(scene, view), { stereo, stereoGap } = view;
  return {
    ...set,
    ...asked,
    ...stereo !== "no" && { stereo: STEREO[stereo], stereoGap },
    size: asked.size ?? windowSize(view),
    samples: asked.samples ?? set.samples ?? (scene.look === "geomview" ? 1 : undefined),
    look: scene.look,
    camera: view.camera,
    linesCloser: view.linesCloser ?? set.linesCloser,
    // These say where to put a camera, and the scene has done that.
    direction: undefined,
    up: undefined,
    turn: undefined,
  };
}

/**
 * What a camera of the scene sees. With one renderer for all frames, moving an object or a camera
 * computes no triangles, normals or bounds again.
 *
 * @throws {OoglError} For an unknown or singular camera, or a size or geometry past a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { Renderer } from "../render/render.ts";
 * import { createScene } from "./scene.ts";
 * const { image } = drawScene(createScene(), "c0", new Renderer(), { size: [40, 30] });
 * strictEqual(image.width, 40);
 * ```
 */
export function drawScene(
  scene: Scene,
  cameraId: string,
  renderer: Renderer,
  options: DrawOptions = {},
): Picture {
  const cache = remembered(SCENE_CACHES, renderer, () => new SceneCache());
  return renderer.draw(...sceneToRender(scene, cameraId, options, cache));
}

/** The geometry and the options from which the picture of a scene's camera is made. */
export function sceneToRender(
  scene: Scene,
  cameraId: string,
  options: DrawOptions,
  cache: SceneCache = new SceneCache(),
): [Geom, RenderOptions] {
  const camera = cameraOf(scene, cameraId), items = shownShapes(scene, camera);
  const shapes = cache.shapes.get(items, () => ({ kind: "list", items }));
  const arrange = (prepared: Geom) =>
    cache.arranged.get(
      [prepared, ...arrangementInputs(scene, camera)],
      () => arrangeShapes(scene, camera, (prepared as GeomList).items, cache.boxes),
    );
  return [shapes, { ...optionsFor(scene, camera, options), arrange }];
}

/** The id of what is seen at a pixel, counted from the bottom left, of a picture with `picks`. */
export function idAt({ image, picks }: Picture, x: number, y: number): string | undefined {
  if (!(x >= 0 && x < image.width)) return undefined;
  const leaf = picks?.leaves[picks.leaf[Math.floor(y) * image.width + Math.floor(x)]];
  return leaf && idOfLeaf(leaf);
}
