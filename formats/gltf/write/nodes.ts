/** A hierarchy as glTF's tree of nodes. */

import { checkLimit } from "../../../core/limits.ts";
import { IDENTITY, type Matrix, multiply } from "../../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../../geometry/math/vector.ts";
import type { Appearance, Light } from "../../../geometry/model/appearance.ts";
import { withoutDeformation } from "../../../geometry/model/attributes.ts";
import type { Camera } from "../../../geometry/model/camera.ts";
import { Expansion } from "../../../geometry/model/expansion.ts";
import { flatten, pieceMaker } from "../../../geometry/model/flatten.ts";
import type { Geom, Labels, Mesh } from "../../../geometry/model/geom.ts";
import { isShape, nodesOf } from "../../../geometry/model/hierarchy.ts";
import type { Piece } from "../../../geometry/model/merge.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { type Leaf, rememberingInheritance, walk } from "../../../geometry/model/walk.ts";
import { applyMatrix } from "../../../geometry/transform/apply_matrix.ts";
import type { SerializeOptions } from "../../format.ts";
import type { Json } from "./document.ts";
import type { Meshes, MeshJson, StoredMesh } from "./meshes.ts";
import {
  cameraOf,
  isSlight,
  lightOf,
  type Placement,
  type PunctualLight,
  splitMatrix,
} from "./placement.ts";
import type { Rigs } from "./rig.ts";

export const LIGHTS = "KHR_lights_punctual";

/** A node takes about as much memory as this many vertices. */
const NODE_WEIGHT = 32;

export interface Node extends Placement {
  name?: string;
  extras?: unknown;
  mesh?: MeshJson;
  /** Set while it is no more than a mesh of a glTF file, which belongs on the node around it. */
  isBare?: boolean;
  /** Set if skins or animations refer to it, so that it cannot be merged with another. */
  isFixed?: boolean;
  skin?: number;
  weights?: readonly number[];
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
  /** Whether it is below the top of a glTF file, where meshes have labels apart from their nodes. */
  readonly isInAsset?: boolean;
}

/** One node that holds `children`; the only child itself if that loses no label or placement. */
function holding(
  children: Node[],
  { name, extras }: Labels = {},
  placement: Placement = {},
): Node | undefined {
  if (children.length === 0) return undefined;
  const [first, ...others] = children, isMoved = Object.keys(placement).length > 0;
  if (others.length > 0) {
    const own = first.isBare ? { mesh: first.mesh, children: others } : { children };
    return { name, extras, ...placement, ...own };
  }
  if (!isMoved && name === undefined && extras === undefined) return first;
  const clashes = first.isFixed ||
    isMoved && (first.translation ?? first.rotation ?? first.scale) ||
    isLabelled({ name, extras }) && isLabelled(first) &&
      (name !== first.name || (extras ?? first.extras) !== undefined);
  if (clashes) return { name, extras, ...placement, children };
  const labels = { name: name ?? first.name, extras: extras ?? first.extras };
  return { ...first, ...placement, ...labels, isBare: false };
}

function isLabelled({ name, extras }: Labels): boolean {
  return !!name || extras !== undefined;
}

/** One mesh for `nodes`, if they are only the nameless primitives of one. */
function joined(nodes: readonly Node[], { name, extras }: Labels): Node | undefined {
  if (!nodes.length || !nodes.every(({ isBare, mesh }) => isBare && !mesh!.name)) return undefined;
  const primitives = nodes.flatMap(({ mesh }) =>
    mesh!.primitives.map((primitive) => ({ extras: mesh!.extras, ...primitive }))
  );
  return { mesh: { name, primitives, extras }, isBare: true };
}

/** Such an instance is one node, which has both its labels and its matrix. */
function isOneCopy(geom: Geom): boolean {
  return geom.kind === "instance" && !geom.transforms;
}

/** Under a name, an empty list marks a place, and is worth a node. */
function isEmpty(geom: Geom): boolean {
  return geom.kind === "list" && geom.items.length === 0 && !geom.cameras?.length;
}

