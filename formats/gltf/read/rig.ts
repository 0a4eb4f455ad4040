/** glTF's skins and morph targets, and the poses of its nodes. */

import { areEqual } from "../../../core/arrays.ts";
import { checkLimit, type LimitOptions } from "../../../core/limits.ts";
import type { NumberArray } from "../../../core/lists.ts";
import { IDENTITY, isIdentity, type Matrix, multiply } from "../../../geometry/math/matrix.ts";
import { splitVertices } from "../../../geometry/mesh/seams.ts";
import { withoutDeformation } from "../../../geometry/model/attributes.ts";
import { gather } from "../../../geometry/model/cells.ts";
import type { Draft, Floats, Geom, Instance, Mesh } from "../../../geometry/model/geom.ts";
import { asScene } from "../../../geometry/model/hierarchy.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import type {
  Deformation,
  MorphTarget,
  NodeTransform,
  Rig,
  SceneNode,
  Skin,
} from "../../../geometry/model/rig.ts";
import { samePosition } from "../../../geometry/spatial/same_position.ts";
import {
  composeNode,
  decomposeNode,
  IDLE,
  paletteOf,
  type Pose,
  poseMesh,
  sampleChannel,
} from "../../../geometry/transform/pose.ts";
import { INSTANCING, MORPHED } from "../components.ts";
import type { Accessors } from "./accessors.ts";
import { type Clip, finite, targetCount, type Track } from "./animations.ts";
import { type Entry, labelsOf } from "./json.ts";

function hasJoints(primitive: Entry): boolean {
  return primitive.child("attributes").has("JOINTS_0");
}

/** The `weights` of a node or a mesh, one for each of `count` targets. */
function weightsOf(owner: Entry, count: number): number[] | undefined {
  const { length } = owner.array("weights");
  if (length === 0 || count === 0) return undefined;
  const given = owner.numbers("weights", new Array<number>(length).fill(0));
  return Array.from({ length: count }, (_, target) => given[target] ?? 0);
}

export function deforms(mesh: Entry, primitive: Entry): boolean {
  return hasJoints(primitive) || targetCount(mesh) > 0;
}

/** Reads the values that the attribute `key` of `owner` has for the vertices of a mesh. */
type Picker = (owner: Entry, key: string, width: number) => Floats;

/** Makes the weights add up to 1, with each joint named once and unused ones 0, as glTF demands. */
function readInfluences(attributes: Entry, count: number, pick: Picker): Deformation["influences"] {
  const sets: [Floats, Floats][] = [];
  for (let set = 0; attributes.has(`JOINTS_${set}`); set++) {
    sets.push([pick(attributes, `JOINTS_${set}`, 4), pick(attributes, `WEIGHTS_${set}`, 4)]);
  }
  const width = 4 * sets.length;
  const joints = new Uint16Array(width * count), weights = new Float32Array(width * count);
  for (let vertex = 0, start = 0; vertex < count; vertex++, start += width) {
    let total = 0;
    for (let k = 0; k < width; k++) {
      const from = 4 * vertex + (k & 3), set = sets[k >> 2], weight = set[1][from];
      if (!(weight > 0)) continue;
      const joint = set[0][from];
      if (joint !== (joint & 0xffff)) {
        throw attributes.error(`has the joint ${joint} at vertex ${vertex}, which is no index`);
      }
      let at = start;
      while (at < start + k && !(joints[at] === joint && weights[at] > 0)) at++;
      joints[at] = joint, weights[at] += weight, total += weight;
    }
    if (total === 0) weights[start] = total = 1;
    if (Math.abs(total - 1) > 1e-7) { for (let k = 0; k < width; k++) weights[start + k] /= total; }
  }
  return { joints, weights };
}

function readTarget(target: Entry | undefined, pick: Picker, skipped: Set<string>): MorphTarget {
  const shifts: Draft<MorphTarget> = {};
  for (const semantic of target?.keys() ?? []) {
    const key = MORPHED.get(semantic);
    if (key) shifts[key] = pick(target!, semantic, 3);
    else skipped.add(`morph targets of ${semantic}`);
  }
  return shifts;
}

