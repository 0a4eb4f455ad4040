/** Actions that move a camera, by the isometries of its space, or change its lens. */

import { type Camera, focusOf } from "../../geometry/model/camera.ts";
import { type Matrix, multiply, type Vec3 } from "../../geometry/math/matrix.ts";
import { compose, rotation, translation } from "../../geometry/transform/motions.ts";
import { orthonormalize } from "../../geometry/spaces/space.ts";
import { halfField, viewOf, withLens } from "../../render/setup/view.ts";
import { fitCamera, type FitOptions, SIDES } from "../fit.ts";
import { placementOf, requireIds, withPlacement } from "../ids.ts";
import { look, resetCamera, withHalfField } from "../aim.ts";
import { addCamera } from "../models.ts";
import { spaceOf } from "../motion.ts";
import { cameraOf, findObject, type Scene, withCamera, withOptions } from "../scene.ts";
import {
  type Action,
  type ActionTable,
  chosen,
  colorIn,
  forCameras,
  forObjects,
  numbersIn,
  positiveIn,
  switched,
} from "./action.ts";

const PROJECTIONS = ["orthographic", "perspective"] as const;
/** The tangent of half the widest view that zooming out gives: some 170 degrees. */
const WIDEST = 12;

/** The scene with a camera moved by `step`, which is in the camera's own coordinates. */
function moveCamera(scene: Scene, id: string, step: Matrix): Scene {
  const moved = multiply(step, placementOf(scene, id));
  return withPlacement(scene, id, orthonormalize(moved, { space: spaceOf(scene, id) }));
}

/** The distance to the focus. In a curved space, whose unit is its radius, steps are kept to that. */
function reachOf(scene: Scene, id: string): number {
  const focus = focusOf(cameraOf(scene, id).camera);
  return spaceOf(scene, id) === "euclidean" ? focus : Math.min(focus, 1);
}

/** Half the shorter side of what a camera sees, at the distance of {@linkcode reachOf}. */
export function halfViewOf(scene: Scene, id: string): number {
  const { camera } = cameraOf(scene, id);
  return halfField(camera) * (camera.perspective === false ? 1 : reachOf(scene, id));
}

/** The vertical in the coordinates of `frame`: an axis to which it is level, or else its own y. */
function verticalOf({ options }: Scene, frame: Matrix): Vec3 {
  const axes: Vec3[] = options["render.up"] ? [options["render.up"]] : [[0, 1, 0], [0, 0, 1]];
  const level = axes.map(([x, y, z]): Vec3 => {
    const along = (row: number) => x * frame[row] + y * frame[row + 1] + z * frame[row + 2];
    const sign = along(4) < -1e-9 ? -1 : 1;
    return [sign * along(0), sign * along(4), sign * along(8)];
  }).filter((v) => Math.abs(v[0]) < 1e-6 * Math.hypot(...v));
  return level.sort((a, b) => b[1] - a[1])[0] ?? [0, 1, 0];
}

/** Turns a camera about the point that is `ahead` of it: about the vertical, and its own x axis. */
function orbit(scene: Scene, id: string, ahead: number, yaw: number, pitch: number): Scene {
  const space = spaceOf(scene, id), toPivot = translation([0, 0, -ahead], { space });
  const vertical = verticalOf(scene, multiply(toPivot, placementOf(scene, id)));
  const turns = [rotation("x", pitch), rotation(vertical, yaw)];
  return moveCamera(scene, id, compose(translation([0, 0, ahead], { space }), ...turns, toPivot));
}

function slide(scene: Scene, id: string, vector: Vec3): Scene {
  return moveCamera(scene, id, translation(vector, { space: spaceOf(scene, id) }));
}

/** @throws {OoglError} If nothing could be drawn through the changed camera. */
function withOptics(scene: Scene, id: string, change: (camera: Camera) => Camera): Scene {
  const camera = change(cameraOf(scene, id).camera);
  viewOf(camera, 1, 1);
  return withCamera(scene, id, { camera });
}

function fitting(label: string, help: string, side?: FitOptions["side"]): Action {
  const run: Action["run"] = (scene, input) => {
    const named = requireIds(scene, input.target ?? "focus").filter((id) => findObject(scene, id));
    const objects = named.length > 0 ? named : undefined;
    const options = { side, objects, keepDirection: true };
    return forCameras((now, id) => fitCamera(now, id, options))(scene, input);
  };
  return { label, help, run };
}

/** Sets a number of the lens, and unsets the option that would be drawn in its place. */
function lensNumber(key: "fov" | "near" | "far" | "focus", label: string, help: string): Action {
  return {
    label,
    help: `${help}, or without a number reset it`,
    argument: "[NUMBER]",
    run: forCameras((scene, id, text) => {
      const given = key === "focus" ? positiveIn(text, 1) : numbersIn(text, 1)[0];
      const value = text === undefined ? cameraOf(restoreCamera(scene, id), id).camera[key] : given;
      const free = key === "focus" ? scene : withOptions(scene, { [`render.${key}`]: undefined });
      const replaced = key === "fov" && { halfYField: undefined };
      return withOptics(free, id, (camera) => ({ ...camera, ...replaced, [key]: value }));
    }),
  };
}

