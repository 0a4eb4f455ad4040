/// <reference lib="dom" />
/** A canvas with its labels, and the frames drawn on it. It lasts as long as its WebGL context. */

import type { PageScene } from "../render/page/types.ts";
import { decodeImage } from "./buffers.ts";
import type { Instances } from "./copies.ts";
import { element } from "./dom.ts";
import type { Quality } from "./draft.ts";
import { type Frame, frameOf } from "./frame.ts";
import { Labels } from "./labels.ts";
import type { Pose } from "./navigation.ts";
import { Painter } from "./painter.ts";

/** Past this many pixels, a frame is drawn no larger than it is shown. */
const MOST_PIXELS = 16e6;

export interface Drawn {
  readonly frame: Frame;
  readonly shown: readonly Instances[];
  /** Whether the labels need another frame. */
  readonly isStale: boolean;
}

export interface Screen {
  draw(pose: Pose, quality: Quality): Drawn;
  /** Shows or hides the labels, and returns whether none still waits. */
  settle(): boolean;
  isLost(): boolean;
}

function antipodeOf(pose: Pose): Pose {
  return { ...pose, space: pose.space.map((x) => -x), tiles: pose.tiles.map((x) => -x) };
}

/** Fills `parent`. `onLost` is called when the browser takes the context away. */
export async function openScreen(
  parent: HTMLElement,
  scene: PageScene,
  onLost: () => void,
): Promise<Screen> {
  parent.replaceChildren();
  const canvas = element(parent, "canvas");
  // Other screens are smoothed by drawing twice as large, which a draft can leave off.
  const isSharp = devicePixelRatio >= 1.5;
  const gl = canvas.getContext("webgl2", { alpha: false, antialias: isSharp });
  if (!gl) throw new Error("this browser has no WebGL 2");
  canvas.addEventListener("webglcontextlost", onLost);
  const images = await Promise.all(scene.images.map(({ values }) => decodeImage(gl, values)));
  const painter = new Painter(gl, scene, images), labels = new Labels(gl, scene.labels, parent);
  for (const image of images) image.close();
  return {
    draw(pose, quality): Drawn {
      const width = parent.clientWidth || 1, height = parent.clientHeight || 1;
      const fine = isSharp ? 2 : 2 * devicePixelRatio;
      const isLarge = fine * fine * width * height > MOST_PIXELS;
      const density = Math.min(quality.density, fine, isLarge ? devicePixelRatio : Infinity);
      const across = Math.ceil(width * density), down = Math.ceil(height * density);
      if (canvas.width !== across || canvas.height !== down) {
        canvas.width = across, canvas.height = down;
      }
      const frame = frameOf(scene, pose, width, height);
      const antipode = scene.longWay ? frameOf(scene, antipodeOf(pose), width, height) : undefined;
      const shown = painter.draw(frame, quality.elements, antipode);
      return { frame, shown, isStale: !labels.place(frame) };
    },
    settle: () => labels.settle(),
    isLost: () => gl.isContextLost(),
  };
}
