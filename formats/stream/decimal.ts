/** Exact conversion between decimal digits and floating-point numbers. */

/** Every power of ten that a double holds exactly. */
export const POWERS_OF_TEN: Float64Array = Float64Array.from(
  { length: 23 },
  (_, i) => Number(`1e${i}`),
);

/** What rounding took from `product = a * b` (Dekker 1971). */
function productError(a: number, b: number, product: number): number {
  const splitA = 134217729 * a, highA = splitA - (splitA - a), lowA = a - highA;
  const splitB = 134217729 * b, highB = splitB - (splitB - b), lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}

/** The double nearest to (`high` + `low`) / 10^`decimals`, or NaN if that is too near a tie to be sure. */
export function divideExactly(high: number, low: number, decimals: number): number {
  const divisor = POWERS_OF_TEN[decimals];
  const quotient = high / divisor, back = quotient * divisor;
  const correction = (high - back - productError(quotient, divisor, back) + low) / divisor;
  const value = quotient + correction * (1 + 1e-9);
  return value === quotient + correction * (1 - 1e-9) ? value : NaN;
}

const BITS = new DataView(new ArrayBuffer(8));

/**
 * Finds the shortest decimal that reads back as `size`, from 1e-6 up to 1e9, and pads it to 17
 * digits. `digits` gets the first nine, the last eight, and the power of ten of the first one.
 * False if the choice is too near a tie to be sure.
 */
export function shortestDigits(size: number, digits: Int32Array): boolean {
  BITS.setFloat64(0, size);
  const top = BITS.getInt32(0);
  // Below a power of two the neighbours are closer than above it.
  if ((top & 0xfffff | BITS.getInt32(4)) === 0) return false;
  BITS.setInt32(0, top & 0x7ff00000);
  BITS.setInt32(4, 0);
  // 1233 / 4096 is log10(2), so this is right or one too small.
  let power = Math.max(((top >> 20) - 1023) * 1233 >> 12, -6);
  if (size * POWERS_OF_TEN[16 - power] >= 1e17) power++;
  const scale = POWERS_OF_TEN[16 - power], scaled = size * scale;
  const reach = BITS.getFloat64(0) * scale * 2 ** -53;
  // The exact product is 1e8 head + rest, and any whole number within reach of it reads back.
  const head = Math.floor(scaled * 1e-8);
  const rest = scaled - head * 1e8 + productError(size, scale, scaled);
  for (let unit = 100; unit >= 1; unit /= 10) {
    const tail = Math.floor(rest / unit + 0.5) * unit, distance = Math.abs(tail - rest);
    if (distance > reach + 1e-6) continue;
    if (distance > Math.min(reach, unit / 2) - 1e-6) return false;
    digits[0] = head;
    digits[1] = tail;
    digits[2] = power;
    return head >= 1e8 && head < 1e9 && tail >= 0 && tail < 1e8;
  }
  return false;
}

/** The number with the fewest decimal digits that rounds to the float32 `value`. */
export function shortestFloat32(value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-12 && size < 1e6)) return size === 0 ? value : searchShortest(value);
  // Six digits always survive in a float32, so fewer would only show as trailing zeros.
  let scale = size >= 100 ? 1 : size >= 1 ? 1e4 : 1e6;
  while (size * scale < 1e5) scale *= 10;
  for (;; scale *= 10) {
    const candidate = Math.floor(size * scale + 0.5) / scale;
    if (Math.fround(candidate) === size) return value < 0 ? -candidate : candidate;
    if (size * scale >= 1e9) return value;
  }
}

function searchShortest(value: number): number {
  if (!Number.isFinite(value)) return value;
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return value;
}

/** Whether each value is a float32, or prints with the same digits after being stored as one. */
export function fitsFloat32(values: Float32Array | Float64Array): boolean {
  if (values instanceof Float32Array) return true;
  for (let i = 0; i < values.length; i++) {
    const value = values[i], single = Math.fround(value);
    if (single !== value && value === value && shortestFloat32(single) !== value) return false;
  }
  return true;
}
