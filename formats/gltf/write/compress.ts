/**
 * Stores the arrays of a document anew, quantized and compressed by meshopt or Draco. Floats are rounded
 * to multiples of a power of two. They then compress as integers would, and yet need no matrix to scale
 * them back, so nodes, skins and texture transforms stay as they are.
 */

import { spanOf } from "../../../core/arrays.ts";
import { counted, OoglError, quoted } from "../../../core/error.ts";
import { arrayLike, bytesOf, type NumberArray } from "../../../core/lists.ts";
import { warn, type WarningOptions } from "../../../core/warnings.ts";
import {
  type Draco,
  loadMeshoptWriter,
  type MeshoptWriter,
  startDracoEncoder,
} from "../../../core/wasm_packages.ts";
import { splitVertices } from "../../../geometry/mesh/seams.ts";
import { boundsOf } from "../../../geometry/model/bounds.ts";
import { gather, sequence } from "../../../geometry/model/cells.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { samePosition } from "../../../geometry/spatial/same_position.ts";
import { DRACO, DRACO_TYPES, INSTANCING, MESHOPT, QUANTIZATION } from "../components.ts";
import { roundedTo, storedIndices, unitOf, weightBytes } from "./attributes.ts";
import {
  COMPONENT_TYPES,
  describeAccessor,
  type Document,
  type Json,
  type StoredArray,
  targetOf,
  widened,
} from "./document.ts";

const POINTS = 0, TRIANGLES = 4;
/** Across the largest mesh, as in gltfpack; and the least across any. */
const POSITION_BITS = 14, LEAST_BITS = 10;
/** By the semantic without its number. Colours are linear, so their dark end needs more than 8. */
const BITS: Record<string, number> = { TEXCOORD: 12, COLOR: 10, NORMAL: 8, TANGENT: 8 };
const DRACO_NORMAL_BITS = 10, ROTATION_BITS = 16;

/** An attribute of a primitive, or of one of its morph targets. Its `use` is its semantic. */
interface VertexArray extends StoredArray {
  readonly target?: number;
  /** What the values are multiples of. */
  readonly step?: number;
}

/** The numbers of a primitive. The positions come first. */
interface Geometry {
  readonly mode: number;
  readonly indices?: Uint32Array;
  readonly arrays: readonly VertexArray[];
}

interface Encoder {
  /** The keys of a primitive that refer to its numbers. */
  primitive(geometry: Geometry): Json;
  /** The accessor for keyframes, or for other data that is not of vertices. */
  accessor(array: StoredArray): number;
  finish(): void;
}

const kindOf = (semantic: string): string => semantic.replace(/_\d+$/, "");
const countOf = ({ values, width }: StoredArray): number => values.length / width;

/** The greatest power of two within `step`; none beyond the exponents that meshopt allows. */
function powerOfTwo(step: number): number | undefined {
  const exponent = Math.floor(Math.log2(step));
  return Math.abs(exponent) <= 100 ? 2 ** exponent : undefined;
}

/** Normals and tangents are left to the codec, and an application's own attributes stay exact. */
function stepOf(array: VertexArray, positionStep: number | undefined): number | undefined {
  const kind = kindOf(array.use);
  if (kind === "POSITION") return positionStep;
  if (!BITS[kind] || array.target === undefined && /NORMAL|TANGENT/.test(kind)) return undefined;
  const extent = kind === "TEXCOORD" && spanOf(array.values, array.width).extent || 1;
  return powerOfTwo(Math.min(extent, 1) / 2 ** BITS[kind]);
}

function quantized(geometry: Geometry, positionStep: number | undefined): Geometry {
  const sets = (kind: string) => geometry.arrays.filter(({ use }) => kindOf(use) === kind);
  const weights = sets("WEIGHTS"), joints = sets("JOINTS");
  const bytes = weightBytes(weights.map(({ values }) => values));
  const arrays = geometry.arrays.map((array): VertexArray => {
    const set = Math.max(weights.indexOf(array), joints.indexOf(array));
    if (weights[set] === array) return { ...array, values: bytes[set], normalized: true };
    if (set >= 0) return { ...array, values: array.values.map((j, i) => bytes[set][i] && j) };
    const step = stepOf(array, positionStep);
    return step ? { ...array, step, values: roundedTo(array.values, step) } : array;
  });
  return { ...geometry, arrays };
}

