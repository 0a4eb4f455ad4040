/** Drawing with the cameras and lights that a file holds. */

import { OoglError, quoted } from "../core/error.ts";
import { FORMATS } from "../formats/table.ts";
import type { Light } from "../geometry/model/appearance.ts";
import type { Camera } from "../geometry/model/camera.ts";
import type { Geom } from "../geometry/model/geom.ts";
import type { RenderOptions } from "../render/setup/options.ts";

/** Options of {@linkcode sceneView}. */
export interface SceneViewOptions extends RenderOptions {
  /** The name of one of the file's cameras, or its number from 1; `null` to frame the model. */
  readonly sceneCamera?: string | number | null;
}

/** A scene's lights count on light that bounces. Without it, what they miss would be black. */
const FILL: Light = { color: [0.3, 0.3, 0.3], position: [0, 0, 1, 0], location: "camera" };
const EXPOSURE = 0.65, WHITE = [1, 1, 1] as const;
const LONGER_SIDE = 800;

/** The cameras of each input in turn. */
function camerasOf(geom: Geom): readonly Camera[] {
  if (geom.kind !== "list") return [];
  return geom.cameras ?? geom.items.flatMap((item) => item.kind === "list" && item.cameras || []);
}

function chosen(cameras: readonly Camera[], choice: string): Camera {
  const camera = cameras.find(({ name }) => name === choice) ??
    (/^\d+$/.test(choice) ? cameras[Number(choice) - 1] : undefined);
  if (camera) return camera;
  const known = cameras.slice(0, 20).map(({ name }, i) =>
    `${i + 1}${name ? ` ${quoted(name)}` : ""}`
  );
  throw new OoglError(`no camera ${quoted(choice)}; the input has ${known.join(", ") || "none"}`);
}

function sizeFor({ aspect = 4 / 3 }: Camera): [number, number] {
  const side = (share: number): number => Math.max(1, Math.round(LONGER_SIDE * Math.min(share, 1)));
  return [side(aspect), side(1 / aspect)];
}

function exposed(geom: Geom): Geom {
  const { appearance } = geom, lighting = appearance?.lighting;
  if (!lighting?.lights) return geom;
  // About half of the lights reach any one face, which must not burn out against white.
  const total = lighting.lights.reduce((sum, { color = WHITE }) => sum + Math.max(...color), 0);
  const exposure = EXPOSURE / Math.max(1, total / 2);
  const dimmed = lighting.lights.map(({ color: [r, g, b] = WHITE, ...light }): Light => ({
    ...light,
    color: [exposure * r, exposure * g, exposure * b],
  }));
  const lights = [...dimmed, FILL];
  return { ...geom, appearance: { ...appearance, lighting: { ...lighting, lights } } };
}

/**
 * The arguments with which `render` draws a file as the command does: with its own lights exposed to
 * suit, and through its first camera unless the options ask for a view. With the option `camera`,
 * nothing changes.
 *
 * @throws {OoglError} If there is no such `sceneCamera`.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { render } from "../render/render.ts";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const image = render(...sceneView({ kind: "list", items: [ball], cameras: [{ aspect: 4 }] }));
 * strictEqual(image.width / image.height, 4);
 * ```
 */
export function sceneView(geom: Geom, given: SceneViewOptions = {}): [Geom, RenderOptions] {
  const { sceneCamera, ...options } = given, { direction, up, projection, turn, format } = options;
  if (options.camera) return [geom, options];
  const isScene = FORMATS.some(({ name, scenes }) => scenes && name === (format ?? name));
  const lit = isScene ? exposed(geom) : geom, cameras = camerasOf(geom);
  const isFramed = [direction, up, projection, turn].some((set) => set !== undefined);
  const choice = sceneCamera === undefined && !isFramed && cameras.length > 0
    ? cameras[0]
    : sceneCamera;
  if (choice === undefined || choice === null) return [lit, options];
  const camera = typeof choice === "object" ? choice : chosen(cameras, `${choice}`);
  return [lit, { ...options, camera, look: "own", size: options.size ?? sizeFor(camera) }];
}
