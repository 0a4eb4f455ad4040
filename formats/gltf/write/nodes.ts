/** A hierarchy as glTF's tree of nodes. */

import { checkLimit } from "../../../core/limits.ts";
import { IDENTITY, type Matrix, multiply } from "../../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../../geometry/math/vector.ts";
import type { Appearance, Light } from "../../../geometry/model/appearance.ts";
import type { Camera } from "../../../geometry/model/camera.ts";
import { Expansion } from "../../../geometry/model/expansion.ts";
import { flatten, pieceMaker } from "../../../geometry/model/flatten.ts";
import type { Geom, Mesh } from "../../../geometry/model/geom.ts";
import { isShape, nodesOf } from "../../../geometry/model/hierarchy.ts";
import type { Piece } from "../../../geometry/model/merge.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { type Leaf, rememberingInheritance, walk } from "../../../geometry/model/walk.ts";
import { applyMatrix } from "../../../geometry/transform/apply_matrix.ts";
import type { SerializeOptions } from "../../format.ts";
import type { Json } from "./document.ts";
import type { Meshes, StoredMesh } from "./meshes.ts";
import {
  cameraOf,
  isSlight,
  lightOf,
  type Placement,
  type PunctualLight,
  splitMatrix,
} from "./placement.ts";

export const LIGHTS = "KHR_lights_punctual";

/** A node takes about as much memory as this many vertices. */
const NODE_WEIGHT = 32;

interface Node extends Placement {
  name?: string;
  mesh?: number;
  camera?: number;
  extensions?: Json;
  children?: Node[];
}

/** What is in force at some object. */
interface State {
  readonly appearance: Appearance;
  /** To the world's coordinates. */
  readonly world: Matrix;
  /** To those of the node around it: what the nodes above could not hold, such as shear. */
  readonly rest: Matrix;
}

/** One node that holds `children`; the only child itself if that loses no name or placement. */
function holding(children: Node[], name?: string, placement: Placement = {}): Node | undefined {
  if (children.length === 0) return undefined;
  const [only] = children, isMoved = Object.keys(placement).length > 0;
  const clashes = isMoved && (only.translation ?? only.rotation ?? only.scale) ||
    name !== undefined && only.name !== undefined && name !== only.name;
  if (children.length > 1 || clashes) return { name, ...placement, children };
  return { ...only, ...placement, name: name ?? only.name };
}

/** Under a name, an empty list marks a place, and is worth a node. */
function isEmpty(geom: Geom): boolean {
  return geom.kind === "list" && geom.items.length === 0 && !geom.cameras?.length;
}

/** Whether `geom` places its content in a way that no node can. */
function isIrregular(geom: Geom): boolean {
  if (geom.kind !== "instance") return false;
  const { ntransform, textureTransforms, origin, location = "local" } = geom;
  return !!(ntransform?.rows || textureTransforms || origin) || location !== "local";
}

/** The nodes, cameras and lights of one scene. */
export class Tree {
  readonly nodes: Json[] = [];
  readonly cameras: Json[] = [];
  readonly lights: PunctualLight[] = [];
  /** The indices of the nodes at the top. */
  readonly roots: number[];
  readonly #meshes: Meshes;
  readonly #lost: Set<string>;
  readonly #options: SerializeOptions;
  readonly #expansion: Expansion;
  readonly #pieceOf: (leaf: Leaf) => Piece;
  readonly #inherit = rememberingInheritance();
  readonly #stored = new WeakMap<Mesh, Map<Appearance, Map<string, StoredMesh>>>();
  readonly #globalLights = new Set<Light>();
  /** Nodes that are placed in the world's coordinates, wherever they were found. */
  readonly #loose: Node[] = [];
  #visits = 0;

