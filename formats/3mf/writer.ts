/** Writes the 3D Manufacturing Format: its core, and the colour groups of the materials extension. */

import { counted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import { EDGE_KINDS } from "../../geometry/mesh/defects.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import type { Floats, Geom } from "../../geometry/model/geom.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import { isIdentity } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { shortestFloat32 } from "../stream/decimal.ts";
import type { SerializeOptions, Writer } from "../format.ts";
import { lostFeatures, warnOfLost, warnOfUnit } from "../losses.ts";
import { NUMBER_BYTES, Printer, putInteger, putNumber } from "../stream/printer.ts";
import { toBytes } from "../stream/text.ts";
import { escapeXml, fitsXml } from "../stream/xml.ts";
import { zipChunks } from "../zip/directory.ts";
import {
  CORE,
  MATERIALS,
  MODEL_RELATION,
  noteOf,
  RELATIONS_PART,
  UNITS,
  USUAL_PART,
  USUAL_UNIT,
} from "./names.ts";
import { type Component, HOLDS, Plan, type PlannedObject } from "./plan.ts";
import type { Properties, Solid } from "./solid.ts";

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const CONTENT_TYPES = `${DECLARATION}<Types xmlns="${PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>\n`;
const RELATIONS = `${DECLARATION}<Relationships xmlns="${PACKAGE}/relationships">
<Relationship Id="rel0" Target="/${USUAL_PART}" Type="${MODEL_RELATION}"/>
</Relationships>\n`;

/** The unit and the metadata, by their labels. */
type Notes = Record<string, string>;

/** The ids of resources. */
const MATERIALS_ID = 1, COLORS_ID = 2, FIRST_OBJECT_ID = 3;

const hex = (rgba: number): string =>
  `#${(rgba >>> 0).toString(16).toUpperCase().padStart(8, "0").replace(/FF$/, "")}`;
const groupOf = (property: number): number => property < 0 ? MATERIALS_ID : COLORS_ID;
const indexOf = (property: number): number => property < 0 ? ~property : property;

function printProperties(out: Printer, { colors, materials }: Properties): void {
  if (materials.length > 0) {
    out.text(`<basematerials id="${MATERIALS_ID}">\n`);
    for (const { name, color } of materials) {
      out.text(`<base name="${escapeXml(name)}" displaycolor="${hex(color)}"/>\n`);
    }
    out.text("</basematerials>\n");
  }
  if (colors.size > 0) {
    out.text(`<m:colorgroup id="${COLORS_ID}">\n`);
    for (const color of colors.keys()) out.text(`<m:color color="${hex(color)}"/>\n`);
    out.text("</m:colorgroup>\n");
  }
}

function printCoordinate(out: Printer, before: string, positions: Floats, at: number): void {
  const value = positions instanceof Float32Array ? shortestFloat32(positions[at]) : positions[at];
  out.text(before);
  out.length = putNumber(out.reserve(NUMBER_BYTES), out.length, value);
}

function printIndex(out: Printer, before: string, index: number): void {
  out.text(before);
  out.length = putInteger(out.reserve(NUMBER_BYTES), out.length, index);
}

function printVertices(out: Printer, positions: Floats): void {
  for (let at = 0; at < positions.length; at += 3) {
    printCoordinate(out, '<vertex x="', positions, at);
    printCoordinate(out, '" y="', positions, at + 1);
    printCoordinate(out, '" z="', positions, at + 2);
    out.text('"/>\n');
  }
}

/** With `varied` properties every triangle has its own: some programs do not mix the two ways. */
function printTriangles(out: Printer, indices: Uint32Array, varied: Int32Array | undefined): void {
  for (let at = 0; at < indices.length; at += 3) {
    printIndex(out, '<triangle v1="', indices[at]);
    printIndex(out, '" v2="', indices[at + 1]);
    printIndex(out, '" v3="', indices[at + 2]);
    if (varied) {
      printIndex(out, '" pid="', groupOf(varied[at]));
      printIndex(out, '" p1="', indexOf(varied[at]));
      if (varied[at + 1] !== varied[at] || varied[at + 2] !== varied[at]) {
        printIndex(out, '" p2="', varied[at + 1]);
        printIndex(out, '" p3="', varied[at + 2]);
      }
    }
    out.text('"/>\n');
  }
}

function printMesh(out: Printer, { positions, indices, properties }: Solid): void {
  out.text("<mesh>\n<vertices>\n");
  printVertices(out, positions);
  out.text("</vertices>\n<triangles>\n");
  const varies = properties?.some((property) => property !== properties[0]);
  printTriangles(out, indices, varies ? properties : undefined);
  out.text("</triangles>\n</mesh>\n");
}

function printComponents(out: Printer, element: string, placements: readonly Component[]): void {
  for (const { object, matrix } of placements) {
    const transform = isIdentity(matrix)
      ? ""
      : ` transform="${matrix.filter((_, i) => i % 4 < 3).join(" ")}"`;
    out.text(`<${element} objectid="${FIRST_OBJECT_ID + object}"${transform}/>\n`);
  }
}

function printObject(out: Printer, object: PlannedObject, index: number): void {
  const first = "solid" in object ? object.solid.properties?.[0] : undefined;
  out.text(`<object id="${FIRST_OBJECT_ID + index}" type="model"`);
  if (object.name) out.text(` name="${escapeXml(object.name)}"`);
  if (first !== undefined) out.text(` pid="${groupOf(first)}" pindex="${indexOf(first)}"`);
  out.text(">\n");
  if ("solid" in object) printMesh(out, object.solid);
  else {
    out.text("<components>\n");
    printComponents(out, "component", object.components);
    out.text("</components>\n");
  }
  out.text("</object>\n");
}

function modelOf({ properties, objects, build }: Plan, notes: Notes): Uint8Array {
  const { unit = USUAL_UNIT, ...metadata } = notes;
  const out = new Printer(), prefix = properties.colors.size > 0 ? ` xmlns:m="${MATERIALS}"` : "";
  out.text(`${DECLARATION}<model unit="${unit}" xmlns="${CORE}"${prefix}>\n`);
  for (const [name, text] of Object.entries(metadata)) {
    out.text(`<metadata name="${name}">${escapeXml(text)}</metadata>\n`);
  }
  out.text("<resources>\n");
  printProperties(out, properties);
  objects.forEach((object, index) => printObject(out, object, index));
  out.text("</resources>\n<build>\n");
  printComponents(out, "item", build);
  out.text("</build>\n</model>\n");
  return out.flush();
}

/** The notes on which the root's members agree, and the geometry without those members. */
function splitNotes(geom: Geom): [Geom, Notes] {
  if (geom.kind !== "list") return [geom, {}];
  const all = geom.items.map(noteOf), texts = new Map<string, Set<string>>();
  for (const note of all) if (note) remembered(texts, note[0], () => new Set()).add(note[1]);
  const agreed = all.map((note) => note && texts.get(note[0])!.size === 1 ? note : undefined);
  const items = geom.items.filter((_, i) => !agreed[i]);
  return [{ ...geom, items }, Object.fromEntries(agreed.filter((note) => note !== undefined))];
}

/** Whether a material says more than a base material can: a name and a colour. */
function isRich({ material = {}, backmaterial }: Appearance = {}): boolean {
  const held = ["name", "diffuse", "alpha", "edgecolor", "overrides"];
  return !!backmaterial ||
    Object.entries(material).some(([key, x]) => x !== undefined && !held.includes(key));
}

function warnOfChanges(geom: Geom, plan: Plan, options: SerializeOptions): void {
  const rich = nodesOf(geom, options).some((node) =>
    isRich(node.appearance) || node.kind === "mesh" && node.materials?.some(isRich)
  );
  const lost = lostFeatures(geom, undefined, rich ? HOLDS : [...HOLDS, "materials"], options);
  warnOfLost([...new Set([...plan.lost, ...lost])], "3MF", options);
  if (plan.collapsed > 0) {
    const text = `left out ${counted(plan.collapsed, "triangle")} with two corners in one place`;
    warn(options, "collapsed-faces", text);
  }
  if (![...plan.objects, ...plan.properties.materials].every(({ name = "" }) => fitsXml(name))) {
    warn(options, "changed-names", "replaced characters in names that XML cannot hold");
  }
}

/** A model must be closed, manifold and facing outward (core specification, 4.1). */
function warnOfFaults({ objects }: Plan, options: SerializeOptions): void {
  const solids = objects.flatMap((object) => "solid" in object ? [object.solid] : []);
  const defects = solids.flatMap(({ defects }) => defects);
  const faults = EDGE_KINDS.flatMap((kind) => {
    const edges = defects.reduce(
      (sum, defect) => defect.kind === kind ? sum + defect.edges : sum,
      0,
    );
    return edges > 0 ? [counted(edges, `${kind} edge`)] : [];
  });
  const insideOut = solids.reduce((sum, { insideOut }) => sum + insideOut, 0);
  if (insideOut > 0) faults.push(counted(insideOut, "inside-out shell"));
  if (faults.length === 0) return;
  const each = solids.length > 1 ? ", each mesh on its own" : "";
  const text = `3MF needs watertight solids${each}, but this has ${faults.join(", ")}`;
  warn(options, "not-solid", `${text}; it may not print`);
}

/** Writes the faces of any geometry as welded triangles. A shared part is stored once. */
export const write3mf: Writer = function* (whole, options) {
  const [geom, notes] = splitNotes(whole), plan = new Plan(geom, options);
  warnOfChanges(geom, plan, options);
  warnOfUnit(
    nodesOf(geom, options),
    "this 3MF",
    UNITS.get(notes.unit ?? USUAL_UNIT)! / 1000,
    options,
  );
  warnOfFaults(plan, options);
  yield* zipChunks([
    ["[Content_Types].xml", toBytes(CONTENT_TYPES)],
    [RELATIONS_PART, toBytes(RELATIONS)],
    [USUAL_PART, modelOf(plan, notes)],
  ]);
};
