/** GCL's pictures. */

import { OoglError } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import type { Geom } from "../../../geometry/model/geom.ts";
import { compose, inverse } from "../../../geometry/transform/motions.ts";
import { viewOf } from "../../../render/setup/view.ts";
import { toUniverse } from "../../ids.ts";
import { addModel } from "../../models.ts";
import { type Scene, type SceneCamera, windowSize, withCamera } from "../../scene.ts";
import { type Command, command } from "../command.ts";
import { expandName } from "../files.ts";
import { slice, type State } from "../state.ts";
import { resolveCamera } from "../targets.ts";

/** What stands for a camera in the pictures of others, and whether it is in clipping coordinates. */
export const PROP = slice<{ geom: Geom; projective: boolean } | undefined>(
  "camera-prop",
  undefined,
);

/** The scene for a picture by `viewer`, with a copy of the prop at each other camera. */
function withProps(state: State, viewer: SceneCamera): Scene {
  const prop = PROP.get(state), { scene } = state;
  if (!prop || !viewer.drawCameras) return scene;
  return scene.cameras.filter((other) => other !== viewer).reduce((now, other) => {
    const { projection } = viewOf(other.camera, ...windowSize(other));
    const lens = prop.projective ? [inverse(projection)] : [];
    const placement = compose(...lens, toUniverse(scene, other.id));
    return addModel(now, prop.geom, { alien: true, placement }).scene;
  }, withCamera(scene, viewer.id, { drawCameras: false }));
}

/** A width alone keeps the window's shape. 0 stands for a length that is not given. */
function pictureSize(view: SceneCamera, width = 0, height = 0): [number, number] {
  if (width < 0 || height < 0) throw new OoglError(`a picture cannot be ${width} by ${height}`);
  const [across, up] = windowSize(view), factor = width / across || height / up || 1;
  const fitted = (length: number): number => Math.max(Math.round(length * factor), 1);
  return [width || fitted(across), height || fitted(up)];
}

/** `snapshot`, and what only snapshots show. */
export const SNAPSHOT_COMMANDS: readonly Command[] = [
  command({
    name: "snapshot",
    args: { camera: "id", file: "word", format: "word?", width: "integer?", height: "integer?" },
    help:
      "Saves what CAMERA sees as FILE, in FORMAT or that of its suffix: an image, ps, pdf or svg.",
    *run(state, args, call) {
      const { file, format } = args, { scene, environment } = state;
      const view = resolveCamera(scene, args.camera);
      const [width, height] = pictureSize(view, args.width, args.height);
      checkLimit(call, "pixels", width * height, "pixels");
      const isStream = file === "-" || file.startsWith("|");
      const isPpm = format === undefined ? isStream || !/\.\w+$/.test(file) : /^ppm/.test(format);
      yield {
        type: "snapshot",
        scene: withProps(state, view),
        camera: view.id,
        file: isStream ? file : expandName(state, file),
        format: isPpm ? "ppm" : format,
        width,
        height,
        place: call.location,
        mayWait: !call.isValueUsed,
        channel: call.channel,
        environment,
      };
    },
  }),
  command({
    name: "camera-prop",
    args: { shape: "geometry", projective: "projective?" },
    help:
      "Sets the SHAPE that stands for a camera. If PROJECTIVE, the cube from -1 to 1 is its view.",
    run: (state, { shape, projective }) => ({
      state: PROP.set(state, { geom: shape, projective: projective === "projective" }),
    }),
  }),
];
