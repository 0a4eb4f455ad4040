/**
 * The reflection of glTF's metallic-roughness materials, as appendix B of its specification gives it,
 * with the extensions for clear coats, sheen, transmission, specular colour and index of refraction.
 */

import type { Appearance, PhysicalMaterial } from "../../geometry/model/appearance.ts";
import { toLinear } from "../../image/types.ts";
import type { View } from "../setup/view.ts";
import { clamped } from "./fragment.ts";
import { codingOf, UNIT } from "./mipmap.ts";
import {
  ALPHA,
  CONE,
  type Environment,
  type Illumination,
  LIGHT_COLOR,
  LIGHT_SIZE,
  RADIANCE,
  RANGE,
  toneMap,
} from "./studio.ts";

/** Where the values of a point are, after its base colour and alpha. All are linear. */
export const OCCLUSION = 4, ROUGHNESS = 5, METALNESS = 6, EMISSION = 7, TRANSMISSION = 10;
export const SPECULAR = 11, REFLECTANCE = 12, GLOSS = 15, COAT = 16, COAT_ROUGHNESS = 17;
export const SHEEN = 18, SHEEN_ROUGHNESS = 21;
/** Unit normals on the side that is seen, and the place, in the world. */
export const SHADING_NORMAL = 22, COAT_NORMAL = 25, PLACE = 28;
/** What the turning of the normal within a pixel adds to α² (Tokuyoshi and Kaplanyan, 2019). */
export const SPREAD = 31, POINT_SIZE = 32;

/** A perfect mirror would show no punctual light. */
const LEAST_ALPHA = 0.002, LEAST_SHEEN = 0.07;

/** The values of a material before its maps vary them. */
function factorsOf({ material = {} }: Appearance, physical: PhysicalMaterial): Float64Array {
  const value = (extension: string, key: string): unknown =>
    physical.extensions?.[`KHR_materials_${extension}`]?.[key];
  const positive = (given: unknown, unset: number): number =>
    typeof given === "number" && given >= 0 && given < Infinity ? given : unset;
  const number = (extension: string, key: string, unset: number): number =>
    positive(value(extension, key), unset);
  const color = (extension: string, key: string, unset: number): number[] =>
    [0, 1, 2].map((k) => positive((value(extension, key) as unknown[] | undefined)?.[k], unset));
  const point = new Float64Array(POINT_SIZE).fill(1, 0, ROUGHNESS);
  const strength = number("emissive_strength", "emissiveStrength", 1);
  const glow = physical.maps?.emissiveTexture
    ? physical.emissive
    : material.emission?.map(toLinear);
  const ior = number("ior", "ior", 1.5), f0 = ((ior - 1) / (ior + 1)) ** 2;
  point.set([clamped(physical.roughness), clamped(physical.metalness)], ROUGHNESS);
  point.set(glow?.map((level) => strength * level) ?? [], EMISSION);
  point[TRANSMISSION] = clamped(number("transmission", "transmissionFactor", 0));
  point[SPECULAR] = clamped(number("specular", "specularFactor", 1));
  point.set(color("specular", "specularColorFactor", 1).map((level) => f0 * level), REFLECTANCE);
  point[COAT] = clamped(number("clearcoat", "clearcoatFactor", 0));
  point[COAT_ROUGHNESS] = clamped(number("clearcoat", "clearcoatRoughnessFactor", 0));
  point.set(color("sheen", "sheenColorFactor", 0).map(clamped), SHEEN);
  point[SHEEN_ROUGHNESS] = clamped(number("sheen", "sheenRoughnessFactor", 0));
  if (physical.extensions?.KHR_materials_pbrSpecularGlossiness) {
    point.set([1, 0], ROUGHNESS);
    point.set(color("pbrSpecularGlossiness", "specularFactor", 1), REFLECTANCE);
    point[GLOSS] = clamped(number("pbrSpecularGlossiness", "glossinessFactor", 1));
  }
  return point;
}

/** GGX's distribution times Smith's height-correlated visibility. `a2` is α². */
function microfacets(a2: number, nl: number, nv: number, nh: number): number {
  const d = nh * nh * (a2 - 1) + 1;
  return a2 / (Math.PI * d * d) * visibility(a2, nl, nv);
}

function visibility(a2: number, nl: number, nv: number): number {
  return 0.5 / (nl * Math.sqrt(nv * nv * (1 - a2) + a2) + nv * Math.sqrt(nl * nl * (1 - a2) + a2));
}

/** The distribution of Estevez and Kulla (2017), with the visibility of Neubelt and Pettineo (2013). */
function fibres(roughness: number, nl: number, nv: number, nh: number): number {
  const power = 1 / Math.max(roughness, LEAST_SHEEN) ** 2;
  return (2 + power) * Math.abs(1 - nh * nh) ** (power / 2) / (8 * Math.PI * (nl + nv - nl * nv));
}

