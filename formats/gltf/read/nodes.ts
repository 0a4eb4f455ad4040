/** glTF's tree of nodes as lists and instances, with its cameras and lights. */

import { OoglError, quoted } from "../../../core/error.ts";
import { limitError, limitOf, type LimitOptions } from "../../../core/limits.ts";
import {
  IDENTITY,
  isIdentity,
  type Matrix,
  multiply,
  type Vec3,
} from "../../../geometry/math/matrix.ts";
import type { Lighting, PhysicalLight } from "../../../geometry/model/appearance.ts";
import type { Camera } from "../../../geometry/model/camera.ts";
import type { Draft, Geom, Labels, Transform } from "../../../geometry/model/geom.ts";
import type { SceneNode } from "../../../geometry/model/rig.ts";
import { composeNode, IDLE } from "../../../geometry/transform/pose.ts";
import { ENDLESS, INSTANCING } from "../components.ts";
import type { Accessors } from "./accessors.ts";
import { finite } from "./animations.ts";
import { type Entry, labelsOf } from "./json.ts";
import { srgbColor } from "./materials.ts";
import type { Meshes } from "./meshes.ts";
import type { Posing } from "./rig.ts";
import { asScene, isShape } from "../../../geometry/model/hierarchy.ts";

/** A camera or a light, and where its node puts it. */
interface Placed {
  readonly entry: Entry;
  readonly node: Entry;
  readonly matrix: Matrix;
  readonly mark: { readonly node?: SceneNode };
}

/** A node that has more than a camera or a light is in the scene itself, with its labels. */
function holderOf(node: Entry): Labels {
  return node.has("mesh") || node.array("children").length > 0 ? {} : labelsOf(node);
}

/** Scale has no effect on a camera or a light. */
function unscaled(matrix: Matrix): Matrix {
  const lengths = [0, 4, 8].map((at) => Math.hypot(matrix[at], matrix[at + 1], matrix[at + 2]));
  return matrix.map((value, at) => value / (lengths[at >> 2] || 1));
}

export function cameraOf({ entry, node, matrix, mark }: Placed): Camera {
  const type = entry.text("type");
  if (type !== "perspective" && type !== "orthographic") {
    throw entry.error(`has the unknown type ${quoted(type)}`);
  }
  const lens = entry.child(type), near = lens.number("znear");
  const placed = {
    ...labelsOf(entry),
    ...node.name && { name: node.name },
    ...entry.name && { ownName: entry.name },
    holder: holderOf(node),
    ...mark,
    cameraToWorld: { matrix: unscaled(matrix) },
    near,
  };
  if (type === "orthographic") {
    const halfYField = Math.abs(lens.number("ymag"));
    const aspect = Math.abs(lens.number("xmag")) / halfYField;
    if (!(aspect > 0 && aspect < Infinity)) throw lens.error("has an xmag or ymag of 0");
    return { ...placed, perspective: false, halfYField, aspect, far: lens.number("zfar") };
  }
  const aspect = lens.number("aspectRatio", 0), halfYField = Math.tan(lens.number("yfov") / 2);
  const far = lens.number("zfar", near * ENDLESS);
  return { ...placed, perspective: true, halfYField, far, ...aspect > 0 && { aspect } };
}

/**
 * glTF gives lux and candela and leaves the exposure open. So where lights are stronger than 1, the
 * strongest distant light and the strongest near one are taken as 1.
 */
export function lightingOf(placed: readonly Placed[]): Lighting {
  const strongest = [1, 1];
  const found = placed.map(({ entry, node, matrix, mark }) => {
    const type = entry.text("type"), w = type === "directional" ? 0 : 1;
    const intensity = Math.max(entry.number("intensity", 1), 0);
    strongest[w] = Math.max(strongest[w], intensity);
    // A distant light shines down its −z, so it lies towards +z.
    const position = w ? matrix.slice(12) : unscaled(matrix).slice(8, 12);
    const color = entry.numbers<Vec3>("color", [1, 1, 1]);
    const physical: Draft<PhysicalLight> = {
      ...labelsOf(entry),
      color,
      intensity,
      holder: holderOf(node),
    };
    if (w && entry.has("range")) physical.range = entry.number("range");
    if (type === "spot") {
      const cone = entry.child("spot"), [x, y, z] = unscaled(matrix).slice(8, 11);
      physical.spot = {
        direction: [0 - x, 0 - y, 0 - z],
        inner: cone.number("innerConeAngle", 0),
        outer: cone.number("outerConeAngle", Math.PI / 4),
      };
    }
    return { position, w, physical, mark };
  });
  const lights = found.map(({ position, w, physical, mark }) => ({
    color: srgbColor(physical.color.map((value) => value * physical.intensity / strongest[w])),
    position,
    location: "local" as const,
    physical,
    ...mark,
  }));
  return { replacelights: true, lights };
}

