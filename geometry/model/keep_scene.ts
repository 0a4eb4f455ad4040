/** Takes a scene's nodes, names, cameras and lights past an operation that makes one mesh of it. */

import { omitUndefined } from "../../core/lists.ts";
import {
  IDENTITY,
  invert,
  isAffine,
  isIdentity,
  isSingular,
  type Matrix,
  multiply,
} from "../math/matrix.ts";
import { samePosition } from "../spatial/same_position.ts";
import { applyMatrix } from "../transform/apply_matrix.ts";
import { withThickness } from "../transform/move_shape.ts";
import { transform } from "../transform/transform.ts";
import { type Column, isAlike, isDirection } from "./attributes.ts";
import { boundsOf } from "./bounds.ts";
import { cellCount, sequence } from "./cells.ts";
import type { FlattenOptions } from "./flatten.ts";
import type { Geom, GeomList, Instance, Mesh, Shape } from "./geom.ts";
import { isShape } from "./hierarchy.ts";
import { remembered } from "./remembered.ts";
import { submesh } from "./unused.ts";
import { walkWithinLimits } from "./walk.ts";

/** One placed copy of a shape, and what the operation has made of it. */
interface Part {
  readonly shape: Shape;
  /** To the world's coordinates; absent if there is no way back from them. */
  readonly world?: Matrix;
  mesh?: Mesh;
  /** Set if it must stay in the world's coordinates, such as to meet a part that has another matrix. */
  isInWorld?: boolean;
}

/** An object whose shapes each have a name of their own, and how to build it anew. */
interface Marked {
  readonly geom: Geom;
  /** The parts in it are those from this number on, up to `end`. */
  readonly start: number;
  readonly end: number;
  /** `undefined` if nothing is left of it. Unless it `isPlaced`, the nodes above have lost their matrices. */
  readonly rebuild: (isPlaced: boolean) => Geom | undefined;
}

function labelsOf({ name, extras, asset }: Geom): Pick<Geom, "name" | "extras" | "asset"> {
  return omitUndefined({ name, extras, asset });
}

/** Whether the instance is one copy, which only its matrix places. */
function isRegular({ transforms, ntransform, origin, location = "local" }: Instance): boolean {
  return !transforms && !ntransform && !origin && location === "local";
}

/** An instance of several matrices as a list of instances, if they are at hand. */
function spread(instance: Instance): Geom {
  const { transforms: list, ...one } = instance;
  if (list?.kind !== "transforms" || list.inner || !isRegular(one) || one.textureTransforms) {
    return instance;
  }
  const { geom, appearance } = one;
  const items = list.transforms.map((transform): Geom => ({ kind: "instance", geom, transform }));
  return { kind: "list", ...labelsOf(one), appearance, items };
}

/** Gives each shape a name that no other has, which flattening then puts on its faces as their part. */
class Marker {
  readonly named = new Map<string, Part>();
  /** Whether 32 bits hold the whole result well. */
  fits = false;
  /** Whether some of the result belongs to no part, and so would not move with any. */
  hasRest = false;
  readonly #parts: Part[] = [];
  readonly #repeats = new Map<string, number>();
  /** The first result for each shape, in its own coordinates. */
  readonly #firsts = new Map<unknown, Mesh>();

  /** `world` is absent below what no one matrix places. */
  mark(given: Geom, world: Matrix | undefined, around: string): Marked {
    const geom = given.kind === "instance" ? spread(given) : given, wish = geom.name ?? around;
    if (isShape(geom)) return this.#shape(geom, world, wish);
    if (geom.kind === "list") return this.#list(geom, world, wish);
    if (geom.kind === "instance" && geom.geom) return this.#instance(geom, world, wish);
    const { length } = this.#parts;
    return { geom, start: length, end: length, rebuild: () => undefined };
  }

