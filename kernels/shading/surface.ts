/** The colour of a pixel of a physically based material: its maps, its light, and how that is shown. */

import { BASE, CLEARNESS, COAT_NORMAL, NORMAL, PASSED, POINT, reflect } from "./reflection";
import { fetch, locate, sizeOf } from "./sampler";
import { toBytes, wholeOf } from "./texels";
import {
  bend,
  between,
  COLORS,
  measureTriangle,
  NORMALS,
  PLACES,
  setBumps,
  sideOf,
  slantAt,
  stretchOf,
  TANGENTS,
  turned,
  UVS,
} from "./triangle";
import {
  add,
  all,
  clamped,
  cross,
  dot,
  least,
  mix,
  most,
  mul,
  saturate,
  sub,
  sum,
  times,
  unit,
  w,
  x,
  y,
  z,
} from "./vector";

/** The point before maps vary it. */
const FACTORS = memory.data(128, 16);
/** A map in use: three rows of its matrix, how much each channel counts, its `stretchOf`, and then words. */
const MATRIX = 0, AMOUNTS = 48, STRETCH = 64, TARGET = 80, SET = 84, PYRAMID = 88, MODE = 92;
/** What differs from the map before: 0 for nothing, 1 for the image, and 2 for the place in it too. */
const NEWS = 96;
const BINDING_SIZE = 112, BINDINGS = memory.data(16 * BINDING_SIZE, 16);
/** The direction to the eye; zeros in perspective. */
const AXIS = memory.data(16, 16);

let bindingsEnd: usize = 0, isLit = false, blends = false, isPerspective = false;
let cutoff: f32 = 0, opacity: f32 = 1;

/** Begins a material, which has no maps yet. `alpha` is that of a surface that does not blend. */
export function setMaterial(
  lit: bool,
  isBlended: bool,
  least: f32,
  alpha: f32,
  ex: f32,
  ey: f32,
  ez: f32,
): void {
  isLit = lit, blends = isBlended, cutoff = least, opacity = alpha, bindingsEnd = BINDINGS;
  v128.store(AXIS, f32x4(ex, ey, ez, 0)), isPerspective = ex == 0 && ey == 0 && ez == 0;
  setBumps(0, 0);
}

export function setFactor(k: usize, value: f32): void {
  store<f32>(FACTORS + 4 * k, value);
}

/** Adds a map of the vector at float `place` of the point, with how much each channel counts. */
export function setBinding(place: usize, red: f32, green: f32, blue: f32, alpha: f32): void {
  v128.store(bindingsEnd, f32x4(red, green, blue, alpha), AMOUNTS);
  store<usize>(bindingsEnd, POINT + 4 * place, TARGET);
  bindingsEnd += BINDING_SIZE;
}

/** Says how the last map is looked up. */
export function setSampler(
  pyramid: usize,
  news: i32,
  mode: i32,
  set: usize,
  a: f32,
  b: f32,
  c: f32,
  d: f32,
  s: f32,
  t: f32,
): void {
  const at = bindingsEnd - BINDING_SIZE, uvs = UVS + 64 * set;
  v128.store(at, f32x4(a, b, 0, 0), MATRIX), v128.store(at, f32x4(c, d, 0, 0), MATRIX + 16);
  v128.store(at, f32x4(s, t, 0, 0), MATRIX + 32);
  store<usize>(at, uvs, SET), store<usize>(at, pyramid, PYRAMID), store<i32>(at, mode, MODE);
  store<i32>(at, news, NEWS);
  if (load<usize>(at, TARGET) >= NORMAL) setBumps(uvs, at + MATRIX);
}

/** To be called once the corners are set. */
export function beginTriangle(hasTangents: bool, showsBack: bool): void {
  measureTriangle(hasTangents, showsBack);
  for (let at = BINDINGS; at < bindingsEnd; at += BINDING_SIZE) {
    if (load<i32>(at, NEWS) < 2) {
      v128.store(at, v128.load(at - BINDING_SIZE, STRETCH), STRETCH);
      continue;
    }
    const uvs = load<usize>(at, SET), size = sizeOf(load<usize>(at, PYRAMID));
    v128.store(
      at,
      stretchOf(mul(sideOf(uvs, 1, at + MATRIX), size), mul(sideOf(uvs, 2, at + MATRIX), size)),
      STRETCH,
    );
  }
}

function locateMap(binding: usize, u: f32, v: f32, slant: v128): void {
  const uv = inline.always(between(load<usize>(binding, SET), u, v));
  const st = add(inline.always(turned(uv, binding + MATRIX)), v128.load(binding, MATRIX + 32));
  const pyramid = load<usize>(binding, PYRAMID), mode = load<i32>(binding, MODE);
  const parts = mul(slant, v128.load(binding, STRETCH));
  locate(pyramid, mode, st, sum(parts) + w(parts));
}

