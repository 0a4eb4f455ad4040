/** GCL's commands for cameras and their windows. */

import { OoglError, quoted } from "../../../core/error.ts";
import { word } from "../../../formats/gcl/values.ts";
import type { Camera } from "../../../geometry/model/camera.ts";
import { isPlural, resolveIds } from "../../ids.ts";
import { resetCamera } from "../../aim.ts";
import { mergeCamera, mergeWindow, replaceCamera, reshape } from "../../merge_camera.ts";
import { addCamera } from "../../models.ts";
import {
  cameraOf,
  type Change,
  DEFAULT_CAMERA,
  type Scene,
  type SceneCamera,
  withCamera,
  withOptions,
} from "../../scene.ts";
import { stop } from "../animation.ts";
import { type Command, command, type Outcome } from "../command.ts";
import { requireFile } from "../files.ts";
import { cameraIds, eachCamera, resolveCamera } from "../targets.ts";
import { DIMENSION_COMMANDS } from "./dimension.ts";
import { SNAPSHOT_COMMANDS } from "./snapshot.ts";
import { withMembers } from "../../objects.ts";

function changing(scene: Scene, camera: string, change: Change<SceneCamera>): Outcome {
  return eachCamera(scene, camera, (now, id) => withCamera(now, id, change));
}

function createCamera(scene: Scene, name: string, camera: Camera | undefined): Outcome {
  const added = addCamera(scene, { name }), { id } = added;
  const result = camera ? replaceCamera(added.scene, id, camera) : added.scene;
  return { scene: scene.cameras.length === 0 ? withMembers(result, { focus: id }) : result };
}