function withVertices(geometry: Geometry, picks: Uint32Array, indices?: Uint32Array): Geometry {
  const arrays = geometry.arrays.map((a) => ({ ...a, values: gather(a.values, a.width, picks) }));
  return { ...geometry, arrays, indices };
}

/** Triangles come to share their equal vertices, which those of STL do not. */
function welded(geometry: Geometry): Geometry {
  if (geometry.mode !== TRIANGLES) return geometry;
  const { indices: given, arrays: [positions, ...others] } = geometry;
  const { map, firsts } = samePosition(positions.values as Float32Array);
  if (given && firsts.length === map.length) return geometry;
  const { indices, corners } = splitVertices(map, firsts.length, others);
  return withVertices(geometry, corners, given ? gather(indices, 1, given) : indices);
}

/** The `attributes` and `targets` of a primitive, with the accessors that `store` gives. */
function linksOf(arrays: readonly VertexArray[], store: (array: VertexArray) => number): Json {
  const attributes: Json = {}, targets: Json[] = [];
  for (const array of arrays) {
    (array.target === undefined ? attributes : targets[array.target] ??= {})[array.use] = store(
      array,
    );
  }
  return { attributes, ...targets.length > 0 && { targets } };
}

function indexArray({ indices, arrays }: Geometry): StoredArray | undefined {
  return indices &&
    { use: "indices", values: storedIndices(indices, countOf(arrays[0])), width: 1 };
}

/** Floats that are multiples of `step`, each as an exponent of 8 bits above a mantissa of 24. */
function withExponents(values: NumberArray, step: number): Int32Array {
  const words = new Int32Array(values.length), exponent = Math.round(Math.log2(step));
  for (let i = 0; i < words.length; i++) {
    const unit = unitOf(values[i], step);
    words[i] = (unit > step ? Math.round(Math.log2(unit)) : exponent) << 24 |
      values[i] / unit & 0xffffff;
  }
  return words;
}

/** The arrays of one buffer view, before they are compressed together. */
interface Stream {
  readonly layout: { mode: string; filter?: string; byteStride: number; target?: number };
  readonly parts: [accessor: Json, bytes: Uint8Array][];
}

class MeshoptEncoder implements Encoder {
  readonly #streams = new Map<string, Stream>();

  constructor(readonly library: MeshoptWriter, readonly document: Document) {}

