/** Has the kernel colour physically based triangles, pixel by pixel. */

import type { WarningOptions } from "../../core/warnings.ts";
import { IDENTITY } from "../../geometry/math/matrix.ts";
import {
  alphaModeOf,
  type Appearance,
  isOverride,
  type TextureMap,
} from "../../geometry/model/appearance.ts";
import { UV_SETS } from "../../geometry/model/attributes.ts";
import type { Image } from "../../image/types.ts";
import type { View } from "../setup/view.ts";
import { clamped, NORMAL, POSITION } from "./fragment.ts";
import { ShadingKernel } from "./kernel.ts";
import { isLit } from "./lighting.ts";
import { factorsOf, NORMAL_MAP, OCCLUSION, type Role, ROLES, TRANSMISSION } from "./physical.ts";
import { BOX_SIZE, type Illumination, LIGHT_SIZE } from "./studio.ts";
import { mapModeOf, pixelsOf } from "./texture.ts";
import type { VertexShader } from "./vertex_shader.ts";

/** A map in use. */
interface Binding {
  readonly image: Image;
  readonly isSrgb: boolean;
  readonly uvSet: number;
  /** The first of the four values that it may vary, and how much each channel counts. */
  readonly place: number;
  readonly amounts: readonly number[];
  /** What the kernel's `setSampler` takes last. */
  readonly lookup: readonly number[];
}

/** More than an alpha loses as a float. */
const SLACK = 1e-6;

function bind(
  map: TextureMap | undefined,
  [, first, count, isSrgb = false]: Role,
  options: WarningOptions,
): Binding[] {
  const image = pixelsOf(map, options), { uvSet = 0, scale = 1, strength = 1 } = map ?? {};
  if (!map || !image || !UV_SETS[uvSet]) return [];
  const place = first & ~3, isNormal = place >= NORMAL_MAP, m = map.transform?.matrix ?? IDENTITY;
  const amount = isNormal ? scale : first === OCCLUSION ? strength : 1;
  const amounts = [0, 0, +isNormal, 0].fill(amount, first - place, first - place + count);
  const lookup = [mapModeOf(map), uvSet, ...[0, 1, 4, 5, 12, 13].map((k) => m[k] / m[15])];
  return [{ image, isSrgb, uvSet, place, amounts, lookup }];
}

/** What the kernel must do anew for a map after the one `before`: 1 to fetch a texel, 2 to find it first. */
function newsOf({ image, isSrgb, lookup }: Binding, before: Binding | undefined): number {
  const isAlike = image.width === before?.image.width && image.height === before.image.height &&
    lookup.every((x, i) => x === before.lookup[i]);
  return isAlike ? +(image !== before.image || isSrgb !== before.isSrgb) : 2;
}

/** The pixels of one material's triangles, in one view. */
export class PhysicalShader {
  /** False if a pixel may be left out, or let what is behind show through. */
  readonly isOpaque: boolean;
  readonly #kernel: ShadingKernel;
  readonly #illumination: Illumination;
  readonly #appearance: Appearance;
  /** For a mesh of this scale, which matters only to glass. */
  #factors: Float64Array;
  #scale = 1;
  /** What the kernel's `setMaterial` takes. */
  readonly #settings: readonly number[];
  readonly #bindings: readonly Binding[];
  readonly #images: readonly Image[];
  readonly #sets: readonly number[];
  readonly #hasBumps: boolean;
  /** The kernel's floats measure from the camera, so that a far origin costs them no digits. */
  readonly #origin: Float64Array;
  readonly #spare = new Float64Array(4);