/** For each vertex the first that always moves as it does, so that welding finds no seam between them. */
function firstAlike(rest: Deformation): Int32Array {
  const { positions, influences, targets } = rest, { map, firsts } = samePosition(positions);
  const arrays = new Set<NumberArray | undefined>([influences?.joints, influences?.weights]);
  for (const key of MORPHED.values()) {
    for (const { [key]: shifts } of targets) if (shifts) arrays.add(shifts).add(rest[key]);
  }
  const columns = [...arrays].filter((values) => values !== undefined)
    .map((values) => ({ values, width: values.length / map.length }));
  const { indices, corners } = splitVertices(map, firsts.length, columns);
  return new Int32Array(gather(corners, 1, indices));
}

/**
 * `mesh`, made of `primitive` of the mesh `owner`, with its joints and morph targets. Its `restVertices`
 * say which of the primitive's vertices it has.
 */
export function withDeformation(
  mesh: Mesh,
  owner: Entry,
  primitive: Entry,
  accessors: Accessors,
  skipped: Set<string>,
): Mesh {
  const attributes = primitive.child("attributes"), picks = new Uint32Array(mesh.restVertices!);
  const count = attributes.link("POSITION", "accessors").whole("count");
  const pick: Picker = (holder, key, width) => {
    const accessor = holder.link(key, "accessors");
    if (accessor.whole("count") !== count) {
      throw holder.error(`has ${accessor.whole("count")} of ${key}, for ${count} vertices`);
    }
    const values = finite(accessor, accessors.floats(accessor, width));
    return picks.length === count ? values : gather(values, width, picks);
  };
  const length = targetCount(owner), { positions, normals, tangents } = mesh;
  accessors.spend(12 * picks.length * length);
  const deformation: Deformation = {
    positions,
    normals,
    tangents,
    influences: hasJoints(primitive) ? readInfluences(attributes, picks.length, pick) : undefined,
    targets: Array.from(
      { length },
      (_, i) => readTarget(primitive.list("targets")[i], pick, skipped),
    ),
    weights: weightsOf(owner, length),
  };
  return { ...mesh, deformation, restVertices: firstAlike(deformation) };
}

function readSkin(
  entry: Entry,
  nodeOf: (node: Entry) => SceneNode,
  accessors: Accessors,
): Skin {
  const joints = entry.links("joints", "nodes").map((joint) => nodeOf(joint));
  const accessor = entry.optionalLink("inverseBindMatrices", "accessors");
  if (accessor && accessor.whole("count") < joints.length) {
    const have = `${accessor.path} has ${accessor.whole("count")} inverse bind matrices`;
    throw entry.error(`has ${joints.length} joints, but ${have}`);
  }
  const values = accessor && finite(accessor, accessors.floats(accessor, 16));
  const inverseBindMatrices = joints.map((_, j) =>
    values ? IDENTITY.map((idle, k) => k % 4 === 3 ? idle : values[16 * j + k]) : IDENTITY
  );
  const skeleton = entry.optionalLink("skeleton", "nodes");
  return {
    ...labelsOf(entry),
    joints,
    inverseBindMatrices,
    skeleton: skeleton && nodeOf(skeleton),
  };
}

/** A mesh as it is read is one `Mesh`, or a list of them. */
function partsOf(geom: Geom): readonly Mesh[] {
  return (geom.kind === "list" ? geom.items : [geom]) as Mesh[];
}

/** Refuses a mesh that the skin of `node` cannot bend. */
function checkJoints(node: Entry, geom: Geom): void {
  const mesh = node.link("mesh", "meshes"), skin = node.link("skin", "skins");
  const { length } = skin.array("joints");
  for (const { deformation, positions } of partsOf(geom)) {
    const joints = deformation?.influences?.joints;
    if (!joints) throw mesh.error(`has ${skin.path}, so each of its primitives needs JOINTS_0`);
    for (let at = 0; at < joints.length; at++) {
      if (joints[at] < length) continue;
      const vertex = Math.floor(at * positions.length / 3 / joints.length);
      throw mesh.error(
        `has the joint ${joints[at]} at vertex ${vertex}, but ${skin.path} has ${length} joints`,
      );
    }
  }
}

