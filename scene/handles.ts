/** Names that objects refer to. A use has its handle's name, and follows later definitions. */

import { areEqual } from "../core/arrays.ts";
import { OoglError, quoted } from "../core/error.ts";
import { remembered } from "../geometry/model/remembered.ts";
import { nodesOf } from "../geometry/model/hierarchy.ts";
import type { Geom, Transform } from "../geometry/model/geom.ts";
import { IDENTITY } from "../geometry/math/matrix.ts";
import { allFinite } from "../core/lists.ts";
import {
  checkCamera,
  type HandleKind,
  type HandleValues,
  limitsOfScene,
  mapHandles,
  type Scene,
  type SceneHandles,
  type SceneObject,
} from "./scene.ts";
import { replaceModel } from "./models.ts";
import { ObjectIndex, objectWithId, swapObject, withMembers } from "./objects.ts";
import { withDefinition } from "./handle_table.ts";

type Kind = HandleKind | "texture" | "object" | "view" | "scene";
type Node = Record<string, unknown>;

/** For each kind of value, the members that hold others, alone or in an array. */
const MEMBERS: Record<Kind, Record<string, Kind>> = {
  scene: {
    world: "object",
    cameras: "view",
    defaultCamera: "view",
    baseAppearance: "appearance",
    overrideAppearance: "appearance",
  },
  object: { geom: "geometry", appearance: "appearance", ntransform: "ntransform" },
  view: { camera: "camera", window: "window", content: "geometry" },
  geometry: {
    items: "geometry",
    geom: "geometry",
    cameraGeom: "geometry",
    inner: "geometry",
    transforms: "geometry",
    textureTransforms: "geometry",
    transform: "transform",
    ntransform: "ntransform",
    appearance: "appearance",
  },
  appearance: { texture: "texture" },
  texture: { transform: "transform", image: "image" },
  camera: {
    cameraToWorld: "transform",
    worldToCamera: "transform",
    eyes: "transform",
    backgroundImage: "image",
  },
  transform: {},
  ntransform: {},
  image: {},
  window: {},
};

/** The key, value and kind of each member of `node` that holds other values. */
function membersOf(node: Node, kind: Kind): [string, object, Kind][] {
  return Object.entries(MEMBERS[kind]).filter(([key]) => node[key]).map(([key, usual]) => {
    const isMatrices = node.kind === "transforms" && key === "transforms";
    return [key, node[key] as object, isMatrices ? "transform" : usual];
  });
}

/** Adds the names of all that `root` holds, but not its own. */
function addUses(names: Set<unknown>, root: object, rootKind: Kind): Set<unknown> {
  const kinds = new Map([[root as Node, rootKind]]);
  for (const [node, kind] of kinds) {
    if (node !== root) names.add(node.name);
    for (const [, value, held] of membersOf(node, kind)) {
      for (const part of [value].flat()) kinds.set(part as Node, held);
    }
  }
  return names;
}

/**
 * At least the names that are used inside a shape, or inside the values of a scene's handles. They
 * spare each of a script's thousands of definitions a search through all the earlier ones.
 */
const USES = new WeakMap<object, Set<unknown>>();

function usesInShape(geom: Geom): Set<unknown> {
  return remembered(USES, geom, () => addUses(new Set([geom.name]), geom, "geometry"));
}

function usesInHandles(handles: SceneHandles): Set<unknown> {
  return remembered(USES, handles, () => {
    const names = new Set<unknown>();
    for (const [kind, table] of Object.entries(handles)) {
      for (const [key, value] of table) {
        if (value.name !== key) names.add(value.name);
        addUses(names, value, kind as Kind);
      }
    }
    return names;
  });
}

/** For each name, at least the ids of the objects that use it. */
const USERS = new ObjectIndex(() => new Map<unknown, Set<string>>(), (users, object) => {
  const { id, geom, placementHandle, ...rest } = object;
  const note = (name: unknown): void =>
    void (name && remembered(users, name, () => new Set()).add(id));
  usesInShape(geom).forEach(note);
  addUses(new Set([placementHandle]), rest, "object").forEach(note);
});

