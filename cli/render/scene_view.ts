/** Drawing with the cameras and lights that a file holds. */

import { OoglError, quoted } from "../../core/error.ts";
import { FORMATS } from "../../formats/table.ts";
import type { Light } from "../../geometry/model/appearance.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { RenderOptions } from "../../render/setup/options.ts";
import type { Flag } from "../args/command.ts";
import type { TurntableFlags } from "./turntable.ts";

export interface SceneViewFlags {
  readonly sceneCamera?: string;
}

export const SCENE_CAMERA_FLAG: Flag = {
  spec: "--scene-camera <name>",
  help: "Look through the input's camera of this name, or number from 1 (default: its first)",
  conflicts: ["camera", "geometryOnly"],
};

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
 * What to draw, and how. The file's first camera is used unless a view is asked for, and the look
 * stays our own. With the option `camera`, nothing changes.
 */
export function sceneView(
  geom: Geom,
  options: RenderOptions,
  { sceneCamera, turntable, views }: SceneViewFlags & TurntableFlags,
): [Geom, RenderOptions] {
  if (options.camera) return [geom, options];
  const isScene = FORMATS.some(({ name, scenes }) => scenes && name === options.format);
  const lit = isScene ? exposed(geom) : geom, cameras = camerasOf(geom);
  const { direction, up, projection, turn } = options;
  const isFramed = [direction, up, projection, turn, turntable, views].some((set) =>
    set !== undefined
  );
  if (sceneCamera === undefined && (isFramed || cameras.length === 0)) {
    return [lit, options];
  }
  const camera = sceneCamera === undefined ? cameras[0] : chosen(cameras, sceneCamera);
  return [lit, { ...options, camera, look: "own", size: options.size ?? sizeFor(camera) }];
}
