/** Colours physically based triangles pixel by pixel: looks up their maps, and has the point lit. */

import type { WarningOptions } from "../../core/warnings.ts";
import {
  alphaModeOf,
  type Appearance,
  isOverride,
  type TextureMap,
} from "../../geometry/model/appearance.ts";
import { IDENTITY } from "../../geometry/math/matrix.ts";
import { dotAt, multiplyUvInto } from "../../geometry/math/packed.ts";
import { clamped, NORMAL, packColor, POSITION } from "./fragment.ts";
import { isLit } from "./lighting.ts";
import {
  COAT,
  COAT_NORMAL,
  COAT_ROUGHNESS,
  EMISSION,
  OCCLUSION,
  type PhysicalReflection,
  PLACE,
  REFLECTANCE,
  ROUGHNESS,
  SHADING_NORMAL,
  SHEEN,
  SHEEN_ROUGHNESS,
  SPECULAR,
  SPREAD,
  TRANSMISSION,
} from "./physical.ts";
import { createMapSampler, type Sampler } from "./texture.ts";
import type { VertexShader } from "./vertex_shader.ts";

/** The place in a point of the values that a map varies, and its first channel and their number. */
type Role = readonly [place: number, channel: number, count: number, isSrgb?: boolean];

const BASE: Role = [0, 0, 4, true];
const ROLES: Readonly<Record<string, Role>> = {
  occlusionTexture: [OCCLUSION, 0, 1],
  metallicRoughnessTexture: [ROUGHNESS, 1, 2],
  emissiveTexture: [EMISSION, 0, 3, true],
  normalTexture: [SHADING_NORMAL, 0, 3],
  "KHR_materials_clearcoat/clearcoatTexture": [COAT, 0, 1],
  "KHR_materials_clearcoat/clearcoatRoughnessTexture": [COAT_ROUGHNESS, 1, 1],
  "KHR_materials_clearcoat/clearcoatNormalTexture": [COAT_NORMAL, 0, 3],
  "KHR_materials_transmission/transmissionTexture": [TRANSMISSION, 0, 1],
  "KHR_materials_specular/specularTexture": [SPECULAR, 3, 1],
  "KHR_materials_specular/specularColorTexture": [REFLECTANCE, 0, 3, true],
  "KHR_materials_sheen/sheenColorTexture": [SHEEN, 0, 3, true],
  "KHR_materials_sheen/sheenRoughnessTexture": [SHEEN_ROUGHNESS, 3, 1],
  "KHR_materials_pbrSpecularGlossiness/specularGlossinessTexture": [REFLECTANCE, 0, 4, true],
};

/** A map in use. */
interface Binding {
  readonly sampler: Sampler;
  readonly place: number;
  readonly channel: number;
  readonly count: number;
  /** Where its coordinates are in `#uvs`. */
  readonly uv: number;
  /** The strength of occlusion, or the scale of normals. */
  readonly amount: number;
}

/**
 * Numbers for a set of coordinates: s, t and the footprint at the pixel; the triangle's area in them,
 * or NaN if it has none; and s and t at each corner.
 */
const AREA = 3, CORNERS = 4, SET_SIZE = 10;

/** Whether two maps give the same texel, as do occlusion and roughness where they share an image. */
function isSameLookup(a: TextureMap, b: TextureMap): boolean {
  const place = (map: TextureMap) =>
    JSON.stringify([map.uvSet, map.clamp, map.sampler, map.transform]);
  return a.image === b.image && place(a) === place(b);
}

/** The pixels of one material's triangles. */
export class PhysicalShader {
  /** False if a pixel may be left out, or let what is behind show through. */
  readonly isOpaque: boolean;
  readonly #reflection: PhysicalReflection;
  readonly #isLit: boolean;
  readonly #blends: boolean;
  readonly #cutoff: number;
  /** The alpha of a surface that does not blend. */
  readonly #opacity: number;
  readonly #base: Binding | undefined;
  readonly #maps: Binding[] = [];
  /** The map whose coordinates give the tangents, where the mesh has none. */
  readonly #bumps: Binding | undefined;
  readonly #sets: number[] = [];
  readonly #uvs = new Float64Array(4 * SET_SIZE);
  /** At each corner: the tangent, and the sign of the bitangent. */
  readonly #tangents = new Float64Array(12);
  readonly #color = new Float64Array(6);
  #corners: readonly Float64Array[] = [];
  /** The squared turn of the normal across the triangle. */
  #bend = 0.5;

  /** `own` is the material's part of `appearance`. An overriding alpha fades it, and keeps its holes. */
  get hasMaps(): boolean {
    return this.#base !== undefined || this.#maps.length > 0;
  }

