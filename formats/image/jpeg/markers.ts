/** The structure of a JPEG (ITU-T T.81, annex B), all checked before any memory is taken. */
import { ByteCursor } from "../bytes.ts";
import { hasExifMark } from "../exif.ts";

/** The second bytes of the markers. */
export const SOF0 = 0xc0, DHT = 0xc4, SOI = 0xd8, EOI = 0xd9, SOS = 0xda, DQT = 0xdb, APP0 = 0xe0;
const SOF2 = 0xc2, DRI = 0xdd, APP1 = 0xe1, ADOBE = 0xee;
/** A few bytes of a scan can ask for a pass over every block. Encoders write about ten. */
const MOST_SCANS = 256;

const diagonal = (i: number): number => (i >> 3) + (i & 7);
/** The place in a block of each coefficient, in the order in which they are stored. */
export const ZIGZAG: Uint8Array = Uint8Array.from({ length: 64 }, (_, i) => i)
  .sort((a, b) => diagonal(a) - diagonal(b) || (diagonal(a) & 1 ? a - b : b - a));

export interface Component {
  readonly index: number;
  readonly id: number;
  /** Sampling factors. */
  readonly h: number;
  readonly v: number;
  /** Blocks, with those that fill up the last units. */
  readonly across: number;
  readonly down: number;
  readonly stepTable: number;
  /** The quantization steps that were in force at its first scan. */
  steps?: Uint16Array;
  /** For each coefficient that some scan has given, the lowest bit so far. */
  readonly seen: Map<number, number>;
}

export interface JpegFrame {
  readonly width: number;
  readonly height: number;
  readonly components: readonly Component[];
  readonly maxH: number;
  readonly maxV: number;
  readonly progressive: boolean;
}

export interface Scan {
  /** Its components, with their Huffman tables as they are stored. */
  readonly parts: readonly { component: Component; dc?: Uint8Array; ac?: Uint8Array }[];
  /** The band of coefficients, and the lowest bit that it gives of them. */
  readonly first: number;
  readonly last: number;
  readonly shift: number;
  /** Whether an earlier scan gave the higher bits. */
  readonly refines: boolean;
  /** Units in a row, in a column, and between restart markers. */
  readonly across: number;
  readonly down: number;
  readonly restart: number;
  /** The offset of the coded data, which ends at a marker. */
  readonly start: number;
}

/** What the segments so far have defined. */
interface Tables {
  readonly steps: Uint16Array[];
  readonly codes: Uint8Array[];
  restart: number;
}

/** The frame and its scans. `isYcc` tells whether the first three components are Y, Cb and Cr. */
export function inspectJpeg(
  bytes: Uint8Array,
  checkSize: (width: number, height: number) => void,
): { frame: JpegFrame; scans: Scan[]; isYcc: boolean; exif?: Uint8Array } {
  const at = new ByteCursor(bytes, { littleEndian: false });
  if (at.u16() !== 0xff00 + SOI) throw at.error("expected a JPEG's start-of-image marker", 0);
  const scans: Scan[] = [], tables: Tables = { steps: [], codes: [], restart: 0 };
  let frame: JpegFrame | undefined, transform: number | undefined, exif: Uint8Array | undefined;
  for (let marker = nextMarker(at); marker !== EOI; marker = nextMarker(at)) {
    const start = at.pos - 2, length = at.u16();
    at.need(length - 2);
    const end = start + 2 + length;
    if (marker >= SOF0 && marker <= 0xcf && marker !== DHT) {
      if (frame) throw at.error("the JPEG has a second frame", start);
      frame = readFrame(at, marker);
      checkSize(frame.width, frame.height);
    } else if (marker === DRI) tables.restart = at.u16();
    else if (marker === DQT) { while (at.pos < end) readSteps(at, tables); }
    else if (marker === DHT) { while (at.pos < end) readCodes(at, tables); }
    else if (marker === APP1 && hasExifMark(bytes, at.pos)) exif ??= at.take(length - 2);
    else if (marker === ADOBE && length >= 14) transform = bytes[start + 15];
    if (marker !== SOS) at.seek(end);
    else if (!frame) throw at.error("a JPEG scan comes before the frame header", start);
    else if (scans.push(readScan(at, frame, tables)) > MOST_SCANS) {
      throw at.error(`the JPEG has more than ${MOST_SCANS} scans`, start);
    }
  }
  if (!frame) throw at.error("the JPEG holds no picture");
  if (frame.components.some(({ seen }) => seen.size < 64)) {
    throw at.error("the JPEG ends before all of its scans");
  }
  const ids = String.fromCharCode(...frame.components.map(({ id }) => id));
  const isYcc = transform === undefined ? ids.length === 3 && ids !== "RGB" : transform !== 0;
  return { frame, scans, exif, isYcc };
}

function readSteps(at: ByteCursor, tables: Tables): void {
  const kind = at.u8(), steps = tables.steps[kind & 15] = new Uint16Array(64);
  for (const place of ZIGZAG) steps[place] = kind >> 4 ? at.u16() : at.u8();
}

