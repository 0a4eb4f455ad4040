/** Reads one model file of a 3MF package. References to objects are left for the package to follow. */

import { quoted } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { uniformCells } from "../../geometry/model/cells.ts";
import type { Draft, Mesh } from "../../geometry/model/geom.ts";
import { IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import type { ParseOptions, ResolvedFile } from "../stream/parsing.ts";
import { XmlParser } from "../stream/xml.ts";
import { applyColors, NO_COLOR, Palette } from "./colors.ts";
import {
  badAttribute,
  children,
  idOf,
  indexOf,
  localName,
  nextChild,
  numberOf,
  textOf,
  toNumber,
} from "./elements.ts";
import { CORE, MATERIALS, METADATA, PRODUCTION, UNITS, USUAL_UNIT } from "./names.ts";
import { type Role, roleOf } from "./slicers.ts";

/** A component or a build item. */
export interface Reference {
  readonly id: number;
  /** The model file that has the object, if it is another. */
  readonly path?: string;
  readonly matrix: Matrix;
  /** Where it stands in its file. */
  readonly offset: number;
  role?: Role;
}

/** An `<object>`: a mesh, or components. */
export interface ModelObject {
  name?: string;
  mesh?: Mesh;
  components: Reference[];
  role?: Role;
  /** The roles of the volumes that were taken out of its mesh. */
  removed?: Role[];
}

/** Groups of properties that are not read, and what a warning calls them. */
const OTHER_GROUPS = new Map([
  ["texture2dgroup", "textures"],
  ["compositematerials", "composite materials"],
  ["multiproperties", "layered properties"],
]);
/** The attributes in which slicers keep what was painted on a triangle. */
const PAINT = [
  ...["paint_color", "paint_seam", "paint_supports"],
  ...["slic3rpe:mmu_segmentation", "slic3rpe:custom_seam", "slic3rpe:custom_supports"],
];
/** Metadata that programs keep for themselves. */
const BOOKKEEPING = /^(Application$|slic3rpe:|BambuStudio:|Thumbnail)|(Date|Version)$/i;

function matrixOf(xml: XmlParser): Matrix {
  const text = xml.attribute("transform")?.trim();
  if (!text) return IDENTITY;
  const values = text.split(/\s+/, 13).map(toNumber);
  if (values.length !== 12 || values.includes(NaN)) {
    throw badAttribute(xml, "transform", "12 numbers");
  }
  return [0, 3, 6, 9].flatMap((at) => [...values.slice(at, at + 3), at === 9 ? 1 : 0]);
}

/** The role that the `<metadata>` just opened gives, if it is one of Cura's settings for that. */
function curaRole(xml: XmlParser): Role | undefined {
  const name = localName(xml.attribute("name") ?? "");
  const role = name.endsWith("_mesh") ? roleOf(name) : undefined;
  return role && /^(true|1)$/i.test(textOf(xml)) ? role : undefined;
}

function readReferences(xml: XmlParser, element: string): Reference[] {
  const references: Reference[] = [];
  for (const name of children(xml)) {
    if (name !== element) continue;
    const key = xml.attributeNames.slice(0, xml.attributeCount).find((key) =>
      key.endsWith(":path")
    );
    const path = key && xml.attribute(key) || undefined;
    const id = idOf(xml, "objectid"), matrix = matrixOf(xml), offset = xml.start;
    const isOff = /^(0|false)$/.test(xml.attribute("printable") ?? "");
    let role: Role | undefined = isOff ? "unprintable object" : undefined;
    for (const _group of children(xml)) for (const _entry of children(xml)) role ??= curaRole(xml);
    references.push({ id, path, matrix, offset, role });
  }
  return references;
}

function readVertices(xml: XmlParser, positions: List<Float64Array>): void {
  for (const { depth } = xml; nextChild(xml, depth);) {
    if (xml.name !== "vertex" && localName(xml.name) !== "vertex") continue;
    const array = positions.reserve(3);
    array[positions.length++] = numberOf(xml, "x");
    array[positions.length++] = numberOf(xml, "y");
    array[positions.length++] = numberOf(xml, "z");
  }
}

function checkExtensions(xml: XmlParser): void {
  for (const prefix of xml.attribute("requiredextensions")?.match(/\S+/g) ?? []) {
    const namespace = xml.attribute(`xmlns:${prefix}`) ?? prefix;
    if ([CORE, MATERIALS, PRODUCTION].includes(namespace)) continue;
    throw xml.error(`the required 3MF extension "${namespace.slice(0, 200)}" is not supported`);
  }
}

/** The properties of an object, which hold where a triangle has none. */
interface Defaults {
  readonly pid: number;
  readonly swatch: number;
}

export class Model {
  readonly xml: XmlParser;
  readonly unit: string;
  readonly objects: Map<number, ModelObject> = new Map();
  build?: Reference[];
  isFromPrusa = false;
  /** Those of the specification's entries that people write. */
  readonly metadata: Map<string, string> = new Map();
  /** What the file has and was not read. */
  readonly lost: Set<string> = new Set();
  readonly #options: ParseOptions;
  readonly #palette = new Palette();
  /** The swatches of each group of properties; null for a kind that is not read. */
  readonly #groups = new Map<number, number[] | null>();

  constructor({ bytes, source }: ResolvedFile, options: ParseOptions) {
    const xml = this.xml = new XmlParser(bytes, this.#options = { ...options, source });
    xml.next();
    if (localName(xml.name) !== "model") throw xml.error(`expected <model>, found <${xml.name}>`);
    checkExtensions(xml);
    this.unit = xml.attribute("unit") ?? USUAL_UNIT;
    if (!UNITS.has(this.unit)) throw badAttribute(xml, "unit", [...UNITS.keys()].join(" or "));
    for (const name of children(xml)) {
      if (name === "resources") { for (const kind of children(xml)) this.#readResource(kind); }
      else if (name === "metadata") this.#readMetadata(METADATA);
      else if (name === "build") {
        this.build = (this.build ?? []).concat(readReferences(xml, "item"));
      }
    }
    xml.next();
  }

  #readMetadata(kept: readonly string[]): void {
    const name = this.xml.attribute("name") ?? "";
    this.isFromPrusa ||= name.startsWith("slic3rpe:");
    if (BOOKKEEPING.test(name)) return;
    const text = textOf(this.xml);
    if (text && kept.includes(name)) this.metadata.set(name, text);
    else if (text) this.lost.add(`the metadata ${quoted(name)}`);
  }

  #readResource(kind: string): void {
    const { xml } = this;
    if (kind === "object") {
      const id = idOf(xml, "id");
      if (this.objects.has(id)) throw xml.error(`two objects have the id ${id}`);
      this.objects.set(id, this.#readObject());
    } else if (kind === "basematerials" || kind === "colorgroup") {
      this.#groups.set(idOf(xml, "id"), this.#palette.readGroup(xml));
    } else if (OTHER_GROUPS.has(kind)) {
      this.#groups.set(idOf(xml, "id"), null);
      this.lost.add(OTHER_GROUPS.get(kind)!);
    } else if (kind !== "texture2d" && kind !== "metadata") this.lost.add(quoted(kind));
  }

  #group(pid: number): number[] | null {
    const group = this.#groups.get(pid);
    if (group === undefined) throw this.xml.error(`no colours or materials have the id ${pid}`);
    return group;
  }

  #readObject(): ModelObject {
    const { xml } = this, pid = idOf(xml, "pid", -1), group = pid < 0 ? null : this.#group(pid);
    const swatch = group?.[indexOf(xml, "pindex", group.length, 0)] ?? NO_COLOR;
    const object: ModelObject = { name: xml.attribute("name") || undefined, components: [] };
    if (xml.attribute("partnumber")) this.lost.add("part numbers");
    const type = xml.attribute("type");
    for (const name of children(xml)) {
      if (name === "mesh") object.mesh = this.#readMesh({ pid, swatch });
      else if (name === "components") object.components = readReferences(xml, "component");
      else if (name === "metadata") this.#readSetting(object);
      else if (name !== "metadatagroup") this.lost.add(quoted(name));
      else for (const _ of children(xml)) this.#readSetting(object);
    }
    // The type of an object with components does not count.
    if (object.components.length === 0) object.role ??= roleOf(type);
    return object;
  }

  #readSetting(object: ModelObject): void {
    if (!this.xml.attribute("name")?.endsWith("_mesh")) this.#readMetadata([]);
    else object.role ??= curaRole(this.xml);
  }

  #readMesh(defaults: Defaults): Mesh {
    const { xml } = this, positions = new List(Float64Array);
    const indices = new List(Uint32Array), swatches = new List(Uint32Array);
    for (const name of children(xml)) {
      if (name === "vertices") readVertices(xml, positions);
      else if (name !== "triangles") this.lost.add(quoted(name));
      else this.#readTriangles(positions.length / 3, indices, swatches, defaults);
    }
    checkLimit(this.#options, "elements", positions.length / 3, "vertices");
    checkLimit(this.#options, "elements", indices.length / 3, "faces");
    const faces = uniformCells(indices.toArray(), 3);
    const mesh: Draft<Mesh> = { kind: "mesh", positions: positions.toArray(), faces };
    if (swatches.length === 0 && defaults.swatch === NO_COLOR) return mesh;
    swatches.padTo(indices.length, defaults.swatch);
    applyColors(mesh, swatches.toArray(), this.#palette);
    return mesh;
  }

  /** `swatches` reaches only to the last triangle that has properties of its own. */
  #readTriangles(
    count: number,
    indices: List<Uint32Array>,
    swatches: List<Uint32Array>,
    defaults: Defaults,
  ): void {
    const { xml } = this;
    for (const { depth } = xml; nextChild(xml, depth);) {
      if (xml.name !== "triangle" && localName(xml.name) !== "triangle") continue;
      if (xml.attributeCount > 3) {
        swatches.padTo(indices.length, defaults.swatch);
        this.#readProperties(swatches, defaults);
      }
      const array = indices.reserve(3);
      array[indices.length++] = indexOf(xml, "v1", count);
      array[indices.length++] = indexOf(xml, "v2", count);
      array[indices.length++] = indexOf(xml, "v3", count);
    }
  }

  #readProperties(swatches: List<Uint32Array>, defaults: Defaults): void {
    const { xml } = this, pid = idOf(xml, "pid", defaults.pid);
    if (xml.attributeIndex("p1") < 0 || pid < 0) {
      if (PAINT.some((name) => xml.attributeIndex(name) >= 0)) this.lost.add("a slicer's painting");
      return;
    }
    const group = this.#group(pid);
    if (!group) return swatches.padTo(swatches.length + 3, NO_COLOR);
    const first = indexOf(xml, "p1", group.length), array = swatches.reserve(3);
    array[swatches.length++] = group[first];
    array[swatches.length++] = group[indexOf(xml, "p2", group.length, first)];
    array[swatches.length++] = group[indexOf(xml, "p3", group.length, first)];
  }
}
