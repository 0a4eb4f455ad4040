/** Meshes as glTF's primitives and accessors. */

import type { NumberArray } from "../../../core/lists.ts";
import { type Appearance, inheritAppearance } from "../../../geometry/model/appearance.ts";
import { cellCount } from "../../../geometry/model/cells.ts";
import type { Mesh } from "../../../geometry/model/geom.ts";
import { vertexNormals } from "../../../geometry/mesh/normals.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { checkMeshSize } from "../../../geometry/model/mesh_size.ts";
import { usedVertices } from "../../../geometry/model/unused.ts";
import type { SerializeOptions } from "../../format.ts";
import { VECTOR_TYPES } from "../components.ts";
import {
  type Centering,
  centeringOf,
  storedColors,
  storedField,
  storedIndices,
  storedNormals,
  storedPositions,
  storedUvs,
} from "./attributes.ts";
import { type Batch, batchesOf, Indexer, type Source, valuesAt } from "./batches.ts";
import type { Document, Json } from "./document.ts";
import type { Materials } from "./materials.ts";

/** A mesh as it is stored: a glTF mesh for each of its parts. */
export interface StoredMesh {
  readonly parts: readonly { readonly name?: string; readonly mesh: number }[];
  readonly centering?: Centering;
}

/** By the number of vertices of an element. */
const MODES: Record<number, number> = { 1: 0, 2: 1, 3: 4 };

function sourcesOf(width: number, ...all: [Source["by"], NumberArray | undefined][]): Source[] {
  return all.flatMap(([by, values]) => values ? [{ by, values, width }] : []);
}

/** Adds meshes to a document. Copies that differ only in colour share their arrays. */
export class Meshes {
  readonly #document: Document;
  readonly #materials: Materials;
  readonly #lost: Set<string>;
  readonly #options: SerializeOptions;
  readonly #indexer = new Indexer();
  readonly #normals = new WeakMap<Mesh, Float64Array>();
  readonly #size = { vertices: 0, faces: 0, corners: 0 };
  /** Whether a primitive of the latest mesh holds all its vertices. */
  #isWhole = false;

  constructor(
    document: Document,
    materials: Materials,
    lost: Set<string>,
    options: SerializeOptions,
  ) {
    this.#document = document;
    this.#materials = materials;
    this.#lost = lost;
    this.#options = options;
  }

  /** `mesh` is painted already, and has three finite coordinates for each vertex. */
  add(mesh: Mesh, appearance: Appearance, name: string | undefined): StoredMesh {
    this.#size.vertices += mesh.positions.length / 3;
    this.#size.faces += cellCount(mesh.faces) + cellCount(mesh.lines);
    checkMeshSize(this.#size, this.#options);
    const centering = centeringOf(mesh.positions), byPart = new Map<number, Batch[]>();
    for (const batch of batchesOf(mesh, this.#options)) {
      remembered(byPart, batch.part, () => []).push(batch);
    }
    this.#isWhole = false;
    const parts = [...byPart].map(([part, batches]) => {
      const primitives = batches.map((batch) => this.#primitive(batch, appearance, centering));
      const made = { name: (mesh.parts?.[part] ?? name) || undefined, primitives };
      return { name: mesh.parts?.[part], mesh: this.#document.add("meshes", made) };
    });
    if (!this.#isWhole && usedVertices(mesh).includes(0)) this.#lost.add("unused vertices");
    return { parts, centering };
  }

  #primitive(batch: Batch, inherited: Appearance, centering: Centering | undefined): Json {
    const { mesh, size } = batch, own = mesh.materials?.[batch.material];
    const look = { ...inheritAppearance(inherited, own), name: own?.name ?? inherited.name };
    const normals = this.#normalSources(batch, look);
    const mottled = batch.isMottled ? mesh.faceColors : undefined;
    const colors = sourcesOf(4, ["vertices", mesh.colors], ["faces", mottled]);
    const uvs = sourcesOf(2, ["corners", mesh.cornerUvs], ["vertices", mesh.uvs]);
    const fields = this.#fieldSources(mesh);
    const indexing = this.#indexer.index(batch, [
      ...normals,
      ...colors,
      ...uvs,
      ...fields.values(),
    ]);
    this.#isWhole ||= !indexing.picks;
    const attributes: Json = {}, primitive: Json = { attributes, mode: MODES[size] };
    const put = (semantic: string, values: NumberArray | undefined, width: number): void => {
      if (values) attributes[semantic] = this.#document.accessor(semantic, values, width);
    };
    const atVertices = (values: NumberArray): NumberArray =>
      valuesAt(indexing, [{ by: "vertices", values, width: 3 }]);

    put("POSITION", storedPositions(atVertices(mesh.positions), centering), 3);
    const { indices, count } = indexing;
    if (indices.length !== count || indices.some((vertex, i) => vertex !== i)) {
      primitive.indices = this.#document.accessor("indices", storedIndices(indices, count), 1);
    }
    if (normals.length) {
      const computed = (): NumberArray => atVertices(this.#smoothNormals(mesh));
      put("NORMAL", storedNormals(valuesAt(indexing, normals), computed), 3);
    }
    const { diffuse, alpha = 1 } = size === 3 && look.material || {};
    const color = batch.color ?? [...diffuse ?? [1, 1, 1], alpha];
    const isColored = !!(batch.color ?? diffuse) || alpha < 1;
    const varied = colors.length ? storedColors(valuesAt(indexing, colors), color) : undefined;
    if (varied) put("COLOR_0", varied.values, varied.width);
    const matrix = look.texture?.transform?.matrix;
    const mapped = uvs.length ? storedUvs(valuesAt(indexing, uvs), matrix) : undefined;
    put("TEXCOORD_0", mapped, 2);
    for (const [semantic, source] of fields) {
      put(semantic, storedField(valuesAt(indexing, [source]), this.#lost), source.width);
    }

    const isTextured = size === 3 && !!mapped && this.#materials.hasPicture(look);
    if (size === 3 && look.texture && !isTextured) this.#lost.add("textures");
    if (mesh.colors && mesh.faceColors && varied && !own) {
      this.#lost.add("colours of faces and lines whose vertices have colours");
    }
    const finish = {
      color: isColored && !varied ? color : undefined,
      isTranslucent: varied?.width === 4,
      isTextured,
    };
    primitive.material = this.#materials.get(look, finish);
    return primitive;
  }

  #normalSources({ mesh, size }: Batch, { shading }: Appearance): Source[] {
    const { cornerNormals, normals, faceNormals } = mesh;
    const given = sourcesOf(3, ["corners", cornerNormals], ["vertices", normals], [
      "faces",
      faceNormals,
    ]);
    // Without normals, glTF shades flat.
    if (given.length || size < 3 || shading !== "smooth") return given;
    return sourcesOf(3, ["vertices", this.#smoothNormals(mesh)]);
  }

  #smoothNormals(mesh: Mesh): Float64Array {
    return remembered(this.#normals, mesh, () => vertexNormals(mesh));
  }

  /** By the names of their attributes, which must begin with an underscore. */
  #fieldSources({ fields = [] }: Mesh): Map<string, Source> {
    const sources = new Map<string, Source>();
    for (const { name, on, components: width, values } of fields) {
      let semantic = `_${name}`;
      for (let n = 2; sources.has(semantic); n++) semantic = `_${name}_${n}`;
      if (!VECTOR_TYPES[width - 1]) this.#lost.add("fields of more than four components");
      else sources.set(semantic, { by: on === "points" ? "vertices" : "faces", values, width });
    }
    return sources;
  }
}
