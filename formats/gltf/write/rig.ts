/** Rigs as glTF's nodes, skins, morph targets and animations. */

import { areEqual } from "../../../core/arrays.ts";
import { warn, type WarningOptions } from "../../../core/warnings.ts";
import {
  determinant,
  IDENTITY,
  isAffine,
  type Matrix,
  multiply,
} from "../../../geometry/math/matrix.ts";
import { gather } from "../../../geometry/model/cells.ts";
import type { Geom, Instance, Labels, Mesh } from "../../../geometry/model/geom.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import type {
  Animation,
  Channel,
  Keyframes,
  MaterialChannel,
  SceneNode,
  Skin,
} from "../../../geometry/model/rig.ts";
import {
  composeNode,
  decomposeNode,
  IDLE,
  paletteOf,
  type Pose,
  unitRotation,
  unposeMesh,
} from "../../../geometry/transform/pose.ts";
import { INSTANCING, MORPHED, POINTER } from "../components.ts";
import type { Document, Json } from "./document.ts";
import type { Node } from "./nodes.ts";
import { nestedPlacements, type Placement } from "./placement.ts";

/** Writes what is in a rig but does not move of itself, under `world` in the rig's coordinates. */
type Visit = (geom: Geom, world: Matrix) => Node[];

/** Channels, each with the index of its material. */
type Looks = readonly (readonly [MaterialChannel, number])[];

/** A node of a rig as it is written. */
interface Written {
  readonly node: Node;
  readonly world: Matrix;
  readonly parent?: Written;
}

/** Adds the joints and morph targets of the `vertices` of a mesh at rest to its primitive. */
export function addDeformation(
  primitive: Json,
  { influences, targets, positions }: Required<Mesh>["deformation"],
  vertices: Uint32Array,
  document: Document,
): void {
  const attributes = primitive.attributes as Json;
  const sets = influences ? 3 * influences.joints.length / positions.length / 4 : 0;
  for (let set = 0; set < sets; set++) {
    const picks = sets > 1 ? vertices.map((vertex) => sets * vertex + set) : vertices;
    const joints = gather(influences!.joints, 4, picks), bytes = new Uint8Array(joints);
    attributes[`JOINTS_${set}`] = document.accessor(
      "JOINTS",
      areEqual(bytes, joints) ? bytes : joints,
      4,
    );
    attributes[`WEIGHTS_${set}`] = document.accessor(
      "WEIGHTS",
      gather(influences!.weights, 4, picks),
      4,
    );
  }
  if (targets.length === 0) return;
  primitive.targets = targets.map((target) => {
    const json: Json = {};
    for (const [semantic, key] of MORPHED) {
      if (!target[key] || attributes[semantic] === undefined) continue;
      json[semantic] = document.shifts(
        semantic,
        new Float32Array(gather(target[key], 3, vertices)),
      );
    }
    if (Object.keys(json).length > 0) return json;
    return { POSITION: document.shifts("POSITION", new Float32Array(3 * vertices.length)) };
  });
}

/** The placements of a node from the outside in: its own parts, if they still give its matrix. */
function placementsOf(node: SceneNode, matrix: Matrix): Placement[] {
  const { translation, rotation, scale } = node, own = composeNode(node);
  const fits = own.every((value, at) => {
    const size = at < 12 ? Math.abs(scale?.[at >> 2] ?? 1) : 0;
    return Math.abs(value - matrix[at]) <= 1e-5 * size;
  });
  if (!fits) return nestedPlacements(matrix);
  const parts = Object.entries({ translation, rotation: rotation && nearlyUnit(rotation), scale });
  const idle: Record<string, readonly number[]> = IDLE;
  return [Object.fromEntries(parts.filter(([key, part]) => part && `${part}` !== `${idle[key]}`))];
}

/** A rotation that passes for one of length 1 keeps its digits. */
function nearlyUnit(rotation: readonly number[]): readonly number[] {
  const isFine = Math.abs(Math.hypot(...rotation) - 1) < 1e-6 && rotation.every((x) => x * x <= 1);
  return isFine ? rotation : unitRotation(rotation);
}

