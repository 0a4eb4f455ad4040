/**
 * The reflection of glTF's metallic-roughness materials, as appendix B of its specification gives it,
 * with the extensions for clear coats, sheen, transmission, specular colour and index of refraction.
 */

import { albedos, fibres, grazing, LEAST_ALPHA, microfacets, PI } from "./microfacets";
import {
  add,
  all,
  clamped,
  cross,
  div,
  dot,
  mix,
  most,
  mul,
  sub,
  sum,
  times,
  unit,
  w,
  x,
  y,
  z,
} from "./vector";

/** The point to light: vectors, whose parts `render/shading/physical.ts` names. */
export const POINT = memory.data(160, 16);
export const BASE = POINT, SURFACE = POINT + 16, EMISSION = POINT + 32, COAT = POINT + 48;
export const CLEARNESS = POINT + 64,
  SPECULAR = POINT + 80,
  SHEEN = POINT + 96,
  FILTER = POINT + 112;
export const NORMAL = POINT + 128, COAT_NORMAL = POINT + 144;

/** After `reflect`: the shares of what is behind the point that pass it. */
export const PASSED = memory.data(16, 16);

/** Two groups of four boxes, each as 15 vectors: one for each of the numbers of a box. */
const BOXES = memory.data(2 * 240, 16), UP = memory.data(16, 16);
let meanLight: f32 = 0, lightAbove: f32 = 0;
/** Each is a place and 1, or a direction and 0; a colour and its fading; an axis; and a cone. */
let lights: usize = 0, lightsEnd: usize = 0;

export function setRoom(upX: f32, upY: f32, upZ: f32, mean: f32, above: f32): void {
  v128.store(UP, f32x4(upX, upY, upZ, 0)), meanLight = mean, lightAbove = above;
  memory.fill(BOXES, 0, 2 * 240);
}

/** The numbers of a box: its three axes, the cosine and sine of each half size, and two strengths. */
export function setBox(box: usize, k: usize, value: f32): void {
  store<f32>(BOXES + 240 * (box >> 2) + 16 * k + 4 * (box & 3), value);
}

/** There must be 64 bytes for each at `room`. */
export function setLights(room: usize, count: usize): void {
  lights = room, lightsEnd = room + 64 * count;
}

export function setLight(light: usize, k: usize, value: f32): void {
  store<f32>(lights + 64 * light + 4 * k, value);
}

/** How far a direction is along an axis of each of four boxes. */
function along(to: v128, axes: usize): v128 {
  const level = add(times(v128.load(axes), x(to)), times(v128.load(axes, 16), y(to)));
  return add(level, times(v128.load(axes, 32), z(to)));
}

/**
 * Blurred by GGX, the edge of a half space follows the distribution of slopes, x / √(x² + α²) (Heitz,
 * "Understanding the Masking-Shadowing Function", 2014). The horizon is one such edge, and a box has four.
 */
function edge(sine: v128, hard: v128, soft: v128): v128 {
  return div(sine, f32x4.sqrt(add(mul(mul(sine, sine), hard), soft)));
}

/** The two edges of four boxes across their axes at `axes`, with the half sizes at `sizes`. */
function band(to: v128, ahead: v128, axes: usize, sizes: usize, hard: v128, soft: v128): v128 {
  const aside = mul(inline.always(along(to, axes)), v128.load(sizes));
  const half = mul(ahead, v128.load(sizes, 16));
  return add(
    inline.always(edge(add(half, aside), hard, soft)),
    inline.always(edge(sub(half, aside), hard, soft)),
  );
}

/** The mean radiance of the room in the lobe about a direction. At α = 1 that is the irradiance over π. */
function look(to: v128, alpha: f32): f32 {
  // A reflection turns twice as far as the normal does.
  const blur: f32 = 2 * alpha / (1 + alpha),
    soft = all(blur * blur + 2e-4),
    hard = all(1 - blur * blur);
  let sharp = all(0), broad = all(0);
  for (let at = BOXES; at < BOXES + 2 * 240; at += 240) {
    const ahead = inline.always(along(to, at));
    // A box sets gradually, by its size.
    const low = f32x4.pmax(all(0), sub(all(0.3), f32x4.abs(ahead))),
      front = f32x4.pmax(all(0), ahead);
    broad = add(broad, mul(v128.load(at, 224), add(front, times(mul(low, low), 1 / 1.2))));
    if (alpha == 1) continue;
    const across = inline.always(band(to, front, at + 48, at + 144, hard, soft));
    const up = inline.always(band(to, front, at + 96, at + 176, hard, soft));
    sharp = add(sharp, mul(v128.load(at, 208), mul(across, up)));
  }
  // The product of edges holds for narrow lobes, and the cosine law for the widest.
  const boxes = mix(sharp, broad, alpha), height = all(dot(to, v128.load(UP)));
  return meanLight + lightAbove * x(inline.always(edge(height, hard, soft))) + sum(boxes) +
    w(boxes);
}

/** Looks along the reflection, which leans to the normal as the surface grows rough. */
function mirrored(normal: v128, toEye: v128, a2: f32): f32 {
  return look(unit(mix(sub(times(normal, 2 * dot(normal, toEye)), toEye), normal, a2)), sqrt(a2));
}

function facing(normal: v128, toEye: v128): f32 {
  return clamped(abs(dot(normal, toEye)) + 1e-6);
}

function alphaSquared(roughness: f32, spread: f32): f32 {
  return clamped(
    roughness * roughness * roughness * roughness + spread + LEAST_ALPHA * LEAST_ALPHA,
  );
}