/** How far Schlick's Fresnel term has risen towards 1. */
function grazing(cosine: number): number {
  const x = 1 - cosine, square = x * x;
  return square * square * x;
}

/** Steps of roughness, and of √(N·V), in the table of albedos; and the samples for each entry. */
const STEPS = 12, SAMPLES = 128;
/** For each: the shares of even light that go with f0 and with f90, and that fibres reflect. */
const albedos = new Float64Array(3 * (STEPS + 1) ** 2).fill(-1);

/** Fills an entry, from visible normals as Dupuy and Benyoub (2023) sample them. */
function integrate(entry: number): void {
  const roughness = Math.floor(entry / (STEPS + 1)) / STEPS;
  const alpha = Math.max(roughness ** 2, LEAST_ALPHA), a2 = alpha * alpha;
  const nv = Math.max((entry % (STEPS + 1) / STEPS) ** 2, 0.002), vx = Math.sqrt(1 - nv * nv);
  const length = Math.hypot(alpha * vx, nv);
  let scale = 0, bias = 0, sheen = 0;
  for (let i = 0; i < SAMPLES; i++) {
    const turn = Math.PI * (i * 0.618034 % 1), cos = Math.cos(turn), share = (i + 0.5) / SAMPLES;
    const z = share * (1 + nv / length) - nv / length, ring = Math.sqrt(1 - z * z);
    const hx = alpha * (ring * cos + alpha * vx / length), hy = alpha * ring * Math.sin(turn);
    const hz = z + nv / length, h = Math.sqrt(hx * hx + hy * hy + hz * hz);
    const vh = (vx * hx + nv * hz) / h, nl = 2 * vh * hz / h - nv;
    const seen = nl > 0 ? 2 * nl * (nv + length) * visibility(a2, nl, nv) : 0;
    scale += seen * (1 - grazing(vh)), bias += seen * grazing(vh);
    // Fibres take their light evenly from the hemisphere, at the height `share`.
    const lv = Math.sqrt(1 - share * share) * cos * vx + share * nv;
    sheen += 2 * Math.PI * share *
      fibres(roughness, share, nv, (share + nv) / Math.sqrt(2 + 2 * lv));
  }
  albedos.set([scale, bias, sheen].map((sum) => clamped(sum / SAMPLES)), 3 * entry);
}

/** Replaces N·V and roughness by the three albedos: the split sum of Karis (2013). */
function lookUpAlbedos(io: Float64Array): void {
  const x = Math.sqrt(clamped(io[0])) * (STEPS - 1e-9), y = clamped(io[1]) * (STEPS - 1e-9);
  const entry = (y | 0) * (STEPS + 1) + (x | 0), u = x - (x | 0), v = y - (y | 0), t = albedos;
  const a = 3 * entry, b = a + 3, c = a + 3 * (STEPS + 1), d = c + 3;
  if (t[a] < 0 || t[b] < 0 || t[c] < 0 || t[d] < 0) {
    for (const at of [a, b, c, d]) if (t[at] < 0) integrate(at / 3);
  }
  for (let k = 0; k < 3; k++) {
    const below = t[a + k] + u * (t[b + k] - t[a + k]);
    io[k] = below + v * (t[c + k] + u * (t[d + k] - t[c + k]) - below);
  }
}

/** Lights the points of one material, in one view. */
export class PhysicalReflection {
  readonly factors: Float64Array;
  /** The point to light. What no map varies stays as in `factors`. */
  readonly point: Float64Array;
  /** After `reflect`: the radiance towards the eye, then the shares of what is behind that pass. */
  readonly result = new Float64Array(6);
  readonly #environment: Environment;
  readonly #lights: Float64Array;
  /** The eye and 1, or the direction to it and 0. */
  readonly #eye: Float64Array;
  readonly #toEye = new Float64Array(3);
  readonly #ray = new Float64Array(5);
  readonly #albedos = new Float64Array(3);
  /** What the coat reflects, apart from what lies under it. */
  readonly #coat = new Float64Array(3);
  readonly #coding = codingOf(true);

  constructor(appearance: Appearance, { environment, lights }: Illumination, view: View) {
    const m = view.cameraToWorld;
    this.factors = factorsOf(appearance, appearance.material!.physical!);
    this.point = this.factors.slice();
    this.#environment = environment, this.#lights = lights;
    this.#eye = view.perspective
      ? Float64Array.from(m.slice(12), (value) => value / m[15])
      : Float64Array.of(m[8], m[9], m[10], 0);
  }