  constructor(root: Geom, meshes: Meshes, lost: Set<string>, options: SerializeOptions) {
    this.#meshes = meshes;
    this.#lost = lost;
    this.#options = options;
    this.#expansion = new Expansion(root, options);
    this.#pieceOf = pieceMaker(options);
    this.#checkCount(this.#expansion.size.instances);
    const top = this.#visit(root, { appearance: {}, world: IDENTITY, rest: IDENTITY });
    this.roots = [...top, ...this.#loose].map((node) => this.#number(node));
  }

  #checkCount(count: number): void {
    const what = `elements' worth of glTF nodes (${NODE_WEIGHT} each)`;
    if (count > 1) checkLimit(this.#options, "elements", NODE_WEIGHT * count, what);
  }

  #number({ children, ...node }: Node): number {
    const index = this.nodes.push(node) - 1;
    if (children) this.nodes[index].children = children.map((child) => this.#number(child));
    return index;
  }

  /** No node, or one. */
  #visit(geom: Geom, outer: State): Node[] {
    this.#checkCount(++this.#visits);
    if (isIrregular(geom)) return this.#loosen(geom, outer);
    const own = geom.appearance;
    const state = own ? { ...outer, appearance: this.#inherit(outer.appearance, own) } : outer;
    const lights = own?.lighting?.lights?.flatMap((light) => this.#light(light, state.rest)) ?? [];
    const node = holding([...this.#contents(geom, state), ...lights], geom.name);
    return node ? [node] : [];
  }

  #contents(geom: Geom, state: State): Node[] {
    const { appearance, rest } = state;
    if (isShape(geom)) {
      const plain = { textureMatrix: IDENTITY, location: "local" } as const;
      return this.#shape({ ...plain, shape: geom, appearance, matrix: rest });
    }
    if (geom.kind === "list") {
      const cameras = geom.cameras?.flatMap((camera) => this.#camera(camera, rest)) ?? [];
      if (geom.name && isEmpty(geom)) return [{}];
      return [...geom.items.flatMap((item) => this.#visit(item, state)), ...cameras];
    }
    const content = this.#expansion.contentOf(geom), copies: Node[] = [];
    if (!content) return copies;
    const matrices = this.#expansion.matricesOf(geom);
    for (let i = 0; i < matrices.length; i++) {
      const matrix = matrices.at(i)!, split = splitMatrix(multiply(matrix, rest));
      const inner = { appearance, world: multiply(matrix, state.world), rest: split.rest };
      const nodes = this.#visit(content, inner);
      if (nodes.length === 0 && geom.name && isEmpty(content)) nodes.push({});
      const copy = holding(nodes, undefined, split.placement);
      if (copy) copies.push(copy);
    }
    return copies;
  }

  /** Places each shape below `geom` straight in the world. */
  #loosen(geom: Geom, { appearance, world }: State): Node[] {
    const copies: Node[] = [];
    for (const leaf of walk(geom, { ...this.#options, appearance, matrix: world })) {
      const { rest, placement } = splitMatrix(leaf.matrix);
      const placed: Leaf = { ...leaf, matrix: rest, location: "local", origin: undefined };
      const copy = holding(this.#shape(placed), leaf.name, placement);
      if (copy) copies.push(copy);
      const places = [leaf.location, leaf.origin?.location ?? "local"];
      if (places.some((place) => place !== "local" && place !== "global")) {
        this.#lost.add("placement relative to the camera");
      }
    }
    for (const node of nodesOf(geom, this.#options)) {
      if (node.kind === "list" && node.cameras?.length) this.#lost.add("cameras");
      for (const light of node.appearance?.lighting?.lights ?? []) {
        if (light.location === "local") this.#lost.add("lights");
        else this.#light(light, IDENTITY);
      }
    }
    const node = holding(copies, geom.name);
    if (node) this.#loose.push(node);
    return [];
  }

  #shape(leaf: Leaf): Node[] {
    const { mesh, matrix = IDENTITY } = this.#pieceOf(leaf), { appearance, shape } = leaf;
    const baked = isSlight(matrix) ? IDENTITY : matrix;
    const byAppearance = remembered(this.#stored, mesh, () => new Map());
    const known = remembered(byAppearance, appearance, () => new Map());
    const { parts, centering }: StoredMesh = remembered(
      known,
      baked === IDENTITY ? "" : `${baked}`,
      () => {
        if (mesh.higher?.length) this.#lost.add("coordinates beyond the third");
        const plain = flatten(
          applyMatrix({ ...mesh, appearance: undefined }, baked),
          this.#options,
        );
        return this.#meshes.add(plain, appearance, shape.name);
      },
    );
    const nodes = parts.map((part) => ({ ...part }));
    if (!centering) return nodes;
    // Far from the origin even a slight shear moves a shape, though it hardly bends it.
    const origin = multiplyPoint([...centering.origin, 1], baked === matrix ? IDENTITY : matrix);
    const placement: Placement = { translation: origin.slice(0, 3) };
    if (centering.scale !== 1) {
      placement.scale = [centering.scale, centering.scale, centering.scale];
    }
    return nodes.map((node) => ({ ...node, ...placement }));
  }

  #camera(camera: Camera, matrix: Matrix): Node[] {
    const made = cameraOf(camera, matrix);
    if (!made) this.#lost.add("cameras");
    return made ? [{ name: camera.name, camera: this.cameras.push(made[0]) - 1, ...made[1] }] : [];
  }

  /** The node of a local light. Any other light goes into the world, once. */
  #light(light: Light, matrix: Matrix): Node[] {
    const isLocal = light.location === "local";
    if (this.#globalLights.has(light)) return [];
    if (!isLocal) this.#globalLights.add(light);
    if (light.location === "camera") this.#lost.add("placement relative to the camera");
    const made = lightOf(light, isLocal ? matrix : IDENTITY), local: Node[] = [];
    if (!made) this.#lost.add("lights");
    else {
      const extensions = { [LIGHTS]: { light: this.lights.push(made[0]) - 1 } };
      (isLocal ? local : this.#loose).push({ ...made[1], extensions });
    }
    return local;
  }
}
