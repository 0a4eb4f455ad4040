/** glTF's meshes. Primitives that share their vertices become one mesh. */

import type { Appearance, PhysicalMaterial } from "../../../geometry/model/appearance.ts";
import { UV_SETS } from "../../../geometry/model/attributes.ts";
import {
  cellCount,
  joinCells,
  noCells,
  sequence,
  uniformCells,
} from "../../../geometry/model/cells.ts";
import type { Cells, Draft, Field, Floats, Geom, Mesh } from "../../../geometry/model/geom.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { withoutUnused } from "../../../geometry/model/unused.ts";
import { toSrgb } from "../../../image/types.ts";
import { FURTHER_COLOR, IDLE_ALPHA } from "../components.ts";
import { exchangedSet, VARIANTS } from "../materials.ts";
import { type Accessors, widthOf } from "./accessors.ts";
import { type Entry, labelsOf } from "./json.ts";
import { DEFAULT_SURFACE, type Surface } from "./materials.ts";
import { deforms, withDeformation } from "./rig.ts";
import { asScene } from "../../../geometry/model/hierarchy.ts";

const POINTS = 0, TRIANGLES = 4;
const LINES = 1, LINE_LOOP = 2, LINE_STRIP = 3, STRIP = 5, FAN = 6;

/** Triangles that repeat a vertex only join one strip to the next, and are left out. */
function unrolled(run: Uint32Array, isFan: boolean): Uint32Array {
  const triangles = new Uint32Array(3 * Math.max(run.length - 2, 0));
  let at = 0;
  for (let i = 0; i + 2 < run.length; i++) {
    const odd = isFan ? 0 : i & 1;
    const a = run[isFan ? 0 : i], b = run[i + 1 + odd], c = run[i + 2 - odd];
    if (a === b || b === c || a === c) continue;
    triangles[at++] = a, triangles[at++] = b, triangles[at++] = c;
  }
  return triangles.subarray(0, at);
}

/** Faces if `mode` is `TRIANGLES` or above, else polylines. */
function cellsOf(primitive: Entry, mode: number, run: Uint32Array): Cells {
  if (mode > FAN) throw primitive.error(`has the unknown mode ${mode}`);
  if (mode >= STRIP) return uniformCells(unrolled(run, mode === FAN), 3);
  if (run.length > 0 && (mode === LINE_LOOP || mode === LINE_STRIP)) {
    const indices = new Uint32Array(run.length + (mode === LINE_LOOP ? 1 : 0)).fill(run[0]);
    indices.set(run);
    return uniformCells(indices, indices.length);
  }
  const size = mode === TRIANGLES ? 3 : mode === LINES ? 2 : 1;
  if (run.length % size === 0) return uniformCells(run, size);
  throw primitive.error(`has ${run.length} corners, which is not a multiple of ${size}`);
}

/** The cells of one primitive. */
interface Part {
  readonly cells: Cells;
  readonly surface: Surface;
}

const NO_COLOR = [NaN, NaN, NaN, NaN];

function withPhysical(appearance: Appearance, more: Partial<PhysicalMaterial>): Appearance {
  const material = appearance.material!;
  return { ...appearance, material: { ...material, physical: { ...material.physical!, ...more } } };
}

function positionsKey(primitive: Entry): unknown {
  return primitive.child("attributes").raw("POSITION");
}

function vertexColors(linear: Floats, width: number, surface: Surface): Floats {
  const colors = new Float32Array(linear.length / width * 4);
  const factor = Float64Array.from(surface.factor);
  const hasAlpha = width === 4 && !surface.opaque;
  for (let from = 0, at = 0; at < colors.length; from += width, at += 4) {
    for (let k = 0; k < 3; k++) colors[at + k] = toSrgb(linear[from + k] * factor[k]);
    colors[at + 3] = hasAlpha ? linear[from + 3] * factor[3] : factor[3];
  }
  return colors;
}

/** The alphas of opaque vertices as a field, unless all are 1. */
function idleAlphas(colors: Floats): Field[] {
  const values = new Float32Array(colors.length / 4).map((_, vertex) => colors[4 * vertex + 3]);
  const field = { name: IDLE_ALPHA, on: "points", components: 1, values } as const;
  return values.some((alpha) => alpha !== 1) ? [field] : [];
}

function flipped(uvs: Floats): Floats {
  const result = uvs.slice();
  for (let at = 1; at < result.length; at += 2) result[at] = 1 - result[at];
  return result;
}

function cellColors(parts: readonly Part[], count: number): Floats | undefined {
  if (!parts.some(({ surface }) => surface.color)) return undefined;
  const colors = new Float32Array(4 * count);
  let start = 0;
  for (const { cells, surface } of parts) {
    const run = colors.subarray(start, start += 4 * cellCount(cells));
    if (run.length > 0) run.set(surface.color ?? NO_COLOR);
    for (let done = 4; done < run.length; done *= 2) run.copyWithin(done, 0, done);
  }
  return colors;
}