  /** Turns an sRGB colour into amounts of light. */
  linearize(color: Float64Array): void {
    const { values } = this.#coding;
    for (let k = 0; k < 3; k++) {
      const level = 255 * clamped(color[k]), below = Math.min(level | 0, 254);
      color[k] = (values[below] + (level - below) * (values[below + 1] - values[below])) / 255;
    }
  }

  /** The reverse, to the nearest byte. */
  encode(light: Float64Array, color: Float64Array): void {
    const { bytes } = this.#coding;
    for (let k = 0; k < 3; k++) color[k] = bytes[UNIT * clamped(light[k]) | 0] / 255;
  }

  /** Writes the sRGB colour and the alpha with which `point` is drawn. */
  show(color: Float64Array): void {
    const { point, result } = this;
    this.reflect();
    color[3] = point[3];
    if (!(point[TRANSMISSION] > 0)) return toneMap(result), this.encode(result, color);
    // One alpha cannot tint what is behind, so the colour is the one that is right in front of white.
    const clear = Math.min(result[3], result[4], result[5]);
    for (let k = 0; k < 3; k++) result[k] = (result[k] + result[3 + k] - clear) / (1.001 - clear);
    toneMap(result), this.encode(result, color);
    color[3] *= 1 - clear;
  }

  /** Fills `result` for `point`. */
  reflect(): void {
    const { point: p, result } = this, eye = this.#eye, v = this.#toEye, coat = this.#coat;
    for (let k = 0; k < 3; k++) v[k] = eye[k] - eye[3] * p[PLACE + k];
    const unit = 1 / Math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    v[0] *= unit, v[1] *= unit, v[2] *= unit;
    this.#reflectRoom();
    if (p[COAT] > 0) {
      this.#mirror(COAT_NORMAL);
      coat.fill(p[OCCLUSION] * this.#ray[RADIANCE]);
    }
    for (let at = 0; at < this.#lights.length; at += LIGHT_SIZE) this.#reflectLight(at);
    for (let k = 0; k < 3; k++) result[k] += p[EMISSION + k];
    if (!(p[COAT] > 0)) return;
    const share = p[COAT] * (0.04 + 0.96 * grazing(this.#facing(COAT_NORMAL)));
    for (let k = 0; k < 3; k++) {
      result[k] += share * (coat[k] - result[k]), result[3 + k] *= 1 - share;
    }
  }

  /** |N·V|, for the normal at `point[at]`. */
  #facing(at: number): number {
    const p = this.point, v = this.#toEye;
    return Math.min(Math.abs(p[at] * v[0] + p[at + 1] * v[1] + p[at + 2] * v[2]) + 1e-6, 1);
  }

  /** α² of the layer that has the normal at `point[at]`. */
  #alphaSquared(at: number): number {
    const p = this.point, r = at === COAT_NORMAL ? p[COAT_ROUGHNESS] : p[ROUGHNESS] - p[GLOSS];
    return Math.min(r * r * r * r + p[SPREAD] + LEAST_ALPHA * LEAST_ALPHA, 1);
  }

  /** Looks along the reflection in that layer, which leans to the normal as it grows rough. */
  #mirror(at: number): void {
    const p = this.point, v = this.#toEye, ray = this.#ray, a2 = this.#alphaSquared(at);
    const along = 2 * (p[at] * v[0] + p[at + 1] * v[1] + p[at + 2] * v[2]) * (1 - a2) + a2;
    for (let k = 0; k < 3; k++) ray[k] = along * p[at + k] - (1 - a2) * v[k];
    const unit = 1 / Math.sqrt(ray[0] * ray[0] + ray[1] * ray[1] + ray[2] * ray[2]);
    ray[0] *= unit, ray[1] *= unit, ray[2] *= unit, ray[ALPHA] = Math.sqrt(a2);
    this.#environment.look(ray);
  }

  /** With the light that microfacets scatter more than once, after Fdez-Agüera (2019). */
  #reflectRoom(): void {
    const { point: p, result } = this, ray = this.#ray, albedos = this.#albedos;
    for (let k = 0; k < 3; k++) ray[k] = p[SHADING_NORMAL + k];
    ray[ALPHA] = 1, this.#environment.look(ray);
    const diffuse = p[OCCLUSION] * ray[RADIANCE], nv = this.#facing(SHADING_NORMAL);
    this.#mirror(SHADING_NORMAL);
    const mirrored = p[OCCLUSION] * ray[RADIANCE], roughness = p[ROUGHNESS] - p[GLOSS];
    albedos[0] = nv, albedos[1] = roughness, lookUpAlbedos(albedos);
    const scale = albedos[0], bias = albedos[1], lost = 1 - scale - bias;
    const metal = p[METALNESS], weight = p[SPECULAR], f90 = weight + metal * (1 - weight);
    const strongest = Math.min(Math.max(p[REFLECTANCE], p[REFLECTANCE + 1], p[REFLECTANCE + 2]), 1);
    const surface = weight * (strongest * scale + bias) /
      (1 - lost * (strongest + (1 - strongest) / 21));
    const body = (1 - metal) * (1 - surface);
    // Rough glass blurs what is behind it into the light of the room.
    const clear = p[TRANSMISSION] * (1 - roughness * roughness);
    for (let k = 0; k < 3; k++) {
      const dielectric = weight * Math.min(p[REFLECTANCE + k], 1);
      const f0 = dielectric + metal * (p[k] - dielectric), once = f0 * scale + f90 * bias;
      const again = lost * (f0 + (f90 - f0) / 21);
      result[k] = once * mirrored +
        (once * again / (1 - again) + body * (1 - clear) * p[k]) * diffuse;
      result[3 + k] = body * clear * p[k];
    }
    const sheen = Math.max(p[SHEEN], p[SHEEN + 1], p[SHEEN + 2]);
    albedos[2] = 0;
    if (!(sheen > 0)) return;
    albedos[0] = nv, albedos[1] = p[SHEEN_ROUGHNESS], lookUpAlbedos(albedos);
    for (let k = 0; k < 3; k++) {
      result[k] += albedos[2] * (p[SHEEN + k] * diffuse - sheen * result[k]);
    }
  }

