/** Actions on objects, on the choice of a target, and on the space. */

import { OoglError } from "../../core/error.ts";
import { IDENTITY, type Vec3 } from "../../geometry/math/matrix.ts";
import {
  type Action,
  type ActionTable,
  chosen,
  forCameras,
  forObjects,
  numbersIn,
  positiveIn,
  type Step,
} from "./action.ts";
import { halfViewOf, restored } from "./camera.ts";
import { membersOf, resolveId, withPlacement } from "../ids.ts";
import { removeModel, withNormalization, withTarget } from "../models.ts";
import { type Motion, move } from "../motion.ts";
import { objectOf, type Scene, withCamera, withObject, withOptions, WORLD } from "../scene.ts";

const SPACES = ["euclidean", "hyperbolic", "spherical"] as const;
const MODELS = ["virtual", "projective", "conformal"] as const;
const NORMALIZATIONS = ["none", "each", "all", "keep"] as const;
const RADIANS = Math.PI / 180;

function action(label: string, help: string, argument: string | undefined, step: Step): Action {
  return { label, help, argument, run: forObjects(step) };
}

/** The World itself is never hidden, so that its models can be shown one by one. */
function withHidden(scene: Scene, id: string, hidden: boolean): Scene {
  return membersOf(scene, id).reduce((now, member) => withObject(now, member, { hidden }), scene);
}

/** Moves an object in the axes of the camera in use, about the centre of motion. */
function moved(scene: Scene, id: string, type: Motion["type"], vector: Vec3): Scene {
  const own = scene.look === "own" || scene.centerOrigin === "bbox-center" ? "bbox-center" : "self";
  return move(scene, id, { type, vector, center: scene.center ?? own, frame: scene.focus });
}

function recentered(scene: Scene): Scene {
  const placed = [scene.world, ...scene.objects]
    .reduce((now, { id }) => withPlacement(now, id, IDENTITY), scene);
  return scene.cameras.reduce((now, { id }) => restored(now, id), placed);
}

function cycling(label: string, help: string, step: number): Action {
  const run = (scene: Scene): Scene => {
    const ids = [scene.world, ...scene.objects].map(({ id }) => id);
    return withTarget(scene, ids.at((ids.indexOf(scene.targetGeom) + step) % ids.length)!);
  };
  return { label, help, run };
}

/** As GCL's `space`: a curved one has no place for normalization, boxes or Euclidean placements. */
function inSpace(scene: Scene, space: Scene["space"]): Scene {
  let changed = withOptions(scene, { "render.space": space, "render.model": undefined });
  for (const { id } of space === "euclidean" ? [] : [scene.world, ...scene.objects]) {
    changed = withObject(withNormalization(changed, id, "none"), id, { drawBox: false });
  }
  return recentered(changed);
}

/** The actions `object.*`, `target.*`, `scene.*` and `space.*`. */
export const OBJECT_ACTIONS: ActionTable = {
  "object.hide": action(
    "hide",
    "Leave the target out of pictures",
    undefined,
    (scene, id) => withHidden(scene, id, true),
  ),
  "object.show": action(
    "show",
    "Show the target again",
    undefined,
    (scene, id) => withHidden(scene, id, false),
  ),
  "object.toggle": action(
    "hide or show",
    "Hide the target, or show it again",
    undefined,
    (scene, id) =>
      withHidden(scene, id, membersOf(scene, id).some((member) => !objectOf(scene, member).hidden)),
  ),
  "object.delete": action(
    "delete",
    "Remove the target",
    undefined,
    (scene, id) => removeModel(scene, id),
  ),
  "object.rotate": action(
    "rotate",
    "Turn the target's near side, by degrees",
    "RIGHT [UP]",
    (scene, id, text) => {
      const [right, up] = numbersIn(text, 0, 0);
      return moved(scene, id, "rotate", [-up * RADIANS, right * RADIANS, 0]);
    },
  ),
  "object.translate": action(
    "translate",
    "Move the target, by shares of the view's shorter side",
    "RIGHT [UP]",
    (scene, id, text) => {
      const [right, up] = numbersIn(text, 0, 0), side = 2 * halfViewOf(scene, scene.focus);
      return moved(scene, id, "translate", [right * side, up * side, 0]);
    },
  ),
  "object.scale": action("scale", "Enlarge the target", "FACTOR", (scene, id, text) => {
    if (scene.space !== "euclidean") throw new OoglError(`${scene.space} space has no scaling`);
    const factor = positiveIn(text, 1);
    return moved(scene, id, "scale", [factor, factor, factor]);
  }),
  "object.recenter": action(
    "recentre",
    "Undo the target's motions",
    undefined,
    (scene, id) => withPlacement(scene, id, IDENTITY),
  ),
  "object.normalize": action(
    "normalize",
    "Fit the target into the unit ball: none (0), each (1), all (2) or keep (3)",
    "[MODE]",
    (scene, id, text) => {
      const other = objectOf(scene, id).normalization === "none" ? "each" : "none";
      const mode = chosen(text ?? other, NORMALIZATIONS);
      return [...new Set([id, ...membersOf(scene, id)])].reduce(
        (now, member) => withNormalization(now, member, mode),
        scene,
      );
    },
  ),
  "target.next": cycling(
    "next target",
    "Make the next model the target, and after the last the World",
    1,
  ),
  "target.previous": cycling("previous target", "Make the previous model the target", -1),
  "target.set": {
    label: "pick target",
    help: "Choose the target; without one, the World",
    argument: "[ID]",
    run: (scene, { argument, target }) =>
      withTarget(scene, resolveId(scene, target ?? argument ?? WORLD)),
  },
  "target.center": {
    label: "centre of motion",
    help: "Choose what objects turn about; without an id, each about itself",
    argument: "[ID]",
    run: (scene, { argument, target = argument }) => ({
      ...scene,
      center: target && resolveId(scene, target),
    }),
  },
  "scene.recenter": {
    label: "recentre all",
    help: "Undo the motions of all objects and cameras",
    run: recentered,
  },
  "space.set": {
    label: "space",
    help: "Go to euclidean, hyperbolic or spherical space, or to the next, and undo all motions",
    argument: "[SPACE]",
    run: (scene, { argument }) => inSpace(scene, chosen(argument, SPACES, scene.space)),
  },
  "space.model": {
    label: "model",
    help: "Show the space in the virtual, projective or conformal model, or in the next",
    argument: "[MODEL]",
    run: forCameras((scene, id, text) =>
      restored(withCamera(scene, id, ({ model }) => ({ model: chosen(text, MODELS, model) })), id)
    ),
  },
};