  #shape(shape: Shape, world: Matrix | undefined, wish: string): Marked {
    const name = this.#unique(wish),
      back = world && isAffine(world) && !isSingular(world) ? invert(world) : undefined;
    const part: Part = { shape, world: back && world }, end = this.#parts.push(part);
    this.named.set(name, part);
    const rebuild: Marked["rebuild"] = (isPlaced) => {
      if (!part.mesh) return undefined;
      const isOwn = isPlaced && back;
      const mesh = isOwn
        ? this.#shared(shape, takenBack(part.mesh, back))
        : withThickness(part.mesh, world ?? IDENTITY);
      const fits = this.fits || isOwn && !isIdentity(back) && extentOf(mesh).fits;
      return { ...fits ? rounded(mesh) : mesh, ...labelsOf(shape) };
    };
    return { geom: { ...shape, name }, start: end - 1, end, rebuild };
  }

  /** `mesh` with the arrays of an earlier copy of `shape`, if they differ only by rounding. */
  #shared(shape: Shape, mesh: Mesh): Mesh {
    const first = remembered(
      this.#firsts,
      "positions" in shape ? shape.positions : shape,
      () => mesh,
    );
    if (first === mesh) return mesh;
    const copy = { ...first, materials: mesh.materials, faceColors: mesh.faceColors };
    const slack = (column: Column): number =>
      column.moves === "point" ? 1e-9 * extentOf(mesh).size : isDirection(column) ? 1e-6 : 0;
    return isAlike(copy, mesh, slack) ? omitUndefined(copy) : mesh;
  }

  #instance(instance: Instance, outer: Matrix | undefined, wish: string): Marked {
    const own = instance.transform?.matrix ?? IDENTITY;
    const world = outer && isRegular(instance) ? multiply(own, outer) : undefined;
    const inner = this.mark(instance.geom!, world, wish), { start, end } = inner;
    const rebuild: Marked["rebuild"] = (isPlaced) => {
      const stays = !!world &&
        this.#parts.slice(start, end).every((part) => part.world && !part.isInWorld);
      const geom = inner.rebuild(stays), { node, rig } = instance;
      if (!geom) return undefined;
      if (!stays) return { kind: "instance", ...labelsOf(instance), geom };
      const matrix = isPlaced ? own : world;
      // Skins and morph targets have been applied, but nodes can move as before.
      const isRigid = !this.hasRest && rig?.features.every((feature) => feature === "animations");
      const more = {
        transform: isIdentity(matrix) ? undefined : { matrix },
        rig: isRigid ? rig : undefined,
        node,
      };
      return { kind: "instance", ...labelsOf(instance), ...omitUndefined(more), geom };
    };
    return { geom: { ...instance, geom: inner.geom }, start, end, rebuild };
  }

  #list(list: GeomList, world: Matrix | undefined, wish: string): Marked {
    const start = this.#parts.length;
    const members = list.items.map((item) => this.mark(item, world, wish));
    const rebuild: Marked["rebuild"] = (isPlaced) => {
      const items = members.flatMap((member) => member.rebuild(isPlaced) ?? []);
      // Of an appearance, all but the lights has been painted on the faces.
      const { cameras } = list, lighting = list.appearance?.lighting;
      const views = omitUndefined({ cameras, appearance: lighting && { lighting } });
      const isEmptied = items.length === 0 && members.length > 0;
      if (isEmptied && !cameras && !lighting && !list.asset) return undefined;
      const left = isPlaced ? IDENTITY : world ?? IDENTITY;
      const rebuilt = {
        ...transform({ kind: "list", ...views, items: [] }, left),
        ...labelsOf(list),
        items,
      };
      // An empty list marks a place, which only a matrix can say.
      const isMark = members.length === 0 && !cameras && !lighting && !isIdentity(left);
      return isMark ? { kind: "instance", geom: rebuilt, transform: { matrix: left } } : rebuilt;
    };
    const geom = { ...list, items: members.map(({ geom }) => geom) };
    return { geom, start, end: this.#parts.length, rebuild };
  }

  #unique(wish: string): string {
    let name = wish, number = this.#repeats.get(wish) ?? 1;
    while (this.named.has(name)) name = `${wish}.${++number}`;
    this.#repeats.set(wish, number);
    return name;
  }
}

/** `mesh` with only the materials that its faces use, so that many parts do not each list those of all. */
function withOwnMaterials(mesh: Mesh): Mesh {
  if (!mesh.faceMaterials) return mesh;
  const numbers = new Map<number, number>();
  const faceMaterials = mesh.faceMaterials.map((old) =>
    old < 0 ? old : remembered(numbers, old, () => numbers.size)
  );
  return {
    ...mesh,
    faceMaterials,
    materials: [...numbers.keys()].map((old) => mesh.materials![old]),
  };
}

/** The longest side of the box of `mesh`, and whether glTF's 32 bits hold it well. */
function extentOf({ positions }: Mesh): { size: number; fits: boolean } {
  const { min, max } = boundsOf(positions) ?? { min: [0], max: [0] };
  const size = Math.max(...max.map((high, k) => high - min[k]));
  const reach = Math.max(...[...min, ...max].map(Math.abs));
  return { size, fits: reach < 16 * size && size > 1e-30 && size < 1e30 };
}

/** `mesh` in 32 bits. Else a writer might round each part about its own centre. */
function rounded(mesh: Mesh): Mesh {
  return { ...mesh, positions: new Float32Array(mesh.positions) };
}