/** The parent of each node that has one, once it is sure that all form trees. */
export function parentsOf(root: Entry): Map<Entry, Entry> {
  const nodes = root.list("nodes"), parents = new Map<Entry, Entry>();
  let adopted: Entry | undefined;
  for (const node of nodes) {
    for (const child of node.links("children", "nodes")) {
      if (parents.has(child)) adopted ??= child;
      parents.set(child, node);
    }
  }
  // Climb from each node until a node that an earlier climb has passed.
  const climbs = new Map<Entry, Entry>();
  for (const start of nodes) {
    let node: Entry | undefined = start;
    for (; node && !climbs.has(node); node = parents.get(node)) climbs.set(node, start);
    if (node && climbs.get(node) === start) throw node.error("is in a cycle: it holds itself");
  }
  if (adopted) throw adopted.error("is a child twice: nodes must form trees, without a cycle");
  return parents;
}

/** Turns nodes into geometry, and gathers the cameras and lights on the way. */
export class Nodes {
  readonly cameras: Placed[] = [];
  readonly lights: Placed[] = [];
  readonly seen: Set<Entry> = new Set<Entry>();
  readonly #lightTable: Entry;
  readonly #meshes: Meshes;
  readonly #accessors: Accessors;
  readonly #posing: Posing;
  readonly #options: LimitOptions;

  constructor(
    root: Entry,
    meshes: Meshes,
    accessors: Accessors,
    posing: Posing,
    options: LimitOptions,
  ) {
    this.#lightTable = root.child("extensions").child("KHR_lights_punctual");
    this.#meshes = meshes;
    this.#accessors = accessors;
    this.#posing = posing;
    this.#options = options;
  }

  /** The geometry of those `nodes` that have any, or that mark a place by name. */
  geoms(nodes: readonly Entry[], toWorld: Matrix = IDENTITY, depth: number = 1): Geom[] {
    const geoms: Geom[] = [];
    for (const node of nodes) {
      const geom = this.#geom(node, toWorld, depth);
      if (geom) geoms.push(geom);
    }
    return geoms;
  }

  #geom(node: Entry, outer: Matrix, depth: number): Geom | undefined {
    if (depth > limitOf(this.#options, "depth")) {
      throw limitError(this.#options, "depth", `${depth} nested nodes`);
    }
    if (this.seen.has(node)) throw new OoglError(`the scene holds ${node.path} twice`);
    this.seen.add(node);
    const posing = this.#posing, mark = posing.markOf(node);
    const own = posing.matrixOf(node), matrix = multiply(own, outer);
    const labels = labelsOf(node), isLabelled = Object.keys(labels).length > 0;
    const camera = node.optionalLink("camera", "cameras");
    const light = node.extension("KHR_lights_punctual")?.link("light", "lights", this.#lightTable);
    if (camera) this.cameras.push({ entry: camera, node, matrix, mark });
    if (light) this.lights.push({ entry: light, node, matrix, mark });
    const items = this.geoms(node.links("children", "nodes"), matrix, depth + 1);
    const mesh = node.optionalLink("mesh", "meshes");
    const posed = mesh && posing.mesh(node, this.#meshes.geom(mesh));
    if (posed) items.unshift(this.#copies(node, posed));
    if (!posing.isStill) return posing.instance(node, items);
    if (mesh && items.length === 0) return undefined;
    if (items.length === 0) {
      // A labelled node marks a place, as Blender's empties do, unless it is only a `holder`.
      if (!isLabelled || (camera || light) && node.array("children").length === 0) return undefined;
      if (isIdentity(own)) return { kind: "list", ...labels, items };
    }
    const geom: Geom = asScene(items);
    if (isIdentity(own)) {
      // Below the top, a bare mesh would be taken for its parent's own.
      const addsNothing = depth === 1 && labels.name === geom.name && !node.has("extras");
      if (!isLabelled || addsNothing) return geom;
      // A labelled list of nothing but shapes is a mesh of several primitives.
      const isGroup = items.length > 1 && !items.every(isShape);
      return isGroup ? { ...geom, ...labels } : { kind: "instance", ...labels, geom };
    }
    return { kind: "instance", ...labels, geom, transform: { matrix: own } };
  }

  /** The node's mesh, repeated if it has EXT_mesh_gpu_instancing. */
  #copies(node: Entry, geom: Geom): Geom {
    const attributes = node.extension(INSTANCING)?.child("attributes");
    if (!attributes?.keys().length) return geom;
    const counts = attributes.keys().map((key) => attributes.link(key, "accessors").whole("count"));
    if (counts.some((count) => count !== counts[0])) throw attributes.error("differ in count");
    const columns = Object.entries(IDLE).map(([key, idle]) => {
      const accessor = attributes.optionalLink(key.toUpperCase(), "accessors");
      return {
        idle,
        values: accessor && finite(accessor, this.#accessors.floats(accessor, idle.length)),
      };
    });
    if (!columns.some(({ values }) => values)) return geom;
    this.#posing.spend(200 * counts[0]);
    const transforms = Array.from({ length: counts[0] }, (_, i): Transform => {
      const [translation, rotation, scale] = columns.map(({ idle, values }) =>
        values && idle.map((_, k) => values[i * idle.length + k])
      );
      return { matrix: composeNode({ translation, rotation, scale }) };
    });
    return { kind: "instance", geom, transforms: { kind: "transforms", transforms } };
  }
}
