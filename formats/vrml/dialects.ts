/** The nodes in which each version says the same things. */

import { saturate } from "../../geometry/math/packed.ts";
import type { Texture } from "../../geometry/model/appearance.ts";
import { sequence } from "../../geometry/model/cells.ts";
import type { Cells } from "../../geometry/model/geom.ts";
import { isAffine, type Matrix } from "../../geometry/math/matrix.ts";
import { type Attribute, isConvex, type Look, type Part } from "./parts.ts";
import { decompose, NO_TURN } from "./placement.ts";
import type { Content, Element, Rows } from "./print.ts";

export interface Dialect {
  readonly version: 1 | 2;
  group(children: readonly Element[]): Element;
  /** What puts a node under `matrix`, if this version can say it. */
  placer(matrix: Matrix): ((child: Element) => Element) | undefined;
  texture(url: string, clamp: Texture["clamp"]): Element;
  /** All of a part that does not depend on its material. */
  geometry(part: Part): Element;
  /** The fields of a Material node. */
  material(look: Look & Pick<Part, "colors">): Record<string, Content>;
  shape(geometry: Element, material: Element, texture?: Element): Element;
}

const rows = (values: Rows["values"], width: number, stride = width): Rows => ({
  values,
  width,
  stride,
});
const colorRows = ({ values }: Attribute): Rows =>
  rows(values.some((x) => x < 0 || x > 1) ? values.map(saturate) : values, 3, 4);
const isSmooth = ({ appearance }: Part): boolean => appearance.shading === "smooth";

/** Indices that hand out one value to each corner. */
function cornerIndex({ cells }: Part, attribute: Attribute | undefined): Cells | undefined {
  if (attribute?.per !== "corner") return undefined;
  return { offsets: cells.offsets, indices: sequence(cells.indices.length) };
}

/** The fields of Material that both versions have. Lines and points show only what they emit. */
function materialFields({ appearance, color, alpha, isLit }: Look): Record<string, Content> {
  const { diffuse, specular, ks, emission, shininess, edgecolor } = appearance.material ?? {};
  const transparency = alpha < 1 ? Math.round((1 - alpha) * 1e12) / 1e12 : undefined;
  if (!isLit) {
    const own = (color ?? edgecolor)?.map(saturate);
    return { diffuseColor: own, emissiveColor: own, transparency };
  }
  const highlight = specular ?? (ks === undefined ? undefined : [1, 1, 1]);
  return {
    diffuseColor: (color ?? diffuse)?.map(saturate),
    specularColor: highlight?.map((x) => saturate(x * (ks ?? 1))),
    emissiveColor: emission?.map(saturate),
    shininess: shininess === undefined ? undefined : saturate(shininess / 128),
    transparency,
  };
}

function ambientOf({ appearance, isLit }: Look): number[] | undefined {
  const { ambient, ka } = appearance.material ?? {};
  if (!isLit || !ambient && ka === undefined) return undefined;
  return (ambient ?? [1, 1, 1]).map((x) => saturate(x * (ka ?? 1)));
}

const present = (...elements: (Element | undefined | false)[]): Element[] =>
  elements.filter((e): e is Element => !!e);

