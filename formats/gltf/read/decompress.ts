/** Turns a file that is compressed with meshopt or Draco into one that is not. */

import { OoglError, quoted } from "../../../core/error.ts";
import type { LimitOptions } from "../../../core/limits.ts";
import {
  type Draco,
  loadMeshoptReader,
  type MeshoptReader,
  startDracoDecoder,
} from "../../../core/wasm_packages.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { awaited, type Parsing } from "../../stream/parsing.ts";
import { latin1 } from "../../stream/text.ts";
import { DRACO, DRACO_TYPES, MESHOPT } from "../components.ts";
import { Accessors, arrayType, widthOf } from "./accessors.ts";
import { Entry } from "./json.ts";

type Json = Record<string, unknown>;

/** A file's JSON, and the bytes of each of its buffers that has any. */
export interface Asset {
  readonly root: Entry;
  readonly buffers: ReadonlyMap<Entry, Uint8Array>;
}

/** Adds decoded bytes to the JSON, as new buffers. */
class Additions {
  readonly #root: Entry;
  readonly #buffers: (Uint8Array | undefined)[];

  constructor({ root, buffers }: Asset) {
    this.#root = root;
    this.#buffers = root.list("buffers").map((buffer) => buffers.get(buffer));
  }

  add(list: string, item: Json): number {
    return (this.#root.array(list) as Json[]).push(item) - 1;
  }

  /** The keys of a buffer view of `bytes`. */
  view(bytes: Uint8Array): Json {
    const byteLength = bytes.length;
    this.#buffers.push(bytes);
    return { buffer: this.add("buffers", { byteLength }), byteOffset: 0, byteLength };
  }

  asset(): Asset {
    const root = new Entry(this.#root.data), buffers = new Map<Entry, Uint8Array>();
    root.list("buffers").forEach((buffer, i) => {
      if (this.#buffers[i]) buffers.set(buffer, this.#buffers[i]);
    });
    return { root, buffers };
  }
}

/** For each mode, the strides that it allows, and the most decoded bytes that one byte can give. */
const MODES = new Map<string, { fits(stride: number): boolean; ratio(stride: number): number }>([
  ["ATTRIBUTES", { fits: (n) => n > 0 && n <= 256 && n % 4 === 0, ratio: () => 1024 }],
  ["TRIANGLES", { fits: (n) => n === 2 || n === 4, ratio: (stride) => 3 * stride }],
  ["INDICES", { fits: (n) => n === 2 || n === 4, ratio: (stride) => stride }],
]);
/** The strides that each filter allows, if not all. */
const FILTERS = new Map([
  ["NONE", undefined],
  ["EXPONENTIAL", undefined],
  ["OCTAHEDRAL", [4, 8]],
  ["QUATERNION", [8]],
  ["COLOR", [4, 8]],
]);

/** Checks a compressed buffer view, and gives the way to decode it. */
function planMeshopt(packed: Entry, stored: Accessors): (library: MeshoptReader) => Uint8Array {
  const count = packed.whole("count"), stride = packed.whole("byteStride");
  const mode = packed.text("mode"), filter = packed.text("filter", "NONE"), rules = MODES.get(mode);
  if (!rules) throw packed.error(`has the unknown mode ${quoted(mode)}`);
  if (!FILTERS.has(filter) || filter !== "NONE" && mode !== "ATTRIBUTES") {
    throw packed.error(`has the filter ${quoted(filter)}, which is unknown for ${mode}`);
  }
  if (!rules.fits(stride) || FILTERS.get(filter)?.includes(stride) === false) {
    throw packed.error(`has a byteStride of ${stride}, which does not suit its mode and filter`);
  }
  if (mode === "TRIANGLES" && count % 3) throw packed.error(`has ${count} corners of triangles`);
  const source = stored.bytes(packed);
  if (count * stride > rules.ratio(stride) * source.length) {
    throw packed.error(`has a count of ${count}, which ${source.length} bytes cannot hold`);
  }
  stored.reserve(packed, count, stride);
  return (library) => {
    const bytes = new Uint8Array(count * stride);
    try {
      library.decodeGltfBuffer(bytes, count, stride, source, mode, filter);
    } catch (error) {
      const isDamaged = /^Malformed/.test((error as Error).message);
      throw packed.error(isDamaged ? "holds damaged data" : "is too large for its decoder");
    }
    return bytes;
  };
}

function* decodeMeshopt(asset: Asset, options: LimitOptions): Parsing<Asset> {
  const stored = new Accessors(asset.buffers, options);
  const plans = asset.root.list("bufferViews").flatMap((view) => {
    const packed = MESHOPT.map((name) => view.extension(name)).find(Boolean);
    const isPlainToo = packed && asset.buffers.has(view.link("buffer", "buffers"));
    return packed && !isPlainToo ? { view, decode: planMeshopt(packed, stored) } : [];
  });
  if (plans.length === 0) return asset;
  const library = yield* awaited(loadMeshoptReader()), additions = new Additions(asset);
  for (const { view, decode } of plans) Object.assign(view.data, additions.view(decode(library)));
  return additions.asset();
}

/** What the start of a Draco stream claims, after its header and any metadata. */
function claimsOf(bytes: Uint8Array, packed: Entry): { points: number; faces: number } {
  if (latin1(bytes.subarray(0, 5)) !== "DRACO") throw packed.error("holds no Draco data");
  const version = bytes[5] + bytes[6] / 10, isMesh = bytes[7] === 1, isSequential = bytes[8] === 0;
  let at = 11;
  const byte = (): number => {
    if (at >= bytes.length) throw packed.error("holds damaged data, which ends too soon");
    return bytes[at++];
  };
  const word = (): number => byte() + byte() * 2 ** 8 + byte() * 2 ** 16 + byte() * 2 ** 24;
  const varint = (): number => {
    let value = 0, digit = 128;
    for (let unit = 1; digit >= 128 && unit < 2 ** 35; unit *= 128) {
      digit = byte(), value += digit % 128 * unit;
    }
    return value;
  };
  const skip = (length: number): void => void (at += length);
  const skipMetadata = (): void => {
    for (let left = 1, isNamed = false; left > 0; left += varint() - 1, isNamed = true) {
      if (isNamed) skip(byte());
      for (let entries = varint(); entries > 0; entries--) skip(byte()), skip(varint());
    }
  };
  if (bytes[10] & 128) {
    for (let attributes = varint(); attributes > 0; attributes--) varint(), skipMetadata();
    skipMetadata();
  }
  if (!isMesh) return { points: word(), faces: 0 };
  const count = version < (isSequential ? 2.2 : 2) ? word : varint;
  if (isSequential) return { faces: count(), points: count() };
  byte();
  if (version < 2.2) count();
  return { points: count(), faces: count() };
}

/** The compressed data of a primitive, once its claims are known to be within the limits. */
function checkDraco(primitive: Entry, stored: Accessors): Uint8Array {
  const packed = primitive.extension(DRACO)!;
  const bytes = stored.bytes(packed.link("bufferView", "bufferViews"));
  const { points, faces } = claimsOf(bytes, packed);
  const attributes = primitive.child("attributes");
  const accessors = attributes.keys().map((key) => attributes.link(key, "accessors"));
  const declared = Math.max(0, ...accessors.map((accessor) => accessor.whole("count")));
  const corners = primitive.optionalLink("indices", "accessors")?.whole("count") ?? declared;
  // Exporters miscount the vertices that an encoder parts or joins, but no encoder adds faces.
  if (faces > corners || points > Math.max(declared, corners)) {
    const claim = `${points} vertices and ${faces} faces, more than its accessors count`;
    throw packed.error(`holds damaged data, which claims ${claim}`);
  }
  const width = accessors.reduce((sum, accessor) => sum + widthOf(accessor), 0);
  stored.reserve(packed, Math.max(points, declared), 4 * width);
  stored.reserve(packed, 3 * faces, 4);
  return bytes;
}

/** Decodes one stream, and gives the keys of a primitive that is not compressed. */
function decodePrimitive(
  draco: Draco,
  bytes: Uint8Array,
  primitive: Entry,
  additions: Additions,
): Json {
  const packed = primitive.extension(DRACO)!, ids = packed.child("attributes");
  const isMesh = bytes[7] === 1, kind = isMesh ? "Mesh" : "PointCloud";
  const decoder = new draco.Decoder(), geometry = new draco[kind]();
  const allocate = (length: number): number => {
    const address = draco._malloc(length + 1);
    if (!address) throw packed.error("is too large for its decoder");
    return address;
  };
  const source = allocate(bytes.length);
  draco.HEAPU8.set(bytes, source);
  const status = decoder[`DecodeArrayTo${kind}`](source, bytes.length, geometry);
  if (!status.ok()) {
    throw packed.error(`holds damaged data: Draco says ${quoted(status.error_msg())}`);
  }
  draco._free(source);

  const addAccessor = (json: Json, length: number, fill: (address: number) => boolean): number => {
    const address = allocate(length);
    if (!fill(address)) throw packed.error("holds values that do not fit their accessor");
    const view = additions.view(draco.HEAPU8.slice(address, address + length));
    draco._free(address);
    return additions.add("accessors", { ...json, bufferView: additions.add("bufferViews", view) });
  };
  const attributes: Json = {}, count = geometry.num_points();
  for (const key of ids.keys()) {
    const accessor = primitive.child("attributes").optionalLink(key, "accessors");
    if (!accessor) continue;
    const attribute = decoder.GetAttributeByUniqueId(geometry, ids.whole(key));
    const width = widthOf(accessor), length = count * width * arrayType(accessor).BYTES_PER_ELEMENT;
    if (!attribute.ptr || attribute.num_components() !== width) {
      throw packed.error(`holds no ${accessor.text("type")} for ${quoted(key)}`);
    }
    const type = draco[`DT_${DRACO_TYPES.get(accessor.whole("componentType"))!.toUpperCase()}`];
    attributes[key] = addAccessor(
      { ...accessor.data, count, byteOffset: 0 },
      length,
      (to) => decoder.GetAttributeDataArrayForAllPoints(geometry, attribute, type, length, to),
    );
  }
  const corners = isMesh ? 3 * geometry.num_faces() : 0;
  const indices = !isMesh ? undefined : addAccessor(
    { type: "SCALAR", componentType: 5125, count: corners },
    4 * corners,
    (to) => decoder.GetTrianglesUInt32Array(geometry, 4 * corners, to),
  );
  draco.destroy(geometry), draco.destroy(decoder);
  const all = { ...primitive.child("attributes").data, ...attributes };
  return { attributes: all, indices, mode: isMesh ? 4 : 0 };
}

/** A decoder that has had no fault. Its memory never shrinks, so one that has outgrown `KEPT_BYTES` is let go. */
let idle: Draco | undefined;
const KEPT_BYTES = 1 << 26;

function needsDraco(primitive: Entry): boolean {
  if (!primitive.extension(DRACO)) return false;
  return !primitive.child("attributes").optionalLink("POSITION", "accessors")?.has("bufferView");
}

function* decodeDraco(asset: Asset, options: LimitOptions): Parsing<Asset> {
  const stored = new Accessors(asset.buffers, options), copies = new Map<string, Entry[]>();
  for (const primitive of asset.root.list("meshes").flatMap((mesh) => mesh.list("primitives"))) {
    if (!needsDraco(primitive)) continue;
    const key = JSON.stringify([primitive.extension(DRACO)!.data, primitive.raw("attributes")]);
    remembered(copies, key, () => []).push(primitive);
  }
  const plans = [...copies.values()].map((all) => ({ all, bytes: checkDraco(all[0], stored) }));
  if (plans.length === 0) return asset;
  const draco = idle ?? (yield* awaited(startDracoDecoder())), additions = new Additions(asset);
  idle = undefined;
  for (const { all, bytes } of plans) {
    try {
      const plain = decodePrimitive(draco, bytes, all[0], additions);
      for (const { data } of all) Object.assign(data, plain);
    } catch (error) {
      if (error instanceof OoglError) throw error;
      throw all[0].extension(DRACO)!.error("holds damaged data, or too much for its decoder");
    }
  }
  if (draco.HEAPU8.length <= KEPT_BYTES) idle = draco;
  return additions.asset();
}

/** Changes the JSON of `asset`. Data that the file also holds uncompressed needs no decoder. */
export function* decompress(asset: Asset, options: LimitOptions): Parsing<Asset> {
  return yield* decodeDraco(yield* decodeMeshopt(asset, options), options);
}
