/** Takes a scene's names, cameras and lights past an operation that makes one mesh of it. */

import { omitUndefined } from "../../core/lists.ts";
import { determinant, IDENTITY, type Matrix, multiply } from "../math/matrix.ts";
import { transform } from "../transform/transform.ts";
import { boundsOf } from "./bounds.ts";
import { cellCount, sequence } from "./cells.ts";
import type { FlattenOptions } from "./flatten.ts";
import type { Geom, GeomList, Mesh, Shape } from "./geom.ts";
import { isShape } from "./hierarchy.ts";
import { remembered } from "./remembered.ts";
import { submesh } from "./unused.ts";
import { walkWithinLimits } from "./walk.ts";

/** An object whose shapes each have a name of their own, and how to build it anew. */
interface Marked {
  readonly geom: Geom;
  readonly hasShapes: boolean;
  /** From the new mesh of each such name; `undefined` if nothing is left of it. */
  readonly rebuild: (meshes: ReadonlyMap<string, Mesh>) => Geom | undefined;
}

function labelsOf({ name, extras, asset }: Geom): Pick<Geom, "name" | "extras" | "asset"> {
  return omitUndefined({ name, extras, asset });
}

const VOLUME = "KHR_materials_volume";

/** A volume's thickness is in the mesh's own coordinates, so it must follow when `world` is applied to them. */
function withThickness(shape: Shape, world: Matrix): Shape {
  const scale = Math.cbrt(Math.abs(determinant(world)));
  if (shape.kind !== "mesh" || !shape.materials || Math.abs(scale - 1) < 1e-6) return shape;
  const materials = shape.materials.map((look) => {
    const physical = look.material?.physical, volume = physical?.extensions?.[VOLUME];
    if (typeof volume?.thicknessFactor !== "number") return look;
    const thicker = { ...volume, thicknessFactor: scale * volume.thicknessFactor };
    const extensions = { ...physical!.extensions, [VOLUME]: thicker };
    return { ...look, material: { ...look.material, physical: { ...physical!, extensions } } };
  });
  return { ...shape, materials };
}

/** Gives each shape a name that no other has, which flattening then puts on its faces as their part. */
class Marker {
  readonly names = new Set<string>();
  readonly #repeats = new Map<string, number>();

  mark(geom: Geom, world: Matrix = IDENTITY, around: string = "mesh"): Marked {
    const wish = geom.name ?? around;
    if (isShape(geom)) {
      const name = this.#unique(wish);
      const rebuild: Marked["rebuild"] = (meshes) =>
        meshes.has(name) ? { ...meshes.get(name)!, ...labelsOf(geom) } : undefined;
      return { geom: { ...withThickness(geom, world), name }, hasShapes: true, rebuild };
    }
    if (geom.kind === "list") return this.#list(geom, world, wish);
    if (geom.kind !== "instance" || !geom.geom) {
      return { geom, hasShapes: true, rebuild: () => undefined };
    }
    const inner = this.mark(geom.geom, multiply(geom.transform?.matrix ?? IDENTITY, world), wish);
    if (!inner.hasShapes) return { geom, hasShapes: false, rebuild: () => transform(geom, world) };
    const rebuild: Marked["rebuild"] = (meshes) => {
      const content = inner.rebuild(meshes);
      return content && { kind: "instance", ...labelsOf(geom), geom: content };
    };
    return { geom: { ...geom, geom: inner.geom }, hasShapes: true, rebuild };
  }

  #list(list: GeomList, world: Matrix, wish: string): Marked {
    const members = list.items.map((item) => this.mark(item, world, wish));
    if (!members.some(({ hasShapes }) => hasShapes)) {
      return { geom: list, hasShapes: false, rebuild: () => transform(list, world) };
    }
    const rebuild: Marked["rebuild"] = (meshes) => {
      const items = members.flatMap((member) => member.rebuild(meshes) ?? []);
      // Of an appearance, all but the lights has been painted on the faces.
      const { cameras } = list, lighting = list.appearance?.lighting;
      const views = omitUndefined({ cameras, appearance: lighting && { lighting } });
      if (items.length === 0 && !cameras && !lighting && !list.asset) return undefined;
      return {
        ...transform({ kind: "list", ...views, items: [] }, world),
        ...labelsOf(list),
        items,
      };
    };
    return { geom: { ...list, items: members.map(({ geom }) => geom) }, hasShapes: true, rebuild };
  }

  #unique(wish: string): string {
    let name = wish, number = this.#repeats.get(wish) ?? 1;
    while (this.names.has(name)) name = `${wish}.${++number}`;
    this.#repeats.set(wish, number);
    this.names.add(name);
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

/** `mesh` in glTF's 32 bits, unless it is far from the origin. Else each part would be rounded about its own centre. */
function rounded(mesh: Mesh): Mesh {
  const box = boundsOf(mesh.positions);
  if (!box) return mesh;
  const size = Math.max(...box.max.map((high, k) => high - box.min[k]));
  const reach = Math.max(...[...box.min, ...box.max].map(Math.abs));
  const fits = reach < 16 * size && size > 1e-30 && size < 1e30;
  return fits ? { ...mesh, positions: new Float32Array(mesh.positions) } : mesh;
}

/** The faces of each of the parts `names`, and all else that `result` has. */
function takenApart(result: Geom, names: ReadonlySet<string>): [Map<string, Mesh>, Geom[]] {
  if (result.kind !== "mesh") return [new Map(), [result]];
  const { name: _, extras: __, asset: ___, ...rest } = rounded(result);
  const { parts, faceParts, ...mesh } = rest;
  if (names.size === 1) return [new Map([[[...names][0], mesh]]), []];
  if (!faceParts) return [new Map(), [mesh]];
  const groups = new Map<string, number[]>(), others: number[] = [], none = new Uint32Array(0);
  const ofPart = parts!.map((name) =>
    names.has(name) ? remembered(groups, name, () => []) : others
  );
  faceParts.forEach((part, face) => (ofPart[part] ?? others).push(face));
  const meshes = new Map<string, Mesh>(), lines = sequence(cellCount(mesh.lines));
  for (const [name, faces] of groups) {
    if (faces.length > 0) {
      meshes.set(name, withOwnMaterials(submesh(mesh, Uint32Array.from(faces), none)));
    }
  }
  const isLeft = others.length + lines.length > 0;
  return [meshes, isLeft ? [submesh(rest, Uint32Array.from(others), lines)] : []];
}

/**
 * The result of an `operation` that flattens, such as `weld` or `repair`, in the hierarchy of `scene`
 * again: each face returns to the shape that it came from, and names, `extras`, cameras and lights stay.
 * Vertices remain in the world's coordinates, so that parts which were joined still meet exactly; near the
 * origin they are rounded to 32 bits.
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
  options: FlattenOptions = {},
): Promise<Geom> {
  walkWithinLimits(scene, options);
  const marker = new Marker(), { geom, rebuild } = marker.mark(scene);
  const [meshes, rest] = takenApart(await operation(geom), marker.names);
  const rebuilt = rebuild(meshes);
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