/** Reads each mesh once, so that all its uses share one value. */
export class Meshes {
  readonly #accessors: Accessors;
  readonly #surfaces: ReadonlyMap<Entry, Surface>;
  readonly #skipped: Set<string>;
  readonly #geoms = new Map<Entry, Geom>();
  readonly #uncolored = new Map<Appearance, Appearance>();
  /** Surfaces with their variants, by the material and its mappings. */
  readonly #varied = new Map<string, Surface>();
  readonly #variantTable: Entry;
  readonly #isSinglePrimitive: boolean;
  /** How many primitives use each accessor of positions. */
  readonly #uses = new Map<unknown, number>();

  constructor(
    root: Entry,
    accessors: Accessors,
    surfaces: ReadonlyMap<Entry, Surface>,
    skipped: Set<string>,
  ) {
    this.#accessors = accessors;
    this.#surfaces = surfaces;
    this.#skipped = skipped;
    this.#variantTable = root.child("extensions").child(VARIANTS);
    const primitives = root.list("meshes").flatMap((mesh) => mesh.list("primitives"));
    this.#isSinglePrimitive = primitives.length === 1;
    for (const key of primitives.map(positionsKey)) {
      this.#uses.set(key, (this.#uses.get(key) ?? 0) + 1);
    }
  }

