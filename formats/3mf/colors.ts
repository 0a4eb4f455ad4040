/** The colours and base materials of a model, and how they come onto a mesh. */

import { List } from "../../core/lists.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import { gather, sequence } from "../../geometry/model/cells.ts";
import type { Draft, Mesh } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { XmlParser } from "../stream/xml.ts";
import { badAttribute, children } from "./elements.ts";

/** The swatch of a corner that has no colour. */
export const NO_COLOR = 0;

/** The distinct colours and base materials of a model; each is known by a number, its "swatch". */
export class Palette {
  /** Four numbers for each swatch. */
  readonly colors: List<Float64Array> = new List(Float64Array);
  readonly materials: Map<number, Appearance> = new Map();
  readonly #swatches = new Map<number, number>();

  constructor() {
    this.colors.padTo(4, NaN);
  }

  /** Reads the members of `<colorgroup>` or `<basematerials>`, and gives their swatches. */
  readGroup(xml: XmlParser): number[] {
    const swatches: number[] = [];
    for (const name of children(xml)) {
      if (name === "base") swatches.push(this.#material(xml));
      if (name !== "color") continue;
      const rgba = colorOf(xml, "color");
      swatches.push(remembered(this.#swatches, rgba | 0, () => this.#add(rgba)));
    }
    return swatches;
  }

  #add(rgba: number): number {
    for (let shift = 24; shift >= 0; shift -= 8) this.colors.push((rgba >>> shift & 255) / 255);
    return this.colors.length / 4 - 1;
  }

  #material(xml: XmlParser): number {
    const swatch = this.#add(colorOf(xml, "displaycolor")), name = xml.attribute("name");
    const [r, g, b, alpha] = this.colors.array.subarray(4 * swatch, 4 * swatch + 4);
    const material = { diffuse: [r, g, b] as const, ...alpha < 1 && { alpha } };
    this.materials.set(swatch, { ...name && { name }, material });
    return swatch;
  }
}

function colorOf(xml: XmlParser, name: string): number {
  const text = xml.attribute(name)?.trim() ?? "";
  if (!/^#[\da-f]{6}([\da-f]{2})?$/i.test(text)) {
    throw badAttribute(xml, name, "#RRGGBB or #RRGGBBAA");
  }
  return parseInt(text.slice(1).padEnd(8, "f"), 16);
}

const UNSET = 2 ** 32 - 1;

function isFlat(corners: Uint32Array, at: number): boolean {
  return corners[at] === corners[at + 1] && corners[at] === corners[at + 2];
}

/** Gives vertices the swatches of their corners, and copies a vertex whose corners disagree. */
function colorVertices(mesh: Draft<Mesh>, corners: Uint32Array): Uint32Array {
  const { indices } = mesh.faces, count = mesh.positions.length / 3;
  const swatches = new List(Uint32Array), sources = new List(Uint32Array);
  const copies = new Map<string, number>();
  swatches.padTo(count, UNSET);
  sources.append(sequence(count));
  const copy = (vertex: number, swatch: number): number =>
    remembered(copies, `${vertex} ${swatch}`, () => {
      sources.push(vertex);
      swatches.push(swatch);
      return sources.length - 1;
    });
  for (let at = 0; at < corners.length; at++) {
    const known = swatches.array[indices[at]];
    if (known === UNSET) swatches.array[indices[at]] = corners[at];
    else if (known !== corners[at]) indices[at] = copy(indices[at], corners[at]);
  }
  if (copies.size > 0) mesh.positions = gather(mesh.positions, 3, sources.toArray());
  return swatches.toArray().map((swatch) => swatch === UNSET ? NO_COLOR : swatch);
}

function addMaterials(mesh: Draft<Mesh>, faces: Uint32Array, palette: Palette): void {
  const numbers = new Map<number, number>(), materials: Appearance[] = [];
  const faceMaterials = new Int32Array(faces).map((swatch) => {
    const material = palette.materials.get(swatch);
    return material ? remembered(numbers, swatch, () => materials.push(material) - 1) : -1;
  });
  if (materials.length > 0) Object.assign(mesh, { materials, faceMaterials });
}

/** Colours a mesh of triangles that is being built, given the swatch of each corner. */
export function applyColors(mesh: Draft<Mesh>, corners: Uint32Array, palette: Palette): void {
  const faces = new Uint32Array(corners.length / 3), colors = palette.colors.array;
  let graded = false;
  for (let face = 0; face < faces.length; face++) {
    if (isFlat(corners, 3 * face)) faces[face] = corners[3 * face];
    else graded = true;
  }
  if (palette.materials.size > 0) addMaterials(mesh, faces, palette);
  if (graded) mesh.colors = gather(colors, 4, colorVertices(mesh, corners));
  else if (faces.some((swatch) => swatch !== NO_COLOR)) mesh.faceColors = gather(colors, 4, faces);
}