/** Whether `geom` is the list that a file's scene was read as, rather than its only node. */
function isWholeScene(geom: Geom): boolean {
  return geom.kind === "list" && !!geom.asset?.scene && geom.name === geom.asset.scene.name &&
    geom.extras === undefined;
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
  /** Those of the nodes that are fixed. */
  readonly indices: Map<Node, number> = new Map();
  readonly #meshes: Meshes;
  readonly #rigs: Rigs;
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

  constructor(
    root: Geom,
    meshes: Meshes,
    rigs: Rigs,
    lost: Set<string>,
    options: SerializeOptions,
  ) {
    this.#meshes = meshes;
    this.#rigs = rigs;
    this.#lost = lost;
    this.#options = options;
    this.#expansion = new Expansion(root, options);
    this.#pieceOf = pieceMaker(options);
    this.#checkCount(this.#expansion.size.instances);
    const top = this.#visit(root, { appearance: {}, world: IDENTITY, rest: IDENTITY }, true);
    this.roots = [...top, ...this.#loose].map((node) => this.#number(node));
  }

  #checkCount(count: number): void {
    const what = `elements' worth of glTF nodes (${NODE_WEIGHT} each)`;
    if (count > 1) checkLimit(this.#options, "elements", NODE_WEIGHT * count, what);
  }

  #number(given: Node): number {
    const { children, mesh, isBare: _, isFixed, ...node } = given;
    const name = isFixed ? node.name : node.name ?? mesh?.name;
    if (isFixed) this.indices.set(given, this.nodes.length);
    const index = this.nodes.push({ ...node, name, mesh: mesh && this.#meshes.indexOf(mesh) }) - 1;
    if (children) this.nodes[index].children = children.map((child) => this.#number(child));
    return index;
  }

  /** No node, or one; but the whole scene of a file at the top gives all that it holds. */
  #visit(geom: Geom, outer: State, isTop: boolean = false): Node[] {
    this.#checkCount(++this.#visits);
    if (isIrregular(geom)) return this.#loosen(geom, outer);
    const own = geom.appearance;
    let state = own ? { ...outer, appearance: this.#inherit(outer.appearance, own) } : outer;
    if (geom.asset?.scene) state = { ...state, isInAsset: true };
    const rigged = this.#rig(geom, state), contents = rigged ?? this.#contents(geom, state);
    const lights = own?.lighting?.lights?.flatMap((light) => this.#light(light, state.rest)) ?? [];
    const nodes = [...contents, ...lights];
    if (rigged || isTop && isWholeScene(geom)) return nodes;
    const node = state.isInAsset && this.#bare(geom, nodes) ||
      holding(nodes, isOneCopy(geom) ? {} : geom);
    return node ? [node] : [];
  }

  #rig(geom: Geom, state: State): Node[] | undefined {
    if (geom.kind !== "instance" || !geom.rig) return undefined;
    const top = multiply(geom.transform?.matrix ?? IDENTITY, state.world);
    return this.#rigs.nodes(
      geom,
      state.rest,
      (item, world) =>
        this.#visit(item, {
          ...state,
          world: multiply(world, top),
          rest: IDENTITY,
          isInAsset: true,
        }),
    );
  }

  /** The node of `geom` if that is one mesh of glTF, and so has the labels. */
  #bare(geom: Geom, nodes: readonly Node[]): Node | undefined {
    if (geom.kind === "list") return geom.items.every(isShape) ? joined(nodes, geom) : undefined;
    if (!isShape(geom) || nodes.length !== 1) return undefined;
    const [{ name, mesh, translation }] = nodes;
    return mesh && !name && !translation ? { mesh, isBare: true } : undefined;
  }

  #contents(geom: Geom, state: State): Node[] {
    const { appearance, rest } = state;
    if (isShape(geom)) {
      const plain = { textureMatrix: IDENTITY, location: "local" } as const;
      return this.#shape({ ...plain, shape: geom, appearance, matrix: rest });
    }
    if (geom.kind === "list") {
      if (isLabelled(geom) && isEmpty(geom) && !isWholeScene(geom)) return [{}];
      const items = geom.items.flatMap((item) => this.#visit(item, state));
      return [...items, ...geom.cameras?.flatMap((camera) => this.#camera(camera, rest)) ?? []];
    }
    const content = this.#expansion.contentOf(geom), copies: Node[] = [];
    if (!content) return copies;
    const matrices = this.#expansion.matricesOf(geom);
    for (let i = 0; i < matrices.length; i++) {
      const matrix = matrices.at(i)!, split = splitMatrix(multiply(matrix, rest));
      const inner = { ...state, world: multiply(matrix, state.world), rest: split.rest };
      const nodes = this.#visit(content, inner);
      if (nodes.length === 0 && isLabelled(geom) && isEmpty(content)) nodes.push({});
      const copy = holding(nodes, isOneCopy(geom) ? geom : {}, split.placement);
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
      const copy = holding(this.#shape(placed), { name: leaf.name }, placement);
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
    const node = holding(copies, geom);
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
        const kept = this.#rigs.isAtRest(shape) ? mesh : withoutDeformation(mesh);
        const plain = flatten(
          applyMatrix({ ...kept, appearance: undefined }, baked),
          this.#options,
        );
        return this.#meshes.add(plain, appearance, shape);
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
    if (!made) return this.#lost.add("cameras"), [];
    const index = this.cameras.push(made[0]) - 1, carrier = this.#rigs.carrier(camera.node);
    if (carrier) carrier.camera = index;
    return carrier
      ? []
      : [{ ...camera.holder ?? { name: camera.name }, camera: index, ...made[1] }];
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
      const carrier = this.#rigs.carrier(light.node);
      if (carrier) carrier.extensions = { ...carrier.extensions, ...extensions };
      else {(isLocal ? local : this.#loose).push({
          ...light.physical?.holder,
          ...made[1],
          extensions,
        });}
    }
    return local;
  }
}