/** A mesh as it was read, in a pose. A still one forgets how it moves. */
export function posed(geom: Geom, { weights, palette }: Pose, isStill: boolean): Geom {
  const parts = partsOf(geom);
  const items = parts.map((mesh) => {
    if (!mesh.deformation) return mesh;
    const bent = poseMesh(mesh, { weights: weights ?? mesh.deformation.weights, palette });
    return isStill ? withoutDeformation(bent) : bent;
  });
  if (areEqual(items, parts)) return geom;
  return geom.kind === "list" ? { ...geom, items } : asScene(items);
}

/** The parts of a node's own transform, as the file has them. */
function transformOf(node: Entry): NodeTransform {
  if (node.has("matrix")) return decomposeNode(node.numbers("matrix", IDENTITY));
  const given = Object.entries(IDLE).filter(([key]) => node.has(key));
  return Object.fromEntries(given.map(([key, idle]) => [key, node.numbers(key, idle)]));
}

function matrixOf(node: Entry): Matrix {
  return node.has("matrix") ? node.numbers("matrix", IDENTITY) : composeNode(transformOf(node));
}

/** Exporters leave a skin on nodes whose meshes have no joints, and viewers pass over it. */
function skinOf(node: Entry): Entry | undefined {
  const skin = node.optionalLink("skin", "skins");
  return node.optionalLink("mesh", "meshes")?.list("primitives").some(hasJoints) ? skin : undefined;
}

/** What moves in a file. It is read once, for all poses. */
export class Rigging {
  /** Whether the file has what a plain hierarchy would lose. */
  readonly isRigged: boolean;
  readonly parents: ReadonlyMap<Entry, Entry>;
  readonly #accessors: Accessors;
  readonly #nodes = new Map<Entry, SceneNode>();
  readonly #skins = new Map<Entry, Skin>();

  constructor(
    root: Entry,
    parents: ReadonlyMap<Entry, Entry>,
    accessors: Accessors,
    clips: readonly Clip[],
    skipped: Set<string>,
  ) {
    this.isRigged = clips.some(({ tracks }) => tracks.length > 0) ||
      root.list("nodes").some((node) =>
        skinOf(node) || targetCount(node.optionalLink("mesh", "meshes")) ||
        node.extension(INSTANCING)
      );
    for (const node of root.list("nodes")) {
      const keys = node.extension(INSTANCING)?.child("attributes").keys() ?? [];
      for (const key of keys) {
        if (!Object.hasOwn(IDLE, key.toLowerCase())) skipped.add(`${key} of instances`);
      }
    }
    this.parents = parents;
    this.#accessors = accessors;
  }

  node(entry: Entry): SceneNode {
    return remembered(this.#nodes, entry, () => {
      const node: Draft<SceneNode> = { ...transformOf(entry) };
      const mesh = entry.optionalLink("mesh", "meshes"), count = targetCount(mesh);
      if (mesh && !skinOf(entry)) node.hasMesh = true;
      if (count > 0) {
        node.weights = weightsOf(entry, count) ?? weightsOf(mesh!, count) ??
          new Array(count).fill(0);
      }
      return node;
    });
  }

  skin(entry: Entry): Skin {
    return remembered(
      this.#skins,
      entry,
      () => readSkin(entry, (joint) => this.node(joint), this.#accessors),
    );
  }
}

/** Where a pose is taken: at a time of some tracks, which gives still geometry; or as it is stored. */
export interface Moment {
  readonly tracks: readonly Track[];
  readonly time: number;
}

/** The nodes and meshes of a file in one pose. */
export class Posing {
  /** The skinned meshes so far. Only their joints place them, so they belong at the top. */
  readonly skinned: Instance[] = [];
  readonly isStill: boolean;
  readonly #rigging: Rigging;
  readonly #options: LimitOptions;
  readonly #changed = new Map<Entry, SceneNode>();
  readonly #places = new Map<Entry, Matrix>();
  /** By the mesh, and then by the skin and the weights. */
  readonly #posed = new Map<Geom, Map<string, Geom>>();
  #hasTargets = false;
  #spent = 0;