export const VRML1: Dialect = {
  version: 1,
  group: (children) => ({ type: "Separator", children }),
  placer: (matrix) =>
    isAffine(matrix)
      ? (child) => VRML1.group([{ type: "MatrixTransform", fields: { matrix } }, child])
      : undefined,
  texture: (filename, clamp) => ({
    type: "Texture2",
    fields: {
      filename,
      wrapS: clamp?.includes("s") ? "CLAMP" : undefined,
      wrapT: clamp?.includes("t") ? "CLAMP" : undefined,
    },
  }),
  geometry(part) {
    const { kind, cells, colors, normals, uvs } = part;
    const binding = (type: string, { per }: Attribute): Element => ({
      type,
      fields: {
        value: kind === "points"
          ? "PER_VERTEX"
          : per === "cell"
          ? "PER_FACE"
          : "PER_VERTEX_INDEXED",
      },
    });
    const indexOf = (attribute?: Attribute) =>
      attribute?.per === "vertex" ? cells : cornerIndex(part, attribute);
    const hints = kind === "faces" && {
      vertexOrdering: "COUNTERCLOCKWISE",
      shapeType: part.appearance.backcull ? "SOLID" : undefined,
      faceType: isConvex(part) ? "CONVEX" : "UNKNOWN_FACE_TYPE",
      creaseAngle: isSmooth(part) ? 3.14159 : 0,
    };
    const fields = {
      coordIndex: cells,
      materialIndex: indexOf(colors),
      normalIndex: indexOf(normals),
      textureCoordIndex: indexOf(uvs),
    };
    return VRML1.group(present(
      hints && { type: "ShapeHints", fields: hints },
      { type: "Coordinate3", fields: { point: rows(part.positions, 3) } },
      colors && binding("MaterialBinding", colors),
      normals && { type: "Normal", fields: { vector: rows(normals.values, 3) } },
      normals && binding("NormalBinding", normals),
      uvs && { type: "TextureCoordinate2", fields: { point: rows(uvs.values, 2) } },
      kind === "points"
        ? { type: "PointSet" }
        : { type: kind === "faces" ? "IndexedFaceSet" : "IndexedLineSet", fields },
    ));
  },
  material: (look) => ({
    ambientColor: ambientOf(look),
    ...materialFields(look),
    ...look.colors && { diffuseColor: colorRows(look.colors) },
  }),
  shape(geometry, material, texture) {
    const saysAnything = !!material.name ||
      Object.values(material.fields!).some((value) => value !== undefined);
    return VRML1.group(present(saysAnything && material, texture, geometry));
  },
};

export const VRML2: Dialect = {
  version: 2,
  group: (children) => ({ type: "Group", children }),
  placer(matrix) {
    const placement = decompose(matrix);
    if (!placement) return undefined;
    const { translation, rotation, scale, scaleOrientation } = placement;
    const fields = {
      translation: translation.some(Boolean) ? translation : undefined,
      rotation: rotation === NO_TURN ? undefined : rotation,
      scale: scale.some((x) => Math.abs(x - 1) > 1e-15) ? scale : undefined,
      scaleOrientation: scaleOrientation === NO_TURN ? undefined : scaleOrientation,
    };
    return (child) => ({ type: "Transform", fields, children: [child] });
  },
  texture: (url, clamp) => ({
    type: "ImageTexture",
    fields: {
      url,
      repeatS: clamp?.includes("s") ? "FALSE" : undefined,
      repeatT: clamp?.includes("t") ? "FALSE" : undefined,
    },
  }),
  geometry(part) {
    const { kind, colors, normals, uvs } = part;
    const points = {
      coord: { type: "Coordinate", fields: { point: rows(part.positions, 3) } },
      color: colors && { type: "Color", fields: { color: colorRows(colors) } },
    };
    if (kind === "points") return { type: "PointSet", fields: points };
    const lines = {
      ...points,
      colorPerVertex: colors?.per === "cell" ? "FALSE" : undefined,
      coordIndex: part.cells,
    };
    if (kind === "lines") return { type: "IndexedLineSet", fields: lines };
    const fields = {
      solid: part.appearance.backcull ? "TRUE" : "FALSE",
      convex: isConvex(part) ? undefined : "FALSE",
      creaseAngle: isSmooth(part) ? 3.14159 : undefined,
      ...lines,
      normal: normals && { type: "Normal", fields: { vector: rows(normals.values, 3) } },
      normalPerVertex: normals?.per === "cell" ? "FALSE" : undefined,
      normalIndex: cornerIndex(part, normals),
      texCoord: uvs && { type: "TextureCoordinate", fields: { point: rows(uvs.values, 2) } },
      texCoordIndex: cornerIndex(part, uvs),
    };
    return { type: "IndexedFaceSet", fields };
  },
  material(look) {
    const ambient = ambientOf(look);
    return { ambientIntensity: ambient && Math.max(...ambient), ...materialFields(look) };
  },
  shape(geometry, material, texture) {
    const appearance = { type: "Appearance", fields: { material, texture } };
    return { type: "Shape", fields: { appearance, geometry } };
  },
};
