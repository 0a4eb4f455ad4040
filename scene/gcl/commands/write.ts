/** The commands that write objects, cameras and whole scenes. */

import { OoglError, quoted } from "../../../core/error.ts";
import { warn } from "../../../core/warnings.ts";
import { formatOfPath } from "../../../formats/detect/detect.ts";
import type { Chunks } from "../../../formats/format.ts";
import { type Camera, CAMERA_DEFAULTS } from "../../../geometry/model/camera.ts";
import type { Geom, NTransform } from "../../../geometry/model/geom.ts";
import { IDENTITY, type Matrix, multiply } from "../../../geometry/math/matrix.ts";
import { halfField } from "../../../render/setup/view.ts";
import { omitUndefined } from "../../../core/lists.ts";
import { bounds } from "../../../geometry/model/extent.ts";
import { isList, textOf, type Value } from "../../../formats/gcl/values.ts";
import {
  fromUniverse,
  parentOf,
  placementOf,
  requireIds,
  resolveId,
  toParent,
  toUniverse,
  UNIVERSE,
} from "../../ids.ts";
import { withHalfField } from "../../aim.ts";
import { productN } from "../../motion_n.ts";
import { commentsAlong } from "../../parts.ts";
import {
  cameraOf,
  findCamera,
  HANDLE_KINDS,
  type HandleKind,
  type HandleValues,
  objectOf,
  type Scene,
  type SceneObject,
  windowSize,
  WORLD,
} from "../../scene.ts";
import { boxGeom, instanceOf } from "../../hierarchy.ts";
import { type Call, type Command, command } from "../command.ts";
import { pathOf } from "../targets.ts";
import { copyChunks, output } from "../files.ts";
import { sceneCommands } from "../save.ts";
import { ScriptPrinter } from "../script_printer.ts";
import { asScene } from "../../../geometry/model/hierarchy.ts";

/** Geomview's own words for kinds of handle. */
const SHORT_KINDS = new Map<string, HandleKind>([
  ["geom", "geometry"],
  ["ap", "appearance"],
  ["cam", "camera"],
  ["win", "window"],
  ["trans", "transform"],
  ["ntrans", "ntransform"],
]);

/** From the own coordinates of `id` to those of `frame`. */
function matrixIn(scene: Scene, id: string, frame: string): Matrix {
  if (frame === "self" || frame === "primitive" || frame === id) return IDENTITY;
  if (frame === WORLD && parentOf(scene, id) === WORLD) return toParent(objectOf(scene, id));
  return multiply(toUniverse(scene, id), fromUniverse(scene, frame));
}

function instanceIn(scene: Scene, object: SceneObject, frame: string): Geom {
  return instanceOf(scene, object, shapeOf(scene, object.id), matrixIn(scene, object.id, frame));
}

/** What `id` holds, in its own coordinates. Hidden objects are left out of the World. */
function shapeOf(scene: Scene, id: string): Geom {
  if (id !== WORLD && id !== UNIVERSE) return objectOf(scene, id).geom;
  const members = [scene.world, ...scene.objects].filter((object) =>
    !object.hidden && (id === UNIVERSE) === (object.alien || object.id === WORLD)
  );
  return { kind: "list", items: members.map((object) => instanceIn(scene, object, id)) };
}

/** A camera stands for all that it could see. */
function geometryIn(scene: Scene, id: string, frame: string): Geom {
  if (id === UNIVERSE || findCamera(scene, id)) {
    const transform = { matrix: matrixIn(scene, UNIVERSE, frame) }, geom = shapeOf(scene, UNIVERSE);
    return { kind: "instance", transform, appearance: scene.baseAppearance, geom };
  }
  return frame === "self" ? shapeOf(scene, id) : instanceIn(scene, objectOf(scene, id), frame);
}

/** The camera with all that Geomview would write, whether it has been set or not. */
function wholeCamera(scene: Scene, id: string): Camera {
  const { name: _, worldToCamera: __, ...camera } = cameraOf(scene, id).camera;
  return {
    ...CAMERA_DEFAULTS,
    perspective: true,
    stereo: false,
    ...omitUndefined(camera),
    fov: camera.fov ?? withHalfField(camera, halfField(camera)).fov,
    halfYField: undefined,
    background: [...camera.background ?? [1 / 3, 1 / 3, 1 / 3], 1].slice(0, 4),
    cameraToWorld: { matrix: placementOf(scene, id) },
  };
}

function ntransformOf(scene: Scene, id: string): NTransform {
  const camera = findCamera(scene, id);
  const own = camera ? scene.clusters.get(camera.cluster ?? "") : objectOf(scene, id).ntransform;
  return own ? { ...own, name: undefined } : productN(scene);
}