/** The scene with a camera as it starts: fitted in our own look, else where Geomview has it. */
export function restoreCamera(scene: Scene, id: string): Scene {
  return scene.look === "own" ? fitCamera(scene, id) : resetCamera(scene, id);
}

/** The actions `camera.*`. */
export const CAMERA_ACTIONS: ActionTable = {
  "camera.fit": fitting(
    "fit",
    "Frame all that is shown, or the target given, from the same direction",
  ),
  ...Object.fromEntries(
    SIDES.map((
      side,
    ) => [`camera.${side}`, fitting(`${side} view`, `Frame it from the ${side}`, side)]),
  ),
  "camera.reset": {
    label: "reset",
    help: "Go back to the first view, in perspective",
    run: forCameras((scene, id) => {
      const { camera } = cameraOf(scene, id);
      return restoreCamera(withCamera(scene, id, { camera: { ...camera, perspective: true } }), id);
    }),
  },
  "camera.look": {
    label: "look at target",
    help: "Turn to the target, and move until it fills the view",
    run: forObjects((scene, id) => look(scene, id, scene.focus)),
  },
  "camera.orbit": {
    label: "orbit",
    help: "Go round the focus, by degrees",
    argument: "RIGHT [UP]",
    run: forCameras((scene, id, text) => {
      const [right, up] = numbersIn(text, 0, 0);
      return orbit(scene, id, focusOf(cameraOf(scene, id).camera), right, -up);
    }),
  },
  "camera.turn": {
    label: "turn",
    help: "Turn on the spot, by degrees",
    argument: "RIGHT [UP]",
    run: forCameras((scene, id, text) => {
      const [right, up] = numbersIn(text, 0, 0);
      return orbit(scene, id, 0, -right, up);
    }),
  },
  "camera.roll": {
    label: "roll",
    help: "Turn the picture clockwise",
    argument: "DEGREES",
    run: forCameras((scene, id, text) =>
      moveCamera(scene, id, rotation("z", numbersIn(text, 0)[0]))
    ),
  },
  "camera.pan": {
    label: "pan",
    help: "Move sideways, by shares of the view's shorter side",
    argument: "RIGHT [UP]",
    run: forCameras((scene, id, text) => {
      const [right, up] = numbersIn(text, 0, 0), side = 2 * halfViewOf(scene, id);
      return slide(scene, id, [right * side, up * side, 0]);
    }),
  },
  "camera.fly": {
    label: "fly",
    help: "Move ahead, by a share of the distance to the focus",
    argument: "SHARE",
    run: forCameras((scene, id, text) =>
      slide(scene, id, [0, 0, -numbersIn(text, 0)[0] * reachOf(scene, id)])
    ),
  },
  "camera.zoom": {
    label: "zoom",
    help: "Magnify, by narrowing the view",
    argument: "FACTOR",
    run: forCameras((scene, id, text) =>
      withOptics(scene, id, (camera) => {
        const now = halfField(camera), most = camera.perspective === false ? Infinity : WIDEST;
        return withHalfField(camera, Math.min(now / positiveIn(text, 1), Math.max(most, now)));
      })
    ),
  },
  "camera.projection": {
    label: "projection",
    help: "Switch between orthographic (0) and perspective (1)",
    argument: "[KIND]",
    run: forCameras((scene, id, text) =>
      withOptics(withOptions(scene, { "render.projection": undefined }), id, (camera) => {
        const now = scene.options["render.projection"] ??
          PROJECTIONS[+(camera.perspective ?? true)];
        return withLens(camera, { projection: chosen(text, PROJECTIONS, now), zoom: 1 });
      })
    ),
  },
  "camera.fov": lensNumber("fov", "field of view", "Set the field of view"),
  "camera.near": lensNumber("near", "near clip", "Set the near clipping distance"),
  "camera.far": lensNumber("far", "far clip", "Set the far clipping distance"),
  "camera.focus": lensNumber("focus", "focal length", "Set the distance to the focus"),
  "camera.background": {
    label: "background",
    help: "Set the background, or without a colour reset it",
    argument: "[COLOR]",
    run: forCameras((scene, id, text) =>
      withOptics(withOptions(scene, { "render.background": undefined }), id, (camera) => (
        { ...camera, background: text === undefined ? undefined : colorIn(text) }
      ))
    ),
  },
  "camera.others": {
    label: "draw cameras",
    help: "Switch the drawing of the other cameras",
    argument: "[0|1]",
    run: forCameras((scene, id, text) =>
      withCamera(scene, id, ({ drawCameras }) => ({ drawCameras: switched(text, drawCameras) }))
    ),
  },
  "camera.add": {
    label: "add camera",
    help: "Add a copy of the camera",
    run: forCameras((scene, id) => addCamera(scene, cameraOf(scene, id)).scene),
  },
};
