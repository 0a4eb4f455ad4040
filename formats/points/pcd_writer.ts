/** Points with their normals, colours and fields as a PCD file. */

import { OoglError, quoted } from "../../core/error.ts";
import { bytesOf, type NumberArray } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import type { Field, Floats, Geom, Mesh } from "../../geometry/model/geom.ts";
import { fitsFloat32 } from "../stream/decimal.ts";
import type { SerializeOptions } from "../format.ts";
import { CHUNK_SIZE } from "../stream/input.ts";
import { toBytes } from "../stream/text.ts";
import { pointsFor, printTable } from "./csv_writer.ts";
import { packLzf } from "./lzf.ts";
import { copyItems, LONGEST_HEADER_LINE, MOST_NUMBERS_A_POINT, PCD_ARRAYS } from "./pcd_header.ts";

/** Numbers of a point that lie side by side: one field, or one for each of `names`. */
interface Block extends Pick<Field, "components" | "values"> {
  readonly names: readonly string[];
  /** As in `F4`. */
  readonly type: string;
}

function typeOf(values: NumberArray): string {
  return Object.keys(PCD_ARRAYS).find((type) => values instanceof PCD_ARRAYS[type])!;
}

/** PCL's point types take only float32, so doubles are named only where they are needed. */
function vectors(names: readonly string[], values: Floats, binary: boolean): Block {
  const single = fitsFloat32(values);
  const stored = binary && single ? new Float32Array(values) : values;
  return { names, components: 3, values: stored, type: single ? "F4" : "F8" };
}

/** PCL expects `rgb` to be called a float in binary data, and an integer in text. */
function packedColors(colors: Floats, binary: boolean): Block {
  const bytes = new Uint8ClampedArray(colors.length);
  let opaque = true;
  for (let at = 0; at < colors.length; at += 4) {
    const none = Number.isNaN(colors[at]);
    for (let k = 0; k < 3; k++) bytes[at + 2 - k] = none ? 255 : 255 * colors[at + k];
    bytes[at + 3] = none ? 255 : 255 * colors[at + 3];
    opaque &&= bytes[at + 3] === 255;
  }
  const values = new Uint32Array(bytes.buffer), type = opaque && binary ? "F4" : "U4";
  return { names: [opaque ? "rgb" : "rgba"], components: 1, values, type };
}

function blocksOf(mesh: Mesh, binary: boolean, options: SerializeOptions): Block[] {
  const blocks = [vectors(["x", "y", "z"], mesh.positions, binary)];
  if (mesh.normals) {
    blocks.push(vectors(["normal_x", "normal_y", "normal_z"], mesh.normals, binary));
  }
  if (mesh.colors) blocks.push(packedColors(mesh.colors, binary));
  const taken = new Set(["_", "rgb", "rgba", ...blocks.flatMap(({ names }) => names)]);
  const renamed: string[] = [];
  for (const { name: wanted, components, values } of mesh.fields ?? []) {
    let name = wanted.replace(/[\s,;#\p{Cc}]|^$/gu, "_");
    while (taken.has(name) || /^rgba?$/i.test(name)) name += "_";
    taken.add(name);
    if (name !== wanted) renamed.push(`${quoted(wanted)} as ${quoted(name)}`);
    const single = !binary && values instanceof Float64Array && fitsFloat32(values);
    blocks.push({ names: [name], components, values, type: single ? "F4" : typeOf(values) });
  }
  if (renamed.length > 0) {
    warn(options, "renamed-field", `PCD cannot hold some names: wrote ${renamed.join(", ")}`);
  }
  return blocks;
}

function headerOf(blocks: readonly Block[], count: number, data: string): string {
  const each = (entry: (block: Block) => string | number): string =>
    blocks.flatMap((block) => block.names.map(() => entry(block))).join(" ");
  const fields = `FIELDS ${blocks.flatMap(({ names }) => names).join(" ")}`;
  const numbers = blocks.reduce((sum, { components }) => sum + components, 0);
  if (numbers > MOST_NUMBERS_A_POINT) {
    throw new OoglError(`a PCD point has at most ${MOST_NUMBERS_A_POINT} numbers, not ${numbers}`);
  }
  if (toBytes(fields).length > LONGEST_HEADER_LINE) {
    throw new OoglError("the names of the fields are too long for a PCD header");
  }
  return [
    "# .PCD v0.7 - Point Cloud Data file format",
    "VERSION 0.7",
    fields,
    `SIZE ${each(({ type }) => type[1])}`,
    `TYPE ${each(({ type }) => type[0])}`,
    `COUNT ${each(({ components, names }) => components / names.length)}`,
    `WIDTH ${count}`,
    "HEIGHT 1",
    "VIEWPOINT 0 0 0 1 0 0 0",
    `POINTS ${count}`,
    `DATA ${data}\n`,
  ].join("\n");
}

function sizeOf({ components, values }: Block): number {
  return components * values.BYTES_PER_ELEMENT;
}

function* records(blocks: readonly Block[], count: number, size: number): Generator<Uint8Array> {
  const step = Math.ceil(CHUNK_SIZE / size), chunk = new Uint8Array(step * size);
  for (let first = 0; first < count; first += step) {
    const items = Math.min(step, count - first);
    let at = 0;
    for (const block of blocks) {
      const width = sizeOf(block), source = bytesOf(block.values).subarray(first * width);
      copyItems(source, width, chunk.subarray(at), size, width, items);
      at += width;
    }
    yield chunk.subarray(0, items * size);
  }
}

function* compressed(blocks: readonly Block[], count: number, size: number): Generator<Uint8Array> {
  // Packing may lengthen data by a 32nd, and both lengths must fit in 32 bits.
  if (count * size > 2 ** 32 * 0.96) throw new OoglError("too many points for compressed PCD");
  const data = new Uint8Array(count * size);
  let at = 0;
  for (const block of blocks) {
    const step = sizeOf(block), width = step / block.names.length;
    for (let start = 0; start < step; start += width, at += width * count) {
      copyItems(
        bytesOf(block.values).subarray(start),
        step,
        data.subarray(at),
        width,
        width,
        count,
      );
    }
  }
  const packed = packLzf(data);
  yield bytesOf(Uint32Array.of(packed.length, data.length));
  yield packed;
}

/** Writes the vertices as text, as binary records, or with `compress` as packed binary data. */
export function* writePcd(geom: Geom, options: SerializeOptions): Generator<Uint8Array> {
  const mesh = pointsFor(geom, "PCD", options), count = mesh.positions.length / 3;
  const binary = options.binary ?? options.compress ?? false;
  const blocks = blocksOf(mesh, binary, options);
  if (!binary) return yield* printTable(headerOf(blocks, count, "ascii"), blocks, count, " ");
  const size = blocks.reduce((sum, block) => sum + sizeOf(block), 0);
  yield toBytes(headerOf(blocks, count, options.compress ? "binary_compressed" : "binary"));
  yield* (options.compress ? compressed : records)(blocks, count, size);
}
