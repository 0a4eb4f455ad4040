/** The terms of appendix B of glTF's specification, and their integrals over even light. */

import { clamped, mix, saturate, times } from "./vector";

export const PI: f32 = 3.14159265;
/** A perfect mirror would show no punctual light. */
export const LEAST_ALPHA: f32 = 0.002;
const LEAST_SHEEN: f32 = 0.07;

/** Smith's, correlated by height. `a2` is α². */
function visibility(a2: f32, nl: f32, nv: f32): f32 {
  return 0.5 / (nl * sqrt(nv * nv * (1 - a2) + a2) + nv * sqrt(nl * nl * (1 - a2) + a2));
}

/** GGX's distribution times that. `sine2` is 1 − (N·H)², which floats cannot find near a highlight. */
export function microfacets(a2: f32, nl: f32, nv: f32, sine2: f32): f32 {
  const d = sine2 + (1 - sine2) * a2;
  return a2 / (PI * d * d) * visibility(a2, nl, nv);
}

/** The distribution of Estevez and Kulla (2017), with the visibility of Neubelt and Pettineo (2013). */
export function fibres(roughness: f32, nl: f32, nv: f32, sine2: f32): f32 {
  const r = max(roughness, LEAST_SHEEN), power: f32 = 1 / (r * r);
  return (2 + power) * Mathf.pow(clamped(sine2), power / 2) / (8 * PI * (nl + nv - nl * nv));
}

/** How far Schlick's Fresnel term has risen towards 1. */
export function grazing(cosine: f32): f32 {
  const rest: f32 = 1 - cosine, square = rest * rest;
  return square * square * rest;
}

/** Steps of roughness, and of √(N·V), in the table of albedos; and the samples for each entry. */
const STEPS = 12, SAMPLES = 128, ROW = 16 * (STEPS + 1);
/** For each: the shares of even light that go with f0 and with f90, that fibres reflect, and 1 if known. */
const ALBEDOS = memory.data(ROW * (STEPS + 1), 16);

/** Fills an entry, from visible normals as Dupuy and Benyoub (2023) sample them. */
function integrate(entry: usize): void {
  const roughness = f32((entry - ALBEDOS) / ROW) / f32(STEPS),
    root = f32((entry - ALBEDOS) % ROW / 16) / f32(STEPS);
  const alpha = max(roughness * roughness, LEAST_ALPHA), a2 = alpha * alpha;
  const nv = max<f32>(root * root, 0.002), vx = sqrt<f32>(1 - nv * nv);
  const length = sqrt(a2 * vx * vx + nv * nv);
  let scale: f32 = 0, bias: f32 = 0, sheen: f32 = 0, cos: f32 = 1, sin: f32 = 0;
  for (let i = 0; i < SAMPLES; i++) {
    const share = (f32(i) + 0.5) / f32(SAMPLES), z = share * (1 + nv / length) - nv / length;
    const ring = sqrt<f32>(1 - z * z), hx = alpha * (ring * cos + alpha * vx / length);
    const hy = alpha * ring * sin, hz = z + nv / length, h = sqrt(hx * hx + hy * hy + hz * hz);
    const vh = (vx * hx + nv * hz) / h, nl: f32 = 2 * vh * hz / h - nv;
    const seen: f32 = nl > 0 ? 2 * nl * (nv + length) * visibility(a2, nl, nv) : 0;
    scale += seen * (1 - grazing(vh)), bias += seen * grazing(vh);
    // Fibres take their light evenly from the hemisphere, at the height `share`.
    const lv = sqrt<f32>(1 - share * share) * cos * vx + share * nv;
    sheen += 2 * PI * share *
      fibres(roughness, share, nv, 1 - (share + nv) * (share + nv) / (2 + 2 * lv));
    // On by the golden angle.
    const next = cos * -0.7373689 - sin * 0.6754903;
    sin = cos * 0.6754903 - sin * 0.7373689, cos = next;
  }
  v128.store(entry, saturate(times(f32x4(scale, bias, sheen, f32(SAMPLES)), 1 / f32(SAMPLES))));
}

function entryAt(entry: usize): v128 {
  if (!load<i32>(entry, 12)) integrate(entry);
  return v128.load(entry);
}

/** The three albedos: the split sum of Karis (2013). */
export function albedos(nv: f32, roughness: f32): v128 {
  const across = sqrt(clamped(nv)) * (f32(STEPS) - 1e-4),
    up = clamped(roughness) * (f32(STEPS) - 1e-4);
  const at = ALBEDOS + i32(up) * ROW + 16 * i32(across), share = across - floor(across);
  const below = mix(inline.always(entryAt(at)), inline.always(entryAt(at + 16)), share);
  const above = mix(inline.always(entryAt(at + ROW)), inline.always(entryAt(at + ROW + 16)), share);
  return mix(below, above, up - floor(up));
}