  constructor(
    appearance: Appearance,
    own: Appearance,
    reflection: PhysicalReflection,
    options: WarningOptions,
  ) {
    const { material = {} } = appearance, { maps = {}, alphaCutoff = 0 } = material.physical!;
    const isForced = isOverride(material, "alpha"), mode = alphaModeOf(isForced ? own : appearance);
    const isTextured = appearance.texturing !== false, lit = isLit(appearance);
    const isGlass = lit && reflection.factors[TRANSMISSION] > 0;
    this.#reflection = reflection, this.#isLit = lit, this.#blends = mode === "blend";
    this.#opacity = isForced ? clamped(material.alpha!) : 1;
    this.isOpaque = mode === "opaque" && !isGlass && this.#opacity === 1;
    const faded = isForced ? this.#opacity / (own.material?.alpha ?? 1) : 1;
    this.#cutoff = mode === "mask" ? alphaCutoff * faded : 0;
    this.#base = isTextured ? this.#bind(appearance.texture, BASE, options) : undefined;
    for (const [name, role] of isTextured && lit ? Object.entries(ROLES) : []) {
      const { occlusionTexture: first, [name]: map } = maps;
      const shares = role[0] === ROUGHNESS && first && map && isSameLookup(first, map);
      const binding = this.#bind(map, role, options, shares ? this.#maps[0]?.sampler : undefined);
      if (binding) this.#maps.push(binding);
    }
    this.#bumps = this.#maps.find(({ place }) => place >= SHADING_NORMAL);
  }