  constructor(rigging: Rigging, options: LimitOptions, moment?: Moment) {
    this.#rigging = rigging;
    this.#options = options;
    this.isStill = !!moment || !rigging.isRigged;
    for (const track of moment?.tracks ?? []) {
      const value = sampleChannel(track, moment!.time);
      this.#changed.set(track.node, { ...this.#current(track.node), [track.path]: value });
    }
  }

  /** Counts memory that is about to be taken: any number of nodes may pose the same mesh. */
  spend(bytes: number): void {
    checkLimit(this.#options, "bytes", this.#spent += bytes, "bytes of posed meshes and instances");
  }

  #current(node: Entry): SceneNode {
    return this.#changed.get(node) ?? this.#rigging.node(node);
  }

  matrixOf(node: Entry): Matrix {
    return this.#changed.has(node) ? composeNode(this.#current(node)) : matrixOf(node);
  }

  /** From the node's coordinates to the scene's. A chain of joints may be longer than the stack. */
  #placeOf(joint: Entry): Matrix {
    const chain: Entry[] = [];
    let above: Entry | undefined = joint;
    for (; above && !this.#places.has(above); above = this.#rigging.parents.get(above)) {
      chain.push(above);
    }
    let place = above ? this.#places.get(above)! : IDENTITY;
    for (const node of chain.reverse()) {
      this.#places.set(node, place = multiply(this.matrixOf(node), place));
    }
    return place;
  }

  /** The mesh `geom` of `node` in its pose; nothing if it has gone to `skinned`. */
  mesh(node: Entry, geom: Geom): Geom | undefined {
    if (!partsOf(geom).some(({ deformation }) => deformation)) return geom;
    const entry = skinOf(node), skin = entry && this.#rigging.skin(entry);
    const { weights } = this.#current(node), known = remembered(this.#posed, geom, () => new Map());
    this.#hasTargets ||= !!weights;
    const bent = remembered(known, `${entry?.path} ${weights}`, () => {
      if (skin || weights?.some(Boolean)) {
        for (const { positions } of partsOf(geom)) this.spend(24 * positions.length);
      }
      if (skin) checkJoints(node, geom);
      const places = entry?.links("joints", "nodes").map((joint) => this.#placeOf(joint));
      return posed(geom, { weights, palette: skin && paletteOf(skin, places!) }, this.isStill);
    });
    if (!skin) return bent;
    const skinning = !this.isStill && { skinning: { node: this.#rigging.node(node), skin } };
    this.skinned.push({ kind: "instance", ...labelsOf(node), geom: bent, ...skinning });
  }

  /** What marks the node for its skins and animations, unless the pose is still. */
  markOf(node: Entry): { node?: SceneNode } {
    return this.isStill ? {} : { node: this.#rigging.node(node) };
  }

  /** A node that keeps its place in the tree, whatever it holds. */
  instance(node: Entry, items: readonly Geom[]): Instance {
    const matrix = this.matrixOf(node), placed = !isIdentity(matrix) && { transform: { matrix } };
    // A list at each joint would halve the length of chain that the depth limit allows.
    const isLink = items.length === 1 && items[0].kind === "instance";
    const geom: Geom = isLink ? items[0] : { kind: "list", items };
    return { kind: "instance", ...labelsOf(node), ...this.markOf(node), ...placed, geom };
  }

  /** The nodes at the top, once all are posed, with the `clips` as far as they move those that were `seen`. */
  rig(tops: readonly Geom[], clips: readonly Clip[], seen: ReadonlySet<Entry>): Instance {
    const animations = clips.map(({ labels, tracks }) => ({
      ...labels,
      channels: tracks.filter(({ node }) => seen.has(node))
        .map((track) => ({ ...track, node: this.#rigging.node(track.node) })),
    })).filter(({ channels }) => channels.length > 0);
    const features: Rig["features"] = [
      ...this.skinned.length > 0 ? ["skins" as const] : [],
      ...this.#hasTargets ? ["morph targets" as const] : [],
      ...animations.length > 0 ? ["animations" as const] : [],
    ];
    const geom: Geom = { kind: "list", items: [...tops, ...this.skinned] };
    return { kind: "instance", geom, rig: { animations, features } };
  }
}
