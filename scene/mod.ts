/**
 * Named objects and cameras as an immutable value, and pictures of it.
 *
 * @module
 */

export {
  type AxisColoring,
  type CameraModel,
  cameraOf,
  type Change,
  createScene,
  type HandleKind,
  type HandleValues,
  objectOf,
  type Scene,
  type SceneCamera,
  type SceneHandles,
  type SceneObject,
  type SceneOptions,
  type StereoLayout,
  withCamera,
  withObject,
  withOptions,
} from "./scene.ts";
export { resolveIds, toUniverse, withPlacement, withToUniverse } from "./ids.ts";
export {
  addCamera,
  type Added,
  addModel,
  hideModel,
  type ModelOptions,
  removeCamera,
  removeModel,
  replaceModel,
  showModel,
} from "./models.ts";
export { readModel, type ReadModelOptions } from "./read_model.ts";
export { withHandle } from "./handles.ts";
export { type DrawOptions, drawScene, idAt } from "./draw.ts";
export { sceneGeom } from "./hierarchy.ts";
export {
  type Action,
  type ActionCall,
  type ActionHelp,
  type ActionInput,
  type ActionOptions,
  type Actions,
  type ActionTable,
  createActions,
  parseAction,
  runAction,
  VIEWER_ACTIONS,
} from "./actions/actions.ts";
export {
  type BindingOptions,
  type Bindings,
  cheatSheet,
  type CheatSheetOptions,
  createBindings,
  type KeyResult,
  type KeyState,
  NO_KEYS,
  pendingKeys,
  pressKey,
} from "./actions/bindings.ts";
export {
  type Landmark,
  type Motion,
  type MotionType,
  move,
  position,
  positionAt,
  positionToward,
} from "./motion.ts";
export {
  type EncompassOptions,
  look,
  lookEncompass,
  lookRecenter,
  lookToward,
  resetCamera,
  zoom,
} from "./aim.ts";
export { pickScene, type SceneHit, type ScenePickOptions } from "./pick/scene.ts";
export type { Hit } from "./pick/pick.ts";
export {
  evaluateGcl,
  type GclOptions,
  type GclResult,
  type GclState,
  type GclValue,
  runGcl,
} from "./gcl/run.ts";
export type {
  Channel as GclChannel,
  Effect as GclEffect,
  Environment as GclEnvironment,
} from "./gcl/effects.ts";
export type { StateOptions as GclStartOptions } from "./gcl/state.ts";
export { sceneView, type SceneViewOptions } from "./scene_view.ts";
