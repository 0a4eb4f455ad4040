/** The Huffman-coded data of a JPEG scan, sequential (ITU-T T.81, annex F) or progressive (G). */

/** Codes up to this length are looked up at once. */
const QUICK_BITS = 10;
/**
 * A Huffman table has `symbol << 8 | length` for the bits that come next, 0 where the code is longer;
 * then by length, the first code past the last, and what takes a code to its symbol's address.
 */
const ENDS = 2 << QUICK_BITS, SHIFTS = ENDS + 68, TABLE_SIZE = SHIFTS + 68;
/** One component's part in a scan: words, then two tables. */
const H = 0, V = 4, ACROSS = 8, BLOCKS = 12, LAST_DC = 16;
const DC = 20, AC = DC + TABLE_SIZE, TRACK_SIZE = AC + TABLE_SIZE;
const TRACKS = memory.data(4 * TRACK_SIZE, 16);

let tracksEnd: usize, zigzag: usize;
let first = 0, last = 0, shift = 0, refines = false, across = 0, interval = 0;
/** The next byte of the file, and where the run of coded data that is being read began. */
let source: usize, runStart: usize;
/** That run is copied backwards, so that a load gives its bits in order. These count down. */
let copyEnd: i64, next: i64, lowest: i64;
/** Blocks still to come that have no new coefficient in this band. */
let emptyBlocks = 0;

/** `stored` holds the number of codes of each length, then the symbols; 0 for no table. */
function setTable(table: usize, stored: usize): void {
  memory.fill(table, 0, TABLE_SIZE);
  for (
    let length = 1, code = 0, symbol = stored + 16;
    stored && length <= 16;
    length++, code <<= 1
  ) {
    store<i32>(table + 4 * length, i32(symbol) - code, SHIFTS);
    const spare = QUICK_BITS - length;
    for (let n = i32(load<u8>(stored + length - 1)); n > 0; n--, code++, symbol++) {
      for (let i = code << spare; spare >= 0 && i < code + 1 << spare; i++) {
        store<u16>(table + 2 * i, i32(load<u8>(symbol)) << 8 | length);
      }
    }
    store<i32>(table + 4 * length, code, ENDS);
  }
}

/** Adds a component to the scan, with `h` by `v` blocks in a unit and `count` in a row. */
export function setTrack(h: i32, v: i32, count: i32, blocks: usize, dc: usize, ac: usize): void {
  const track = tracksEnd;
  store<i32>(track, h, H), store<i32>(track, v, V), store<i32>(track, count, ACROSS);
  store<usize>(track, blocks, BLOCKS), store<i32>(track, 0, LAST_DC);
  setTable(track + DC, dc), setTable(track + AC, ac);
  tracksEnd += TRACK_SIZE;
}

const BACKWARDS = i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);

/** Copies the bytes up to the next marker, without the zeros that are stuffed among them. */
function startRun(): void {
  let from = runStart = source, to = usize(copyEnd >> 3);
  for (;; from++) {
    for (; i8x16.all_true(v128.not(v128.load(from))); from += 16) {
      v128.store(to -= 16, i8x16.swizzle(v128.load(from), BACKWARDS));
    }
    const byte = load<u8>(from);
    if (byte == 0xff && load<u8>(from, 1) != 0) break;
    store<u8>(--to, byte);
    from += usize(byte == 0xff);
  }
  source = from, next = copyEnd, lowest = i64(to) << 3, emptyBlocks = 0;
}

/**
 * Begins the scan at `start`, which a marker must end. There must be room for it, and a kilobyte more,
 * before `room`. `order` has the place in a block of each coefficient.
 */
export function setScan(
  start: usize,
  room: usize,
  order: usize,
  from: i32,
  to: i32,
  lowBit: i32,
  isRefining: bool,
  units: i32,
  restart: i32,
): void {
  source = start, copyEnd = i64(room) << 3, zigzag = order, tracksEnd = TRACKS;
  first = from, last = to, shift = lowBit, refines = isRefining, across = units, interval = restart;
  startRun();
}

/** About where in the file reading has got to. */
export function position(): usize {
  return min(runStart + usize(copyEnd - next >> 3), source);
}

/** Goes on after restart marker number `index`; false if that is not next. */
function restart(index: i32): bool {
  while (load<u8>(source) != 0xff || load<u8>(source, 1) % 0xff == 0) source++;
  if (load<u8>(source, 1) != (0xd0 | index & 7)) return false;
  source += 2, startRun();
  for (let track = TRACKS; track < tracksEnd; track += TRACK_SIZE) store<i32>(track, 0, LAST_DC);
  return true;
}

/** At least 57 bits from `at` down, at the top of the result. */
function peek(at: i64): u64 {
  return load<u64>(usize(at - 57 >> 3)) << (-at & 7);
}

/** The top `length` bits, of which there may be none. */
function top(bits: u64, length: i32): i32 {
  return i32(bits >> 1 >> 63 - length);
}