  /** The codec relies on triangles that follow their neighbours, and vertices in the order of use. */
  #reordered(geometry: Geometry): Geometry {
    const { mode, arrays: [positions] } = geometry, indices = geometry.indices?.slice();
    if (!indices && mode !== POINTS) return geometry;
    const [ranks, count] = indices
      ? this.library.reorderMesh(indices, mode === TRIANGLES, true)
      : [this.library.reorderPoints(positions.values as Float32Array, 3), countOf(positions)];
    const picks = new Uint32Array(count);
    for (let i = 0; i < ranks.length; i++) if (ranks[i] < count) picks[ranks[i]] = i;
    return withVertices(geometry, picks, indices);
  }

  primitive(given: Geometry): Json {
    const geometry = this.#reordered(given), indices = indexArray(geometry);
    const mode = geometry.mode === TRIANGLES ? "TRIANGLES" : "INDICES";
    return {
      ...linksOf(geometry.arrays, (array) => this.accessor(array)),
      indices: indices && this.#add(indices, indices.values, { mode }),
    };
  }

  accessor(array: VertexArray): number {
    const { use, values, width, step, target } = array, count = countOf(array);
    if (step) return this.#add(array, withExponents(values, step), { filter: "EXPONENTIAL" });
    if (use === "rotations") {
      const bytes = this.library.encodeFilterQuat(values as Float32Array, count, 8, ROTATION_BITS);
      const stored = { ...array, values: new Int16Array(bytes.buffer), normalized: true };
      return this.#add(stored, bytes, { filter: "QUATERNION" });
    }
    if (target === undefined && (use === "NORMAL" || use === "TANGENT")) {
      const vectors = widened(values, width, 4) as Float32Array;
      const bytes = this.library.encodeFilterOct(vectors, count, 4, BITS[use]);
      const stored = { ...array, values: new Int8Array(values.length), normalized: true };
      this.document.useExtension(QUANTIZATION, { required: true });
      return this.#add(stored, bytes, { filter: "OCTAHEDRAL" });
    }
    const size = values.BYTES_PER_ELEMENT;
    return this.#add(array, widened(values, width, 4 * Math.ceil(size * width / 4) / size), {});
  }

  /** `array` is what a reader gets from `data`. */
  #add(array: StoredArray, data: NumberArray, way: { mode?: string; filter?: string }): number {
    const byteStride = data.byteLength / countOf(array), accessor = describeAccessor(array);
    const layout = { mode: "ATTRIBUTES", ...way, byteStride, target: targetOf(array.use) };
    const key = JSON.stringify([layout, array.use]);
    remembered(this.#streams, key, () => ({ layout, parts: [] })).parts.push([
      accessor,
      bytesOf(data),
    ]);
    return this.document.add("accessors", accessor);
  }

  finish(): void {
    const { document } = this, [name] = MESHOPT;
    let byteOffset = 0;
    for (const { layout: { target, ...layout }, parts } of this.#streams.values()) {
      const byteLength = parts.reduce((sum, [, { length }]) => sum + length, 0);
      const { byteStride, mode } = layout, count = byteLength / byteStride;
      const all = new Uint8Array(byteLength);
      let at = 0;
      for (const [accessor, bytes] of parts) {
        all.set(bytes, accessor.byteOffset = at), at += bytes.length;
      }
      const packed = this.library.encodeGltfBuffer(all, count, byteStride, mode);
      const bufferView = document.view(packed, (location) => ({
        buffer: 1,
        byteOffset,
        byteLength,
        ...target && mode === "ATTRIBUTES" && { byteStride },
        target,
        extensions: { [name]: Object.assign(location, layout, { count }) },
      }));
      for (const [accessor] of parts) accessor.bufferView = bufferView;
      byteOffset += 4 * Math.ceil(byteLength / 4);
    }
    if (byteOffset === 0) return;
    document.add("buffers", { byteLength: byteOffset, extensions: { [name]: { fallback: true } } });
    document.useExtension(name, { required: true });
  }
}

/** Draco's names for the kinds of attribute that it can predict. */
const DRACO_KINDS: Record<string, string> = {
  POSITION: "POSITION",
  NORMAL: "NORMAL",
  COLOR: "COLOR",
  TEXCOORD: "TEX_COORD",
};

/**
 * Draco spans its grid over the range of the values, and keeps only six decimals of one that it is told.
 * So a last vertex, which no face has and which it then drops, stretches that range to fit our grid.
 * Where it must keep all vertices, it gets a finer grid instead.
 */
function dracoInput(
  array: VertexArray,
  keepsOrder: boolean,
): { values: NumberArray; bits?: number } {
  const { use, width } = array, step = use === "TANGENT" ? 2 ** -BITS.TANGENT : array.step;
  const { lows, extent } = spanOf(array.values, width);
  const needed = step && Math.ceil(Math.log2(extent / step + 2));
  const bits = use === "NORMAL"
    ? DRACO_NORMAL_BITS
    : needed && needed < 23
    ? needed + +keepsOrder
    : undefined;
  if (keepsOrder) return { values: array.values, bits };
  const values = arrayLike(array.values, array.values.length + width);
  if (step && bits) lows[0] += step * (2 ** bits - 1);
  values.set(array.values), values.set(lows, array.values.length);
  return { values, bits };
}

class DracoEncoder implements Encoder {
  #hasLoose = false;
  #dropped = 0;

  constructor(
    readonly draco: Draco,
    readonly document: Document,
    readonly options: WarningOptions,
  ) {}

  accessor(array: VertexArray): number {
    const { use, values, width, target, normalized } = array;
    if (target !== undefined) return this.document.shifts(use, values as Float32Array);
    return this.document.accessor(use, values, width, normalized);
  }

