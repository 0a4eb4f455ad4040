import { counted, OoglError } from "../../core/error.ts";

/** A place in a binary file held in memory. Reading past the end is an error with the offset. */
export class ByteCursor {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** The offset of the next byte. */
  pos = 0;
  littleEndian: boolean;
  /** The part of the file being read, which errors name. */
  part = "the header";

  constructor(bytes: Uint8Array, { littleEndian }: { readonly littleEndian: boolean }) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.littleEndian = littleEndian;
  }

  get remaining(): number {
    return this.bytes.length - this.pos;
  }

  /** An error to throw, placed at `offset`. */
  error(reason: string, offset: number = this.pos): OoglError {
    return new OoglError(reason, { offset });
  }

  /** Throws unless `count` more bytes follow. Call it before allocating for them. */
  need(count: number): void {
    if (count >= 0 && count <= this.remaining) return;
    if (!(count >= 0)) throw this.error(`a size in ${this.part} is ${count}`);
    const missing = counted(count - this.remaining, "byte");
    throw this.error(`the file ends in ${this.part}, at least ${missing} short`, this.bytes.length);
  }

  /** Passes over `count` bytes, and returns the offset of the first. */
  skip(count: number): number {
    this.need(count);
    return (this.pos += count) - count;
  }

  /** Moves to an offset that the file gave, where `part` starts. */
  seek(offset: number, part: string = this.part): void {
    if (!(offset >= 0 && offset <= this.bytes.length)) {
      const size = counted(this.bytes.length, "byte");
      throw this.error(`the offset of ${part}, ${offset}, is outside the file's ${size}`);
    }
    this.pos = offset;
    this.part = part;
  }

  /** The next `count` bytes, not copied. */
  take(count: number): Uint8Array {
    return this.bytes.subarray(this.skip(count), this.pos);
  }

  /** UTF-8 text up to the byte `terminator`, which is passed over. */
  textUntil(terminator: number): string {
    const end = this.bytes.indexOf(terminator, this.pos);
    const line = this.take((end < 0 ? this.bytes.length : end) + 1 - this.pos);
    return new TextDecoder().decode(line.subarray(0, -1));
  }

  u8(): number {
    return this.bytes[this.skip(1)];
  }

  u16(): number {
    return this.view.getUint16(this.skip(2), this.littleEndian);
  }

  u32(): number {
    return this.view.getUint32(this.skip(4), this.littleEndian);
  }

  i32(): number {
    return this.view.getInt32(this.skip(4), this.littleEndian);
  }

  /** Rounded above 2⁵³, which no offset or size reaches. */
  u64(): number {
    return Number(this.view.getBigUint64(this.skip(8), this.littleEndian));
  }

  f64(): number {
    return this.view.getFloat64(this.skip(8), this.littleEndian);
  }
}