/** `mesh` taken back from the world's coordinates, without the noise that this leaves in place of 0. */
function takenBack(mesh: Mesh, back: Matrix): Mesh {
  if (isIdentity(back)) return mesh;
  const own = applyMatrix(mesh, back), noise = 1e-11 * extentOf(own).size;
  return { ...own, positions: own.positions.map((x) => Math.abs(x) < noise ? 0 : x) };
}

/** Marks the parts whose matrix is that of any part which has a corner in common with one of another. */
function markJoined(mesh: Mesh, owners: readonly (Part | undefined)[]): void {
  const numbers = new Map<string, number>([[`${IDENTITY}`, 1]]);
  const places = owners.map((part) =>
    remembered(numbers, `${part?.world ?? IDENTITY}`, () => numbers.size + 1)
  );
  const { map } = samePosition(mesh.positions), { offsets, indices } = mesh.faces;
  const placeAt = new Uint32Array(map.length), joined = new Set<number>();
  mesh.faceParts!.forEach((part, face) => {
    const place = places[part] ?? 1;
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      const other = placeAt[map[indices[at]]] ||= place;
      if (other !== place) joined.add(place).add(other);
    }
  });
  owners.forEach((part, i) => part && (part.isInWorld = joined.has(places[i])));
}

/** Gives each of the `named` parts its faces of `result`, and returns all else that this has. */
function shareOut(result: Mesh, named: ReadonlyMap<string, Part>): Mesh | undefined {
  const { name: _, extras: __, asset: ___, ...whole } = result;
  const { parts, faceParts, ...mesh } = whole;
  if (named.size === 1) return void ([...named.values()][0].mesh = mesh);
  if (!faceParts) return mesh;
  const owners = parts!.map((name) => named.get(name)), others: number[] = [];
  const groups = owners.map((part): number[] => part ? [] : others), none = new Uint32Array(0);
  faceParts.forEach((part, face) => (groups[part] ?? others).push(face));
  owners.forEach((part, i) => {
    if (!part || groups[i].length === 0) return;
    part.mesh = withOwnMaterials(submesh(mesh, Uint32Array.from(groups[i]), none));
  });
  markJoined(whole, owners);
  const lines = sequence(cellCount(mesh.lines));
  if (others.length + lines.length > 0) return submesh(whole, Uint32Array.from(others), lines);
}

/**
 * The result of an `operation` that flattens, such as `weld` or `repair`, in the hierarchy of `scene`
 * again: each face returns to the shape that it came from, and nodes keep their matrices, names and
 * `extras`. Copies that come out alike stay copies; cameras, lights and the animations of a scene without skins
 * or morph targets stay too. Only parts that meet under different matrices remain in the world's coordinates,
 * so that they still meet exactly. Near the origin, vertices are rounded to 32 bits.
 *
 * @throws {OoglError} For a cycle, or a scene that expands past the limits.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * import { flatten } from "./flatten.ts";
 * const square = { kind: "quads", positions: Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0) } as const;
 * const scene = { kind: "list", items: [{ ...square, extras: 1 }, { ...square, extras: 2 }] } as const;
 * const result = await keepingScene(scene, flatten);
 * deepStrictEqual(result.kind === "list" && result.items.map(({ extras }) => extras), [1, 2]);
 * ```
 */
export async function keepingScene(
  scene: Geom,
  operation: (geom: Geom) => Geom | Promise<Geom>,
  options: FlattenOptions & {
    /** Leaves all parts in the world's coordinates: rounding in others could spoil a solid that has been made there. */
    readonly inWorld?: boolean;
  } = {},
): Promise<Geom> {
  walkWithinLimits(scene, options);
  const marker = new Marker(), { geom, rebuild } = marker.mark(scene, IDENTITY, "mesh");
  const result = await operation(geom);
  const left = result.kind === "mesh" ? shareOut(result, marker.named) : result;
  marker.fits = result.kind === "mesh" && extentOf(result).fits, marker.hasRest = !!left;
  for (const part of options.inWorld ? marker.named.values() : []) {
    part.isInWorld ||= !isIdentity(part.world ?? IDENTITY);
  }
  const rebuilt = rebuild(true);
  const rest = left ? [left.kind === "mesh" && marker.fits ? rounded(left) : left] : [];
  if (rebuilt && rest.length === 0) return rebuilt;
  if (rebuilt?.kind === "list" && scene.kind === "list") {
    return { ...rebuilt, items: [...rebuilt.items, ...rest] };
  }
  const { asset } = scene;
  return {
    kind: "list",
    name: asset?.scene?.name,
    asset,
    items: rebuilt ? [rebuilt, ...rest] : rest,
  };
}