  /** Calls `use` with the address of a copy of `values` in the encoder's memory. */
  #lending<T>(values: NumberArray, use: (address: number) => T): T {
    const { draco } = this, address = draco._malloc(values.byteLength);
    if (!address) throw new RangeError("out of memory");
    draco.HEAPU8.set(bytesOf(values), address);
    const result = use(address);
    return draco._free(address), result;
  }

  /** No bytes if no triangle has three distinct vertices. */
  #encode(
    indices: Uint32Array,
    arrays: readonly VertexArray[],
    keepsOrder: boolean,
  ): { bytes: Uint8Array; ids: number[]; points: number; faces: number } {
    const { draco } = this, mesh = new draco.Mesh(), builder = new draco.MeshBuilder();
    this.#lending(indices, (address) => builder.AddFacesToMesh(mesh, indices.length / 3, address));
    const inputs = arrays.map((array) => dracoInput(array, keepsOrder));
    const ids = inputs.map(({ values }, i): number => {
      const { use, width, normalized } = arrays[i],
        kind = draco[DRACO_KINDS[kindOf(use)] ?? "GENERIC"];
      const type = DRACO_TYPES.get(COMPONENT_TYPES.get(values.constructor)!)!.replace(
        "Float32",
        "Float",
      );
      const id = this.#lending(
        values,
        (at) => builder[`Add${type}Attribute`](mesh, kind, values.length / width, width, at),
      );
      if (normalized) builder.SetNormalizedFlagForAttribute(mesh, id, true);
      return id;
    });
    const encoder = new draco.ExpertEncoder(mesh), output = new draco.DracoInt8Array();
    inputs.forEach(({ bits }, i) => bits && encoder.SetAttributeQuantization(ids[i], bits));
    encoder.SetEncodingMethod(draco[`MESH_${keepsOrder ? "SEQUENTIAL" : "EDGEBREAKER"}_ENCODING`]);
    encoder.SetTrackEncodedProperties(true);
    const bytes = new Uint8Array(Math.max(encoder.EncodeToDracoBuffer(!keepsOrder, output), 0));
    for (let i = 0; i < bytes.length; i++) bytes[i] = output.GetValue(i);
    const points = encoder.GetNumberOfEncodedPoints(), faces = encoder.GetNumberOfEncodedFaces();
    for (const object of [output, encoder, builder, mesh]) draco.destroy(object);
    return { bytes, ids, points, faces };
  }

  primitive(geometry: Geometry): Json {
    const { document } = this, { mode, indices, arrays } = geometry;
    // Morph targets stay outside, so their vertices must keep their numbers.
    const own = arrays.filter(({ target }) => target === undefined);
    const packed = mode === TRIANGLES && this.#encode(indices!, own, own.length < arrays.length);
    if (!packed || packed.bytes.length === 0) {
      const plain = indexArray(geometry);
      this.#hasLoose ||= mode !== TRIANGLES;
      return {
        ...linksOf(arrays, (array) => this.accessor(array)),
        indices: plain && this.accessor(plain),
      };
    }
    const { bytes, ids, points, faces } = packed;
    this.#dropped += indices!.length / 3 - faces;
    const describe = (array: StoredArray, count: number): number =>
      document.add("accessors", { ...describeAccessor(array), count });
    const attributes = Object.fromEntries(own.map(({ use }, i) => [use, ids[i]]));
    document.useExtension(DRACO, { required: true });
    return {
      ...linksOf(arrays, (a) => a.target === undefined ? describe(a, points) : this.accessor(a)),
      indices: describe(
        { use: "indices", values: storedIndices(sequence(0), points), width: 1 },
        3 * faces,
      ),
      extensions: { [DRACO]: { bufferView: document.view(bytes), attributes } },
    };
  }

  finish(): void {
    if (this.#dropped > 0) {
      const text = `left out ${
        counted(this.#dropped, "triangle")
      } with two corners at one point, as Draco must`;
      warn(this.options, "draco-collapsed", text);
    }
    if (!this.#hasLoose) return;
    const text =
      "left points and lines uncompressed, since glTF has Draco only for triangles; meshopt takes all";
    warn(this.options, "draco-triangles", text);
  }
}

type Links = Record<string, number>;

interface Primitive {
  readonly attributes: Links;
  readonly targets?: readonly Links[];
  readonly indices?: number;
  readonly mode: number;
  readonly extensions?: Json;
}