export const CAMERA_COMMANDS: readonly Command[] = [
  command({
    name: "camera",
    args: { id: "id", camera: "camera?" },
    help: "Replaces the camera ID by CAMERA, or makes it if there is none.",
    run({ scene }, { id, camera }) {
      if (resolveIds(scene, id).length === 0 && !isPlural(id)) {
        return createCamera(scene, id, camera);
      }
      return eachCamera(scene, id, (now, each) => camera ? replaceCamera(now, each, camera) : now);
    },
  }),
  command({
    name: "new-camera",
    args: { name: "word", camera: "camera?" },
    help: "Adds a camera. If NAME is taken, its number is added to it.",
    run: ({ scene }, { name, camera }) => createCamera(scene, name, camera),
  }),
  command({
    name: "merge",
    args: { kind: "camera|window", id: "id", change: "oogl" },
    help: "Changes in the camera ID, or in its window, just what CHANGE names.",
    run: ({ scene }, { id, change }) =>
      eachCamera(scene, id, (now, each) => {
        if (change.kind === "camera") return mergeCamera(now, each, change.value);
        if (change.kind === "window") return mergeWindow(now, each, change.value);
        throw new OoglError(`expected a camera or a window, found a ${change.kind}`);
      }),
  }),
  command({
    name: "window",
    args: { camera: "id", window: "window" },
    help: "Sets the size of the pictures of CAMERA, or with `default`, of new cameras.",
    run: ({ scene }, { camera, window }) =>
      eachCamera(scene, camera, (now, id) => mergeWindow(now, id, window)),
  }),
  command({
    name: "camera-reset",
    args: { camera: "id" },
    help: "Stops CAMERA, and puts it back where it starts in its space and model.",
    run(state, { camera }) {
      const { scene } = eachCamera(state.scene, camera, resetCamera);
      return { state: stop({ ...state, scene }, cameraIds(scene, camera)) };
    },
  }),
  command({
    name: "hmodel",
    args: { camera: "id", model: "virtual|projective|conformal" },
    help: "Sets how CAMERA shows the space, and resets it.",
    run: ({ scene }, { camera, model }) =>
      eachCamera(scene, camera, (now, id) => {
        return resetCamera(withCamera(now, id, { model, sphere: undefined }), id);
      }),
  }),
  command({
    name: "backcolor",
    args: { camera: "id", red: "number", green: "number", blue: "number" },
    help: "Sets the background of CAMERA, by numbers from 0 to 1. With allcams, of new ones too.",
    run({ scene }, { camera, red, green, blue }) {
      const painted: Change<SceneCamera> = (view) => (
        { camera: { ...view.camera, background: [red, green, blue] } }
      );
      const start = isPlural(camera) ? withCamera(scene, DEFAULT_CAMERA, painted) : scene;
      return changing(start, camera, painted);
    },
  }),
  command({
    name: "background-image",
    args: { camera: "id", file: "word?" },
    help: 'Puts the image FILE behind what CAMERA sees, or with "" none. Without FILE, names it.',
    *run(state, { camera, file }, call) {
      const { scene } = state;
      if (file === undefined) {
        const { backgroundImage } = resolveCamera(scene, camera).camera;
        return { value: backgroundImage?.layers?.[0]?.file ?? "" };
      }
      const found = file === "" ? undefined : yield* requireFile(state, file, call);
      const backgroundImage = found && { layers: [{ mask: "AUTO", file, bytes: found.bytes }] };
      return changing(scene, camera, (view) => ({ camera: { ...view.camera, backgroundImage } }));
    },
  }),
  command({
    name: "camera-draw",
    args: { camera: "id", draw: "switch?" },
    help: "Says whether CAMERA shows the other cameras.",
    run: ({ scene }, { camera, draw = true }) => changing(scene, camera, { drawCameras: draw }),
  }),
  command({
    name: "hsphere-draw",
    args: { camera: "id", draw: "switch?" },
    help: "Says whether CAMERA shows the unit sphere.",
    run: ({ scene }, { camera, draw = true }) => changing(scene, camera, { sphere: draw }),
  }),
  command({
    name: "lines-closer",
    args: { camera: "id", distance: "number" },
    help: "Pulls lines towards CAMERA by DISTANCE hundred-thousandths of the range of depths.",
    run: ({ scene }, { camera, distance }) => changing(scene, camera, { linesCloser: distance }),
  }),
  command({
    name: "soft-shader",
    args: { camera: "id", toggle: "toggle?", on: "switch?" },
    help: "Only sets a switch: a curved space is always shaded by its own geometry.",
    run: ({ scene }, { camera, toggle, on = true }) =>
      changing(scene, camera, ({ softShader }) => ({ softShader: toggle ? !softShader : on })),
  }),
  command({
    name: "set-conformal-refine",
    args: { cosine: "number?", depth: "integer?", edges: "switch?" },
    help: "Halves arcs that bend past COSINE up to DEPTH times, and may show the new EDGES.",
    run: ({ scene }, { cosine, depth, edges }) => ({
      scene: withOptions(scene, {
        ...cosine !== undefined && { "render.refine-cosine": cosine },
        ...depth !== undefined && depth >= 0 && { "render.refine-depth": depth },
        ...edges !== undefined && { "render.inner-edges": edges },
      }),
    }),
  }),
  command({
    name: "stereowin",
    args: { camera: "id", layout: "no|horizontal|vertical|colored?", gap: "integer?" },
    help: "Shares the window of CAMERA between two eyes, GAP pixels apart, or gives the setting.",
    run({ scene }, { camera, layout, gap }) {
      if (layout === undefined && gap === undefined) {
        const { name, stereo, stereoGap } = resolveCamera(scene, camera);
        return { value: [word("stereowin"), name, word(stereo), stereoGap] };
      }
      if (gap !== undefined && gap < 0) throw new OoglError(`a gap cannot be ${gap} pixels`);
      return eachCamera(scene, camera, (now, id) => {
        const view = cameraOf(now, id), stereo = layout ?? view.stereo;
        const lens = { ...view.camera, stereo: stereo !== "no" };
        return reshape(now, id, { stereo, stereoGap: gap ?? 0, camera: lens });
      });
    },
  }),
  command({
    name: "winenter",
    args: { camera: "id" },
    help: "Makes CAMERA the focus.",
    run({ scene }, { camera }) {
      const focus = resolveCamera(scene, camera).id;
      if (focus === DEFAULT_CAMERA) throw new OoglError(`${quoted(camera)} has no window`);
      return { scene: withMembers(scene, { focus }) };
    },
  }),
  ...SNAPSHOT_COMMANDS,
  ...DIMENSION_COMMANDS,
];
