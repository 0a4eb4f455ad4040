/** Writes Wavefront OBJ. Colours of faces and lines go into a material library beside it. */

import { warn, warningOnce } from "../../core/warnings.ts";
import { cellCount, gather } from "../../geometry/model/cells.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import type { Cells, Floats, Geom, Mesh } from "../../geometry/model/geom.ts";
import type { SerializeOptions } from "../format.ts";
import { type Feature, lostFeatures, meshFeatures, PHYSICAL, warnOfLost } from "../losses.ts";
import { BLOCK, copyNumbers, kernels } from "../stream/kernels.ts";
import { Printer } from "../stream/printer.ts";
import { MaterialLibrary } from "./mtl_writer.ts";
import { NO_MATERIAL, safeName } from "./text.ts";
import { samePosition } from "../../geometry/spatial/same_position.ts";
import { columnsOf } from "../points/columns.ts";

/** A list of vectors, and which of them each corner takes. */
interface VectorList {
  readonly values: Floats;
  /** For each corner an item counted from 1, or 0 for none. Absent if that is the corner's vertex. */
  readonly picks?: Uint32Array;
}

/** Where a mesh may keep vectors; the first that has one for a corner wins. */
interface VectorSources {
  readonly corners?: Floats;
  readonly vertices?: Floats;
  readonly faces?: Floats;
}

/** Lists the vectors, of `width` numbers each, that the corners of `faces` have. */
function listVectors(
  faces: Cells,
  width: number,
  sources: VectorSources,
): VectorList | undefined {
  const { corners, vertices, faces: ofFaces } = sources, { offsets, indices } = faces;
  if (!corners && vertices && !vertices.includes(NaN)) return { values: vertices };
  const given = [corners, vertices, ofFaces].filter((values) => !!values);
  if (given.length === 0) return undefined;
  const single = given.every((source) => source instanceof Float32Array);
  // The vertex hash takes three numbers each.
  const all = new (single ? Float32Array : Float64Array)(3 * indices.length);
  const picks = new Uint32Array(indices.length);
  let count = 0;
  const add = (source: Floats | undefined, item: number): number => {
    if (!source) return 0;
    for (let k = 0; k < width; k++) {
      if (Number.isNaN(all[3 * count + k] = source[item * width + k])) return 0;
    }
    return ++count;
  };
  for (let face = 0; face < cellCount(faces); face++) {
    for (let start = offsets[face], at = start; at < offsets[face + 1]; at++) {
      picks[at] = add(corners, at) || add(vertices, indices[at]) || add(ofFaces, face);
      if (picks[at] !== 0) continue;
      picks.fill(0, start, at); // All corners of a face must have the same form.
      break;
    }
  }
  const { map, firsts } = samePosition(all.subarray(0, 3 * count));
  for (let at = 0; at < picks.length; at++) picks[at] &&= map[picks[at] - 1] + 1;
  return { values: columnsOf(gather(all, 3, firsts), 3, 0, width), picks };
}

const OBJ_HOLDS: readonly Feature[] = [
  ...meshFeatures("face colours", "line colours"),
  "part names",
];
const MTL_HOLDS: readonly Feature[] = [
  "face colours",
  "line colours",
  "materials",
  "textures",
  PHYSICAL,
];

const F = 102, L = 108;

/** Faces or lines, and what goes with them. */
interface Section {
  readonly cells: Cells;
  /** The keyword for three or more vertices. */
  readonly letter: number;
  readonly materials?: Int32Array;
  readonly parts?: Int32Array;
  readonly uvs?: VectorList;
  readonly normals?: VectorList;
}

