/** Any geometry as one mesh. */

import { counted } from "../../core/error.ts";
import { allFinite } from "../../core/lists.ts";
import { warn, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { type Appearance, inheritAppearance, isOverride, type Material } from "./appearance.ts";
import { withoutDeformation } from "./attributes.ts";
import { applyNTransform, applyTextureMatrix, divideByW } from "../transform/apply_matrix.ts";
import type { Cells, Draft, Floats, Geom, Location, Mesh, Shape } from "./geom.ts";
import type { GroupOptions } from "../spaces/group_elements.ts";
import { isIdentity, type Vec3 } from "../math/matrix.ts";
import { mergePieces, type Piece } from "./merge.ts";
import { isFiniteAt } from "./bounds.ts";
import { filterVertices, vertexCount } from "./select.ts";
import { remembered } from "./remembered.ts";
import { diceOf, type DiceOptions, toMesh } from "../shapes/tessellate.ts";
import { type Leaf, walkWithinLimits } from "./walk.ts";
import { cellCount } from "./cells.ts";

/** Keys of a material that say nothing of faces. */
const NOT_OF_FACES = ["name", "overrides", "unset", "edgecolor", "normalcolor"];

/** Gives `rgb` to the cells without a colour of their own or of their vertices; if `forced`, to all. */
function paintCells(
  { offsets, indices }: Cells,
  own: Floats | undefined,
  ofVertices: Floats | undefined,
  [rgb, alpha, forced]: [Vec3, number, boolean],
): Floats | undefined {
  const colors = new Float64Array(4 * (offsets.length - 1));
  let painted = false;
  for (let cell = 0, at = 0; at < colors.length; cell++, at += 4) {
    const ownAlpha = own?.[at + 3] ?? NaN;
    const vertexAlpha = ofVertices?.[4 * indices[offsets[cell]] + 3] ?? NaN;
    const oldAlpha = Number.isNaN(ownAlpha) ? vertexAlpha : ownAlpha;
    if (forced || Number.isNaN(oldAlpha)) {
      for (let k = 0; k < 3; k++) colors[at + k] = rgb[k];
      colors[at + 3] = Number.isNaN(oldAlpha) ? alpha : oldAlpha;
      painted = true;
    } else for (let k = 0; k < 4; k++) colors[at + k] = own?.[at + k] ?? NaN;
  }
  return painted ? colors : own;
}

function paintColors(mesh: Draft<Mesh>, material: Material): void {
  const { diffuse, edgecolor, alpha = 1 } = material, { faces, lines, colors } = mesh;
  const hasFaces = cellCount(faces) > 0, hasLines = cellCount(lines) > 0;
  const forceFaces = isOverride(material, "diffuse");
  const forceLines = isOverride(material, "edgecolor");
  const faceColors = diffuse &&
    paintCells(faces, mesh.faceColors, colors, [diffuse, alpha, forceFaces]);
  const lineColors = edgecolor && lines &&
    paintCells(lines, mesh.lineColors, colors, [edgecolor, 1, forceLines]);
  if (faceColors) mesh.faceColors = faceColors;
  if (lineColors) mesh.lineColors = lineColors;
  if (hasFaces ? forceFaces : hasLines && forceLines) delete mesh.colors;
  if (!hasFaces || !isOverride(material, "alpha")) return;
  for (const key of ["colors", "faceColors"] as const) {
    if (!mesh[key]) continue;
    mesh[key] = Float64Array.from(mesh[key], (x, i) => i % 4 === 3 && !Number.isNaN(x) ? alpha : x);
  }
}

/** Paints meshes, and gives those under one appearance the same materials. */
class Painter {
  readonly #appearance: Appearance;
  readonly #surface?: Appearance;
  /** For faces whose own colours beat `diffuse`. */
  readonly #uncoloredSurface?: Appearance;

  constructor(appearance: Appearance) {
    this.#appearance = appearance;
    const { lighting: _, ...surface } = appearance;
    const { diffuse, ...material } = appearance.material ?? {};
    const more = appearance.texture ||
      Object.entries(material).some(([key, x]) => x !== undefined && !NOT_OF_FACES.includes(key));
    if (more || diffuse) this.#surface = surface;
    if (!diffuse || isOverride(appearance.material, "diffuse")) {
      this.#uncoloredSurface = this.#surface;
    } else if (more) this.#uncoloredSurface = { ...surface, material };
  }

  /** The mesh with the appearance's colours and materials; the mesh itself if it has none. */
  paint(mesh: Mesh): Mesh {
    const { material, texture } = this.#appearance;
    if (!material && !texture) return mesh;
    const result: Draft<Mesh> = { ...mesh }, count = cellCount(mesh.faces);
    if (material) paintColors(result, material);
    const surface = mesh.colors || mesh.faceColors ? this.#uncoloredSurface : this.#surface;
    if (!surface || count === 0) return result;
    const materials = (mesh.materials ?? []).map((own) => ({
      ...inheritAppearance(surface, own),
      name: own.name,
    }));
    const numbers = mesh.faceMaterials ?? new Int32Array(count).fill(-1);
    result.materials = numbers.includes(-1) ? [...materials, surface] : materials;
    result.faceMaterials = numbers.map((number) => number < 0 ? materials.length : number);
    return result;
  }
}

/** Options of {@linkcode flatten}. */
export interface FlattenOptions extends WarningOptions, GroupOptions, DiceOptions {
  /**
   * What becomes of vertices with w = 0 or coordinates that are not finite. By default they are
   * dropped, with their faces and lines and a warning; `"keep"` leaves their positions not finite.
   */
  readonly infinite?: "drop" | "keep";
  /** Keep w and higher coordinates, rather than divide by w and cut points to three coordinates. */
  readonly homogeneous?: boolean;
}

function followsCamera(location: Location | undefined): boolean {
  return location === "camera" || location === "ndc" || location === "screen";
}

/** Turns leaves into pieces, dicing and painting each shared shape once. */
export function pieceMaker(options: FlattenOptions): (leaf: Leaf) => Piece {
  const once = warningOnce(options);
  const diced = new Map<string, Map<Shape, Mesh>>();
  const looks = new Map<Appearance, (shape: Shape) => Mesh>();
  const lookOf = (appearance: Appearance): (shape: Shape) => Mesh => {
    const dice = diceOf(appearance, options), painter = new Painter(appearance);
    const plain = remembered(diced, `${dice}`, () => new Map<Shape, Mesh>());
    const painted = new Map<Shape, Mesh>(),
      dicing = { dice, limits: options.limits, onWarning: once.onWarning };
    const plainOf = (shape: Shape): Mesh => remembered(plain, shape, () => toMesh(shape, dicing));
    return (shape) => remembered(painted, shape, () => painter.paint(plainOf(shape)));
  };
  return ({ shape, appearance, matrix, ntransform, textureMatrix, name, location, origin }) => {
    if (followsCamera(location) || followsCamera(origin?.location)) {
      warn(once, "lost-location", "took camera, ndc and screen locations as world coordinates");
    }
    let mesh = remembered(looks, appearance, () => lookOf(appearance))(shape);
    if (ntransform) mesh = applyNTransform(mesh, ntransform, once);
    return { mesh: applyTextureMatrix(mesh, textureMatrix), matrix, part: name };
  };
}

function gathered(geom: Geom, options: FlattenOptions): Mesh {
  if (geom.kind === "mesh" && !geom.appearance) return geom;
  const leaves = walkWithinLimits(geom, options), pieceOf = pieceMaker(options);
  const [first, second] = leaves;
  if (first && !second && isIdentity(first.matrix)) {
    const { appearance: _, ...mesh } = withoutDeformation(pieceOf(first).mesh);
    return first.name === undefined ? mesh : { ...mesh, name: first.name };
  }
  return mergePieces({
    *[Symbol.iterator]() {
      for (const leaf of leaves) yield pieceOf(leaf);
    },
  }, options);
}

/** The mesh with its points divided by w and cut to three coordinates. */
function cartesian(mesh: Mesh): Mesh {
  const { dimension, higher: _, ...rest } = mesh;
  return mesh.w || dimension !== undefined ? divideByW(rest) : mesh;
}

function withoutInfinite(mesh: Mesh, options: WarningOptions): Mesh {
  const { positions, w } = mesh;
  if (allFinite(positions) && (!w || allFinite(w))) return mesh;
  const finite = filterVertices(mesh, (i) => isFiniteAt(positions, i) && isFinite(w?.[i] ?? 1));
  const lost = counted(vertexCount(mesh) - vertexCount(finite), "vertex", "vertices");
  const text = `left out ${lost} at infinity or not finite, and any faces and lines there`;
  warn(options, "infinite-vertices", text);
  return finite;
}

/**
 * Any geometry as one mesh: instances expanded, patches and spheres diced, volumes taken by their
 * outer surface, nothing welded, and the order of vertices and faces kept. Appearances become colours
 * and materials; their switches, such as `face`, change nothing. A plain mesh is returned as it is.
 *
 * @throws {OoglError} For a cycle, or a result past the limits, before memory is taken.
 * @example A sphere of eight octants, each of 4 × 4 points
 * ```ts
 * import { strictEqual } from "node:assert";
 * const mesh = flatten({ kind: "sphere", radius: 1, center: [0, 0, 0] }, { dice: 4 });
 * strictEqual(mesh.positions.length / 3, 8 * 16);
 * ```
 */
export function flatten(geom: Geom, options: FlattenOptions = {}): Mesh {
  const whole = gathered(geom, options), mesh = options.homogeneous ? whole : cartesian(whole);
  return options.infinite === "keep" ? mesh : withoutInfinite(mesh, options);
}

/**
 * Several objects as one mesh, each flattened in turn and none welded. What only some have, such as
 * colours or a field, is NaN on the others, and the names of objects become `parts`.
 *
 * @throws {OoglError} As {@linkcode flatten} does.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const square = { kind: "quads", positions: Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0) } as const;
 * const both = merge([{ ...square, name: "lid" }, { ...square, name: "base" }]);
 * deepStrictEqual([both.positions.length / 3, both.parts], [8, ["lid", "base"]]);
 * ```
 */
export function merge(geoms: Iterable<Geom>, options: FlattenOptions = {}): Mesh {
  return flatten({ kind: "list", items: [...geoms] }, options);
}
