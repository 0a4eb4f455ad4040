/** Actions on objects, on the choice of a target, and on the space. */

import { OoglError } from "../../core/error.ts";
import { IDENTITY, type Vec3 } from "../../geometry/math/matrix.ts";
import type { Space } from "../../geometry/model/geom.ts";
import { SCHEMA } from "../../options/schema.ts";
import { membersOf, resolveId, withPlacement } from "../ids.ts";
import { removeModel, resetObjects, withNormalization, withTarget } from "../models.ts";
import { type Motion, move } from "../motion.ts";
import { objectOf, type Scene, withCamera, withObject, withOptions, WORLD } from "../scene.ts";
import {
  type Action,
  type ActionTable,
  chosen,
  forCameras,
  forObjects,
  numbersIn,
  positiveIn,
} from "./action.ts";
import { halfViewOf, restoreCamera } from "./camera.ts";

const SPACES = SCHEMA["render.space"].choices;
const MODELS = SCHEMA["render.model"].choices;
const NORMALIZATIONS = ["none", "each", "all", "keep"] as const;
const RADIANS = Math.PI / 180;

/** The World itself is never hidden, so that its models can be shown one by one. */
function withHidden(scene: Scene, id: string, hidden: boolean): Scene {
  return membersOf(scene, id).reduce((now, member) => withObject(now, member, { hidden }), scene);
}

/** Moves an object in the axes of the camera in use, about the centre of motion. */
function moveInView(scene: Scene, id: string, type: Motion["type"], vector: Vec3): Scene {
  const own = scene.look === "own" || scene.centerOrigin === "bbox-center" ? "bbox-center" : "self";
  return move(scene, id, { type, vector, center: scene.center ?? own, frame: scene.focus });
}

function recenter(scene: Scene, space?: Space): Scene {
  return scene.cameras.reduce((now, { id }) => restoreCamera(now, id), resetObjects(scene, space));
}

function cycling(label: string, help: string, step: number): Action {
  const run = (scene: Scene): Scene => {
    const ids = [scene.world, ...scene.objects].map(({ id }) => id);
    return withTarget(scene, ids.at((ids.indexOf(scene.targetGeom) + step) % ids.length)!);
  };
  return { label, help, run };
}

/** The actions `object.*`, `target.*`, `scene.*` and `space.*`. */
export const OBJECT_ACTIONS: ActionTable = {
  "object.hide": {
    label: "hide",
    help: "Leave the target out of pictures",
    run: forObjects((scene, id) => withHidden(scene, id, true)),
  },
  "object.show": {
    label: "show",
    help: "Show the target again",
    run: forObjects((scene, id) => withHidden(scene, id, false)),
  },
  "object.toggle": {
    label: "hide or show",
    help: "Hide the target, or show it again",
    run: forObjects((scene, id) =>
      withHidden(scene, id, membersOf(scene, id).some((member) => !objectOf(scene, member).hidden))
    ),
  },
  "object.delete": {
    label: "delete",
    help: "Remove the target",
    run: forObjects((scene, id) => removeModel(scene, id)),
  },
  "object.rotate": {
    label: "rotate",
    help: "Turn the target's near side, by degrees",
    argument: "RIGHT [UP]",
    run: forObjects((scene, id, text) => {
      const [right, up] = numbersIn(text, 0, 0);
      return moveInView(scene, id, "rotate", [-up * RADIANS, right * RADIANS, 0]);
    }),
  },
  "object.translate": {
    label: "translate",
    help: "Move the target, by shares of the view's shorter side",
    argument: "RIGHT [UP]",
    run: forObjects((scene, id, text) => {
      const [right, up] = numbersIn(text, 0, 0), side = 2 * halfViewOf(scene, scene.focus);
      return moveInView(scene, id, "translate", [right * side, up * side, 0]);
    }),
  },
  "object.scale": {
    label: "scale",
    help: "Enlarge the target",
    argument: "FACTOR",
    run: forObjects((scene, id, text) => {
      if (scene.space !== "euclidean") throw new OoglError(`${scene.space} space has no scaling`);
      const factor = positiveIn(text, 1);
      return moveInView(scene, id, "scale", [factor, factor, factor]);
    }),
  },
  "object.recenter": {
    label: "recentre",
    help: "Undo the target's motions",
    run: forObjects((scene, id) => withPlacement(scene, id, IDENTITY)),
  },
  "object.normalize": {
    label: "normalize",
    help: "Fit the target into the unit ball: none (0), each (1), all (2) or keep (3)",
    argument: "[MODE]",
    run: forObjects((scene, id, text) => {
      const other = objectOf(scene, id).normalization === "none" ? "each" : "none";
      const mode = chosen(text ?? other, NORMALIZATIONS);
      return [...new Set([id, ...membersOf(scene, id)])].reduce(
        (now, member) => withNormalization(now, member, mode),
        scene,
      );
    }),
  },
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
    run: (scene) => recenter(scene),
  },
  "space.set": {
    label: "space",
    help: "Go to euclidean, hyperbolic or spherical space, or to the next, and undo all motions",
    argument: "[SPACE]",
    run(scene, { argument }) {
      const space = chosen(argument, SPACES, scene.space);
      return recenter(
        withOptions(scene, { "render.space": space, "render.model": undefined }),
        space,
      );
    },
  },
  "space.model": {
    label: "model",
    help: "Show the space in the virtual, projective or conformal model, or in the next",
    argument: "[MODEL]",
    run: forCameras((scene, id, text) =>
      restoreCamera(
        withCamera(scene, id, ({ model }) => ({ model: chosen(text, MODELS, model) })),
        id,
      )
    ),
  },
};
