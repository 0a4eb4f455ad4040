/** What a geometry has that a format may be unable to hold. */

import { warn, type WarningOptions } from "../core/warnings.ts";
import type { Appearance } from "../geometry/model/appearance.ts";
import { UV_SETS } from "../geometry/model/attributes.ts";
import { cellCount, isUniform } from "../geometry/model/cells.ts";
import { flatten, type FlattenOptions } from "../geometry/model/flatten.ts";
import type { Cells, Floats, Geom, Mesh } from "../geometry/model/geom.ts";
import { nodesOf } from "../geometry/model/hierarchy.ts";
import type { Rig } from "../geometry/model/rig.ts";
import { solidCount } from "../geometry/volume/layout_parts.ts";

const MESH_FEATURES = [
  "faces",
  "lines",
  "points",
  "vertex colours",
  "face colours",
  "line colours",
  "vertex normals",
  "corner normals",
  "face normals",
  "texture coordinates",
  "corner texture coordinates",
] as const;

export const PHYSICAL = "physically based materials (metallic factors, maps, masks, extensions)";

export type Feature =
  | typeof PHYSICAL
  | typeof MESH_FEATURES[number]
  | "fields"
  | "volume cells"
  | "arrays of the whole data set"
  | "materials"
  | "material names"
  | "textures"
  | "lights"
  | "cameras"
  | "drawing styles"
  | "part names"
  | "comments"
  | "tangents"
  | "further texture coordinates"
  | "extras"
  | "the copyright"
  | "XMP metadata"
  | Rig["features"][number]
  | "unused vertices"
  | "colours brighter than white"
  | "coordinates beyond the third";

/** The cells of a mesh, with its colours, normals and texture coordinates, but for `lacking`. */
export function meshFeatures(...lacking: Feature[]): Feature[] {
  return MESH_FEATURES.filter((feature) => !lacking.includes(feature));
}

/** What `asVolume` carries in its cells and fields. */
export const VOLUME_HOLDS: readonly Feature[] = [
  ...meshFeatures("corner normals", "corner texture coordinates"),
  "fields",
  "volume cells",
];

function addCellFeatures(cells: Cells | undefined, longer: Feature, found: Set<Feature>): void {
  if (!cells) return;
  const { offsets } = cells;
  if (offsets.length > 1 && isUniform(cells, 3)) return void found.add(longer);
  let sizes = 0;
  for (let i = 1; i < offsets.length; i++) sizes |= 1 << Math.min(offsets[i] - offsets[i - 1], 3);
  if (sizes & 2) found.add("points");
  if (sizes & 4) found.add("lines");
  if (sizes & 8) found.add(longer);
}

/** Whether an appearance asks for other than the plain drawing of faces and lines. */
function hasStyle(
  { face, edge, vect, normal, backcull, shading, linewidth = 1 }: Appearance,
): boolean {
  return face === false || vect === false || !!(edge || normal || backcull || shading) ||
    linewidth !== 1;
}

/** Whether someone chose a material's name, rather than a program that had to give it one. */
export function isChosenName(name: string | undefined): boolean {
  return !!name && !/^((default)?_?material|default|none|\(null\))([_.]?\d+)?$/i.test(name);
}

/** Exporters leave empty `extras` about. */
export function saysSomething(extras: unknown): boolean {
  return typeof extras === "object" ? Object.keys(extras ?? {}).length > 0 : extras !== undefined;
}

/** Whether a material says what neither a colour, a texture nor a highlight can. */
function isPhysical({ material, texture }: Appearance = {}): boolean {
  const { metalness, maps, extensions, alphaCutoff, variants, isDefault } = material?.physical ??
    {};
  const more = maps ?? extensions ?? alphaCutoff ?? variants ?? texture?.sampler?.mirror;
  return !isDefault && (!!metalness || more !== undefined);
}

/** Notes what `geom` has that comes from glTF, and that hardly another format holds. */
export function addAssetFeatures(geom: Geom, found: Set<Feature>): void {
  const note = (feature: Feature, present: unknown): unknown => present && found.add(feature);
  const parts: Partial<Omit<Mesh, "kind">> = geom;
  note(PHYSICAL, isPhysical(geom.appearance) || parts.materials?.some(isPhysical));
  note("tangents", parts.tangents ?? parts.cornerTangents);
  note(
    "further texture coordinates",
    UV_SETS.some(({ vertices, corners }, set) => set && (parts[vertices] ?? parts[corners])),
  );
  const { copyright, extras, fileExtras, scene, xmp } = geom.asset ?? {};
  note("the copyright", copyright);
  note("XMP metadata", xmp);
  note("animations", parts.materials?.some(({ material }) => material?.physical?.channels));
  note("extras", [geom.extras, extras, fileExtras, scene?.extras].some(saysSomething));
  if (geom.kind === "instance") geom.rig?.features.forEach((feature) => found.add(feature));
}

