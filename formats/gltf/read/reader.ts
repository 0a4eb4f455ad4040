/** Reads glTF 2.0, as JSON or as GLB. */

import { counted, OoglError } from "../../../core/error.ts";
import { omitUndefined } from "../../../core/lists.ts";
import { warn, warningOnce } from "../../../core/warnings.ts";
import type { Asset, Draft, Geom, GeomList } from "../../../geometry/model/geom.ts";
import { saysSomething } from "../../losses.ts";
import type { InputOptions } from "../../stream/input.ts";
import { emit, emitAnimation, type Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { DRACO, INSTANCING, MESHOPT, POINTER, QUANTIZATION, XMP } from "../components.ts";
import { IMAGE_TYPES, isMaterialExtension, TEXTURE_TRANSFORM, VARIANTS } from "../materials.ts";
import { Accessors } from "./accessors.ts";
import { chooseClips, type Clip, keyTimes, listClips, readClips } from "./animations.ts";
import { readBuffers, readContainer } from "./container.ts";
import { decompress } from "./decompress.ts";
import { type Entry, labelsOf } from "./json.ts";
import { readSurfaces } from "./materials.ts";
import { Meshes } from "./meshes.ts";
import { cameraOf, lightingOf, Nodes, parentsOf } from "./nodes.ts";
import { type Moment, posed, Posing, Rigging } from "./rig.ts";

const EXTENSIONS = [
  INSTANCING,
  POINTER,
  ...XMP,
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

/** What the file has that the nodes which were `seen` do not use. */
function unusedIn({ root, images }: Content, seen: ReadonlySet<Entry>): string[] {
  const nodes = [...seen],
    linked = (users: Entry[], key: string, table: string): Set<Entry> =>
      new Set(users.flatMap((user) => user.optionalLink(key, table) ?? []));
  const meshes = root.has("nodes") ? linked(nodes, "mesh", "meshes") : new Set(root.list("meshes"));
  const users = [...meshes].flatMap((mesh) => mesh.list("primitives"))
    .flatMap((primitive) => [primitive, ...primitive.extension(VARIANTS)?.list("mappings") ?? []]);
  const used = [
    ["node", "nodes", seen],
    ["mesh", "meshes", meshes],
    ["material", "materials", linked(users, "material", "materials")],
    ["camera", "cameras", linked(nodes, "camera", "cameras")],
    ["skin", "skins", linked(nodes, "skin", "skins")],
    ["image", "images", images],
  ] as const;
  return used.flatMap(([one, table, { size }]) => {
    const count = root.array(table).length - size;
    return count > 0 ? counted(count, `unused ${one}`, `unused ${table}`) : [];
  });
}

/** The `extras` and XMP of the things that have no place for them here. */
function strayLabelsIn(root: Entry): string[] {
  const channels = root.list("animations")
    .flatMap((clip) => [...clip.list("channels"), ...clip.list("samplers")]);
  const tables = ["samplers", "accessors", "bufferViews", "buffers"];
  const strays = [
    ...tables.map((key) => [key, root.list(key)] as const),
    ["channels", channels] as const,
  ]
    .filter(([, entries]) => entries.some((entry) => saysSomething(entry.raw("extras"))));
  const hasXmp = ["scenes", "nodes", "meshes", "materials", "images", "animations"].some((table) =>
    root.list(table).some((entry) => XMP.some((name) => entry.extension(name)))
  );
  return [...strays.map(([key]) => `the extras of ${key}`), ...hasXmp ? ["the XMP of parts"] : []];
}

function assetOf(root: Entry, scene: Entry | undefined, unread: string[]): Asset {
  const asset = root.child("asset"), table = root.child("extensions");
  const packets = XMP.flatMap((name) => {
    const packet = asset.extension(name)?.link("packet", "packets", table.child(name));
    return packet ? [[name, packet.data]] : [];
  });
  return omitUndefined({
    xmp: packets.length > 0 ? Object.fromEntries(packets) : undefined,
    unread: unread.length > 0 ? unread : undefined,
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
  /** Those that any material uses. */
  readonly images: ReadonlySet<Entry>;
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
  const list: Draft<GeomList> = { kind: "list", items };
  const asset = assetOf(root, scene, [...unusedIn(content, nodes.seen), ...strayLabelsIn(root)]);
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
  const played = isChosen ? clips : [clips[0]], tracks = played.flatMap(({ tracks }) => tracks);
  yield* emitAnimation(given, keyTimes(played), function* (time) {
    if (time === undefined) return stored;
    if (played.some(({ looks }) => looks.length > 0)) {
      warn(options, "still-materials", "animated materials stand still", { source: given.source });
    }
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
  const all = readClips(root, accessors, skipped);
  const clips = all.length > 0 ? chooseClips(all, options.animation) : [];
  const looks = options.time === undefined ? clips.flatMap(({ looks }) => looks) : [];
  const { surfaces, images } = yield* readSurfaces(root, accessors, looks, skipped, options);
  const meshes = new Meshes(root, accessors, surfaces, skipped);
  const rigging = new Rigging(root, parentsOf(root), accessors, all, skipped);
  const content = { root, accessors, meshes, rigging, images, clips },
    geom = sceneOf(content, options);
  const { length } = root.list("scenes");
  if (length > 1) skipped.add(counted(length - 1, "other scene"));
  const lost = [...skipped, ...unsupported(root, "extensionsUsed")];
  if (lost.length > 0) {
    warn(options, "gltf-skipped", `left out of the scene: ${joinedNames(lost)}`, { source });
  }
  yield* clips.length > 0 ? emitPoses(content, geom, options) : emit(geom);
}
