/** Reads Wavefront OBJ: polygons, polylines and points, with their groups and materials. */

import { counted, listed, OoglError, type SourceLocation } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { warn } from "../../core/warnings.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import type { Draft, Mesh } from "../../geometry/model/geom.ts";
import type { Reader } from "../format.ts";
import { CR, LF } from "../stream/input.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import { END, type Scanner } from "../stream/scanner.ts";
import { latin1 } from "../stream/text.ts";
import { loadMaterials } from "./mtl_reader.ts";
import { takePlainStatements } from "./statements.ts";
import { Polypaint } from "./polypaint.ts";
import { ObjTables, perCorner, perVertex, Runs, type Table } from "./tables.ts";
import {
  ENDS_WORD,
  hasArgument,
  nextKeyword,
  NO_MATERIAL,
  restAsName,
  restAsNumbers,
} from "./text.ts";

const HASH = 35;
const FREE_FORM = /^(vp|cstype|deg|bmat|step|curv2?|surf|parm|trim|hole|scrv|sp|end|con)$/;
const CORNER = /^([-+]?\d+)(?:\/([-+]?\d+)?(?:\/([-+]?\d+)?)?)?$/;

/** Reads an OBJ file as one mesh, whose vertices are those of the `v` statements. */
export const readObj: Reader = function* (scan) {
  const file = new ObjFile(scan);
  yield* file.readStatements();
  yield* emit(yield* file.toMesh());
};

/** Whether the window ends within a short line, so that more bytes may make it a plain statement. */
function endsInLine({ bytes, pos, end }: Scanner): boolean {
  if (end - pos > 256) return false;
  while (pos < end && bytes[pos] !== LF && bytes[pos] !== CR) pos++;
  return pos === end;
}

class ObjFile {
  readonly #scan: Scanner;
  readonly #tables = new ObjTables();
  readonly #parts = new Runs();
  readonly #polypaint = new Polypaint();
  readonly #libraries = new Map<string, SourceLocation>();
  readonly #skipped = new Set<string>();
  #firstSkipped: SourceLocation | undefined;
  #firstSmoothed: SourceLocation | undefined;
  /** Vertices with only x and y, and what is wrong with the first unless all are so. */
  #flat?: { count: number; readonly error: OoglError };
  #object = "";
  #hasShortFace = false;

  constructor(scan: Scanner) {
    this.#scan = scan;
    // Generous guesses spare large files the copies of growing; untouched pages cost nothing.
    const guess = (bytesEach: number): number => scan.plausible(2 ** 26, bytesEach);
    this.#tables.vertices.values.reserve(guess(12));
    this.#tables.faces.indices.reserve(guess(7));
    this.#tables.faces.offsets.reserve(guess(20));
  }

  *readStatements(): Parsing<void> {
    const scan = this.#scan, tables = this.#tables;
    while (true) {
      takePlainStatements(scan, tables);
      const cells = tables.faces.count + tables.lines.count;
      checkLimit(scan.options, "elements", tables.vertices.count, "vertices");
      checkLimit(scan.options, "elements", cells, "faces and lines");
      if (endsInLine(scan) && (yield* scan.more())) continue;
      if (scan.pos < scan.end && scan.bytes[scan.pos] === HASH) {
        yield* this.#polypaint.takeComment(scan);
        continue;
      }
      const keyword = yield* nextKeyword(scan);
      if (!keyword) return;
      yield* this.#statement(keyword);
    }
  }

  *#statement(keyword: string): Parsing<void> {
    const scan = this.#scan, { uvs, normals, faces, lines } = this.#tables;
    if (keyword === "v") return yield* this.#vertex();
    if (keyword === "vt") return yield* this.#vector(uvs, 1);
    if (keyword === "vn") return yield* this.#vector(normals, 3);
    if (keyword === "f" || keyword === "fo") return yield* this.#face();
    if (keyword === "l" || keyword === "p") return yield* this.#line(keyword === "p");
    const location = scan.location(scan.offset - keyword.length), name = yield* restAsName(scan);
    if (keyword === "o") this.#parts.begin(faces.count, this.#object = name);
    else if (keyword === "g") this.#parts.begin(faces.count, partName(this.#object, name));
    else if (keyword === "usemtl") {
      const used = name === NO_MATERIAL ? "" : name;
      for (const { materials, count } of [faces, lines]) materials.begin(count, used);
    } else if (keyword === "mtllib") {
      if (name && !this.#libraries.has(name)) this.#libraries.set(name, location);
    } else if (keyword === "s") {
      if (!/^(off|0|)$/i.test(name)) this.#firstSmoothed ??= location;
    } else {
      this.#skipped.add(keyword);
      this.#firstSkipped ??= location;
    }
  }

