/** VRML 2.0, in which a node means the same wherever it is used. */

import type { Geom, Mesh, Shape } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { toMesh } from "../../geometry/shapes/tessellate.ts";
import { extrusion } from "./extrusion.ts";
import type { Node } from "./node.ts";
import {
  type Builder,
  dressed,
  grouped,
  named,
  opposite,
  skipInfo,
  skipRestOfGroup,
  textureOf,
  transformOf,
} from "./read_common.ts";
import { type Channels, channelsOf } from "./read_images.ts";
import {
  type Binding,
  finished,
  indexedSet,
  meshOf,
  pointSet,
  type Sources,
  withAlpha,
} from "./read_sets.ts";
import { box, frustum, sphere } from "./solids.ts";

const GROUPS = ["Transform", "Group", "Anchor", "Billboard", "Collision"];

/** The children that are drawn, if `node` is a group of any kind. */
function shownChildren(node: Node): readonly Node[] | undefined {
  // Geomview puts shapes directly between the braces, as in 1.0.
  if (GROUPS.includes(node.type)) return [...node.nodes("children"), ...node.children];
  if (node.type === "LOD") return node.nodes("level").slice(0, 1);
  if (node.type !== "Switch") return undefined;
  const choice = node.number("whichChoice", -1);
  return choice < 0 ? [] : node.nodes("choice").slice(choice, choice + 1);
}

function elevationGrid(node: Node, sources: Sources, textured: boolean): Mesh {
  const nu = node.count("xDimension", 0),
    nv = node.count("zDimension", 0),
    heights = node.numbers("height");
  if (heights.length < nu * nv) {
    throw node.error("height", `has ${heights.length} numbers, not ${nu} × ${nv}`);
  }
  const dx = node.number("xSpacing", 1), dz = node.number("zSpacing", 1);
  const points = new Float64Array(3 * nu * nv), uvs = new Float64Array(textured ? 2 * nu * nv : 0);
  for (let i = 0; i < nu * nv; i++) {
    const u = i % nu, v = (i - u) / nu;
    points[3 * i] = u * dx, points[3 * i + 1] = heights[i], points[3 * i + 2] = v * dz;
    if (textured) uvs[2 * i] = u / (nu - 1), uvs[2 * i + 1] = v / (nv - 1);
  }
  const { faces } = toMesh({ kind: "grid", nu, nv, positions: points });
  // From x to z is clockwise when seen from above.
  const { indices } = faces;
  for (let at = 1; at < indices.length; at += 4) {
    const second = indices[at];
    indices[at] = indices[at + 2], indices[at + 2] = second;
  }
  return meshOf(node, faces, {
    ...sources,
    points,
    uvs: sources.uvs ?? { per: "vertex", values: uvs },
  }, "faces");
}

/**
 * VRML97, table 4.6: a texture's colours replace those of the material and of a Color node, and its
 * alpha replaces theirs; only greys are multiplied. White makes the product come out so.
 */
function underTexture(shape: Shape, channels: Channels | undefined): Shape {
  if (!channels) return shape;
  const appearance = { ...shape.appearance }, material = { ...appearance.material };
  if (channels.hasAlpha) delete material.alpha, appearance.transparent = true;
  if (channels.hasColor) material.diffuse &&= [1, 1, 1], material.ambient &&= [1, 1, 1];
  if (appearance.material) appearance.material = material;
  if (!channels.hasColor || shape.kind !== "mesh") return { ...shape, appearance };
  const { colors: _, faceColors: __, ...plain } = shape;
  return { ...plain, appearance };
}

/** Reads one file's nodes, each once. */
export class Vrml2 {
  readonly #builder: Builder;
  readonly #geoms = new Map<Node, Geom | undefined>();
  readonly #shapes = new Map<Node, Map<string, Shape | undefined>>();
  readonly #palettes = new Map<Node, Map<number, Float64Array>>();

  constructor(builder: Builder) {
    this.#builder = builder;
  }

