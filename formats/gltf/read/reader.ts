/** Reads glTF 2.0, as JSON or as GLB. */

import { counted, OoglError } from "../../../core/error.ts";
import { omitUndefined } from "../../../core/lists.ts";
import { warn } from "../../../core/warnings.ts";
import type { Asset, Draft, Geom, GeomList } from "../../../geometry/model/geom.ts";
import type { InputOptions } from "../../stream/input.ts";
import { emit, type Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { IMAGE_TYPES, isMaterialExtension, TEXTURE_TRANSFORM } from "../materials.ts";
import { Accessors } from "./accessors.ts";
import { readBuffers, readContainer } from "./container.ts";
import { type Entry, labelsOf } from "./json.ts";
import { readSurfaces } from "./materials.ts";
import { Meshes } from "./meshes.ts";
import { cameraOf, lightingOf, Nodes, topNodes } from "./nodes.ts";

const EXTENSIONS = [
  "EXT_mesh_gpu_instancing",
  "KHR_lights_punctual",
  "KHR_mesh_quantization",
  TEXTURE_TRANSFORM,
  ...IMAGE_TYPES.flatMap(({ extension }) => extension ?? []),
];

function unsupported(root: Entry, key: string): string[] {
  return root.array(key).map((name) => typeof name === "string" ? name : "one without a name")
    .filter((name) => !EXTENSIONS.includes(name) && !isMaterialExtension(name));
}

/** Names from the file, for a message of bounded length. */
function joinedNames(names: readonly string[]): string {
  const shown = names.slice(0, 12).map((name) => name.slice(0, 60)).join(", ");
  return names.length > 12 ? `${shown} and ${names.length - 12} more` : shown;
}

/** What the file has that is no part of a still scene. */
function notRead(root: Entry): string[] {
  return ["animations", "skins"].filter((key) => root.array(key).length > 0);
}

function assetOf(root: Entry, scene: Entry | undefined): Asset {
  const asset = root.child("asset"), labels = scene ? labelsOf(scene) : {};
  return omitUndefined({
    copyright: asset.text("copyright", "") || undefined,
    extras: asset.raw("extras"),
    fileExtras: root.raw("extras"),
    scene: Object.keys(labels).length > 0 ? labels : undefined,
    unit: 1,
  });
}

function sceneOf(
  root: Entry,
  meshes: Meshes,
  nodes: Nodes,
  skipped: Set<string>,
  { geometryOnly }: InputOptions,
): Geom {
  const tops = topNodes(root), scenes = root.list("scenes");
  const scene = scenes.length > 0 ? root.optionalLink("scene", "scenes") ?? scenes[0] : undefined;
  if (scenes.length > 1) skipped.add(counted(scenes.length - 1, "other scene"));
  // A file without nodes is a library of meshes.
  const items = root.list("nodes").length > 0
    ? nodes.geoms(scene?.links("nodes", "nodes") ?? tops)
    : root.list("meshes").map((mesh) => meshes.geom(mesh));
  const list: Draft<GeomList> = { kind: "list", items };
  if (!geometryOnly && nodes.cameras.length > 0) list.cameras = nodes.cameras.map(cameraOf);
  if (!geometryOnly && nodes.lights.length > 0) {
    list.appearance = { lighting: lightingOf(nodes.lights) };
  }
  const asset = assetOf(root, scene);
  if (items.length === 1 && !list.cameras && !list.appearance) return { ...items[0], asset };
  return { ...list, ...scene?.name && { name: scene.name }, asset };
}

/** Emits the file's default scene. */
export function* readGltf(scan: Scanner): Parsing<void> {
  const { options } = scan, { source } = options;
  const container = yield* readContainer(scan), { root } = container;
  const needed = unsupported(root, "extensionsRequired");
  if (needed.length > 0) {
    throw new OoglError(`the file requires an unsupported extension: ${joinedNames(needed)}`);
  }
  const skipped = new Set(notRead(root));
  const accessors = new Accessors(yield* readBuffers(container, source), options);
  const surfaces = yield* readSurfaces(root, accessors, skipped, options);
  const meshes = new Meshes(root, accessors, surfaces, skipped);
  const geom = sceneOf(root, meshes, new Nodes(root, meshes, accessors, options), skipped, options);
  const lost = [...skipped, ...unsupported(root, "extensionsUsed")];
  if (lost.length > 0) {
    warn(options, "gltf-skipped", `left out of the scene: ${joinedNames(lost)}`, { source });
  }
  yield* emit(geom);
}
