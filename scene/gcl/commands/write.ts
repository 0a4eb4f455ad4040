/** The commands that write objects, cameras and whole scenes. */

import { OoglError, quoted } from "../../../core/error.ts";
import { isList, textOf, type Value } from "../../../formats/gcl/values.ts";
import type { Camera } from "../../../geometry/model/camera.ts";
import { bounds } from "../../../geometry/model/extent.ts";
import type { Geom, NTransform } from "../../../geometry/model/geom.ts";
import { IDENTITY, type Matrix, multiply } from "../../../geometry/math/matrix.ts";
import { CAMERA_DEFAULTS, halfField } from "../../../render/setup/view.ts";
import {
  fromUniverse,
  placementOf,
  requireIds,
  resolveId,
  toUniverse,
  UNIVERSE,
} from "../../ids.ts";
import { withHalfField } from "../../look.ts";
import { productN } from "../../motion_n.ts";
import { commentsAlong } from "../../parts.ts";
import {
  cameraOf,
  findCamera,
  type HandleKind,
  NOTHING,
  objectOf,
  type Scene,
  type SceneObject,
  windowSize,
  WORLD,
} from "../../scene.ts";
import { type Call, type Command, command } from "../command.ts";
import { pathOf } from "../each_object.ts";
import { output } from "../files.ts";
import { boxGeom, HANDLE_KINDS, sceneCommands } from "../save.ts";
import { type Chunks, ScriptPrinter } from "../script_printer.ts";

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
  const isChild = frame === WORLD && scene.objects.some((one) => one.id === id && !one.alien);
  if (isChild) return multiply(objectOf(scene, id).normalizer, placementOf(scene, id));
  return multiply(toUniverse(scene, id), fromUniverse(scene, frame));
}

function placed(scene: Scene, object: SceneObject, frame: string): Geom {
  const { id, appearance } = object, matrix = matrixIn(scene, id, frame);
  const ntransform = scene.dimension > 0 ? object.ntransform : undefined;
  return {
    kind: "instance",
    transform: { matrix },
    ntransform,
    appearance,
    geom: shapeOf(scene, id),
  };
}

/** What `id` holds, in its own coordinates. Hidden objects are left out of the World. */
function shapeOf(scene: Scene, id: string): Geom {
  if (id !== WORLD && id !== UNIVERSE) return objectOf(scene, id).geom;
  const members = [scene.world, ...scene.objects].filter((object) =>
    !object.hidden && (id === UNIVERSE) === (object.alien || object.id === WORLD)
  );
  return { kind: "list", items: members.map((object) => placed(scene, object, id)) };
}

/** A camera stands for all that it could see. */
function geometryIn(scene: Scene, id: string, frame: string): Geom {
  if (id === UNIVERSE || findCamera(scene, id)) {
    const transform = { matrix: matrixIn(scene, UNIVERSE, frame) }, geom = shapeOf(scene, UNIVERSE);
    return { kind: "instance", transform, appearance: scene.baseAppearance, geom };
  }
  return frame === "self" ? shapeOf(scene, id) : placed(scene, objectOf(scene, id), frame);
}