function readCodes(at: ByteCursor, tables: Tables): void {
  const kind = at.u8(), start = at.pos, counts = at.take(16);
  if (counts.reduce((share, count, i) => share + count / (2 << i), 0) > 1) {
    throw at.error("a Huffman table of the JPEG has too many codes", start);
  }
  at.skip(counts.reduce((sum, count) => sum + count, 0));
  tables.codes[kind] = at.bytes.subarray(start, at.pos);
}

function isRestart(marker: number): boolean {
  return marker >= 0xd0 && marker <= 0xd7;
}

/** Passes over padding and stray bytes, which cameras leave between segments. */
function nextMarker(at: ByteCursor): number {
  for (let last = 0, byte = at.u8();; last = byte, byte = at.u8()) {
    if (last === 0xff && byte >= SOF0 && byte !== 0xff && !isRestart(byte)) return byte;
  }
}

function readFrame(at: ByteCursor, marker: number): JpegFrame {
  if (marker > SOF2) {
    const kind = marker > 0xc8 ? "arithmetic-coded" : marker === 0xc3 ? "lossless" : "hierarchical";
    throw at.error(`${kind} JPEG is not supported`);
  }
  const bits = at.u8(), height = at.u16(), width = at.u16(), count = at.u8();
  if (bits !== 8) throw at.error(`${bits}-bit JPEG is not supported`);
  if (!width || !height) throw at.error(`the JPEG's size is ${width} by ${height}`);
  if (![1, 3, 4].includes(count)) throw at.error(`JPEG with ${count} components is not supported`);
  const listed = Array.from({ length: count }, (_, index) => {
    const [id, factors, stepTable] = at.take(3), h = factors >> 4, v = factors & 15;
    if (h < 1 || h > 4 || v < 1 || v > 4) throw at.error(`bad JPEG sampling factors ${h} by ${v}`);
    return { index, id, h, v, stepTable, seen: new Map<number, number>() };
  });
  const maxH = Math.max(...listed.map(({ h }) => h)), maxV = Math.max(...listed.map(({ v }) => v));
  const across = Math.ceil(width / maxH / 8), down = Math.ceil(height / maxV / 8);
  const components = listed.map((c) => ({ ...c, across: across * c.h, down: down * c.v }));
  return { width, height, components, maxH, maxV, progressive: marker === SOF2 };
}

/** Moves past a scan, which must be long enough for its blocks and have all its restart markers. */
function readScan(at: ByteCursor, frame: JpegFrame, { steps, codes, restart }: Tables): Scan {
  const unused = new Set(frame.components); // Some encoders give every component the same id.
  const parts = Array.from({ length: at.u8() }, () => {
    const [id, numbers] = at.take(2), component = [...unused].find((c) => c.id === id);
    if (!component) throw at.error(`a JPEG scan names the unknown component ${id}`);
    unused.delete(component);
    component.steps ??= steps[component.stepTable];
    if (!component.steps) throw at.error("the JPEG lacks a quantization table");
    return { component, dc: codes[numbers >> 4], ac: codes[16 + (numbers & 15)] };
  });
  const band = at.take(3), [first, last, bits] = frame.progressive ? band : [0, 63, 0];
  const refines = bits > 15,
    shift = bits & 15,
    isMixed = frame.progressive && first === 0 && last > 0;
  if (!parts.length || first > last || last > 63 || isMixed) throw at.error("bad JPEG scan header");
  for (const { component, dc, ac } of parts) {
    if ((first === 0 && !refines && !dc) || (last > 0 && !ac)) {
      throw at.error("the JPEG lacks a Huffman table");
    }
    for (let k = first; k <= last; k++) {
      if (component.seen.get(k) !== (refines ? shift + 1 : undefined)) {
        throw at.error("a JPEG scan is repeated or out of order");
      }
      component.seen.set(k, shift);
    }
  }
  const { h, v } = parts.length === 1 ? parts[0].component : { h: 1, v: 1 };
  const across = Math.ceil(frame.width * h / frame.maxH / 8);
  const down = Math.ceil(frame.height * v / frame.maxV / 8), units = across * down;
  const start = at.pos, restarts = skipCodedData(at);
  const blocksInUnit = parts.reduce((sum, { component }) => sum + component.h * component.v, 0);
  const blocks = parts.length === 1 ? units : units * blocksInUnit;
  const tooShort = first === 0 && 8 * (at.pos - start) < blocks;
  if (tooShort || (restart && restarts < Math.ceil(units / restart) - 1)) {
    throw at.error(`a JPEG scan is too short for ${frame.width} by ${frame.height} pixels`);
  }
  return { parts, first, last, shift, refines, across, down, restart, start };
}

/** Returns the number of restart markers passed. */
function skipCodedData(at: ByteCursor): number {
  const { bytes } = at;
  let restarts = 0;
  for (let i = bytes.indexOf(0xff, at.pos); i >= 0; i = bytes.indexOf(0xff, i + 1)) {
    const next = bytes[i + 1];
    if (isRestart(next)) restarts++;
    else if (next > 0 && next < 0xff) {
      at.seek(i);
      return restarts;
    }
  }
  throw at.error("the file ends in the JPEG's pixels", bytes.length);
}