function geometryOf(primitive: Primitive, old: readonly StoredArray[]): Geometry {
  const { attributes, targets = [], indices, mode } = primitive;
  const listed = (links: Links, target?: number): VertexArray[] =>
    Object.entries(links).map(([use, index]) => ({ ...old[index], use, target }));
  return {
    mode,
    indices: indices === undefined ? undefined : new Uint32Array(old[indices].values),
    arrays: [
      ...listed({ POSITION: attributes.POSITION, ...attributes }),
      ...targets.flatMap(listed),
    ],
  };
}

/** Meshes share a grid, so that no crack opens between them; but one that is too small for it gets a finer one. */
function encodeMeshes(json: Json, old: readonly StoredArray[], encoder: Encoder): void {
  const meshes = (json.meshes ?? []) as { primitives: Primitive[] }[],
    done = new Map<string, Json>();
  const extents = meshes.map(({ primitives }) => {
    const corners = primitives.flatMap(({ attributes }) => {
      const { min, max } = boundsOf(old[attributes.POSITION].values as Float32Array)!;
      return [...min, ...max];
    });
    return spanOf(Float64Array.from(corners), 3).extent;
  });
  const widest = extents.reduce((a, b) => Math.max(a, b), 0);
  meshes.forEach((mesh, i) => {
    const step = powerOfTwo(Math.min(widest / 2 ** POSITION_BITS, extents[i] / 2 ** LEAST_BITS));
    const primitives = mesh.primitives.map((primitive) => {
      const { attributes, targets, indices, mode, extensions } = primitive;
      const key = JSON.stringify([attributes, targets, indices, mode, step]);
      const encode = () => encoder.primitive(quantized(welded(geometryOf(primitive, old)), step));
      const links = remembered(done, key, encode);
      return {
        ...primitive,
        ...links,
        ...extensions && { extensions: { ...extensions, ...links.extensions! } },
      };
    });
    meshes[i] = { ...mesh, primitives };
  });
}

/** Skins, keyframes and instances, of which only rotations between plain keyframes are quantized. */
function encodeData(json: Json, old: readonly StoredArray[], encoder: Encoder): void {
  const list = (owner: Json, key: string): Json[] => (owner[key] ?? []) as Json[];
  const done = new Map<string, number>();
  const renew = (owner: Json, key: string, use: string = old[owner[key] as number].use): void => {
    const index = owner[key] as number;
    owner[key] = remembered(
      done,
      `${index} ${use}`,
      () => encoder.accessor({ ...old[index], use }),
    );
  };
  for (const skin of list(json, "skins")) renew(skin, "inverseBindMatrices");
  for (const clip of list(json, "animations")) {
    const turning = list(clip, "channels").filter(({ target }) =>
      (target as Json).path === "rotation"
    );
    const rotations = new Set(turning.map(({ sampler }) => sampler));
    list(clip, "samplers").forEach((sampler, i) => {
      const areUnit = rotations.has(i) && sampler.interpolation !== "CUBICSPLINE";
      renew(sampler, "input"), renew(sampler, "output", areUnit ? "rotations" : undefined);
    });
  }
  for (const node of list(json, "nodes")) {
    const extensions = node.extensions as Record<string, Json> | undefined;
    if (!extensions?.[INSTANCING]) continue;
    const attributes = { ...extensions[INSTANCING].attributes as Json };
    for (const key in attributes) renew(attributes, key);
    node.extensions = { ...extensions, [INSTANCING]: { attributes } };
  }
}

/** Compresses a document that is complete but for the bytes of its images. */
export async function compress(
  document: Document,
  codec: string,
  options: WarningOptions,
): Promise<void> {
  if (codec !== "meshopt" && codec !== "draco") {
    throw new OoglError(`the codec must be "meshopt" or "draco", not ${quoted(String(codec))}`);
  }
  const encoder = codec === "draco"
    ? new DracoEncoder(await startDracoEncoder(), document, options)
    : new MeshoptEncoder(await loadMeshoptWriter(), document);
  const old = document.takeArrays();
  try {
    encodeMeshes(document.json, old, encoder), encodeData(document.json, old, encoder);
    encoder.finish();
  } catch (cause) {
    if (!(cause instanceof RangeError || cause instanceof WebAssembly.RuntimeError)) throw cause;
    throw new OoglError(`the ${codec} encoder failed, most likely for want of memory`, {}, {
      cause,
    });
  }
}
