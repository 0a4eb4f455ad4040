/** What the two versions read alike: transforms, materials, textures and groups. */

import type { Appearance, Material, Texture } from "../../geometry/model/appearance.ts";
import type { Draft, Geom, Shape } from "../../geometry/model/geom.ts";
import { isIdentity, type Matrix, type Vec3 } from "../../geometry/math/matrix.ts";
import { compose, scaling, translation } from "../../geometry/transform/motions.ts";
import { boundsOf } from "../../geometry/model/bounds.ts";
import type { Node } from "./node.ts";
import { NO_TURN, placementMatrix, turnMatrix } from "./placement.ts";

/** What turning nodes into geometry needs from the reader. */
export interface Builder {
  /** Notes a node that is left out. */
  skip(node: Pick<Node, "type" | "location">): void;
  /** Counts `amount` more vertices or objects against the limit. */
  spend(amount: number, node: Node): void;
  /** Notes that a set takes `picks` of a list of points, or else all. */
  use(points: Float64Array, picks?: Uint32Array): void;
}

/** How programs sign the files that they write. */
const SIGNATURE = /\b(generat|export|convert|creat|produc|writ|sav)\w* (by|with|from|using|in)\b/i;

/** Notes the texts of an Info or a WorldInfo, unless they only say which program wrote the file. */
export function skipInfo(node: Node, builder: Builder): void {
  const texts = [...node.fields.values()].flatMap((value) => [...value]);
  const isOwn = (text: unknown): boolean =>
    typeof text === "string" && text.trim() !== "" && !SIGNATURE.test(text);
  if (texts.some(isOwn)) builder.skip(node);
}

/** Notes what a group has besides the `shown` of its `all` children. */
export function skipRestOfGroup(node: Node, all: number, shown: number, builder: Builder): void {
  const { type, location } = node;
  if (shown < all) builder.skip({ type: `other children of ${type}`, location });
  if (type === "Billboard") builder.skip({ type: "turning of Billboard", location });
  if (node.fields.get(type === "WWWAnchor" ? "name" : "url")?.length) {
    builder.skip({ type: `link of ${type}`, location });
  }
}

/** `scale` is the field's name, which differs between the versions. */
export function transformOf(node: Node, scale: string): Matrix {
  return placementMatrix({
    translation: node.vector("translation"),
    rotation: node.tuple("rotation", NO_TURN),
    scale: node.vector(scale, [1, 1, 1]),
    scaleOrientation: node.tuple("scaleOrientation", NO_TURN),
  }, node.vector("center"));
}

/** VRML 2.0 applies the steps of a texture's transform in the opposite order to 1.0. */
function textureMatrix(node: Node): Matrix {
  const isOld = node.type === "Texture2Transform";
  const [x, y] = node.tuple("center", [0, 0]), [s, t] = node.tuple("translation", [0, 0]);
  const [scaleS, scaleT] = node.tuple(isOld ? "scaleFactor" : "scale", [1, 1]);
  const steps = [
    translation([-x, -y, 0]),
    scaling([scaleS, scaleT, 1]),
    turnMatrix([0, 0, 1, node.number("rotation", 0)]),
    translation([x, y, 0]),
    translation([s, t, 0]),
  ];
  return compose(...isOld ? steps : steps.reverse());
}

export function textureOf(
  node: Node | undefined,
  transform: Node | undefined,
): Texture | undefined {
  if (!node?.image) return undefined;
  const clamps = (axis: string): boolean =>
    !node.flag(`repeat${axis}`, true) || node.texts(`wrap${axis}`)[0] === "CLAMP";
  const clamp = clamps("S") ? clamps("T") ? "st" : "s" : clamps("T") ? "t" : undefined;
  return {
    image: node.image,
    ...clamp && { clamp },
    ...transform && { transform: { matrix: textureMatrix(transform) } },
  };
}

/** The opacity, without the rounding error of the subtraction. */
export function opposite(transparency: number): number {
  return Math.round((1 - transparency) * 1e12) / 1e12;
}

/** What a Material node states; of VRML 1.0's lists, the first items. */
function materialOf(node: Node, isSurface: boolean): Material {
  const color = (field: string): Vec3 | undefined => {
    const [red, green, blue] = node.numbers(field, 3);
    return red === undefined ? undefined : [red, green, blue];
  };
  const diffuse = color("diffuseColor"), emission = color("emissiveColor");
  if (!isSurface) {
    const edgecolor = emission?.some(Boolean) ? emission : diffuse ?? emission;
    return edgecolor ? { edgecolor } : {};
  }
  const [intensity] = node.numbers("ambientIntensity"), [shininess] = node.numbers("shininess");
  const [transparency] = node.numbers("transparency"), specular = color("specularColor");
  const ambient = color("ambientColor");
  return {
    ...node.name && { name: node.name },
    ...diffuse && { diffuse },
    ...emission && { emission },
    ...specular && { specular, ks: 1 },
    ...ambient && { ambient, ka: 1 },
    ...intensity !== undefined && { ambient: diffuse ?? [0.8, 0.8, 0.8], ka: intensity },
    ...shininess !== undefined && { shininess: 128 * shininess },
    ...transparency > 0 && { alpha: opposite(transparency) },
  };
}

/** Without texture coordinates, s spans the longest side of the bounding box and t runs along the next. */
function withDefaultUvs(shape: Shape): Shape {
  if (shape.kind !== "mesh" || shape.uvs || shape.cornerUvs) return shape;
  const { positions } = shape, zero = [0, 0, 0];
  const { min: low, max: high } = boundsOf(positions) ?? { min: zero, max: zero };
  const size = (axis: number): number => high[axis] - low[axis];
  const axes = [0, 1, 2].sort((a, b) => size(b) - size(a));
  const uvs = new Float64Array(positions.length / 3 * 2).map((_, i) =>
    (positions[3 * (i >> 1) + axes[i & 1]] - low[axes[i & 1]]) / (size(axes[0]) || 1)
  );
  return { ...shape, uvs };
}

/** `shape` with a material and a texture. */
export function dressed(shape: Shape, node: Node | undefined, texture: Texture | undefined): Shape {
  const isSurface = shape.kind !== "mesh" || !shape.lines;
  const appearance: Draft<Appearance> = { ...shape.appearance };
  const material = node ? materialOf(node, isSurface) : {};
  if (Object.keys(material).length) appearance.material = material;
  if (node?.numbers("transparency").some((value) => value > 0)) appearance.transparent = true;
  if (texture && isSurface) {
    return { ...withDefaultUvs(shape), appearance: { ...appearance, texture, texturing: true } };
  }
  return Object.keys(appearance).length ? { ...shape, appearance } : shape;
}

/** Several objects as one, under `matrix`; nothing if there are none. */
export function grouped(members: readonly (Geom | undefined)[], matrix?: Matrix): Geom | undefined {
  const items = members.filter((item) => item !== undefined);
  const geom: Geom | undefined = items.length > 1 ? { kind: "list", items } : items[0];
  return geom && matrix && !isIdentity(matrix)
    ? { kind: "instance", geom, transform: { matrix } }
    : geom;
}

/** `geom` under the name of `node`. One that may be shared is wrapped, so that it stays one object. */
export function named(
  geom: Geom | undefined,
  { name }: Node,
  mayBeShared: boolean,
): Geom | undefined {
  if (!geom || name === undefined) return geom;
  return mayBeShared ? { kind: "list", name, items: [geom] } : { ...geom, name };
}