export function addFeatures(geom: Geom, found: Set<Feature>): void {
  const note = (feature: Feature, present: unknown): unknown => present && found.add(feature);
  const { diffuse, edgecolor: _, overrides: __, ...material } = geom.appearance?.material ?? {};
  note("face colours", diffuse);
  note("materials", Object.keys(material).length > 0 || geom.appearance?.backmaterial);
  note("drawing styles", geom.appearance && hasStyle(geom.appearance));
  note("textures", geom.appearance?.texture);
  note("lights", geom.appearance?.lighting);
  note("cameras", geom.kind === "list" && geom.cameras?.length);
  note("comments", geom.kind === "comment");
  addAssetFeatures(geom, found);
  const parts: Partial<Omit<Mesh, "kind">> = geom;
  note("vertex colours", parts.colors);
  note("face colours", parts.faceColors);
  note("line colours", parts.lineColors);
  note("vertex normals", parts.normals);
  note("corner normals", parts.cornerNormals);
  note("face normals", parts.faceNormals);
  note("texture coordinates", parts.uvs);
  note("corner texture coordinates", parts.cornerUvs);
  note("fields", parts.fields?.length);
  note("materials", parts.materials?.some(({ material }) => !material?.physical?.isDefault));
  note("textures", parts.materials?.some(({ texture }) => texture));
  note("part names", (parts.parts?.length ?? 0) > 1);
  note("coordinates beyond the third", parts.higher?.length);
  if (geom.kind === "polylines") note("line colours", geom.palette.length);
  if (geom.kind === "volume") {
    note("volume cells", solidCount(geom.layout));
    note("arrays of the whole data set", geom.notes?.length);
  }
  if (geom.kind === "patches") {
    note("vertex colours", geom.patches.some((patch) => patch.colors));
    note("texture coordinates", geom.patches.some((patch) => patch.uvs));
  }
}

/** Gives one warning that lists the features of `geom`, flattened to `mesh`, not in `holds`. */
export function warnOfLosses(
  geom: Geom,
  mesh: Mesh | undefined,
  format: string,
  holds: readonly Feature[],
  options: FlattenOptions,
): void {
  warnOfLost(lostFeatures(geom, mesh, holds, options), format, options);
}

/** The features of `geom`, flattened to `mesh`, not in `holds`; none if nobody would be warned. */
export function lostFeatures(
  geom: Geom,
  mesh: Mesh | undefined,
  holds: readonly Feature[],
  options: FlattenOptions,
): Feature[] {
  if (!options.onWarning) return [];
  const found = new Set<Feature>();
  if (mesh && !(holds.includes("faces") && holds.includes("lines") && holds.includes("points"))) {
    addCellFeatures(mesh.faces, "faces", found);
    addCellFeatures(mesh.lines, "lines", found);
    if (mesh.positions.length && !cellCount(mesh.faces) && !cellCount(mesh.lines)) {
      found.add("points");
    }
  }
  // Asking the source, not the mesh, leaves out what dicing added.
  for (const node of nodesOf(geom, options)) addFeatures(node, found);
  if (!holds.includes("materials")) found.delete(PHYSICAL);
  return [...found].filter((feature) => !holds.includes(feature));
}

/** Gives one warning that lists the `lost` features, if there are any. */
export function warnOfLost(
  lost: readonly string[],
  format: string,
  options: WarningOptions,
): void {
  if (lost.length) {
    warn(options, "lost-data", `left out what ${format} cannot hold: ${lost.join(", ")}`);
  }
}

/** Warns if any of `nodes` comes from a file whose unit is not that of `format`, which is `unit` metres. */
export function warnOfUnit(
  nodes: readonly Geom[],
  format: string,
  unit: number,
  options: WarningOptions,
): void {
  const own = nodes.find(({ asset }) => (asset?.unit ?? unit) !== unit)?.asset?.unit;
  if (!own) return;
  const rounded = (value: number): number => Number(value.toPrecision(12));
  const length = (metres: number): string =>
    metres < 1 ? `${rounded(1000 * metres)} mm` : `${metres} m`;
  const times = Number(Math.max(own / unit, unit / own).toPrecision(4));
  const text =
    `a unit is ${length(own)} in the input but ${
      length(unit)
    } in ${format}, so the model becomes ` +
    `${times} times ${own > unit ? "smaller" : "larger"}; "oogl transform --scale ${
      rounded(own / unit)
    }" keeps its size`;
  warn(options, "changed-unit", text);
}

/** How far rounding to float32 moves a vertex, if that is over 1e-5 of the model's size; else 0. */
function roundingHarm(positions: Floats): number {
  if (positions instanceof Float32Array || positions.length <= 3) return 0;
  // Most models are cleared by a few vertices: they span a good part of their distance from 0.
  const stride = 3 * Math.ceil(positions.length / 3000);
  for (const step of [stride, 3]) {
    let error = 0, size = 0;
    for (let i = 0; i < positions.length; i += step) {
      for (let k = 0; k < 3; k++) {
        error = Math.max(error, Math.abs(positions[i + k] - Math.fround(positions[i + k])));
        size = Math.max(size, Math.abs(positions[i + k] - positions[k]));
      }
    }
    if (error <= (step === 3 ? 1e-5 : 1e-6) * size && size < 1e30) return 0;
    if (step === 3 && error > 1e-5 * size) return error;
  }
  return 0;
}

/** Warns if rounding to float32 moves a vertex by more than 1e-5 of the model's size. */
export function warnOfRounding(positions: Floats, format: string, options: WarningOptions): void {
  const error = options.onWarning ? roundingHarm(positions) : 0;
  if (!error) return;
  const amount = `rounding moves vertices by up to ${error.toPrecision(2)}`;
  warn(
    options,
    "lost-precision",
    `${format} has 32-bit precision: ${amount}; text keeps every digit`,
  );
}

/** Flattens `geom` for a format that `holds` only some features, and warns of the rest. */
export function flattenFor(
  geom: Geom,
  format: string,
  holds: readonly Feature[],
  options: FlattenOptions,
): Mesh {
  const mesh = flatten(geom, options);
  warnOfLosses(geom, mesh, format, holds, options);
  return mesh;
}
