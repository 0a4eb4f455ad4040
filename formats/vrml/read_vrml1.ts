/** VRML 1.0, in which a node changes the state for those that follow it. */

import { quoted } from "../../core/error.ts";
import type { Geom, Shape } from "../../geometry/model/geom.ts";
import { IDENTITY, type Matrix, multiply } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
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
import {
  type Binding,
  finished,
  indexedSet,
  pointSet,
  type Sources,
  withAlpha,
} from "./read_sets.ts";
import { box, frustum, sphere } from "./solids.ts";

const PROPERTIES = [
  "Coordinate3",
  "Material",
  "MaterialBinding",
  "Normal",
  "NormalBinding",
  "ShapeHints",
  "Texture2",
  "Texture2Transform",
  "TextureCoordinate2",
] as const;

/** The latest node of each property. */
type State = { readonly [P in typeof PROPERTIES[number]]?: Node };

/** What a node draws, and what it leaves behind. */
interface Effect {
  readonly geom?: Geom;
  readonly matrix?: Matrix;
  readonly state: State;
}

const TRANSFORMS = ["Transform", "Translation", "Rotation", "Scale"];
const GROUPS = ["Separator", "TransformSeparator", "Group", "Switch", "LOD", "WWWAnchor"];

/** `fallback` is what DEFAULT means. */
function bindingOf(
  set: Node,
  mode: Node | undefined,
  fallback: string,
  index: string,
): Omit<Binding, "values"> | undefined {
  const [given = "DEFAULT"] = mode?.texts("value") ?? [],
    value = given === "DEFAULT" ? fallback : given;
  if (value === "OVERALL") return undefined;
  const [, unit, indexed] = /^PER_(PART|FACE|VERTEX)(_INDEXED)?$/.exec(value) ?? [];
  if (!unit) throw mode!.error("value", `cannot be ${quoted(value)}`);
  if (set.type === "PointSet") return { per: "corner" };
  const cell = unit === "PART" && set.type === "IndexedLineSet" ? "segment" : "cell";
  if (unit !== "VERTEX") return { per: cell, index: indexed && index };
  return indexed ? { per: "vertex", index } : { per: "corner" };
}

/** Reads one file's nodes. A node that is used again in the same state gives the same object. */
export class Vrml1 {
  readonly #builder: Builder;
  readonly #effects = new Map<Node, Map<State, Effect>>();
  readonly #states = new Map<string, State>();
  readonly #palettes = new Map<Node, Float64Array>();

  constructor(builder: Builder) {
    this.#builder = builder;
  }

  scene(nodes: readonly Node[]): Geom | undefined {
    return this.#sequence(nodes, {}).geom;
  }

  #sequence(nodes: readonly Node[], state: State): Effect & { isBorrowed: boolean } {
    const runs: (Geom | undefined)[] = [];
    let run: Geom[] = [], matrix = IDENTITY, last: Geom | undefined;
    for (const node of nodes) {
      const known = remembered(this.#effects, node, () => new Map<State, Effect>());
      const effect = known.get(state) ?? this.#effectOf(node, state);
      this.#builder.spend(1, node);
      known.set(state, effect);
      state = effect.state;
      if (effect.geom) run.push(last = effect.geom);
      if (!effect.matrix) continue;
      runs.push(grouped(run, matrix));
      run = [];
      matrix = multiply(effect.matrix, matrix);
    }
    const geom = grouped([...runs, grouped(run, matrix)]);
    return {
      geom,
      matrix: matrix === IDENTITY ? undefined : matrix,
      state,
      isBorrowed: geom === last,
    };
  }

