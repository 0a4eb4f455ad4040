/** Meshes as glTF's primitives and accessors. */

import type { NumberArray } from "../../../core/lists.ts";
import {
  alphaModeOf,
  type Appearance,
  inheritAppearance,
} from "../../../geometry/model/appearance.ts";
import { type Column, UV_SETS } from "../../../geometry/model/attributes.ts";
import { cellCount } from "../../../geometry/model/cells.ts";
import type { Labels, Mesh } from "../../../geometry/model/geom.ts";
import { vertexNormals } from "../../../geometry/mesh/normals.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { checkMeshSize } from "../../../geometry/model/mesh_size.ts";
import { usedVertices } from "../../../geometry/model/unused.ts";
import type { SerializeOptions } from "../../format.ts";
import { FURTHER_COLOR, IDLE_ALPHA, VECTOR_TYPES } from "../components.ts";
import {
  type Centering,
  centeringOf,
  storedColors,
  storedField,
  storedIndices,
  storedNormals,
  storedPositions,
  storedTangents,
  storedUvSets,
  withAlphas,
} from "./attributes.ts";
import {
  type Batch,
  batchesOf,
  columnsIn,
  Indexer,
  type Source,
  sourcesOf,
  valuesAt,
} from "./batches.ts";
import type { Document, Json } from "./document.ts";
import { linearColor, type Materials } from "./materials.ts";
import { addDeformation } from "./rig.ts";

/** A member of glTF's `meshes`. */
export interface MeshJson extends Labels {
  readonly primitives: readonly Json[];
  readonly weights?: readonly number[];
}

/** A mesh as it is stored: a glTF mesh for each of its parts. */
export interface StoredMesh {
  readonly parts: readonly { readonly name?: string; readonly mesh: MeshJson }[];
  readonly centering?: Centering;
}

/** By the number of vertices of an element. */
const MODES: Record<number, number> = { 1: 0, 2: 1, 3: 4 };

/** The colour of a batch. Faces hold it in 32 bits, and its material has the digits that they lack. */
function colorOf({ color, size }: Batch, { material }: Appearance): readonly number[] | undefined {
  const { diffuse, alpha = 1 } = (size === 3 || material?.physical) && material || {};
  const given = diffuse || alpha < 1 ? [...diffuse ?? [1, 1, 1], alpha] : undefined;
  return !color || given?.every((value, k) => Math.fround(value) === color[k]) ? given : color;
}

/** `fields` with further colours last and by number, since each needs the one before it. */
function inOrder(fields: ReadonlyMap<string, Source>): [string, Source][] {
  const rank = (key: string): number => FURTHER_COLOR.test(key.slice(1)) ? Number(key.slice(7)) : 0;
  return [...fields].sort(([a], [b]) => rank(a) - rank(b));
}

