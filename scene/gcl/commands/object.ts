/** The commands that make, change, name and remove objects and handles. */

import { OoglError, quoted } from "../../../core/error.ts";
import { word } from "../../../formats/gcl/values.ts";
import type { Geom, Space } from "../../../geometry/model/geom.ts";
import { withHandle, withoutHandle } from "../../handles.ts";
import { nameOf, resolveId, resolveIds } from "../../ids.ts";
import { resetCamera } from "../../aim.ts";
import {
  addCamera,
  type Added,
  addModel,
  removeCamera,
  removeModel,
  replaceModel,
  resetObjects,
  withName,
  withNormalization,
  withTarget,
} from "../../models.ts";
import { withPart } from "../../parts.ts";
import {
  findCamera,
  type HandleKind,
  type HandleValues,
  NOTHING,
  objectOf,
  type Scene,
  withCamera,
  withObject,
  WORLD,
} from "../../scene.ts";
import { type Command, command, type Outcome } from "../command.ts";
import { eachCamera, eachSetting, eachThing, pathOf } from "../targets.ts";
import { APPEARANCE_COMMANDS } from "./appearance.ts";
import { withMembers } from "../../objects.ts";
import { definitionOf } from "../../handle_table.ts";

const KINDS = "geometry|camera|window|appearance|image|transform|ntransform";

function named({ scene, id }: Added): Outcome {
  return { scene, value: nameOf(scene, id) };
}

/** A shape given to the World takes the place of all its objects. */
function withGeometry(scene: Scene, id: string, geom: Geom): Scene {
  if (id !== WORLD) return replaceModel(scene, id, geom);
  const emptied = removeModel(scene, WORLD);
  return geom.kind === "list" && !geom.name && !geom.items.length
    ? emptied
    : addModel(emptied, geom).scene;
}

function copy(scene: Scene, id: string, name: string | undefined): Scene {
  const camera = findCamera(scene, id);
  if (camera) return addCamera(scene, { ...camera, name: name ?? camera.name }).scene;
  if (id === WORLD) throw new OoglError("the World cannot be copied, but allgeoms can");
  const object = objectOf(scene, id);
  return addModel(scene, object.geom, { ...object, name: name ?? object.name }).scene;
}

function remove(scene: Scene, id: string): Scene {
  return findCamera(scene, id) ? removeCamera(scene, id) : removeModel(scene, id);
}

/** Placements that are motions of one space mean nothing in another, nor do boxes in a curved one. */
function withSpace(scene: Scene, space: Space): Scene {
  let result = resetObjects(withMembers(scene, { space }), space);
  for (const { id } of [...scene.cameras, scene.defaultCamera]) {
    if (id === scene.defaultCamera.id && space === scene.space) continue;
    result = resetCamera(withCamera(result, id, { model: "virtual" }), id);
  }
  return result;
}