  *#vertex(): Parsing<void> {
    const scan = this.#scan, { vertices } = this.#tables;
    const values = yield* restAsNumbers(scan, 2, "a coordinate"), extra = values.length - 3;
    if (extra < 0) {
      (this.#flat ??= { count: 0, error: scan.expected("a coordinate") }).count++;
      values.push(0);
    } else if (extra === 3 || extra === 4) {
      this.#tables.setColors(vertices.count, [...values.slice(3), NaN].slice(0, 4));
    } else if (extra === 1 && values[3] !== 1) {
      scan.warn("obj-weight", "left out the weights of vertices, which only free-form shapes use");
    } else if (extra > 1) {
      if ((yield* scan.peekInLine()) === END && extra === 2) throw scan.expected("a blue value");
      scan.warn("surplus-numbers", `left out ${extra} surplus numbers after a vertex`);
    }
    vertices.values.append(values.slice(0, 3));
  }

  *#vector({ values: list, noun, width }: Table, least: number): Parsing<void> {
    const values = yield* restAsNumbers(this.#scan, least, `a number of a ${noun}`);
    if (values.some((value, i) => i >= width && value !== 0)) {
      this.#scan.warn("surplus-numbers", `left out all but ${width} numbers of a ${noun}`);
    }
    for (let i = 0; i < width; i++) list.push(values[i] ?? 0);
  }

  *#face(): Parsing<void> {
    const scan = this.#scan, { faces, uvs, normals } = this.#tables, start = faces.indices.length;
    let form = 0, lastForm = 0;
    do {
      const [vertex, uv, normal] = yield* this.#corner();
      if (uv) uvs.corners.padTo(faces.indices.length, 0), uvs.corners.push(uv);
      if (normal) normals.corners.padTo(faces.indices.length, 0), normals.corners.push(normal);
      faces.indices.push(vertex - 1);
      form |= lastForm = (uv ? 1 : 0) | (normal ? 2 : 0);
    } while (yield* hasArgument(scan));
    if (lastForm !== form && (yield* scan.peekInLine()) === END) {
      throw scan.expected("the rest of the face's last corner");
    }
    if (faces.indices.length - start < 3) {
      // Exporters do write collapsed faces, but one that ends the file was more likely cut short.
      const cutShort = scan.expected("a vertex index (a face has at least three)");
      if ((yield* scan.peek()) === END) throw cutShort;
      const text = "read a face of under three vertices as a line or a point";
      if (!this.#hasShortFace) warn(scan.options, "short-face", text, cutShort);
      this.#hasShortFace = true;
    }
    faces.close();
  }