/** The camera with all that Geomview would write, whether it has been set or not. */
function wholeCamera(scene: Scene, id: string): Camera {
  const { name: _, worldToCamera: __, ...camera } = cameraOf(scene, id).camera;
  const { perspective = true, aspect = CAMERA_DEFAULTS.aspect } = camera;
  const field = camera.fov ??
    withHalfField(camera, halfField(camera)).fov;
  return {
    ...CAMERA_DEFAULTS,
    stereo: false,
    ...Object.fromEntries(Object.entries(camera).filter(([, value]) => value !== undefined)),
    perspective,
    aspect,
    fov: field,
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

type Describer = (
  out: ScriptPrinter,
  scene: Scene,
  id: string,
  frame: string,
  call: Call,
) => Chunks;

const DESCRIBERS = {
  transform: (out, scene, id, frame) =>
    out.value("transform", { matrix: matrixIn(scene, id, frame) }),
  ntransform: (out, scene, id) => out.value("ntransform", ntransformOf(scene, id)),
  camera: (out, scene, id) => out.value("camera", wholeCamera(scene, id)),
  window(out, scene, id) {
    const camera = cameraOf(scene, id);
    return out.value("window", { ...camera.window, name: undefined, size: windowSize(camera) });
  },
  bbox(out, scene, id, _, call) {
    const box = bounds(shapeOf(scene, id), call);
    return out.value("geometry", box ? boxGeom(box) : NOTHING);
  },
} satisfies Record<string, Describer>;

function idsIn(scene: Scene, value: Value): string[] {
  return (isList(value) ? value : [value]).flatMap((item) => {
    const text = textOf(item);
    if (text === undefined) throw new OoglError("expected an id or a list of ids");
    return requireIds(scene, text);
  });
}

function* described(
  scene: Scene,
  kind: keyof typeof DESCRIBERS | "command" | "geometry",
  ids: readonly string[],
  frame: string,
  call: Call,
): Chunks {
  const options = { limits: call.limits, onWarning: call.onWarning };
  if (kind === "command") return yield* sceneCommands(scene, { ...options, ids });
  if (kind === "geometry") {
    const items = ids.map((id) => geometryIn(scene, id, frame));
    const geom: Geom = items.length === 1 ? items[0] : { kind: "list", items };
    // In braces, a reader on a pipe knows where the object ends.
    const out = new ScriptPrinter([geom], scene.handles, options);
    yield* out.value("geometry", geom);
    return yield* out.finish();
  }
  const out = new ScriptPrinter([], scene.handles, options);
  for (const id of ids) yield* DESCRIBERS[kind](out, scene, id, frame, call);
  yield* out.finish();
}

/** Copies of all the chunks. They are made before a file is opened, so no failure leaves half of it. */
function kept(...sources: Chunks[]): Uint8Array[] {
  return sources.flatMap((chunks) => Array.from(chunks, (chunk) => chunk.slice()));
}

/** What `write` is about when it is given no id. */
function usualId(kind: string): string {
  return kind === "camera" || kind === "window" ? "focus" : "world";
}

/** `write`, `write-handle` and `write-comments`. */
export const WRITE_COMMANDS: readonly Command[] = [
  command({
    name: "write",
    class: "language",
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
      const subjects = idsIn(scene, ids ?? id ?? usualId(kind));
      yield* output(state, file, kept(described(scene, kind, subjects, frame, call)), call);
      return {};
    },
  }),
  command({
    name: "write-handle",
    class: "language",
    args: { kind: "word", file: "word", name: "word" },
    help: "Writes the value of the handle NAME, of a KIND that hdefine takes, to FILE.",
    *run(state, { kind: written, file, name }, call) {
      const kind = SHORT_KINDS.get(written) ?? HANDLE_KINDS.find((kind) => kind === written);
      const { handles } = state.scene, value = kind && handles[kind].get(name);
      if (!value) throw new OoglError(`there is no ${quoted(written)} handle ${quoted(name)}`);
      const out = new ScriptPrinter(kind === "geometry" ? [value as Geom] : [], handles, call);
      yield* output(state, file, kept(out.value(kind, value), out.finish()), call);
      return {};
    },
  }),
  command({
    name: "write-comments",
    class: "language",
    args: { file: "word", id: "id", path: "list" },
    help: "Writes to FILE a list of the COMMENT objects of ID that lie along a pick's PATH.",
    *run(state, { file, id, path }, call) {
      const { scene } = state, out = new ScriptPrinter([], scene.handles, call);
      const comments = commentsAlong(objectOf(scene, resolveId(scene, id)).geom, pathOf(path));
      out.open("(");
      const chunks = comments.flatMap((comment) => kept(out.value("geometry", comment)));
      out.close(")");
      yield* output(state, file, [...chunks, ...kept(out.finish())], call);
      return {};
    },
  }),
];