function storedValues({ values, interpolation }: Keyframes, path: string): Float32Array {
  const stored = new Float32Array(values), parts = interpolation === "CUBICSPLINE" ? 3 : 1;
  for (let at = 4 * (parts >> 1); path === "rotation" && at < stored.length; at += 4 * parts) {
    stored.set(nearlyUnit([stored[at], stored[at + 1], stored[at + 2], stored[at + 3]]), at);
  }
  return stored;
}

function nested(placements: readonly Placement[], nodes: Node[]): Node[] {
  return placements.reduceRight((children, placement) => [{ ...placement, children }], nodes);
}

function ancestorsOf(written: Written | undefined): Written[] {
  const line: Written[] = [];
  for (; written; written = written.parent) line.push(written);
  return line;
}

function itemsOf({ geom }: Instance): readonly Geom[] {
  return geom?.kind === "list" && !geom.appearance ? geom.items : geom ? [geom] : [];
}

function matrixOf({ transform }: Instance): Matrix {
  return transform?.matrix ?? IDENTITY;
}

/** Whether nodes can stand for `geom`, if it is an instance that has been read as one. */
function isPlain(geom: Geom): geom is Instance {
  return geom.kind === "instance" && !geom.transforms && isAffine(matrixOf(geom));
}

/** Writes the rigs of one scene, as far as they still give the pose that its geometry has. */
export class Rigs {
  readonly #document: Document;
  readonly #lost = new Set<string>();
  readonly #done = new Set<Geom>();
  /** Of the latest copy of each rig. */
  readonly #written = new Map<SceneNode, Written>();
  readonly #atRest = new Set<Geom>();
  /** By the posed mesh, which is in one pose wherever it is used. */
  readonly #unposed = new Map<Geom, Geom | undefined>();
  /** Any number of channels may share their values. */
  readonly #outputs = new Map<Channel["values"], Map<string, number>>();
  readonly #skins: [Skin, joints: Node[], skeleton: Node | undefined][] = [];
  readonly #animations: [Animation, [Channel, Node][]][] = [];

  constructor(document: Document) {
    this.#document = document;
  }

  /** Whether `shape` is to be written with its joints and morph targets. */
  isAtRest(shape: Geom): boolean {
    return this.#atRest.has(shape);
  }

  /** The node that a camera or a light goes on. */
  carrier(node: SceneNode | undefined): Node | undefined {
    return node && this.#written.get(node)?.node;
  }

