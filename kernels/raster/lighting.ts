/** Blinn-Phong under distant lights, for four points at a time. */

import { COLORS, LAMPS, MATRIX, NORMALS, POINTS, ROUGH } from "./memory";
import { dotWith, firstTwo, greatest, lanesOf, plusTimes, third, toSingles } from "./vector";

/** After the ambient light. Below `FAINT`, N·H makes a highlight too dim to see. */
const SHININESS = LAMPS + 12, FAINT = LAMPS + 16, COUNT = LAMPS + 20, LIGHTS = LAMPS + 24;
/** In each light, after its direction. */
const HALFWAY = 12, DIFFUSE = 24, SPECULAR = 36, LIGHT_SIZE = 48;

/** What `light` leaves, not yet clamped. */
export let red = f32x4.splat(0), green = f32x4.splat(0), blue = f32x4.splat(0);

/** A positive `base` to a power, within about 10⁻⁴, if the result is a normal number. */
function power(base: v128, exponent: v128): v128 {
  const one = f32x4.splat(1), whole = i32x4.shr_s(i32x4.sub(base, f32x4.splat(Mathf.SQRT1_2)), 23);
  const rest = i32x4.sub(base, i32x4.shl(whole, 23));
  const t = f32x4.div(f32x4.sub(rest, one), f32x4.add(rest, one)), square = f32x4.mul(t, t);
  const higher = plusTimes(f32x4.splat(0.9617967), square, f32x4.splat(0.58));
  const series = plusTimes(f32x4.splat(2.88539), square, higher);
  const log = f32x4.mul(plusTimes(f32x4.convert_i32x4_s(whole), t, series), exponent);
  const rounder = f32x4.splat(12582912), rounded = f32x4.add(log, rounder);
  const x = f32x4.sub(log, f32x4.sub(rounded, rounder));
  let sum = plusTimes(f32x4.splat(0.0555041), x, f32x4.splat(0.0096181));
  sum = plusTimes(f32x4.splat(Mathf.LN2), x, plusTimes(f32x4.splat(0.2402265), x, sum));
  return i32x4.add(plusTimes(one, x, sum), i32x4.shl(rounded, 23));
}

/** Lights the colours (r, g, b) where the normals are (x, y, z) times `unit`. */
export function light(x: v128, y: v128, z: v128, unit: v128, r: v128, g: v128, b: v128): void {
  const zero = f32x4.splat(0);
  let litR = zero, litG = zero, litB = zero, addedR = v128.load32_splat(LAMPS);
  let addedG = v128.load32_splat(LAMPS, 4), addedB = v128.load32_splat(LAMPS, 8);
  x = f32x4.mul(x, unit), y = f32x4.mul(y, unit), z = f32x4.mul(z, unit);
  for (
    let at = LIGHTS, end = at + usize(load<f32>(COUNT)) * LIGHT_SIZE;
    at < end;
    at += LIGHT_SIZE
  ) {
    const share = f32x4.pmax(zero, inline.always(dotWith(x, y, z, at)));
    litR = plusTimes(litR, share, v128.load32_splat(at, DIFFUSE));
    litG = plusTimes(litG, share, v128.load32_splat(at, DIFFUSE + 4));
    litB = plusTimes(litB, share, v128.load32_splat(at, DIFFUSE + 8));
    const cosine = inline.always(dotWith(x, y, z, at + HALFWAY));
    const shines = v128.and(f32x4.gt(share, zero), f32x4.gt(cosine, v128.load32_splat(FAINT)));
    if (!v128.any_true(shines)) continue;
    const peak = v128.and(shines, inline.always(power(cosine, v128.load32_splat(SHININESS))));
    addedR = plusTimes(addedR, peak, v128.load32_splat(at, SPECULAR));
    addedG = plusTimes(addedG, peak, v128.load32_splat(at, SPECULAR + 4));
    addedB = plusTimes(addedB, peak, v128.load32_splat(at, SPECULAR + 8));
  }
  red = plusTimes(addedR, litR, r), green = plusTimes(addedG, litG, g);
  blue = plusTimes(addedB, litB, b);
}

export function lengthOf(x: v128, y: v128, z: v128): v128 {
  return f32x4.sqrt(plusTimes(plusTimes(f32x4.mul(x, x), y, y), z, z));
}

/** In place of a matrix: the eye as four doubles; then as singles, the normals' matrix and the base colour. */
const EYE = MATRIX, TO_WORLD = MATRIX + 32, BASE = MATRIX + 80;