  #bind(
    map: TextureMap | undefined,
    [place, channel, count, isSrgb = false]: Role,
    options: WarningOptions,
    sampler: Sampler | undefined = createMapSampler(map, isSrgb, options),
  ): Binding | undefined {
    const { uvSet = 0, scale = 1, strength = scale } = map ?? {};
    if (!sampler || uvSet >= this.#uvs.length / SET_SIZE) return undefined;
    if (!this.#sets.includes(uvSet)) this.#sets.push(uvSet);
    return { sampler, place, channel, count, uv: SET_SIZE * uvSet, amount: strength };
  }

  /**
   * Gets ready for a triangle. Its `corners` are fragments that are not lit yet, and `numbers` says
   * which corners of the mesh's faces they are.
   */
  begin(
    corners: readonly Float64Array[],
    numbers: Int32Array,
    mesh: VertexShader,
    showsBack: boolean,
  ): void {
    const uvs = this.#uvs, a = corners[0], b = corners[1], c = corners[2];
    this.#corners = corners;
    for (let i = 0; i < this.#sets.length; i++) {
      const set = this.#sets[i], at = SET_SIZE * set + CORNERS;
      for (let k = 0; k < 3; k++) {
        if (!mesh.writeUv(numbers[k], uvs, set, at + 2 * k)) uvs[at + 2 * k] = NaN;
      }
      const one = (uvs[at + 2] - uvs[at]) * (uvs[at + 5] - uvs[at + 1]);
      const other = (uvs[at + 3] - uvs[at + 1]) * (uvs[at + 4] - uvs[at]);
      uvs[SET_SIZE * set + AREA] = Math.abs(one - other) / 2;
    }
    for (let k = 0; k < 3; k++) this.#reflection.linearize(corners[k]);
    if (!this.#isLit) return;
    for (let k = 0; k < 3; k++) {
      const corner = corners[k], unit = 1 / Math.sqrt(dotAt(corner, NORMAL, corner, NORMAL));
      const scale = 1 / corner[POSITION + 3];
      for (let i = 0; i < 3; i++) corner[NORMAL + i] *= unit, corner[POSITION + i] *= scale;
    }
    this.#bend = 3 - dotAt(a, NORMAL, b, NORMAL) - dotAt(b, NORMAL, c, NORMAL) -
      dotAt(c, NORMAL, a, NORMAL);
    if (!this.#bumps) return;
    const tangents = this.#tangents;
    const hasOwn = mesh.writeTangent(numbers[0], tangents, 0) &&
      mesh.writeTangent(numbers[1], tangents, 4) && mesh.writeTangent(numbers[2], tangents, 8);
    if (!hasOwn) this.#deriveTangents(this.#bumps, showsBack);
    // From behind, the whole frame is reversed, as the normal is already.
    if (showsBack) { for (let i = 0; i < 12; i++) tangents[i] = -tangents[i]; }
  }

  /** From the directions in which the map's s and t grow across the triangle (Lengyel, 2001). */
  #deriveTangents({ sampler, uv }: Binding, showsBack: boolean): void {
    const st = this.#color, out = this.#tangents;
    const a = this.#corners[0], b = this.#corners[1], c = this.#corners[2];
    for (let k = 0; k < 6; k += 2) {
      multiplyUvInto(st, k, this.#uvs, uv + CORNERS + k, sampler.matrix ?? IDENTITY);
    }
    const bs = st[2] - st[0], bt = st[3] - st[1], cs = st[4] - st[0], ct = st[5] - st[1];
    const sign = Math.sign(bs * ct - bt * cs);
    for (let k = 0, at = POSITION; k < 3; k++, at++) {
      out[k] = sign * (ct * (b[at] - a[at]) - bt * (c[at] - a[at]));
      st[k] = sign * (bs * (c[at] - a[at]) - cs * (b[at] - a[at]));
    }
    const volume = a[NORMAL] * (out[1] * st[2] - out[2] * st[1]) +
      a[NORMAL + 1] * (out[2] * st[0] - out[0] * st[2]) +
      a[NORMAL + 2] * (out[0] * st[1] - out[1] * st[0]);
    out[3] = volume < 0 === showsBack ? 1 : -1;
    for (let i = 4; i < 12; i++) out[i] = out[i - 4];
  }

  /** As a `Shader`'s. A pixel that the mask leaves out is wholly clear. */
  colorAt(weights: Float64Array): number {
    const u = weights[0], v = weights[1], w = weights[2], uvs = this.#uvs, color = this.#color;
    const a = this.#corners[0], b = this.#corners[1], c = this.#corners[2];
    const reflection = this.#reflection, { point } = reflection, base = this.#base;
    for (let i = 0; i < this.#sets.length; i++) {
      const at = SET_SIZE * this.#sets[i], s = at + CORNERS, t = s + 1;
      uvs[at] = u * uvs[s] + v * uvs[s + 2] + w * uvs[s + 4];
      uvs[at + 1] = u * uvs[t] + v * uvs[t + 2] + w * uvs[t + 4];
      uvs[at + 2] = weights[3] * uvs[at + AREA];
    }
    for (let k = 0; k < 4; k++) point[k] = a[k] + v * (b[k] - a[k]) + w * (c[k] - a[k]);
    if (base !== undefined && uvs[base.uv + AREA] >= 0) {
      base.sampler.sample(uvs, base.uv);
      for (let k = 0; k < 4; k++) point[k] *= base.sampler.texel[k];
    }
    if (point[3] < this.#cutoff - 1e-9) return 0;
    if (!this.#blends) point[3] = this.#opacity;
    if (this.#isLit) {
      for (let k = 0, at = POSITION; k < 3; k++, at++) {
        point[PLACE + k] = u * a[at] + v * b[at] + w * c[at];
        color[k] = u * a[NORMAL + k] + v * b[NORMAL + k] + w * c[NORMAL + k];
      }
      const unit = 1 / Math.sqrt(dotAt(color, 0, color, 0));
      for (let k = 0; k < 3; k++) {
        point[SHADING_NORMAL + k] = point[COAT_NORMAL + k] = unit * color[k];
      }
      point[SPREAD] = Math.min(Math.abs(this.#bend * weights[3]) / 8, 0.18);
      this.#applyMaps(weights);
      reflection.show(color);
    } else reflection.encode(point, color), color[3] = point[3];
    return packColor(color[0], color[1], color[2], clamped(color[3]));
  }

  #applyMaps(weights: Float64Array): void {
    const { point, factors } = this.#reflection, maps = this.#maps, uvs = this.#uvs;
    for (let i = 0; i < maps.length; i++) {
      const { sampler, place, channel, count, uv, amount } = maps[i], { texel } = sampler;
      const hasUvs = uvs[uv + AREA] >= 0;
      if (!hasUvs) texel.fill(1);
      else if (i === 0 || sampler !== maps[i - 1].sampler) sampler.sample(uvs, uv);
      if (place >= SHADING_NORMAL) hasUvs && this.#bump(maps[i], weights);
      else if (place === OCCLUSION) point[place] = 1 + amount * (texel[0] - 1);
      else {for (let k = 0; k < count; k++) {
          point[place + k] = factors[place + k] * texel[channel + k];
        }}
    }
  }

  /** Turns a normal of the point to where the texel says, in the frame of its tangent. */
  #bump({ sampler: { texel }, place, amount }: Binding, weights: Float64Array): void {
    const { point } = this.#reflection, t = this.#tangents;
    const u = weights[0], v = weights[1], w = weights[2];
    const nx = point[place], ny = point[place + 1], nz = point[place + 2];
    let tx = u * t[0] + v * t[4] + w * t[8], ty = u * t[1] + v * t[5] + w * t[9];
    let tz = u * t[2] + v * t[6] + w * t[10];
    const along = tx * nx + ty * ny + tz * nz;
    tx -= along * nx, ty -= along * ny, tz -= along * nz;
    const scale = amount / Math.sqrt(tx * tx + ty * ty + tz * tz), z = 2 * texel[2] - 1;
    const x = scale * (2 * texel[0] - 1), y = scale * (2 * texel[1] - 1) * (t[3] < 0 ? -1 : 1);
    const mx = x * tx + y * (ny * tz - nz * ty) + z * nx;
    const my = x * ty + y * (nz * tx - nx * tz) + z * ny;
    const mz = x * tz + y * (nx * ty - ny * tx) + z * nz;
    const unit = 1 / Math.sqrt(mx * mx + my * my + mz * mz);
    if (!(unit < Infinity)) return;
    point[place] = unit * mx, point[place + 1] = unit * my, point[place + 2] = unit * mz;
  }
}