function signed(bits: u64, length: i32): i32 {
  return inline.always(top(bits, length)) + (i32(~i64(bits) >> 63) & 1 - (1 << length));
}

function take(length: i32): i32 {
  const value = inline.always(top(inline.always(peek(next)), length));
  next -= length;
  return value;
}

function longEntry(table: usize, bits: u64): i32 {
  for (let length = QUICK_BITS + 1; length <= 16; length++) {
    const code = top(bits, length), at = table + 4 * length;
    if (code < load<i32>(at, ENDS)) {
      return i32(load<u8>(code + load<i32>(at, SHIFTS))) << 8 | length;
    }
  }
  return 0;
}

/** `symbol << 8 | length` of the code that `bits` begin with; 0 if there is none. */
function entryOf(table: usize, bits: u64): i32 {
  const quick = i32(load<u16>(table + (usize(bits >> 64 - QUICK_BITS) << 1)));
  return quick ? quick : longEntry(table, bits);
}

function placeOf(block: usize, k: i32): usize {
  return block + (usize(load<u8>(zigzag + k)) << 1);
}

/** This and the next two add to a block, and give false for data that is damaged. */
function readDc(track: usize, block: usize): bool {
  if (refines) return store<i16>(block, load<i16>(block) | i16(take(1) << shift)), true;
  const bits = inline.always(peek(next)), entry = inline.always(entryOf(track + DC, bits));
  const used = entry & 255, length = entry >> 8;
  const value = load<i32>(track, LAST_DC) + inline.always(signed(bits << used, length));
  store<i32>(track, value, LAST_DC), store<i16>(block, value << shift);
  next -= used + length;
  return entry != 0 && length <= 15;
}

function readBand(table: usize, block: usize): bool {
  if (emptyBlocks > 0) return emptyBlocks--, true;
  const end = last, scale = shift;
  let at = next, bits = inline.always(peek(at));
  for (let k = max(first, 1); k <= end; k++) {
    // What is left of the last bits holds the next code, so the two loads need not wait for each other.
    const entry = inline.always(entryOf(table, bits));
    bits = inline.always(peek(at));
    const used = entry & 255, length = entry >> 8 & 15, zeros = entry >> 12;
    at -= used + length, k += zeros;
    if (length) {
      if (k > end) return false;
      store<i16>(
        inline.always(placeOf(block, k)),
        inline.always(signed(bits << used, length)) << scale,
      );
    } else if (zeros < 15) {
      next = at;
      if (first > 0) emptyBlocks = (1 << zeros) + take(zeros) - 1;
      return entry != 0;
    }
    bits <<= used + length;
  }
  next = at;
  return true;
}

function refineBand(table: usize, block: usize): bool {
  let k = first;
  for (; k <= last && emptyBlocks == 0; k++) {
    const entry = entryOf(table, peek(next)), length = entry >> 8 & 15, zeros = entry >> 12;
    if (entry == 0 || length > 1) return false;
    next -= entry & 255;
    if (!length && zeros < 15) {
      emptyBlocks = (1 << zeros) + take(zeros);
      break;
    }
    const value = length ? 2 * take(1) - 1 << shift : 0;
    k = correct(block, k, zeros);
    if (length && k > last) return false;
    if (length) store<i16>(placeOf(block, k), value);
  }
  if (emptyBlocks > 0) correct(block, k, 64), emptyBlocks--;
  return true;
}

/** Gives a further bit to each nonzero coefficient from `k` on, passing `zeros` others. */
function correct(block: usize, k: i32, zeros: i32): i32 {
  for (; k <= last; k++) {
    const at = inline.always(placeOf(block, k)), value = i32(load<i16>(at));
    if (value != 0) store<i16>(at, value + ((value >> 31 | 1) * inline.always(take(1)) << shift));
    else if (zeros-- == 0) break;
  }
  return k;
}

function decodeBlock(track: usize, block: usize): bool {
  if (first == 0 && !readDc(track, block)) return false;
  if (
    last > 0 &&
    !(refines ? refineBand(track + AC, block) : inline.always(readBand(track + AC, block)))
  ) {
    return false;
  }
  return next >= lowest;
}

/** Decodes row `y` of the scan's units into the row `place` of each track; false if the data is damaged or cut short. */
export function decodeUnits(y: i32, place: i32): bool {
  for (let x = 0, unit = y * across; x < across; x++, unit++) {
    if (interval && unit && unit % interval == 0 && !restart(unit / interval - 1)) return false;
    for (let track = TRACKS; track < tracksEnd; track += TRACK_SIZE) {
      const h = load<i32>(track, H), v = load<i32>(track, V);
      for (let row = place * v; row < (place + 1) * v; row++) {
        const blocks = load<usize>(track, BLOCKS) + 128 * (row * load<i32>(track, ACROSS) + x * h);
        for (let i = 0; i < h; i++) if (!decodeBlock(track, blocks + 128 * i)) return false;
      }
    }
  }
  return true;
}
