/** Geometry to pictures. */

import { warn, warningOnce } from "../core/warnings.ts";
import type { Geom } from "../geometry/model/geom.ts";
import type { Image } from "../image/image.ts";
import type { Size } from "../image/resize.ts";
import { colorBarWidth, withColorBar } from "./post/color_bar.ts";
import { colorByField, type ColoredGeom, type ValueRange } from "./setup/color_by.ts";
import { Compositor, sizeOf } from "./post/compositor.ts";
import { CurvedStager, type Scene } from "./curved/staging.ts";
import { defaultField } from "./setup/default_field.ts";
import {
  type CheckedOptions,
  checkOptions,
  type RenderOptions,
  warnOfIdleOptions,
} from "./setup/options.ts";
import type { Picture } from "./picture.ts";
import { Latest, Stager } from "./setup/staging.ts";

export type { Picture, RenderOptions };

/**
 * Draws one picture after another. It keeps its buffers, and for as long as a geometry lives, its
 * triangles, normals and framing.
 *
 * @example The distance to what is in the middle of the picture
 * ```ts
 * import { ok } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const { depth } = new Renderer().draw(ball, { camera: {}, size: [9, 9], depth: true });
 * ok(Math.abs(depth![4 * 9 + 4] - 2) < 0.05);
 * ```
 */
export class Renderer {
  readonly #compositor = new Compositor();
  readonly #stager = new Stager();
  readonly #spaces = new CurvedStager(this.#stager);
  readonly #colorings = new Latest<ColoredGeom>();

  /**
   * The image that {@linkcode render} gives, with its camera and, if asked for, depth and picks.
   *
   * @throws {OoglError} For a bad option, a singular camera, or a size or geometry past a limit.
   */
  draw(geom: Geom, options: RenderOptions = {}): Picture {
    const asked = checkOptions(warningOnce(options)), size = sizeOf(asked);
    const field = asked.field ?? (asked.color ? undefined : defaultField(geom, asked));
    const checked = { ...asked, field };
    const setting = this.#spaces.settingOf(geom, checked);
    warnOfIdleOptions(checked, setting);
    geom = this.#spaces.enumerated(geom, checked);
    if (!setting) geom = this.#stager.finite(geom, checked);
    const colored = this.#colored(geom, checked);
    const subject = colored?.geom ?? geom, shown = checked.arrange?.(subject) ?? subject;
    const staged = { ...checked, subject };
    const stageFor = (pane: Size): Scene =>
      setting
        ? this.#spaces.stage(shown, pane, setting, staged)
        : { ...this.#stager.stage(shown, pane, staged), geom: shown };
    if (!colored || !checked.colorBar) return this.#compositor.draw(stageFor, size, 0, staged);
    const bar = { colormap: checked.colormap, range: colored.range, label: colored.label };
    const width = colorBarWidth(size, bar), margin = checked.camera ? 0 : width;
    if (width === 0) warn(checked, "no-color-bar", "left out the colour bar, which has no room");
    const picture = this.#compositor.draw(stageFor, size, margin, staged);
    return { ...picture, image: withColorBar(picture.image, bar) };
  }

  /** `geom` coloured by the option `field`, if there is one. */
  #colored(geom: Geom, options: CheckedOptions): ColoredGeom | undefined {
    const { field, colormap, dice, limits, onWarning } = options;
    if (field === undefined) return undefined;
    const range = options.range as ValueRange | undefined;
    const inputs = { field, colormap, range, dice, limits };
    return this.#colorings.get(geom, inputs, () => colorByField(geom, { ...inputs, onWarning }));
  }
}

/**
 * A picture of `geom`, which a notebook shows. Without the option `camera` it is framed and lit to
 * suit the geometry; with one it is Geomview's.
 *
 * @throws {OoglError} For a bad option, a singular camera, or a size or geometry past a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const image = render(ball, { size: [160, 120], direction: "+x", edges: true, color: "gold" });
 * strictEqual(image.width, 160);
 * ```
 */
export function render(geom: Geom, options: RenderOptions = {}): Image {
  return new Renderer().draw(geom, options).image;
}