/** Turns the normal at `at` to `local`, in the frame of its tangent. */
function bump(at: usize, local: v128, tangent: v128): void {
  const normal = v128.load(at), along = unit(sub(tangent, times(normal, dot(tangent, normal))));
  const across = times(cross(normal, along), copysign<f32>(1, w(tangent)));
  const bent = unit(
    add(add(times(along, x(local)), times(across, y(local))), times(normal, z(local))),
  );
  if (dot(bent, bent) > 0.5) v128.store(at, bent);
}

/** Brings red, green and blue into 0..1 by Khronos's "PBR Neutral Tone Mapper" (2024). */
function toneMap(color: v128): v128 {
  const knee: f32 = 0.76, room: f32 = 1 - knee, darkest = least(color);
  color = sub(color, all(darkest < 0.08 ? darkest - 6.25 * darkest * darkest : 0.04));
  const peak = most(color);
  if (peak < knee) return color;
  const shown: f32 = 1 - room * room / (peak + room - knee);
  return mix(all(shown), times(color, shown / peak), 1 / (0.15 * (peak - shown) + 1));
}

function packed(bytes: v128, alpha: f32): i32 {
  const words = i16x8.narrow_i32x4_u(
    i32x4.replace_lane(bytes, 3, i32(clamped(alpha) * 255 + 0.5)),
    bytes,
  );
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(words, words), 0);
}

/** How much more than its alpha says the last pixel of glass lets through, of red, green and blue. */
let tint = 0;

export function lastTint(): i32 {
  return tint;
}

/** One alpha cannot tint what is behind glass, so the colour is the one that is right before white. */
function glass(shown: v128, alpha: f32): i32 {
  const onBlack = times(f32x4.convert_i32x4_s(toBytes(shown)), 1.0 / 255);
  const onWhite = times(f32x4.convert_i32x4_s(toBytes(add(shown, v128.load(PASSED)))), 1.0 / 255);
  const through = sub(onWhite, onBlack), clear = least(through);
  const color = saturate(times(sub(onWhite, all(clear)), 1 / (1 - clear)));
  tint = packed(wholeOf(times(sub(through, all(clear)), clamped(alpha) * 255)), 0);
  return packed(wholeOf(times(color, 255)), alpha * (1 - clear));
}

/**
 * The packed colour where the last two corners have the weights `u` and `v`, and a pixel covers the
 * share `footprint` of the triangle. One that the mask leaves out is wholly clear.
 */
export function colorAt(u: f32, v: f32, footprint: f32): i32 {
  tint = 0;
  for (let k: usize = 16; k < 128; k += 16) v128.store(POINT + k, v128.load(FACTORS + k));
  const normal = unit(inline.always(between(NORMALS, u, v))),
    place = inline.always(between(PLACES, u, v));
  const toEye = unit(isPerspective ? f32x4.neg(place) : v128.load(AXIS));
  v128.store(NORMAL, normal), v128.store(COAT_NORMAL, normal);
  v128.store(BASE, inline.always(between(COLORS, u, v)));
  const slant = slantAt(toEye, footprint);
  let texel = all(1);
  for (let at = BINDINGS; at < bindingsEnd; at += BINDING_SIZE) {
    const to = load<usize>(at, TARGET);
    if (isNaN(load<f32>(at, STRETCH + 4))) continue;
    if (load<i32>(at, NEWS) > 1) locateMap(at, u, v, slant);
    if (load<i32>(at, NEWS) > 0) {
      texel = times(inline.always(fetch(load<usize>(at, PYRAMID))), 1.0 / 255);
    }
    const amounts = v128.load(at, AMOUNTS);
    if (to < NORMAL) {
      v128.store(to, mul(v128.load(to), add(all(1), mul(amounts, sub(texel, all(1))))));
    } else {bump(
        to,
        mul(amounts, sub(add(texel, texel), all(1))),
        inline.always(between(TANGENTS, u, v)),
      );}
    if (load<f32>(BASE, 12) < cutoff) return 0;
  }
  if (load<f32>(BASE, 12) < cutoff) return 0;
  const alpha = blends ? load<f32>(BASE, 12) : opacity;
  if (!isLit) return packed(toBytes(v128.load(BASE)), alpha);
  const spread = abs(bend * footprint) / 8;
  const shown = toneMap(reflect(place, toEye, spread < 0.18 ? spread : 0.18));
  return load<f32>(CLEARNESS) > 0 ? glass(shown, alpha) : packed(toBytes(shown), alpha);
}