  /** Adds what comes of the punctual light at `lights[at]`. */
  #reflectLight(at: number): void {
    const { point: p, result } = this, lights = this.#lights, v = this.#toEye, w = lights[at + 3];
    let lx = lights[at] - w * p[PLACE], ly = lights[at + 1] - w * p[PLACE + 1];
    let lz = lights[at + 2] - w * p[PLACE + 2];
    const square = lx * lx + ly * ly + lz * lz, unit = 1 / Math.sqrt(square), c = at + CONE;
    lx *= unit, ly *= unit, lz *= unit;
    const offAxis = lx * lights[c] + ly * lights[c + 1] + lz * lights[c + 2];
    const cone = clamped(lights[c + 4] - offAxis * lights[c + 3]);
    const arriving = cone * cone * clamped(1 - square * square * lights[at + RANGE]) / square;
    if (!(arriving > 0)) return;
    // N·H = (N·L + N·V) / |L + V|
    const sum = Math.sqrt(Math.max(2 + 2 * (lx * v[0] + ly * v[1] + lz * v[2]), 1e-12));
    const cl = lx * p[COAT_NORMAL] + ly * p[COAT_NORMAL + 1] + lz * p[COAT_NORMAL + 2];
    if (p[COAT] > 0 && cl > 0) {
      const cv = this.#facing(COAT_NORMAL), a2 = this.#alphaSquared(COAT_NORMAL);
      const lit = arriving * cl * microfacets(a2, cl, cv, clamped((cl + cv) / sum));
      for (let k = 0; k < 3; k++) this.#coat[k] += lit * lights[at + LIGHT_COLOR + k];
    }
    const nl = lx * p[SHADING_NORMAL] + ly * p[SHADING_NORMAL + 1] + lz * p[SHADING_NORMAL + 2];
    if (!(nl > 0)) return;
    const nv = this.#facing(SHADING_NORMAL), nh = clamped((nl + nv) / sum), rise = grazing(sum / 2);
    const glint = microfacets(this.#alphaSquared(SHADING_NORMAL), nl, nv, nh);
    const strongest = Math.min(Math.max(p[REFLECTANCE], p[REFLECTANCE + 1], p[REFLECTANCE + 2]), 1);
    const entering = 1 - p[SPECULAR] * (strongest + (1 - strongest) * rise);
    const matte = entering * (1 - p[TRANSMISSION]) / Math.PI;
    const sheen = Math.max(p[SHEEN], p[SHEEN + 1], p[SHEEN + 2]);
    const fuzz = sheen > 0 ? fibres(p[SHEEN_ROUGHNESS], nl, nv, nh) : 0;
    for (let k = 0; k < 3; k++) {
      const f0 = Math.min(p[REFLECTANCE + k], 1), metal = glint * (p[k] + (1 - p[k]) * rise);
      const dielectric = matte * p[k] + glint * p[SPECULAR] * (f0 + (1 - f0) * rise);
      const under = (dielectric + p[METALNESS] * (metal - dielectric)) *
        (1 - sheen * this.#albedos[2]);
      result[k] += arriving * nl * lights[at + LIGHT_COLOR + k] * (under + fuzz * p[SHEEN + k]);
    }
  }
}