  geom(entry: Entry): Geom {
    return remembered(this.#geoms, entry, () => {
      const items = this.#groups(entry).map((primitives): Mesh => {
        const [first] = primitives, extras = first.raw("extras"), moves = deforms(entry, first);
        let mesh = this.#mesh(primitives, moves);
        if (moves) mesh = withDeformation(mesh, entry, first, this.#accessors, this.#skipped);
        return { ...mesh, ...extras !== undefined && { extras } };
      });
      const geom: Geom = items[0]?.extras === undefined ? asScene(items) : { kind: "list", items };
      return { ...geom, ...labelsOf(entry) };
    });
  }

  #surfaceOf(primitive: Entry): Surface {
    const material = primitive.optionalLink("material", "materials");
    const surface = material ? this.#surfaces.get(material)! : DEFAULT_SURFACE;
    const mappings = primitive.extension(VARIANTS)?.list("mappings");
    if (!mappings?.length) return surface;
    const key = JSON.stringify([material?.path, primitive.extension(VARIANTS)!.raw("mappings")]);
    return remembered(this.#varied, key, () => {
      const looks = new Map<Entry, Appearance>();
      for (const mapping of mappings) {
        const { appearance } = this.#surfaces.get(mapping.link("material", "materials"))!;
        for (const variant of mapping.links("variants", "variants", this.#variantTable)) {
          looks.set(variant, appearance);
        }
      }
      const variants = this.#variantTable.list("variants")
        .map((entry) => ({ name: entry.name ?? "", appearance: looks.get(entry) }));
      return { ...surface, appearance: withPhysical(surface.appearance, { variants }) };
    });
  }

  /** Only faces have materials, so lines and points whose material is more than a colour take it whole. */
  #lookOfLines(primitive: Entry): Surface | undefined {
    if (primitive.whole("mode", TRIANGLES) >= TRIANGLES) return undefined;
    const surface = this.#surfaceOf(primitive), { name, shading, material } = surface.appearance;
    const { extensions, maps, extras } = material!.physical!;
    const more = name ?? shading ?? surface.appearance.texture ?? material!.emission;
    return (more ?? extensions ?? maps ?? extras) === undefined ? undefined : surface;
  }

  #groups(entry: Entry): Entry[][] {
    const groups = new Map<string, Entry[]>();
    for (const primitive of entry.list("primitives")) {
      const attributes = primitive.child("attributes"), surface = this.#surfaceOf(primitive);
      if (!attributes.has("POSITION")) {
        this.#skipped.add("primitives without positions");
        continue;
      }
      const tint = attributes.has("COLOR_0") && [surface.factor, surface.opaque];
      const sources = attributes.keys().sort().map((key) => [key, attributes.whole(key)]);
      const look = this.#lookOfLines(primitive) && primitive.raw("material");
      const own = [primitive.raw("extras"), primitive.raw("targets")];
      const key = JSON.stringify([sources, tint, look, surface.uvSet, own]);
      remembered(groups, key, () => []).push(primitive);
    }
    return [...groups.values()];
  }

  #vertices(primitive: Entry): Draft<Mesh> {
    const accessors = this.#accessors, attributes = primitive.child("attributes");
    const points = attributes.link("POSITION", "accessors"), count = points.whole("count");
    const packing = primitive.child("extensions").keys().find((name) => /compression/.test(name));
    if (packing && !points.has("bufferView")) {
      throw primitive.error(`needs the extension ${packing}, which is not supported`);
    }
    const positions = accessors.floats(points, 3), surface = this.#surfaceOf(primitive);
    const mesh: Draft<Mesh> = { kind: "mesh", positions, faces: noCells() }, fields: Field[] = [];
    for (const key of attributes.keys()) {
      const accessor = attributes.link(key, "accessors"), components = widthOf(accessor);
      if (accessor.whole("count") !== count) {
        throw attributes.error(`has ${count} of POSITION but ${accessor.whole("count")} of ${key}`);
      }
      const set = UV_SETS[exchangedSet(Number(/^TEXCOORD_(\d+)$/.exec(key)?.[1]), surface.uvSet)];
      if (key === "NORMAL") mesh.normals = accessors.floats(accessor, 3);
      else if (key === "TANGENT") mesh.tangents = accessors.floats(accessor, 4);
      else if (key === "COLOR_0") {
        accessors.spend(16 * count);
        const linear = accessors.colors(accessor);
        mesh.colors = vertexColors(linear, components, surface);
        if (components === 4 && surface.opaque) fields.push(...idleAlphas(linear));
      } else if (FURTHER_COLOR.test(key)) {
        fields.push({ name: key, on: "points", components, values: accessors.colors(accessor) });
      } else if (set) {
        accessors.spend(8 * count);
        mesh[set.vertices] = flipped(accessors.floats(accessor, 2));
      } else if (key.startsWith("_") && !accessor.text("type").startsWith("MAT")) {
        const name = key.slice(1);
        fields.push({ name, on: "points", components, values: accessors.values(accessor) });
      } else if (!/^(POSITION$|JOINTS_|WEIGHTS_)/.test(key)) this.#skipped.add(key);
    }
    if (fields.length > 0) mesh.fields = fields;
    return mesh;
  }

  #mesh(primitives: readonly Entry[], moves: boolean): Mesh {
    const mesh = this.#vertices(primitives[0]), count = mesh.positions.length / 3;
    if (moves) mesh.restVertices = new Int32Array(sequence(count));
    const faces: Part[] = [], lines: Part[] = [], look = this.#lookOfLines(primitives[0]);
    if (look) mesh.appearance = mesh.colors ? this.#withoutColor(look) : look.appearance;
    for (const primitive of primitives) {
      const mode = primitive.whole("mode", TRIANGLES), surface = this.#surfaceOf(primitive);
      const accessor = primitive.optionalLink("indices", "accessors");
      // A file of nothing but points is a cloud, as in other formats.
      const isCloud = this.#isSinglePrimitive && mode === POINTS && !accessor;
      if (isCloud && (mesh.colors || !surface.color)) return mesh;
      if (!accessor) this.#accessors.spend(4 * count);
      const run = accessor ? this.#accessors.indices(accessor, count) : sequence(count);
      (mode < TRIANGLES ? lines : faces).push({ cells: cellsOf(primitive, mode, run), surface });
    }
    if (faces.length > 0) this.#addFaces(mesh, faces);
    if (lines.length > 0) {
      mesh.lines = joinCells(lines.map(({ cells }) => cells));
      const colors = !mesh.colors && cellColors(lines, cellCount(mesh.lines));
      if (colors) mesh.lineColors = colors;
    }
    // Of a pool of vertices that others use too, a mesh takes only its own.
    const isPooled = this.#uses.get(positionsKey(primitives[0]))! > primitives.length;
    return isPooled ? withoutUnused(mesh) : mesh;
  }

  /** Vertex colours have the base colour in them already, and blend even when unlit. */
  #withoutColor({ appearance, factor }: Surface): Appearance {
    return remembered(this.#uncolored, appearance, () => {
      const isTinted = factor.some((value) => value !== 1);
      const look = isTinted ? withPhysical(appearance, { tint: factor }) : appearance;
      const { diffuse: _, ...material } = look.material!;
      return { ...look, material, ...look.shading && { shading: "csmooth" as const } };
    });
  }

  #addFaces(mesh: Draft<Mesh>, parts: readonly Part[]): void {
    mesh.faces = joinCells(parts.map(({ cells }) => cells));
    const count = cellCount(mesh.faces), colors = !mesh.colors && cellColors(parts, count);
    if (colors) mesh.faceColors = colors;
    const numbers = new Map<Surface, number>(), faceMaterials = new Int32Array(count);
    let start = 0;
    for (const { cells, surface } of parts) {
      const number = remembered(numbers, surface, () => numbers.size);
      // Zeros that are never written take neither time nor memory.
      if (number > 0) faceMaterials.fill(number, start, start + cellCount(cells));
      start += cellCount(cells);
    }
    mesh.materials = [...numbers.keys()].map((own) =>
      mesh.colors ? this.#withoutColor(own) : own.appearance
    );
    mesh.faceMaterials = faceMaterials;
  }
}