  /** The top nodes of `geom` under `outer`; `undefined` if it is no rig, or no nodes can place it. */
  nodes(geom: Geom, outer: Matrix, visit: Visit): Node[] | undefined {
    if (!isPlain(geom) || !geom.rig || !isAffine(outer)) return undefined;
    this.#done.add(geom);
    const items = itemsOf(geom), isSkinned = (item: Geom) => isPlain(item) && !!item.skinning;
    const tops = items.filter((item) => !isSkinned(item))
      .flatMap((item) => this.#node(item, undefined, visit));
    const skins = new Map<Skin, number>(), roots = new Set<Written>();
    for (const item of items.filter(isSkinned) as Instance[]) {
      if (!this.#attachSkinned(item, skins, visit)) tops.push(...visit(item, IDENTITY));
    }
    const isScattered = [...skins.keys()].some(({ joints }) => {
      const own = new Set(joints.map((joint) => ancestorsOf(this.#written.get(joint)).at(-1)!));
      own.forEach((root) => roots.add(root));
      return own.size > 1;
    });
    geom.rig.animations.forEach((animation) => this.#addAnimation(animation));
    const matrix = multiply(matrixOf(geom), outer), placements = nestedPlacements(matrix);
    // The joints of a skin need a common root.
    if (!isScattered && Object.keys(placements[0]).length === 0 && !placements[1]) return tops;
    // A skinned mesh should have no parent, but viewers learn from that whether it is mirrored.
    const joints = new Set([...roots].map(({ node }) => node));
    const staysOut = (node: Node): boolean =>
      node.skin !== undefined && !node.children && !joints.has(node) && determinant(matrix) > 0;
    const inside = tops.filter((node) => !staysOut(node));
    return [...inside.length ? nested(placements, inside) : [], ...tops.filter(staysOut)];
  }

  #node(geom: Geom, parent: Written | undefined, visit: Visit): Node[] {
    const outer = parent?.world ?? IDENTITY;
    if (!isPlain(geom) || !geom.node) return visit(geom, outer);
    const { name, extras } = geom, placements = placementsOf(geom.node, matrixOf(geom));
    const node: Node = { name, extras, ...placements.pop(), isFixed: true };
    const written = { node, world: multiply(matrixOf(geom), outer), parent };
    this.#written.set(geom.node, written);
    const children = itemsOf(geom).flatMap((item, i) =>
      i === 0 && geom.node!.hasMesh
        ? this.#ownMesh(item, geom.node!, visit)
        : this.#node(item, written, visit)
    );
    if (children.length > 0) node.children = children;
    return nested(placements, [node]);
  }

  /** Puts the mesh on its node if it can, and else gives the children that hold it. */
  #ownMesh(geom: Geom, owner: SceneNode, visit: Visit): Node[] {
    const list = geom.kind === "instance" && geom.transforms?.kind === "transforms" &&
      geom.transforms;
    const { node, world } = this.#written.get(owner)!;
    if (!this.#attach(list ? geom.geom! : geom, owner, undefined, visit)) return visit(geom, world);
    if (!list) return [];
    const copies = list.transforms.map(({ matrix = IDENTITY }) => decomposeNode(matrix));
    const attributes: Json = {};
    for (const key of ["rotation", "scale", "translation"] as const) {
      if (key !== "translation" && copies.every((copy) => `${copy[key]}` === `${IDLE[key]}`)) {
        continue;
      }
      const values = Float32Array.from(copies.flatMap((copy) => copy[key]));
      attributes[key.toUpperCase()] = this.#document.accessor(
        "instances",
        values,
        IDLE[key].length,
      );
    }
    node.extensions = { [INSTANCING]: { attributes } };
    this.#document.useExtension(INSTANCING);
    return [];
  }

  /** Puts the mesh at rest on the node of `owner`, and tells whether that could be done. */
  #attach(geom: Geom, owner: SceneNode, palette: Pose["palette"], visit: Visit): boolean {
    const { node, world } = this.#written.get(owner)!, { weights } = owner;
    const rest = weights || palette
      ? remembered(this.#unposed, geom, () => this.#unpose(geom, { weights, palette }))
      : geom;
    const [made] = rest ? visit(rest, world) : [];
    if (!made?.isBare) {
      if (weights) this.#lost.add("morph targets");
      return false;
    }
    const [{ deformation }] = (rest!.kind === "list" ? rest!.items : [rest]) as Mesh[];
    const usual = weights && deformation?.weights;
    node.mesh = usual ? { ...made.mesh!, weights: usual } : made.mesh;
    if (weights?.some((weight, i) => weight !== (usual?.[i] ?? 0))) node.weights = weights;
    return true;
  }

  #unpose(geom: Geom, pose: Pose): Geom | undefined {
    if (geom.kind === "list") {
      const items = geom.items.map((item) => this.#unpose(item, pose));
      return items.includes(undefined) ? undefined : { ...geom, items: items as Geom[] };
    }
    const rest = geom.kind === "mesh" ? unposeMesh(geom, pose) : undefined;
    if (rest) this.#atRest.add(rest);
    return rest;
  }

  #attachSkinned(item: Instance, skins: Map<Skin, number>, visit: Visit): boolean {
    const { node, skin } = item.skinning!,
      joints = skin.joints.map((own) => this.#written.get(own)!);
    const isWhole = item.geom && !item.transform && this.#written.has(node) &&
      joints.every(Boolean);
    const palette = isWhole && paletteOf(skin, joints.map(({ world }) => world));
    if (!palette || !this.#attach(item.geom!, node, palette, visit)) {
      this.#lost.add("skins");
      if (node.weights) this.#lost.add("morph targets");
      return false;
    }
    this.carrier(node)!.skin = remembered(skins, skin, () => {
      const root = skin.skeleton && this.#written.get(skin.skeleton);
      const skeleton = root && joints.every((own) => ancestorsOf(own).includes(root))
        ? root.node
        : undefined;
      return this.#skins.push([skin, joints.map(({ node }) => node), skeleton]) - 1;
    });
    return true;
  }

  #addAnimation(animation: Animation): void {
    const channels = animation.channels.flatMap((channel): [Channel, Node][] => {
      const node = this.carrier(channel.node);
      if (!node) this.#lost.add("animations");
      return node && (channel.path !== "weights" || node.mesh) ? [[channel, node]] : [];
    });
    if (channels.length > 0) this.#animations.push([animation, channels]);
  }

  #sampler(channel: Keyframes, path: string): Json {
    const { times, values, interpolation } = channel, document = this.#document;
    const parts = interpolation === "CUBICSPLINE" ? 3 : 1;
    const width = path === "weights" ? 1 : values.length / times.length / parts;
    const known = remembered(this.#outputs, values, () => new Map<string, number>());
    const store = (): number => document.accessor("keyframes", storedValues(channel, path), width);
    const input = document.accessor("times", times, 1);
    return { input, interpolation, output: remembered(known, `${path} ${interpolation}`, store) };
  }

  /** Adds the animations of nodes, and those of materials to the first of the same name and index. */
  #writeAnimations(indices: ReadonlyMap<Node, number>, looks: Looks): void {
    type Play = (channel: Keyframes, target: Json & { path: string }) => void;
    const document = this.#document, begun = new Map<string, Play>();
    const begin = ({ name, extras }: Labels): Play => {
      const channels: Json[] = [], samplers: Json[] = [];
      document.add("animations", { name, channels, samplers, extras });
      return (channel, target) =>
        channels.push({ sampler: samplers.push(this.#sampler(channel, target.path)) - 1, target });
    };
    for (const [animation, pairs] of this.#animations) {
      const play = begin(animation);
      remembered(begun, `${animation.index} ${animation.name}`, () => play);
      for (const [channel, node] of pairs) {
        play(channel, { node: indices.get(node), path: channel.path });
      }
    }
    for (const [channel, material] of looks) {
      const { animation, keys } = channel, pointer = `/materials/${material}/${keys.join("/")}`;
      const play = remembered(
        begun,
        `${animation.index} ${animation.name}`,
        () => begin(animation),
      );
      play(channel, { path: "pointer", extensions: { [POINTER]: { pointer } } });
      document.useExtension(POINTER);
    }
  }

  /** Adds the skins and animations once the nodes are numbered, and warns of what `all` have besides. */
  finish(
    indices: ReadonlyMap<Node, number>,
    looks: Looks,
    all: readonly Geom[],
    options: WarningOptions,
  ): void {
    const document = this.#document;
    for (const [{ name, extras, inverseBindMatrices: matrices }, joints, skeleton] of this.#skins) {
      document.add("skins", {
        name,
        joints: joints.map((joint) => indices.get(joint)),
        inverseBindMatrices: document.accessor("matrices", Float32Array.from(matrices.flat()), 16),
        skeleton: skeleton && indices.get(skeleton),
        extras,
      });
    }
    this.#writeAnimations(indices, looks);
    for (const geom of all) {
      if (geom.kind !== "instance" || this.#done.has(geom)) continue;
      geom.rig?.features.forEach((feature) => this.#lost.add(feature));
    }
    if (this.#lost.size === 0) return;
    warn(
      options,
      "lost-rig",
      `left out what no longer fits the geometry: ${[...this.#lost].join(", ")}`,
    );
  }
}