type Rebind = <T>(value: T, kind: Kind) => T;

/** A function that puts `bound` for each use of a handle, and copies only what holds such a use. */
function rebinding(target: HandleKind, name: string, bound: object): Rebind {
  const done = new Map<object, object>();
  const visitAll = (values: object[], kind: Kind): object[] => {
    const results = values.map((value) => visit(value, kind));
    return areEqual(results, values) ? values : results;
  };
  const visitMembers = (node: Node, kind: Kind): Node => {
    let result = node;
    for (const [key, old, held] of membersOf(node, kind)) {
      if (kind === "object" && key === "geom" && !usesInShape(old as Geom).has(name)) continue;
      const value = Array.isArray(old) ? visitAll(old, held) : visit(old, held);
      if (value !== old) result = { ...result, [key]: value };
    }
    if (kind === "object" && target === "transform" && node.placementHandle === name) {
      return { ...result, placement: (bound as Transform).matrix ?? IDENTITY };
    }
    return result;
  };
  const visit = (value: object, kind: Kind): object => {
    if (kind === target && (value as Node).name === name) return bound;
    return remembered(done, value, () => visitMembers(value as Node, kind));
  };
  return visit as Rebind;
}

/** The scene in which every use of a handle is `bound`, with changed shapes normalized anew. */
function rebindScene(scene: Scene, kind: HandleKind, name: string, bound: object): Scene {
  const rebind = rebinding(kind, name, bound), limits = limitsOfScene(scene);
  const place = (object: SceneObject): SceneObject => {
    if (allFinite(object.placement)) return object;
    throw new OoglError(`a placement that follows ${quoted(name)} would not be finite`);
  };
  const members = Object.keys(MEMBERS.scene).flatMap((key) =>
    key in scene ? [[key, scene[key as keyof Scene]]] : []
  );
  let result = withMembers(scene, rebind(Object.fromEntries(members), "scene"));
  for (const { camera } of [...result.cameras, result.defaultCamera]) checkCamera(camera);
  place(result.world);
  if (usesInHandles(scene.handles).has(name)) {
    const handles = mapHandles((held) =>
      [...scene.handles[held]].map(([key, value]) => [key, rebind(value, held)])
    );
    result = withMembers(result, { handles });
    for (const [other, geom] of result.handles.geometry) {
      if (geom !== scene.handles.geometry.get(other)) nodesOf(geom, { limits });
    }
  }
  for (const id of USERS.of(scene).get(name) ?? []) {
    const old = objectWithId(scene, id), object = old && place(rebind(old, "object"));
    if (!object || object === old) continue;
    result = swapObject(result, old, object);
    if (object.geom === old.geom) continue;
    nodesOf(object.geom, { limits });
    result = replaceModel(result, id, object.geom);
  }
  return result;
}

/**
 * The scene in which the handle `name` stands for `value`, in every object, camera and other handle.
 * Whatever holds no use of it stays the same object, so it is not triangulated again.
 *
 * @throws {OoglError} If the value uses its own handle, spoils a camera or a placement, or nests
 * past the limit.
 */
export function withHandle<K extends HandleKind>(
  scene: Scene,
  kind: K,
  name: string,
  value: HandleValues[K],
): Scene {
  const bound = value.name === name ? value : { ...value, name };
  if (kind === "geometry") {
    const nodes = nodesOf(bound as Geom, { limits: limitsOfScene(scene) });
    if (nodes.some((node) => node !== bound && node.name === name)) {
      throw new OoglError(`cycle: ${quoted(name)} is used inside itself`);
    }
  }
  const result = rebindScene(scene, kind, name, bound);
  const handles = withDefinition(result.handles, kind, name, bound);
  USES.set(handles, addUses(usesInHandles(scene.handles), bound, kind));
  return withMembers(result, { handles });
}

/** The scene without a handle's definition. Its uses keep the value that they have. */
export function withoutHandle(scene: Scene, kind: HandleKind, name: string): Scene {
  const handles = withDefinition(scene.handles, kind, name, undefined);
  USES.set(handles, usesInHandles(scene.handles));
  return withMembers(scene, { handles });
}
