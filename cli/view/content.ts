/** Puts files into the viewer's scene, and keeps its camera's window as large as the terminal. */

import { chooseModel } from "../../render/curved/model.ts";
import { checkOptions, renderOptionsOf } from "../../render/setup/options.ts";
import { fitCamera } from "../../scene/fit.ts";
import { addModel, removeModel, replaceModel } from "../../scene/models.ts";
import { cameraOf, type Scene, withCamera } from "../../scene/scene.ts";
import type { WindowSize } from "../io/window.ts";
import { pictureSize } from "./screen.ts";
import type { Model, ViewState } from "./state.ts";

export function titleOf(path: string): string {
  return path === "-" ? "<stdin>" : path;
}

function addFile(scene: Scene, { path, geom }: Model): Scene {
  return addModel(scene, geom, { name: titleOf(path).replace(/.*[\\/]/s, ""), source: path }).scene;
}

function sizeWindow(scene: Scene, cells: WindowSize): Scene {
  const size = pictureSize(cells);
  return withCamera(scene, scene.focus, ({ window }) => ({ window: { ...window, size } }));
}

/** The scene in the space that its models name, as `render` would draw them. */
function inOwnSpace(scene: Scene): Scene {
  const options = checkOptions(renderOptionsOf(scene.options));
  const items = scene.objects.map(({ geom }) => geom);
  const shown = chooseModel({ kind: "list", items }, { ...options, cache: new WeakMap() });
  const placed = { ...scene, space: shown?.space ?? "euclidean" };
  return withCamera(placed, scene.focus, { model: shown?.model ?? "virtual" });
}

function fitView(state: ViewState): ViewState {
  const scene = fitCamera(state.scene, state.scene.focus);
  return { ...state, scene, framing: cameraOf(scene, scene.focus).camera };
}

/** A camera that nobody has moved is fitted to the new window. */
export function withWindow(before: ViewState, cells: WindowSize): ViewState {
  const { scene, framing } = before, state = { ...before, cells, scene: sizeWindow(scene, cells) };
  return cameraOf(scene, scene.focus).camera === framing ? fitView(state) : state;
}

/** The state with `models` in place of all that was shown. */
export function withModels(state: ViewState, models: readonly Model[]): ViewState {
  const { camera, cells, keepCamera, framing } = state;
  const emptied = state.scene.objects.reduce((now, { id }) => removeModel(now, id), state.scene);
  const filled = sizeWindow(models.reduce(addFile, emptied), cells);
  if (models.length === 0 || keepCamera && framing) return { ...state, scene: filled };
  const scene = inOwnSpace(filled);
  if (!camera) return fitView({ ...state, scene });
  // A copy, so that it is not taken for a fitted one.
  return { ...state, scene: withCamera(scene, scene.focus, { camera }), framing: { ...camera } };
}

/** The state with a new version of one file. The camera stays, unless there was nothing to see. */
export function withModel(state: ViewState, model: Model): ViewState {
  const { objects } = state.scene, old = objects.filter(({ source }) => source === model.path);
  if (objects.length === 0) return withModels(state, [model]);
  const scene = old.length === 0
    ? addFile(state.scene, model)
    : old.reduce((now, { id }) => replaceModel(now, id, model.geom), state.scene);
  return { ...state, scene };
}