/** Keeps the order of vertices and faces. */
export function* writeObj(source: Geom, options: SerializeOptions): Generator<Uint8Array> {
  const mesh = flatten(source, options);
  const { faces, lines } = mesh, out = new Printer();
  const library = new MaterialLibrary(mesh.materials ?? [], options);
  const materials = options.onFile &&
    library.assign(cellCount(faces), mesh.faceMaterials, mesh.faceColors);
  const lineMaterials = options.onFile &&
    library.assign(cellCount(lines), undefined, mesh.lineColors);
  const holds = options.onFile ? [...OBJ_HOLDS, ...MTL_HOLDS] : OBJ_HOLDS;
  const lost = new Set([...lostFeatures(source, mesh, holds, options), ...library.lost]);
  warnOfLost([...lost], options.onFile ? "OBJ" : "OBJ without an MTL file", options);
  const libraryFile = library.deliver();
  if (libraryFile) out.text(`mtllib ${libraryFile}\n`);
  // A file of no bytes is taken for a failed download.
  if (mesh.positions.length === 0) out.text("# no vertices\n");

  const uvs = listVectors(faces, 2, { corners: mesh.cornerUvs, vertices: mesh.uvs });
  const normals = listVectors(faces, 3, {
    corners: mesh.cornerNormals,
    vertices: mesh.normals,
    faces: mesh.faceNormals,
  });
  yield* printVectors(out, "v ", mesh.positions, 3, opaqueColors(mesh, options));
  if (uvs) yield* printVectors(out, "vt ", uvs.values, 2);
  if (normals) yield* printVectors(out, "vn ", normals.values, 3);

  const sections: Section[] = [
    { cells: faces, letter: F, materials, parts: mesh.faceParts, uvs, normals },
  ];
  if (lines) sections.push({ cells: lines, letter: L, materials: lineMaterials });
  const once = warningOnce(options), parts = mesh.parts?.map((name) => safeName(name, once));
  yield* printSections(out, sections, library.names, parts ?? []);
  yield out.flush();
}

/** Vertex colours within 0..1. Other programs misread a seventh number, so alpha is left out. */
function opaqueColors({ colors }: Mesh, options: SerializeOptions): Floats | undefined {
  if (colors?.some((value, i) => i % 4 === 3 && value < 1)) {
    warn(options, "lost-alpha", "left out what OBJ cannot hold: the alpha of vertex colours");
  }
  if (!colors?.some((value) => value > 1)) return colors;
  warn(options, "clamped-colors", "cut vertex colours off at 1: greater ones would read as 0..255");
  return colors.map((value) => Math.min(value, 1));
}

function printVectors(
  out: Printer,
  keyword: string,
  values: Floats,
  width: number,
  colors?: Floats,
): Generator<Uint8Array> {
  const count = values.length / width;
  if (!colors) return out.rows([{ values, components: width }], count, { head: keyword });
  return out.lines(count, (item) => {
    out.text(keyword);
    out.numbers(values, item * width, width);
    if (!Number.isNaN(colors[4 * item])) out.numbers(colors, 4 * item, 3);
  });
}

function* printSections(
  out: Printer,
  sections: readonly Section[],
  materialNames: readonly string[],
  partNames: readonly string[],
): Generator<Uint8Array> {
  let material = -1, part = -1;
  for (const section of sections) {
    const { materials, parts } = section, count = cellCount(section.cells);
    for (let cell = 0; cell < count; cell = printRun(out, section, cell)) {
      if (out.full) yield out.flush();
      const nextPart = parts?.[cell] ?? -1, nextMaterial = materials?.[cell] ?? -1;
      if (nextPart !== part) out.text(`g ${partNames[nextPart] ?? "default"}\n`);
      if (nextMaterial !== material) {
        out.text(`usemtl ${materialNames[nextMaterial] ?? NO_MATERIAL}\n`);
      }
      part = nextPart;
      material = nextMaterial;
    }
  }
}

/** The most cells, and the most corners, that the kernel prints at a time. */
const AT_ONCE = BLOCK / 4;

/** Tells the kernel where the items of a list come from: nowhere, the vertices, or its picks. */
function sourceOf(list: VectorList | undefined): number {
  return list ? list.picks ? 2 : 1 : 0;
}

/** Prints some cells from `first` on, which have one part and one material. Gives the next. */
function printRun(out: Printer, section: Section, first: number): number {
  const { cells: { offsets, indices }, letter, materials, parts, uvs, normals } = section;
  const memory = kernels(), most = Math.min(first + AT_ONCE, offsets.length - 1);
  let last = first + 1;
  while (
    last < most && offsets[last + 1] - offsets[first] <= AT_ONCE &&
    materials?.[last] === materials?.[first] && parts?.[last] === parts?.[first]
  ) last++;
  copyNumbers(offsets, first, last - first + 1, memory.offsets, 0);
  for (let from = offsets[first]; from < offsets[last]; from += AT_ONCE) {
    const count = Math.min(AT_ONCE, offsets[last] - from);
    copyNumbers(indices, from, count, memory.indices, 0);
    if (uvs?.picks) copyNumbers(uvs.picks, from, count, memory.indices, BLOCK);
    if (normals?.picks) copyNumbers(normals.picks, from, count, memory.indices, 2 * BLOCK);
    out.takePrinted(
      memory.call.printStatements(
        last - first,
        from,
        from + count,
        letter,
        sourceOf(uvs),
        sourceOf(normals),
      ),
    );
  }
  return last;
}