/** What `write` writes of one id, as a kind of OOGL value and that value. */
function writtenValue(
  scene: Scene,
  kind: string,
  id: string,
  frame: string,
  call: Call,
): [HandleKind, HandleValues[HandleKind]] {
  if (kind === "transform") return [kind, { matrix: matrixIn(scene, id, frame) }];
  if (kind === "ntransform") return [kind, ntransformOf(scene, id)];
  if (kind === "camera") return [kind, wholeCamera(scene, id)];
  if (kind === "bbox") return ["geometry", boxGeom(bounds(shapeOf(scene, id), call))];
  const camera = cameraOf(scene, id);
  return ["window", { ...camera.window, name: undefined, size: windowSize(camera) }];
}

function idsIn(scene: Scene, value: Value): string[] {
  return (isList(value) ? value : [value]).flatMap((item) => {
    const text = textOf(item);
    if (text === undefined) throw new OoglError("expected an id or a list of ids");
    return requireIds(scene, text);
  });
}

function* chunksOf(scene: Scene, kind: string, ids: string[], frame: string, call: Call): Chunks {
  const options = { limits: call.limits, onWarning: call.onWarning };
  if (kind === "command") return yield* sceneCommands(scene, { ...options, ids });
  if (kind === "geometry") {
    const geom = asScene(ids.map((id) => geometryIn(scene, id, frame)));
    // In braces, a reader on a pipe knows where the object ends.
    const out = new ScriptPrinter([geom], scene.handles, options);
    yield* out.value("geometry", geom);
    return yield* out.finish();
  }
  const out = new ScriptPrinter([], scene.handles, options);
  for (const id of ids) yield* out.value(...writtenValue(scene, kind, id, frame, call));
  yield* out.finish();
}

/** The formats whose suffixes suit a file of OOGL. */
const OOGL_FAMILY = ["oogl", "off", "quad", "mesh", "vect", "skel", "bez"];

function warnOfSuffix(file: string, call: Call): void {
  const format = file.startsWith("|") ? undefined : formatOfPath(file);
  if (!format?.writer || OOGL_FAMILY.includes(format.name)) return;
  const text = `${quoted(file)} gets OOGL, whatever its name; "oogl convert" makes ${format.name}`;
  warn(call, "misnamed-output", text);
}

/** `write`, `write-handle` and `write-comments`. */
export const WRITE_COMMANDS: readonly Command[] = [
  command({
    name: "write",
    args: {
      kind: "command|geometry|camera|transform|ntransform|window|bbox",
      file: "word",
      ids: "list?",
      id: "id?",
      coordinates: "id?",
    },
    help: "Writes ID, or each of IDS, to FILE; geometry and transforms in COORDINATES.",
    *run(state, { kind, file, ids, id, coordinates }, call) {
      if (ids && coordinates) throw new OoglError("expected a list of ids or one id, not both");
      const { scene } = state, frame = resolveId(scene, (ids ? id : coordinates) ?? UNIVERSE);
      const usual = kind === "camera" || kind === "window" ? "focus" : "world";
      const subjects = idsIn(scene, ids ?? id ?? usual);
      if (kind === "geometry") warnOfSuffix(file, call);
      yield* output(state, file, copyChunks(chunksOf(scene, kind, subjects, frame, call)), call);
    },
  }),
  command({
    name: "write-handle",
    args: { kind: "word", file: "word", name: "word" },
    help: "Writes the value of the handle NAME, of a KIND that hdefine takes, to FILE.",
    *run(state, { kind: written, file, name }, call) {
      const kind = SHORT_KINDS.get(written) ?? HANDLE_KINDS.find((kind) => kind === written);
      const { handles } = state.scene, value = kind && handles[kind].get(name);
      if (!value) throw new OoglError(`there is no ${quoted(written)} handle ${quoted(name)}`);
      const out = new ScriptPrinter(kind === "geometry" ? [value as Geom] : [], handles, call);
      yield* output(state, file, copyChunks(out.value(kind, value), out.finish()), call);
    },
  }),
  command({
    name: "write-comments",
    args: { file: "word", id: "id", path: "list" },
    help: "Writes to FILE a list of the COMMENT objects of ID that lie along a pick's PATH.",
    *run(state, { file, id, path }, call) {
      const { scene } = state, out = new ScriptPrinter([], scene.handles, call);
      const comments = commentsAlong(objectOf(scene, resolveId(scene, id)).geom, pathOf(path));
      out.open("(");
      const chunks = comments.flatMap((comment) => copyChunks(out.value("geometry", comment)));
      out.close(")");
      yield* output(state, file, [...chunks, ...copyChunks(out.finish())], call);
    },
  }),
];
