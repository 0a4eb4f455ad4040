/** Lays a hierarchy out as the objects and build items of a 3MF model. */

import { dot, unit } from "../../geometry/math/vector.ts";
import { flatten, pieceMaker } from "../../geometry/model/flatten.ts";
import type { Geom, Mesh } from "../../geometry/model/geom.ts";
import {
  determinant,
  IDENTITY,
  isAffine,
  isSingular,
  type Matrix,
  multiply,
} from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { usedVertices } from "../../geometry/model/unused.ts";
import { type Leaf, walkWithinLimits } from "../../geometry/model/walk.ts";
import type { SerializeOptions } from "../format.ts";
import { type Feature, lostFeatures } from "../losses.ts";
import { Properties, type Solid, solidOf } from "./solid.ts";

/** A component or a build item. */
export interface Component {
  /** An index into the plan's objects. */
  readonly object: number;
  readonly matrix: Matrix;
}

export type PlannedObject =
  & { readonly name?: string }
  & ({ readonly solid: Solid } | { readonly components: readonly Component[] });

const MIRROR: Matrix = [-1, ...IDENTITY.slice(1)];
export const HOLDS: readonly Feature[] = ["faces", "vertex colours", "face colours"];

/** Whether the axes are further from square than rounding a rotation to a few digits leaves them. */
function shears(matrix: Matrix): boolean {
  const [x, y, z] = [0, 4, 8].map((at) => unit(matrix.slice(at, at + 3)));
  return [[x, y], [y, z], [z, x]].some(([a, b]) => Math.abs(dot(a, b)) > 1e-5);
}

/** Which build item a leaf belongs to, and that item's name. A named root is one item. */
function itemOf({ path }: Leaf, root: Geom): { index: number; name?: string } {
  let index = 0, name: string | undefined;
  for (let step = path; step; step = step.parent) {
    name = step.geom.name ?? name;
    index = step.index;
  }
  return { index: root.name === undefined ? index : 0, name };
}

/** A corner has one colour, and that of its face wins. */
function hidesVertexColors({ colors, faceColors, faces: { offsets, indices } }: Mesh): boolean {
  return !!colors &&
    !!faceColors?.some((value, at) =>
      !Number.isNaN(value) && !Number.isNaN(colors[4 * indices[offsets[at >> 2]]])
    );
}

/** Each member of the root is a build item; if it has several shapes, they are its components. */
export class Plan {
  /** Each comes after those that it uses. */
  readonly objects: PlannedObject[] = [];
  readonly build: Component[] = [];
  readonly properties: Properties = new Properties();
  /** What the meshes have and 3MF cannot hold. */
  readonly lost: Set<Feature> = new Set();
  collapsed = 0;
  readonly #options: SerializeOptions;
  readonly #plain = new Map<Mesh, number>();
  readonly #mirrored = new Map<Mesh, number>();
  readonly #assemblies = new Map<string, number>();

  constructor(root: Geom, options: SerializeOptions) {
    this.#options = options;
    const leaves = walkWithinLimits(root, options), pieceOf = pieceMaker(options);
    const items = new Map<number, { name?: string; parts: Component[] }>();
    for (const leaf of leaves) {
      const { collapsed } = this;
      const part = this.#place(pieceOf({ ...leaf, textureMatrix: IDENTITY }).mesh, leaf);
      // The empty triangles at a sphere's poles come of dicing, not of the user's data.
      if (leaf.shape.kind === "sphere") this.collapsed = collapsed;
      if (!part) continue;
      const { index, name } = itemOf(leaf, root);
      remembered(items, index, () => ({ name, parts: [] })).parts.push(part);
    }
    for (const { name, parts } of items.values()) {
      if (parts.length === 1) this.build.push(this.#named(parts[0], name));
      else {this.build.push({
          object: this.objects.push({ name, components: parts }) - 1,
          matrix: IDENTITY,
        });}
    }
  }

  /**
   * Programs disagree on what a mirroring matrix does to the outside, and slicers take a matrix apart
   * into scale and rotation. So neither a mirror nor a shear is written.
   */
  #place(mesh: Mesh, { matrix, name }: Leaf): Component | undefined {
    let object: number;
    if (
      !isAffine(matrix) || isSingular(matrix) || !matrix.every(Number.isFinite) || shears(matrix)
    ) {
      object = this.#add(mesh, matrix, name);
      matrix = IDENTITY;
    } else if (determinant(matrix) < 0) {
      object = remembered(this.#mirrored, mesh, () => this.#add(mesh, MIRROR, name));
      matrix = multiply(MIRROR, matrix);
    } else object = remembered(this.#plain, mesh, () => this.#add(mesh, IDENTITY, name));
    return object < 0 ? undefined : this.#named({ object, matrix }, name);
  }

  /** Adds `painted` under `matrix` as an object, and gives its index, or -1 if it has no faces. */
  #add(painted: Mesh, matrix: Matrix, name: string | undefined): number {
    const { appearance: _, ...geom } = painted, options = this.#options;
    const mesh = flatten({ kind: "instance", geom, transform: { matrix } }, options);
    for (const feature of lostFeatures({ kind: "list", items: [] }, mesh, HOLDS, options)) {
      this.lost.add(feature);
    }
    if (hidesVertexColors(mesh)) this.lost.add("vertex colours");
    const solid = solidOf(mesh, this.properties, options);
    this.collapsed += solid.collapsed;
    if (solid.indices.length === 0) return -1;
    if (usedVertices(mesh).includes(0)) this.lost.add("unused vertices");
    name ??= geom.parts?.length === 1 ? geom.parts[0] : undefined;
    return this.objects.push({ name, solid }) - 1;
  }

  /** Only objects have names, so a copy under another name is an object of one component. */
  #named({ object, matrix }: Component, name: string | undefined): Component {
    if (name === undefined || name === this.objects[object].name) return { object, matrix };
    const add = (): number =>
      this.objects.push({ name, components: [{ object, matrix: IDENTITY }] }) - 1;
    return { object: remembered(this.#assemblies, `${object} ${name}`, add), matrix };
  }
}