  /** `own` is the material's part of `appearance`. An overriding alpha fades it, and keeps its holes. */
  constructor(
    appearance: Appearance,
    own: Appearance,
    illumination: Illumination,
    { cameraToWorld: m, perspective }: View,
    options: WarningOptions,
  ) {
    const { material = {} } = appearance, { maps = {}, alphaCutoff = 0 } = material.physical!;
    const isForced = isOverride(material, "alpha"), mode = alphaModeOf(isForced ? own : appearance);
    const opacity = isForced ? clamped(material.alpha!) : 1, lit = isLit(appearance);
    const faded = isForced ? opacity / (own.material?.alpha ?? 1) : 1;
    const cutoff = mode === "mask" ? alphaCutoff * faded : 0,
      axis = perspective ? [0, 0, 0] : m.slice(8, 11);
    this.#settings = [+lit, +(mode === "blend"), cutoff - SLACK, opacity, ...axis];
    this.#appearance = appearance;
    this.#factors = factorsOf(appearance), this.#illumination = illumination;
    this.isOpaque = mode === "opaque" && opacity === 1 && !(lit && this.#factors[TRANSMISSION] > 0);
    this.#bindings = [
      ...bind(appearance.texturing ? appearance.texture : undefined, ["", 0, 4, true], options),
      ...lit ? ROLES.flatMap((role) => bind(maps[role[0]], role, options)) : [],
    ];
    this.#sets = [...new Set(this.#bindings.map(({ uvSet }) => uvSet))];
    this.#hasBumps = this.#bindings.some(({ place }) => place >= NORMAL_MAP);
    this.#images = this.#bindings.map(({ image }) => image);
    this.#kernel = ShadingKernel.for(this.#images);
    this.#origin = Float64Array.from(m.slice(12, 15), (value) => value / m[15]);
  }

  get hasMaps(): boolean {
    return this.#bindings.length > 0;
  }

  #setLight(): void {
    const kernel = this.#kernel, { calls } = kernel, { room, boxes, lights } = this.#illumination;
    const count = lights.length / LIGHT_SIZE;
    calls.setRoom(...room), calls.setLights(kernel.spare("lights", 64 * count), count);
    boxes.forEach((value, i) => calls.setBox(i / BOX_SIZE | 0, i % BOX_SIZE, value));
    lights.forEach((value, i) => {
      const k = i % LIGHT_SIZE, shift = k < 3 ? lights[i - k + 3] * this.#origin[k] : 0;
      calls.setLight(i / LIGHT_SIZE | 0, k, value - shift);
    });
    kernel.illumination = this.#illumination;
  }

  #setMaterial(): void {
    const kernel = this.#kernel, { calls } = kernel;
    if (kernel.illumination !== this.#illumination) this.#setLight();
    calls.setMaterial(...this.#settings);
    this.#factors.forEach((value, k) => calls.setFactor(k, value));
    this.#bindings.forEach((binding, i, all) => {
      const { image, isSrgb, place, amounts, lookup } = binding;
      calls.setBinding(place, ...amounts);
      calls.setSampler(kernel.pyramidOf(image, isSrgb), newsOf(binding, all[i - 1]), ...lookup);
    });
    kernel.material = this.#settings;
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
    const isRescaled = this.#factors[TRANSMISSION] > 0 && mesh.scale !== this.#scale;
    if (isRescaled) this.#factors = factorsOf(this.#appearance, this.#scale = mesh.scale);
    if (isRescaled || this.#kernel.material !== this.#settings) this.#setMaterial();
    this.#kernel.images = this.#images;
    const { calls } = this.#kernel, origin = this.#origin, sets = this.#sets, out = this.#spare;
    let hasTangents = this.#hasBumps;
    for (let k = 0; k < 3; k++) {
      const c = corners[k], w = c[POSITION + 3], x = c[POSITION] / w - origin[0];
      const y = c[POSITION + 1] / w - origin[1], z = c[POSITION + 2] / w - origin[2];
      calls.setCorner(k, c[0], c[1], c[2], c[3], x, y, z, c[NORMAL], c[NORMAL + 1], c[NORMAL + 2]);
      for (let i = 0; i < sets.length; i++) {
        if (!mesh.writeUv(numbers[k], out, sets[i], 0)) out[0] = NaN;
        calls.setUv(sets[i], k, out[0], out[1]);
      }
      hasTangents &&= mesh.writeTangent(numbers[k], out, 0);
      if (hasTangents) calls.setTangent(k, out[0], out[1], out[2], out[3]);
    }
    calls.beginTriangle(+hasTangents, +showsBack);
  }

  /** As a `Shader`'s. A pixel that the mask leaves out is wholly clear. */
  colorAt(weights: Float64Array): number {
    return this.#kernel.calls.colorAt(weights[1], weights[2], weights[3]);
  }

  /** As a `Shader`'s. */
  lastTint(): number {
    return this.#kernel.calls.lastTint();
  }
}