export const OBJECT_COMMANDS: readonly Command[] = [
  command({
    name: "geometry",
    args: { id: "id", geometry: "geometry?" },
    help: "Gives ID another shape and keeps its placement; makes the object if there is none.",
    run({ scene }, { id, geometry = NOTHING }) {
      if (resolveIds(scene, id).length === 0) {
        return { scene: addModel(scene, geometry, { name: id }).scene };
      }
      return eachThing(scene, id, (now, one) => withGeometry(now, one, geometry));
    },
  }),
  command({
    name: "new-geometry",
    args: { name: "word", geometry: "geometry?" },
    help: "Adds an object to the World and gives its name, which is numbered if NAME is taken.",
    run: ({ scene }, { name, geometry = NOTHING }) => named(addModel(scene, geometry, { name })),
  }),
  command({
    name: "new-alien",
    args: { name: "word", geometry: "geometry?" },
    help: "As new-geometry, but the object stands beside the World and does not move with it.",
    run: ({ scene }, { name, geometry = NOTHING }) =>
      named(addModel(scene, geometry, { name, alien: true })),
  }),
  command({
    name: "replace-geometry",
    args: { id: "id", path: "list", geometry: "geometry" },
    help: "Replaces the part of ID that PATH leads to: a list of indices from 0, as a pick gives.",
    run: ({ scene }, { id, path, geometry }) =>
      eachThing(scene, id, (now, one) => {
        const geom = withPart(objectOf(now, one).geom, pathOf(path), geometry);
        return replaceModel(now, one, geom);
      }),
  }),
  command({
    name: "copy",
    args: { id: "id?", name: "word?" },
    help:
      "Copies an object or a camera, by default targetgeom, under NAME or its own name numbered.",
    run: ({ scene }, { id = "targetgeom", name }) =>
      eachThing(scene, id, (now, one) => copy(now, one, name)),
  }),
  command({
    name: "delete",
    args: { id: "id" },
    help: "Removes an object or a camera. The World stays, but loses its objects.",
    run: ({ scene }, { id }) => eachThing(scene, id, remove),
  }),
  command({
    name: "name-object",
    args: { id: "id", name: "word" },
    help: "Renames an object or a camera. A NAME that is taken gets a number.",
    run: ({ scene }, { id, name }) => eachThing(scene, id, (now, one) => withName(now, one, name)),
  }),
  command({
    name: "object-source",
    args: { id: "id", file: "word" },
    help: "Notes that ID came from FILE, which is not read. Not in Geomview.",
    run: ({ scene }, { id, file }) =>
      eachThing(scene, id, (now, one) => withObject(now, one, { source: file })),
  }),
  command({
    name: "normalization",
    args: { id: "id", mode: "none|each|all|keep" },
    help: "Says by which box ID is fitted into the unit ball. New objects follow the World.",
    run: ({ scene }, { id, mode }) =>
      eachSetting(scene, id, (now, one) => withNormalization(now, one, mode)),
  }),
  command({
    name: "hdefine",
    args: { kind: KINDS, name: "word", value: "oogl" },
    help: "Makes the handle NAME stand for VALUE, also wherever it is used already.",
    run: ({ scene }, { kind, name, value }) => (
      { scene: withHandle(scene, kind, name, value.value as HandleValues[HandleKind]) }
    ),
  }),
  command({
    name: "hdelete",
    args: { first: "word", name: "word?" },
    help:
      "Forgets the handle NAME of the kind FIRST, or the handle FIRST. Its uses keep their value.",
    run({ scene }, { first, name }) {
      const kinds = KINDS.split("|") as HandleKind[];
      const kind = kinds.find((kind) =>
        name === undefined ? definitionOf(scene.handles, kind, first) : kind === first
      );
      if (kind) return { scene: withoutHandle(scene, kind, name ?? first) };
      if (name === undefined) return {};
      throw new OoglError(`expected one of ${kinds.join(", ")}, found ${quoted(first)}`);
    },
  }),
  command({
    name: "scene",
    args: { camera: "id", geometry: "geometry?" },
    help: "Makes CAMERA see GEOMETRY and none of the objects; without it, the objects again.",
    run: ({ scene }, { camera, geometry: content }) =>
      eachCamera(scene, camera, (now, id) => withCamera(now, id, { content })),
  }),
  command({
    name: "space",
    args: { space: "euclidean|hyperbolic|spherical?" },
    help: "Sets the space, clears every placement and resets the cameras; without SPACE, gives it.",
    run: ({ scene }, { space }) =>
      space ? { scene: withSpace(scene, space) } : { value: word(scene.space) },
  }),
  command({
    name: "ui-target",
    args: { id: "id", now: "switch?" },
    help:
      "Makes ID the target; with no, only targetgeom or targetcam, unless the target is of its kind.",
    run({ scene }, { id, now = true }) {
      const result = withTarget(scene, resolveId(scene, id));
      const isSameKind = !findCamera(scene, scene.target) === !findCamera(scene, result.target);
      return { scene: now || isSameKind ? result : withMembers(result, { target: scene.target }) };
    },
  }),
  command({
    name: "ui-center",
    args: { id: "id" },
    help: "Sets what the id center stands for; with target or self, it follows the target.",
    run: ({ scene }, { id }) => {
      const center = id === "target" || id === "self" ? undefined : resolveId(scene, id);
      return { scene: withMembers(scene, { center }) };
    },
  }),
  command({
    name: "ui-center-origin",
    args: { point: "origin|bbox-center?" },
    help: "Says about which POINT of the center things turn; gives the setting.",
    run: ({ scene }, { point = scene.centerOrigin }) => (
      { scene: withMembers(scene, { centerOrigin: point }), value: word(point) }
    ),
  }),
  ...APPEARANCE_COMMANDS,
];