  *#line(asPoints: boolean): Parsing<void> {
    const scan = this.#scan, { lines } = this.#tables, start = lines.indices.length;
    do {
      const [vertex, uv, normal] = yield* this.#corner();
      if (uv && uv !== vertex || normal && normal !== vertex) {
        scan.warn("obj-line-data", "left out texture coordinates or normals of lines and points");
      }
      lines.indices.push(vertex - 1);
      if (asPoints) lines.close();
    } while (yield* hasArgument(scan));
    if (asPoints) return;
    if (lines.indices.length - start < 2) throw scan.expected("a second vertex index");
    lines.close();
  }

  /** Takes `v/t/n` in any form, and gives the three counted from 1, with 0 for none. */
  *#corner(): Parsing<number[]> {
    const scan = this.#scan, { vertices, uvs, normals } = this.#tables;
    const length = (yield* hasArgument(scan)) ? yield* scan.tokenLength(ENDS_WORD) : 0;
    const match = CORNER.exec(latin1(scan.bytes.subarray(scan.pos, scan.pos + length)));
    if (!match) throw scan.expected("a vertex index");
    const corner = [vertices, uvs, normals].map((table, i) => {
      // Some exporters write 0 for a missing texture coordinate or normal.
      const index = Number(match[i + 1] ?? 0);
      if (i === 0 || index > 0 || table.count > 0 && index < 0) return this.#checked(index, table);
      if (index < 0) this.#warnOfAbsent(table, scan.location());
      return 0;
    });
    scan.pos += length;
    return corner;
  }

  #checked(index: number, table: Table): number {
    const { noun, count } = table;
    if (index === 0 || index < -count || index >= 2 ** 31) {
      const rule = index === 0 ? "indices count from 1" : `there are ${count} so far`;
      throw this.#scan.error(`${noun} index ${index} is out of range: ${rule}`);
    }
    if (index > count && index > table.promised) {
      table.promised = index;
      table.promisedAt = this.#scan.location();
      table.isUnchecked ||= count === 0 && table !== this.#tables.vertices;
    }
    return index < 0 ? count + 1 + index : index;
  }

  *toMesh(): Parsing<Mesh> {
    const { vertices, faces, lines } = this.#tables;
    this.#checkFlat();
    this.#checkPromises();
    this.#reportSkipped();
    const positions = vertices.values.toArray(), own = this.#tables.finishColors();
    const colors = this.#polypaint.colors(vertices.count, own, this.#scan.options);
    const mesh: Draft<Mesh> = { kind: "mesh", positions, faces: faces.toCells() };
    if (colors) mesh.colors = colors;
    if (lines.count) mesh.lines = lines.toCells();
    this.#addVectors(mesh, "uvs", "cornerUvs");
    this.#addVectors(mesh, "normals", "cornerNormals");
    const parts = new Map<string, number>(), faceParts = this.#parts.expand(faces.count, parts);
    if (faceParts) Object.assign(mesh, { parts: [...parts.keys()], faceParts });
    yield* this.#addMaterials(mesh);
    return mesh;
  }

  #checkFlat(): void {
    if (!this.#flat) return;
    const { count, error } = this.#flat;
    if (count < this.#tables.vertices.count) throw error;
    warn(this.#scan.options, "no-z", "the vertices have only x and y; took z as 0", error);
  }

  #warnOfAbsent({ noun }: Table, location: SourceLocation | undefined): void {
    const text = `faces refer to ${noun}s that the file does not have; left those indices out`;
    warn(this.#scan.options, `obj-absent ${noun}`, text, location);
  }

  #checkPromises(): void {
    const { vertices, uvs, normals } = this.#tables;
    for (const table of [vertices, uvs, normals]) {
      const { noun, count, promised, promisedAt, isUnchecked } = table;
      if (count === 0 && isUnchecked) {
        this.#warnOfAbsent(table, promisedAt);
        table.corners.length = 0;
        continue;
      }
      const late = isUnchecked
        ? table.corners.array.subarray(0, table.corners.length).find((index) => index > count)
        : undefined;
      const [index, location] = promised > count
        ? [promised, promisedAt]
        : [late, { source: this.#scan.options.source }];
      if (index === undefined) continue;
      throw new OoglError(
        `${noun} index ${index} is out of range: the file has ${count}`,
        location,
      );
    }
  }

  #reportSkipped(): void {
    const skipped = [...this.#skipped], location = this.#firstSkipped, { options } = this.#scan;
    const unknown = skipped.filter((keyword) => !FREE_FORM.test(keyword));
    if (unknown.length && this.#tables.vertices.count === 0) {
      throw new OoglError(`this is not OBJ: it has ${listed(unknown)} but no vertex`, location);
    }
    // Normals say all that smoothing groups do.
    if (this.#firstSmoothed && this.#tables.normals.count === 0) {
      warn(options, "obj-smoothing", "left out smoothing groups", this.#firstSmoothed);
    }
    if (unknown.length < skipped.length) {
      warn(options, "obj-free-form", "left out free-form curves and surfaces", location);
    }
    if (unknown.length) {
      warn(options, "obj-unknown", `skipped unknown statements: ${listed(unknown)}`, location);
    }
  }

  #addVectors(
    mesh: Draft<Mesh>,
    key: "uvs" | "normals",
    cornerKey: "cornerUvs" | "cornerNormals",
  ): void {
    const table = this.#tables[key], values = perVertex(table, this.#tables.vertices);
    if (values) mesh[key] = values;
    else if (table.corners.length) mesh[cornerKey] = perCorner(table, mesh.faces.indices.length);
    else if (table.count) {
      const { options } = this.#scan, text = `left out ${counted(table.count, table.noun)}`;
      warn(options, `obj-unused-${key}`, `${text} that no face uses`, { source: options.source });
    }
  }

  *#addMaterials(mesh: Draft<Mesh>): Parsing<void> {
    const { faces, lines } = this.#tables, names = new Map<string, number>();
    const faceMaterials = faces.materials.expand(faces.count, names), usedByFaces = names.size;
    const lineMaterials = lines.materials.expand(lines.count, names);
    const materials = yield* loadMaterials([...names.keys()], this.#libraries, this.#scan.options);
    if (faceMaterials) {
      Object.assign(mesh, { materials: materials.slice(0, usedByFaces), faceMaterials });
    }
    const faceColors = faceMaterials && colorsOf(faceMaterials, materials);
    const lineColors = lineMaterials && colorsOf(lineMaterials, materials);
    if (faceColors) mesh.faceColors = faceColors;
    if (lineColors) mesh.lineColors = lineColors;
  }
}

/** A group within an object is `object/group`; `default` is OBJ's word for no group. */
function partName(object: string, group: string): string {
  if (!group || group === "default" || group === object) return object;
  return object ? `${object}/${group}` : group;
}

/** The diffuse colour of each cell's material, if any has one. */
function colorsOf(picks: Int32Array, materials: readonly Appearance[]): Float64Array | undefined {
  const palette = materials.map(({ material }) =>
    material?.diffuse && Float64Array.of(...material.diffuse, material.alpha ?? 1)
  );
  let colors: Float64Array | undefined;
  for (let cell = 0; cell < picks.length; cell++) {
    const color = picks[cell] >= 0 && palette[picks[cell]];
    if (!color) continue;
    colors ??= new Float64Array(4 * picks.length).fill(NaN);
    for (let k = 0; k < 4; k++) colors[4 * cell + k] = color[k];
  }
  return colors;
}
