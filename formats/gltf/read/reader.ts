/** Reads glTF 2.0, as JSON or as GLB. */

import { counted, OoglError } from "../../../core/error.ts";
import { omitUndefined } from "../../../core/lists.ts";
import { warn, warningOnce } from "../../../core/warnings.ts";
import type { Asset, Draft, Geom, GeomList } from "../../../geometry/model/geom.ts";
import type { InputOptions } from "../../stream/input.ts";
import { emit, emitAnimation, type Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { DRACO, INSTANCING, MESHOPT, QUANTIZATION } from "../components.ts";
import { IMAGE_TYPES, isMaterialExtension, TEXTURE_TRANSFORM } from "../materials.ts";
import { Accessors } from "./accessors.ts";
import { chooseClips, type Clip, keyTimes, listClips } from "./animations.ts";
import { readBuffers, readContainer } from "./container.ts";
import { decompress } from "./decompress.ts";
import { type Entry, labelsOf } from "./json.ts";
import { readSurfaces } from "./materials.ts";
import { Meshes } from "./meshes.ts";
import { cameraOf, lightingOf, Nodes, parentsOf } from "./nodes.ts";
import { type Moment, posed, Posing, Rigging } from "./rig.ts";

const EXTENSIONS = [
  INSTANCING,
  "KHR_animation_pointer",
  "KHR_lights_punctual",
  QUANTIZATION,
  DRACO,
  ...MESHOPT,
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

function assetOf(root: Entry, scene: Entry | undefined): Asset {
  const asset = root.child("asset");
  return omitUndefined({
    copyright: asset.text("copyright", "") || undefined,
    extras: asset.raw("extras"),
    fileExtras: root.raw("extras"),
    scene: scene ? labelsOf(scene) : {},
    unit: 1,
  });
}

/** What is read once, for all poses. */
interface Content {
  readonly root: Entry;
  readonly accessors: Accessors;
  readonly meshes: Meshes;
  readonly rigging: Rigging;
  /** Those that stay with the stored pose. */
  readonly clips: readonly Clip[];
}

function sceneOf(content: Content, options: InputOptions, moment?: Moment): Geom {
  const { root, accessors, meshes, rigging, clips } = content, scenes = root.list("scenes");
  const scene = scenes.length > 0 ? root.optionalLink("scene", "scenes") ?? scenes[0] : undefined;
  const posing = new Posing(rigging, options, moment), all = root.list("nodes");
  const nodes = new Nodes(root, meshes, accessors, posing, options);
  // A file without nodes is a library of meshes.
  const tops = all.length > 0
    ? nodes.geoms(
      scene?.links("nodes", "nodes") ?? all.filter((node) => !rigging.parents.has(node)),
    )
    : root.list("meshes").map((mesh) => posed(meshes.geom(mesh), {}, true));
  const items = posing.isStill
    ? [...tops, ...posing.skinned]
    : [posing.rig(tops, clips, nodes.seen)];
  const list: Draft<GeomList> = { kind: "list", items }, asset = assetOf(root, scene);
  if (!options.geometryOnly && nodes.cameras.length > 0) list.cameras = nodes.cameras.map(cameraOf);
  if (!options.geometryOnly && nodes.lights.length > 0) {
    list.appearance = { lighting: lightingOf(nodes.lights) };
  }
  const isAlone = posing.isStill && items.length === 1 && !list.cameras && !list.appearance;
  return isAlone
    ? { ...items[0], asset }
    : { ...list, ...scene?.name && { name: scene.name }, asset };
}

/** Emits the `stored` scene of an animated file, or its pose at a time. */
function* emitPoses(content: Content, stored: Geom, given: InputOptions): Parsing<void> {
  const options = warningOnce(given), { clips } = content, isChosen = given.animation !== undefined;
  const tracks = (isChosen ? clips : [clips[0]]).flatMap(({ tracks }) => tracks);
  yield* emitAnimation(given, keyTimes(tracks), function* (time) {
    if (time === undefined) return stored;
    if (!isChosen && clips.length > 1) {
      const text = `played the first of the animations ${listClips(clips)}; ` +
        "pick another with --animation NAME, or the option animation";
      warn(options, "first-animation", text, { source: given.source });
    }
    return sceneOf(content, given, { tracks, time });
  });
}

/** Emits the file's default scene. */
export function* readGltf(scan: Scanner): Parsing<void> {
  const { options } = scan, { source } = options;
  const container = yield* readContainer(scan);
  const needed = unsupported(container.root, "extensionsRequired");
  if (needed.length > 0) {
    throw new OoglError(`the file requires an unsupported extension: ${joinedNames(needed)}`);
  }
  const skipped = new Set<string>();
  const stored = { root: container.root, buffers: yield* readBuffers(container, source) };
  const { root, buffers } = yield* decompress(stored, options);
  const accessors = new Accessors(buffers, options);
  const surfaces = yield* readSurfaces(root, accessors, skipped, options);
  const meshes = new Meshes(root, accessors, surfaces, skipped);
  const rigging = new Rigging(root, parentsOf(root), accessors, skipped);
  const clips = rigging.clips.length > 0 ? chooseClips(rigging.clips, options.animation) : [];
  const content = { root, accessors, meshes, rigging, clips }, geom = sceneOf(content, options);
  const { length } = root.list("scenes");
  if (length > 1) skipped.add(counted(length - 1, "other scene"));
  const lost = [...skipped, ...unsupported(root, "extensionsUsed")];
  if (lost.length > 0) {
    warn(options, "gltf-skipped", `left out of the scene: ${joinedNames(lost)}`, { source });
  }
  yield* clips.length > 0 ? emitPoses(content, geom, options) : emit(geom);
}