  #effectOf(node: Node, state: State): Effect {
    const { type } = node;
    if ((PROPERTIES as readonly string[]).includes(type)) {
      const next: State = { ...state, [type]: node };
      const key = PROPERTIES.map((property) => next[property]?.location.offset).join();
      return { state: remembered(this.#states, key, () => next) };
    }
    if (TRANSFORMS.includes(type)) return { state, matrix: transformOf(node, "scaleFactor") };
    if (type === "MatrixTransform") return { state, matrix: node.tuple("matrix", IDENTITY) };
    if (type === "WWWInline") return { state, geom: named(node.inlined, node, true) };
    if (GROUPS.includes(type)) return this.#group(node, state);
    const shape = this.#shape(node, state);
    if (type === "Info") skipInfo(node, this.#builder);
    else if (!shape) this.#builder.skip(node);
    else if (!type.endsWith("Set") && hasPartColors(state)) {
      this.#builder.skip({ type: `colours of the parts of ${type}`, location: node.location });
    }
    if (!shape || shape.kind === "mesh" && !shape.positions.length) return { state };
    if (shape.kind === "mesh") this.#builder.spend(shape.positions.length / 3, node);
    const texture = textureOf(state.Texture2, state.Texture2Transform);
    return { state, geom: named(dressed(shape, state.Material, texture), node, false) };
  }

  #group(node: Node, outer: State): Effect {
    const { type, children } = node;
    const choice = type === "Switch" ? node.number("whichChild", -1) : type === "LOD" ? 0 : -3;
    const shown = choice === -3 ? children : choice < 0 ? [] : children.slice(choice, choice + 1);
    skipRestOfGroup(node, children.length, shown.length, this.#builder);
    const { geom: content, matrix, state, isBorrowed } = this.#sequence(shown, outer);
    const geom = named(content, node, isBorrowed);
    if (type === "Group" || type === "Switch" || type === "LOD") return { geom, matrix, state };
    return { geom, state: type === "TransformSeparator" ? state : outer };
  }

  #shape(node: Node, state: State): Shape | undefined {
    const textured = !!state.Texture2?.image, size = (field: string) => node.number(field, 2);
    switch (node.type) {
      case "Cube":
        return box([size("width"), size("height"), size("depth")], textured);
      case "Sphere":
        return sphere(node.number("radius", 1), textured);
      case "Cone":
      case "Cylinder": {
        const parts = node.texts("parts").join() || "ALL";
        const has = (part: string): boolean => parts.includes(part.toUpperCase());
        return frustum(node, (part) => has(part) || has("all"), textured);
      }
      case "IndexedLineSet":
        return indexedSet(node, this.#sources(node, state));
      case "IndexedFaceSet": {
        const hints = state.ShapeHints,
          clockwise = hints?.texts("vertexOrdering")[0] === "CLOCKWISE";
        const mesh = indexedSet(node, this.#sources(node, state));
        // Without a known order of vertices, no face is known to be a back face.
        const isSolid = hints?.texts("shapeType")[0] === "SOLID" &&
          hints.texts("vertexOrdering").some((order) => order.endsWith("CLOCKWISE"));
        return finished(mesh, clockwise, hints?.number("creaseAngle", 0) ?? 0, isSolid);
      }
      case "PointSet": {
        const sources = this.#sources(node, state), count = sources.points.length / 3;
        const start = node.count("startIndex", 0);
        const end = node.number("numPoints", -1) === -1
          ? count
          : start + node.count("numPoints", 0);
        if (Math.max(start, end) > count) {
          throw node.error("the range", `passes the ${count} points`);
        }
        return pointSet(node, sources, start, end);
      }
    }
  }

  #sources(set: Node, state: State): Sources {
    const { Material: material, Normal: normal, TextureCoordinate2: uvs } = state;
    const colors = bindingOf(set, state.MaterialBinding, "OVERALL", "materialIndex");
    const normals = bindingOf(set, state.NormalBinding, "PER_VERTEX_INDEXED", "normalIndex");
    const palette = material && remembered(this.#palettes, material, () => paletteOf(material));
    return {
      points: state.Coordinate3?.numbers("point", 3) ?? new Float64Array(0),
      onUse: (points, picks) => this.#builder.use(points, picks),
      colors: colors && palette && palette.length > 4 ? { ...colors, values: palette } : undefined,
      normals: normals && normal && { ...normals, values: normal.numbers("vector", 3) },
      uvs: uvs && { per: "vertex", index: "textureCoordIndex", values: uvs.numbers("point", 2) },
    };
  }
}

function hasPartColors({ Material: material, MaterialBinding: binding }: State): boolean {
  return !!material && /^PER_(PART|FACE)/.test(binding?.texts("value")[0] ?? "") &&
    ["diffuseColor", "emissiveColor"].some((field) => material.numbers(field).length > 3);
}

/** Unlit models keep their colours in `emissiveColor`. */
function paletteOf(material: Node): Float64Array {
  const diffuse = material.numbers("diffuseColor", 3),
    emissive = material.numbers("emissiveColor", 3);
  const clear = material.numbers("transparency");
  const alphaOf = (item: number): number => clear.length ? opposite(clear[item % clear.length]) : 1;
  return withAlpha(emissive.length > diffuse.length ? emissive : diffuse, alphaOf);
}
