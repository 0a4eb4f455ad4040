/** The viewer's states as frames, with no picture drawn twice. */

import { OoglError } from "../../core/error.ts";
import { warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { createImage, type Image } from "../../image/image.ts";
import { Renderer } from "../../render/render.ts";
import { drawScene, idAt } from "../../scene/draw.ts";
import type { Scene } from "../../scene/scene.ts";
import type { Protocol, WindowSize } from "../io/window.ts";
import { captionOf } from "./caption.ts";
import { pictureSize, Screen } from "./screen.ts";
import type { ViewState } from "./state.ts";

/** The pixels along the longer side of a saved picture. */
const SAVED_SIDE = 1600;
/** In pixels as coarse as a terminal's, more are not seen. */
const SAMPLES = 4;
/** A scene that takes longer could not move at 30 frames a second. */
const SLOW_MILLISECONDS = 25;
/** The pixels across a cell of a real picture, at rest and while it moves. */
const FINE = 8, ROUGH = 3;
/** The most pixels along a side of such a picture at rest. */
const LONGEST_SIDE = 2048;

export class Painter {
  readonly screen: Screen;
  readonly #renderer = new Renderer();
  readonly #warnings: WarningOptions;
  #scene?: Scene;
  #image?: Image;
  #cells?: WindowSize;
  #isRough = false;
  #isSlow = false;

  constructor(warnings: WarningOptions = {}, protocol: Protocol = "blocks") {
    this.screen = new Screen(protocol);
    this.#warnings = warningOnce(warnings);
  }

  /** Whether the last picture was of this scene. */
  shows(scene: Scene): boolean {
    return scene === this.#scene;
  }

  #sizeFor(cells: WindowSize, isRough: boolean): number[] {
    const size = pictureSize(cells);
    if (this.screen.protocol === "blocks") return size;
    const most = Math.max(1, Math.floor(LONGEST_SIDE / Math.max(...size)));
    return size.map((side) => side * Math.min(isRough ? ROUGH : FINE, most));
  }

  /**
   * Draws the scene if it has changed; a slow one that `isMoving`, without anti-aliasing. One that
   * cannot be drawn leaves a blank, and gives the reason.
   */
  draw({ scene, cells }: ViewState, isMoving = false): OoglError | undefined {
    // A real picture takes longer to pack and send than to draw.
    const isRough = isMoving && (this.#isSlow || this.screen.protocol !== "blocks");
    const start = performance.now();
    const samples = isRough ? 1 : scene.options["render.samples"] ?? SAMPLES;
    const [width, height] = this.#sizeFor(cells, isRough);
    const fits = cells.columns === this.#cells?.columns && cells.rows === this.#cells.rows;
    if (this.shows(scene) && fits && (isRough || !this.#isRough)) return;
    [this.#scene, this.#cells, this.#isRough] = [scene, cells, isRough];
    try {
      const options = { ...this.#warnings, size: [width, height], samples };
      this.#image = drawScene(scene, scene.focus, this.#renderer, options).image;
      if (!isRough) this.#isSlow = performance.now() - start > SLOW_MILLISECONDS;
    } catch (error) {
      if (!(error instanceof OoglError)) throw error;
      this.#image = createImage({ width, height, channels: 4 });
      return error;
    }
  }

  /** What to send so that the terminal shows the last picture under the text of `state`. */
  frame(state: ViewState): Uint8Array {
    return this.screen.frame(this.#image!, captionOf(state), state.cells);
  }

  /** The id of what is in the cell whose upper pixel is (x, y). */
  pick({ scene, cells }: ViewState, x: number, y: number): string | undefined {
    const options = { size: pictureSize(cells), picks: true };
    const picture = drawScene(scene, scene.focus, this.#renderer, options);
    const id = idAt(picture, x, y) ?? idAt(picture, x, y - 1);
    return scene.objects.find((object) => object.id === id && object.pickable)?.id;
  }

  /** What the window shows, at the size of the option `render.size` or else in finer pixels. */
  portrait({ scene, cells }: ViewState): Image {
    const shown = pictureSize(cells), scale = SAVED_SIDE / Math.max(...shown);
    const size = scene.options["render.size"] ?? shown.map((side) => Math.ceil(side * scale));
    return drawScene(scene, scene.focus, this.#renderer, { size }).image;
  }
}