  scene(nodes: readonly Node[]): Geom | undefined {
    return grouped(nodes.map((node) => this.#geom(node)));
  }

  #geom(node: Node): Geom | undefined {
    if (!this.#geoms.has(node)) this.#geoms.set(node, this.#build(node));
    return this.#geoms.get(node);
  }

  #build(node: Node): Geom | undefined {
    if (node.type === "Shape") return named(this.#shape(node), node, false);
    // Geomview writes spheres without a Shape.
    if (node.type === "Sphere") return named(this.#geometry(node, 1, false), node, false);
    if (node.type === "Inline") return named(node.inlined, node, true);
    if (node.type === "WorldInfo") return void skipInfo(node, this.#builder);
    const items = shownChildren(node)?.map((child) => this.#geom(child));
    if (!items) return void this.#builder.skip(node);
    const choices = node.nodes(node.type === "LOD" ? "level" : "choice").length;
    skipRestOfGroup(node, choices, items.length, this.#builder);
    const geom = grouped(items, node.type === "Transform" ? transformOf(node, "scale") : undefined);
    return named(geom, node, items.includes(geom));
  }

  #shape(node: Node): Shape | undefined {
    const geometry = node.node("geometry"), look = node.node("appearance");
    if (!geometry) return undefined;
    const material = look?.node("material"), picture = look?.node("texture");
    const texture = textureOf(picture, look?.node("textureTransform"));
    if (picture?.type === "MovieTexture") this.#builder.skip(picture);
    const isSurface = geometry.type !== "IndexedLineSet" && geometry.type !== "PointSet";
    const channels = isSurface ? channelsOf(texture?.image) : undefined;
    const transparency = channels?.hasAlpha ? 0 : material?.number("transparency", 0) ?? 0;
    const alpha = geometry.node("color") ? opposite(transparency) : 1;
    const variants = remembered(this.#shapes, geometry, () => new Map<string, Shape | undefined>());
    const shape = remembered(variants, `${alpha} ${!texture}`, () => {
      const made = this.#geometry(geometry, alpha, !!texture);
      if (made?.kind === "mesh") this.#builder.spend(made.positions.length / 3, geometry);
      return made;
    });
    if (!shape || shape.kind === "mesh" && !shape.positions.length) return undefined;
    return named(
      underTexture(dressed(shape, material, texture), channels),
      geometry,
      false,
    ) as Shape;
  }

  #geometry(node: Node, alpha: number, textured: boolean): Shape | undefined {
    switch (node.type) {
      case "Box":
        return box(node.vector("size", [2, 2, 2]), textured);
      case "Sphere":
        return sphere(node.number("radius", 1), textured);
      case "Cone":
      case "Cylinder":
        return frustum(node, (part) => node.flag(part, true), textured);
      case "IndexedLineSet":
        return indexedSet(node, this.#sources(node, alpha));
      case "PointSet": {
        const sources = this.#sources(node, alpha);
        return pointSet(node, sources, 0, sources.points.length / 3);
      }
      case "Extrusion":
      case "IndexedFaceSet":
      case "ElevationGrid": {
        const sources = this.#sources(node, alpha);
        const mesh = node.type === "Extrusion"
          ? extrusion(node, textured, (amount) => this.#builder.spend(amount, node))
          : node.type === "ElevationGrid"
          ? elevationGrid(node, sources, textured)
          : indexedSet(node, sources);
        return finished(
          mesh,
          !node.flag("ccw", true),
          node.number("creaseAngle", 0),
          node.flag("solid", false),
        );
      }
    }
    this.#builder.skip(node);
  }

  #sources(set: Node, alpha: number): Sources {
    const bound = (field: string, values: Float64Array | undefined): Binding | undefined =>
      values &&
      {
        values,
        per: set.flag(`${field}PerVertex`, true) ? "vertex" : "cell",
        index: `${field}Index`,
      };
    const color = set.node("color");
    const palettes = color &&
      remembered(this.#palettes, color, () => new Map<number, Float64Array>());
    const palette = color && remembered(palettes!, alpha, () => {
      this.#builder.spend(color.numbers("color", 3).length / 3, color);
      return withAlpha(color.numbers("color", 3), () => alpha);
    });
    return {
      points: set.node("coord")?.numbers("point", 3) ?? new Float64Array(0),
      onUse: (points, picks) => this.#builder.use(points, picks),
      colors: bound("color", palette),
      normals: bound("normal", set.node("normal")?.numbers("vector", 3)),
      uvs: bound("texCoord", set.node("texCoord")?.numbers("point", 2)),
    };
  }
}