/** Adds meshes to a document. Copies that differ only in colour share their arrays. */
export class Meshes {
  readonly #document: Document;
  readonly #materials: Materials;
  readonly #lost: Set<string>;
  readonly #options: SerializeOptions;
  readonly #indexer = new Indexer();
  readonly #normals = new WeakMap<Mesh, Float64Array>();
  readonly #indices = new WeakMap<MeshJson, number>();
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
  add(mesh: Mesh, appearance: Appearance, { name, extras }: Labels): StoredMesh {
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
      const made = { name: (mesh.parts?.[part] ?? name) || undefined, primitives, extras };
      return { name: mesh.parts?.[part], mesh: made };
    });
    if (!this.#isWhole && usedVertices(mesh).includes(0)) this.#lost.add("unused vertices");
    return { parts, centering };
  }

  /** The place of `mesh` in the document, where equal ones share one. */
  indexOf(mesh: MeshJson): number {
    return remembered(this.#indices, mesh, () => this.#document.addOnce("meshes", mesh));
  }

  #primitive(batch: Batch, inherited: Appearance, centering: Centering | undefined): Json {
    const { mesh, size } = batch, own = mesh.materials?.[batch.material];
    const look = { ...inheritAppearance(inherited, own), name: own?.name ?? inherited.name };
    const columns = columnsIn(batch), indexing = this.#indexer.index(batch, columns);
    const normals = this.#normalSources(batch, columns, look);
    const tangents = sourcesOf(columns, "tangents"), colors = sourcesOf(columns, "colors");
    const uvs = UV_SETS.map(({ vertices }) => sourcesOf(columns, vertices));
    this.#isWhole ||= !indexing.picks;
    const attributes: Json = {}, primitive: Json = { attributes, mode: MODES[size] };
    const put = (semantic: string, values: NumberArray | undefined, width: number): void => {
      if (values) attributes[semantic] = this.#document.accessor(semantic, values, width);
    };
    const atVertices = (values: NumberArray): NumberArray =>
      valuesAt(indexing, [{ on: "vertices", values, width: 3 }]);

    put("POSITION", storedPositions(atVertices(mesh.positions), centering), 3);
    const { indices, count } = indexing;
    if (indices.length !== count || indices.some((vertex, i) => vertex !== i)) {
      primitive.indices = this.#document.accessor("indices", storedIndices(indices, count), 1);
    }
    if (normals.length) {
      const computed = (): NumberArray => atVertices(this.#smoothNormals(mesh));
      const stored = storedNormals(valuesAt(indexing, normals), computed);
      put("NORMAL", stored, 3);
      if (stored && tangents.length) {
        put("TANGENT", storedTangents(valuesAt(indexing, tangents), stored), 4);
      }
    }
    if (
      !attributes.NORMAL && tangents.length && !valuesAt(indexing, tangents).every(Number.isNaN)
    ) {
      this.#lost.add("tangents without normals");
    }
    const color = colorOf(batch, look), physical = look.material?.physical;
    const varied = colors.length
      ? storedColors(valuesAt(indexing, colors), color ?? [1, 1, 1, 1], physical?.tint)
      : undefined;
    const fields = this.#fieldSources(columns), alphas = fields.get(`_${IDLE_ALPHA}`);
    if (varied?.width === 3 && alphas?.width === 1 && physical && alphaModeOf(look) === "opaque") {
      put("COLOR_0", withAlphas(varied.values, valuesAt(indexing, [alphas])), 4);
      fields.delete(`_${IDLE_ALPHA}`);
    } else if (varied) put("COLOR_0", varied.values, varied.width);
    const mapped = storedUvSets(
      uvs.map((set) => set.length ? valuesAt(indexing, set) : undefined),
      look,
    );
    mapped.forEach((values, set) => put(`TEXCOORD_${set}`, values, 2));
    for (const [semantic, source] of inOrder(fields)) {
      const values = storedField(valuesAt(indexing, [source]), this.#lost),
        name = semantic.slice(1);
      const isColor = FURTHER_COLOR.test(name) && `COLOR_${+name.slice(6) - 1}` in attributes &&
        source.width > 2 && values instanceof Float32Array && values.every((x) => x >= 0 && x <= 1);
      put(isColor ? name : semantic, values, source.width);
    }
    if (mesh.deformation) {
      const vertices = valuesAt(indexing, sourcesOf(columns, "restVertices"));
      addDeformation(primitive, mesh.deformation, new Uint32Array(vertices), this.#document);
    }

    if (mesh.colors && mesh.faceColors && varied && !own) {
      this.#lost.add("colours of faces and lines whose vertices have colours");
    }
    const finish = {
      factor: varied ? varied.factor : color && linearColor(color),
      isTranslucent: varied?.width === 4,
      uvSets: mapped.length,
    };
    // OOGL's textures are for faces.
    const shown = size === 3 || physical ? look : { ...look, texture: undefined };
    return { ...primitive, ...this.#materials.keysFor(shown, finish) };
  }

  #normalSources({ mesh, size }: Batch, columns: Column[], { shading }: Appearance): Source[] {
    const given = sourcesOf(columns, "normals");
    // Without normals, glTF shades flat.
    if (given.length || size < 3 || shading !== "smooth") return given;
    return [{ on: "vertices", values: this.#smoothNormals(mesh), width: 3 }];
  }

  #smoothNormals(mesh: Mesh): Float64Array {
    return remembered(this.#normals, mesh, () => vertexNormals(mesh));
  }

  /** By the names of their attributes, which must begin with an underscore. */
  #fieldSources(columns: readonly Column[]): Map<string, Source> {
    const sources = new Map<string, Source>();
    for (const { field, on, width, values } of columns) {
      if (!field) continue;
      const { name } = field;
      let semantic = `_${name}`;
      for (let n = 2; sources.has(semantic); n++) semantic = `_${name}_${n}`;
      if (!VECTOR_TYPES[width - 1]) this.#lost.add("fields of more than four components");
      else sources.set(semantic, { on, values, width });
    }
    return sources;
  }
}