function towardsEye(areDoubles: bool, vertex: u32): v128 {
  const w = v128.load64_splat(EYE, 24);
  const xy = f64x2.mul(w, inline.always(firstTwo(POINTS, areDoubles, vertex)));
  const z = f64x2.mul(w, inline.always(third(POINTS, areDoubles, vertex)));
  return toSingles(f64x2.sub(v128.load(EYE), xy), f64x2.sub(v128.load(EYE, 16), z));
}

/** A channel in ten bits, as `packLevels` has it. */
function levelsOf(channel: v128): v128 {
  const clamped = f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), channel));
  const rounder = f32x4.splat(8388608);
  return i32x4.sub(plusTimes(rounder, clamped, f32x4.splat(1020)), rounder);
}

/**
 * Writes at `out` the colours of `count` vertices, or 0 for one that is `ROUGH` or has no normal. With
 * `turns` 1 or -1, a normal that points away from the eye is reversed, and its colour multiplied by that.
 */
export function lightVertices(
  count: u32,
  areDoubles: bool,
  hasColors: bool,
  turns: i32,
  out: usize,
): void {
  const zero = f32x4.splat(0), one = f32x4.splat(1);
  for (let i: u32 = 0; i < count; i += 4) {
    const at = NORMALS + 12 * i, n0 = v128.load(at), n1 = v128.load(at, 12);
    const n2 = v128.load(at, 24), n3 = v128.load(at, 36);
    let a = inline.always(lanesOf(0, n0, n1, n2, n3)),
      b = inline.always(lanesOf(1, n0, n1, n2, n3));
    let c = inline.always(lanesOf(2, n0, n1, n2, n3)), isAway = zero;
    const scale = f32x4.div(one, inline.always(greatest(a, b, c)));
    a = f32x4.mul(a, scale), b = f32x4.mul(b, scale), c = f32x4.mul(c, scale);
    if (turns) {
      const p = inline.always(towardsEye(areDoubles, i)),
        q = inline.always(towardsEye(areDoubles, i + 1));
      const r = inline.always(towardsEye(areDoubles, i + 2));
      const s = inline.always(towardsEye(areDoubles, i + 3));
      let facing = f32x4.mul(a, inline.always(lanesOf(0, p, q, r, s)));
      facing = plusTimes(facing, b, inline.always(lanesOf(1, p, q, r, s)));
      isAway = f32x4.lt(plusTimes(facing, c, inline.always(lanesOf(2, p, q, r, s))), zero);
    }
    const x = inline.always(dotWith(a, b, c, TO_WORLD));
    const y = inline.always(dotWith(a, b, c, TO_WORLD + 12));
    const z = inline.always(dotWith(a, b, c, TO_WORLD + 24)),
      length = inline.always(lengthOf(x, y, z));
    const unit = v128.xor(f32x4.div(one, length), i32x4.shl(isAway, 31));
    let r = v128.load32_splat(BASE), g = v128.load32_splat(BASE, 4), u = v128.load32_splat(BASE, 8);
    if (hasColors) {
      const from = COLORS + (i << 4), c0 = v128.load(from), c1 = v128.load(from, 16);
      const c2 = v128.load(from, 32), c3 = v128.load(from, 48);
      const own = inline.always(lanesOf(0, c0, c1, c2, c3)), hasOwn = f32x4.eq(own, own);
      r = v128.bitselect(own, r, hasOwn);
      g = v128.bitselect(inline.always(lanesOf(1, c0, c1, c2, c3)), g, hasOwn);
      u = v128.bitselect(inline.always(lanesOf(2, c0, c1, c2, c3)), u, hasOwn);
    }
    inline.always(light(x, y, z, unit, r, g, u));
    let levels = v128.or(
      inline.always(levelsOf(red)),
      i32x4.shl(inline.always(levelsOf(green)), 10),
    );
    levels = v128.or(
      v128.or(levels, i32x4.shl(inline.always(levelsOf(blue)), 20)),
      i32x4.splat(1 << 30),
    );
    if (turns < 0) levels = i32x4.sub(v128.xor(levels, isAway), isAway);
    const rough = i32x4.extend_low_i16x8_u(v128.load8x8_u(i, ROUGH));
    const isLit = v128.and(i32x4.eq(rough, zero), f32x4.gt(length, f32x4.splat(1e-15)));
    v128.store(out + (i << 2), v128.and(levels, isLit));
  }
}
