/** The tags of a TIFF's first picture (TIFF 6.0, section 2; also BigTIFF). */
import { OoglError } from "../../../core/error.ts";
import { ByteCursor } from "../bytes.ts";

export const TAGS = {
  ImageWidth: 256,
  ImageLength: 257,
  BitsPerSample: 258,
  Compression: 259,
  Photometric: 262,
  FillOrder: 266,
  StripOffsets: 273,
  Orientation: 274,
  SamplesPerPixel: 277,
  RowsPerStrip: 278,
  StripByteCounts: 279,
  XResolution: 282,
  YResolution: 283,
  PlanarConfiguration: 284,
  T4Options: 292,
  ResolutionUnit: 296,
  Predictor: 317,
  ColorMap: 320,
  TileWidth: 322,
  TileLength: 323,
  TileOffsets: 324,
  TileByteCounts: 325,
  InkSet: 332,
  ExtraSamples: 338,
  SampleFormat: 339,
  JPEGTables: 347,
} as const;

export type Tag = keyof typeof TAGS;

/** Bytes for a value of each unsigned type. */
const SIZES: Record<number, number> = { 1: 1, 3: 2, 4: 4, 7: 1, 16: 8 };

export class Directory {
  readonly at: ByteCursor;
  /** Where the offset of the next directory is. */
  readonly #end: number;
  readonly #entries = new Map<number, number>();
  /** Bytes in an offset. */
  readonly #word: number;

  constructor(bytes: Uint8Array) {
    const at = this.at = new ByteCursor(bytes, { littleEndian: bytes[0] === 0x49 });
    const order = at.u16(), version = at.u16();
    if ((order !== 0x4949 && order !== 0x4d4d) || (version !== 42 && version !== 43)) {
      throw at.error("expected a TIFF signature", 0);
    }
    const word = this.#word = version === 42 ? 4 : 8;
    at.seek(word);
    at.seek(this.#unsigned(word), "the TIFF directory");
    for (let left = word === 4 ? at.u16() : at.u64(); left > 0; left--) {
      this.#entries.set(at.u16(), at.skip(2 + 2 * word));
    }
    this.#end = at.pos;
  }

  /** Whether another picture follows. */
  get hasNext(): boolean {
    this.at.seek(this.#end, "the TIFF directory");
    return this.#unsigned(this.#word) !== 0;
  }

  #unsigned(size: number): number {
    const { at } = this;
    return size === 1 ? at.u8() : size === 2 ? at.u16() : size === 4 ? at.u32() : at.u64();
  }

  has(tag: Tag): boolean {
    return this.#entries.has(TAGS[tag]);
  }

  /** Empty if the tag is absent. */
  list(tag: Tag): number[] {
    const { at } = this, entry = this.#entries.get(TAGS[tag]);
    if (entry === undefined) return [];
    at.seek(entry, `the tag ${tag}`);
    const size = SIZES[at.u16()], length = this.#unsigned(this.#word);
    if (!size) throw at.error(`the tag ${tag} does not hold unsigned integers`, entry);
    if (size * length > this.#word) at.seek(this.#unsigned(this.#word));
    at.need(size * length);
    return Array.from({ length }, () => this.#unsigned(size));
  }

  /** The value of a tag, which must be the same for every channel. */
  value(tag: Tag, fallback?: number): number {
    const values = this.list(tag), first = values[0] ?? fallback;
    if (first === undefined) throw new OoglError(`the TIFF lacks the tag ${tag}`);
    if (values.some((value) => value !== first)) {
      throw unsupported(`channels that differ in ${tag}`);
    }
    return first;
  }
}

export function unsupported(feature: string): OoglError {
  return new OoglError(`TIFF with ${feature} is not supported`);
}