function roughnessOf(): f32 {
  return load<f32>(SURFACE, 4) - load<f32>(CLEARNESS, 12);
}

function reflectance(): v128 {
  return f32x4.pmin(v128.load(SPECULAR), all(1));
}

/** The share of light that the sheen keeps from what is under it. */
let sheenShare: f32 = 0;

/** With the light that microfacets scatter more than once, after Fdez-Agüera (2019). */
function reflectRoom(toEye: v128, nv: f32, a2: f32): v128 {
  const normal = v128.load(NORMAL), base = v128.load(BASE), roughness = roughnessOf();
  const occlusion = load<f32>(SURFACE),
    metal = load<f32>(SURFACE, 8),
    weight = load<f32>(SPECULAR, 12);
  const diffuse = occlusion * inline.always(look(normal, 1)),
    sharp = occlusion * mirrored(normal, toEye, a2);
  const shares = albedos(nv, roughness),
    scale = x(shares),
    bias = y(shares),
    lost: f32 = 1 - scale - bias;
  const strongest = most(reflectance()), f90 = weight + metal * (1 - weight);
  const surface: f32 = weight * (strongest * scale + bias) /
    (1 - lost * (strongest + (1 - strongest) / 21));
  const body = times(base, (1 - metal) * (1 - surface));
  // Rough glass blurs what is behind it into the light of the room.
  const smooth: f32 = 1 - roughness * roughness, transmission = load<f32>(CLEARNESS);
  const clear = transmission * smooth * smooth * smooth * smooth;
  const filtered = mul(body, v128.load(FILTER));
  const scattered = add(times(body, 1 - transmission), times(filtered, transmission - clear));
  v128.store(PASSED, times(filtered, clear));
  const f0 = mix(times(reflectance(), weight), base, metal),
    once = add(times(f0, scale), all(f90 * bias));
  const again = times(mix(f0, all(f90), 1.0 / 21), lost);
  const matte = add(div(mul(once, again), sub(all(1), again)), scattered);
  const light = add(times(once, sharp), times(matte, diffuse)), sheen = v128.load(SHEEN);
  sheenShare = 0;
  if (!(most(sheen) > 0)) return light;
  const caught = z(albedos(nv, w(sheen)));
  sheenShare = caught * most(sheen);
  return add(times(light, 1 - sheenShare), times(sheen, caught * diffuse));
}

/** The squared sine between two unit vectors. */
function sineSquared(a: v128, b: v128): f32 {
  const across = cross(a, b);
  return dot(across, across);
}

/** The BRDF times N·L, under the coat. */
function reflectRay(toLight: v128, half: v128, nv: f32, a2: f32): v128 {
  const normal = v128.load(NORMAL), nl = dot(normal, toLight), base = v128.load(BASE);
  if (!(nl > 0)) return all(0);
  const sine2 = sineSquared(normal, half), rise = grazing(dot(toLight, half));
  const glint = microfacets(a2, nl, nv, sine2), weight = load<f32>(SPECULAR, 12);
  const fresnel = times(mix(reflectance(), all(1), rise), weight), sheen = v128.load(SHEEN);
  const matte: f32 = (1 - most(fresnel)) * (1 - load<f32>(CLEARNESS)) / PI;
  const dielectric = add(times(base, matte), times(fresnel, glint));
  const under = mix(dielectric, times(mix(base, all(1), rise), glint), load<f32>(SURFACE, 8));
  const fuzz: f32 = most(sheen) > 0 ? fibres(w(sheen), nl, nv, sine2) : 0;
  return times(add(times(under, 1 - sheenShare), times(sheen, fuzz)), nl);
}

/**
 * The radiance from `POINT` to the eye. `spread` is what the turning of the normal within a pixel adds
 * to α² (Tokuyoshi and Kaplanyan, 2019).
 */
export function reflect(place: v128, toEye: v128, spread: f32): v128 {
  const nv = facing(v128.load(NORMAL), toEye), a2 = alphaSquared(roughnessOf(), spread);
  const coat = load<f32>(COAT), outer = v128.load(COAT_NORMAL), cv = facing(outer, toEye);
  const coatA2 = alphaSquared(load<f32>(COAT, 4), spread);
  let light = add(reflectRoom(toEye, nv, a2), v128.load(EMISSION));
  let gloss = all(coat > 0 ? load<f32>(SURFACE) * mirrored(outer, toEye, coatA2) : 0);
  for (let at = lights; at < lightsEnd; at += 64) {
    const ray = sub(v128.load(at), times(place, load<f32>(at, 12))), square = dot(ray, ray);
    const toLight = unit(ray), half = unit(add(toLight, toEye)), cl = dot(outer, toLight);
    const cone = clamped(load<f32>(at, 48) - dot(toLight, v128.load(at, 32)) * load<f32>(at, 44));
    const share = cone * cone * clamped(1 - square * load<f32>(at, 28) * square) / square;
    if (!(share > 0)) continue;
    const arriving = times(v128.load(at, 16), share);
    light = add(light, mul(arriving, reflectRay(toLight, half, nv, a2)));
    if (!(coat > 0 && cl > 0)) continue;
    gloss = add(gloss, times(arriving, cl * microfacets(coatA2, cl, cv, sineSquared(outer, half))));
  }
  if (!(coat > 0)) return light;
  const share = coat * (0.04 + 0.96 * grazing(cv));
  v128.store(PASSED, times(v128.load(PASSED), 1 - share));
  return mix(light, gloss, share);
}
