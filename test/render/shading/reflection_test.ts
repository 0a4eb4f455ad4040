import * as fc from "npm:fast-check@^5";
import { IDENTITY } from "../../../geometry/math/matrix.ts";
import { add, dot, unit } from "../../../geometry/math/vector.ts";
import { toLinear, toSrgb } from "../../../image/types.ts";
import { FRAGMENT_SIZE, NORMAL, POSITION } from "../../../render/shading/fragment.ts";
import { PhysicalShader } from "../../../render/shading/physical_shader.ts";
import { placeRoom, STUDIO } from "../../../render/shading/studio.ts";
import { ok } from "../../assert.ts";

const even = (level) => ({ floor: level, ceiling: level, boxes: [] });
const sun = (toLight, lux) => [...toLight, 0, lux, lux, lux, 0, 0, 0, 0, 0, 1];
const from = (polar, azimuth = 0) => [
  Math.sin(polar) * Math.cos(azimuth),
  Math.sin(polar) * Math.sin(azimuth),
  Math.cos(polar),
];
const between = (min, max) => fc.double({ min, max, noNaN: true });
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 200 });

/** The bytes of a point, as an orthographic camera sees it from `toEye`. */
function shown(physical, scene) {
  const { base = 1, room = even(0), lights = [], toEye = [0, 0, 1], normal = [0, 0, 1] } = scene;
  const appearance = { material: { physical, emission: scene.glow?.map(toSrgb) } };
  const light = { ...placeRoom(room, IDENTITY, 1), lights: Float64Array.from(lights) };
  const view = { cameraToWorld: IDENTITY.toSpliced(8, 3, ...toEye), perspective: false };
  const shader = new PhysicalShader(appearance, appearance, light, view, {});
  const corner = new Float64Array(FRAGMENT_SIZE).fill(toSrgb(base), 0, 3);
  corner[3] = corner[POSITION + 3] = 1, corner.set(normal, NORMAL);
  shader.begin([corner, corner, corner], new Int32Array(3), undefined, false);
  return [...new Uint8Array(Int32Array.of(shader.colorAt(Float64Array.of(1, 0, 0, 0))).buffer)];
}

/** From 0.08 to 0.8, the tone mapper only takes 0.04 off a grey. */
const radiance = (physical, scene) => toLinear(shown(physical, scene)[0] / 255) + 0.04;

function near(actual, expected, tolerance) {
  ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

Deno.test("white vanishes in a white furnace, whatever its roughness, layers and slant", async () => {
  const all = [between(0, 1), fc.constantFrom(0, 1), between(0, 1.55), between(0, 1), fc.boolean()];
  await check(...all, (roughness, metalness, slant, clearcoatFactor, hasSheen) => {
    const extensions = {
      KHR_materials_clearcoat: { clearcoatFactor },
      KHR_materials_sheen: hasSheen ? { sheenColorFactor: [1, 1, 1] } : {},
    };
    const scene = { room: even(0.5), toEye: from(slant) };
    near(radiance({ roughness, metalness, extensions }, scene), 0.5, 0.005);
  });
});

Deno.test("smooth black reflects Fresnel's share of a furnace", () => {
  for (const [ior, slant] of [[1.5, 0], [1.5, 1.1], [2.42, 0]]) {
    const f0 = ((ior - 1) / (ior + 1)) ** 2, share = f0 + (1 - f0) * (1 - Math.cos(slant)) ** 5;
    const physical = { roughness: 0, metalness: 0, extensions: { KHR_materials_ior: { ior } } };
    near(radiance(physical, { base: 0, room: even(0.5 / share), toEye: from(slant) }), 0.5, 0.02);
  }
});

/** Appendix B of glTF 2.0, for the normal +z. */
function brdf(base, { roughness, metalness }, l, v) {
  const h = unit(add(l, v)), a2 = roughness ** 4, rise = (1 - dot(v, h)) ** 5;
  const d = a2 / Math.PI / (h[2] ** 2 * (a2 - 1) + 1) ** 2;
  const shadow = (a, b) => a[2] * Math.sqrt(a2 + (1 - a2) * b[2] ** 2);
  const specular = d * 0.5 / (shadow(l, v) + shadow(v, l)), fresnel = 0.04 + 0.96 * rise;
  const dielectric = (1 - fresnel) * base / Math.PI + fresnel * specular;
  return dielectric + metalness * (specular * (base + (1 - base) * rise) - dielectric);
}

Deno.test("a light is reflected as the specification says, and alike with the eye in its place", async () => {
  const direction = fc.tuple(between(0, 1.4), between(0, 6.3)).map((angles) => from(...angles));
  const physical = fc.record({ roughness: between(0.2, 1), metalness: between(0, 1) });
  await check(between(0.05, 1), physical, direction, direction, (base, physical, a, b) => {
    const expected = brdf(base, physical, a, b);
    for (const [toLight, toEye] of [[a, b], [b, a]]) {
      const lights = sun(toLight, 0.5 / expected / toLight[2]);
      near(radiance(physical, { base, lights, toEye }), 0.5, 0.006);
    }
  });
});

Deno.test("a lamp fades with the square of its distance, and is dark past its range and cone", () => {
  const matte = { roughness: 1, metalness: 0 }, ofOne = brdf(1, matte, [0, 0, 1], [0, 0, 1]);
  const lamp = (fading, cone) => ({ lights: [0, 0, 2, 1, 6, 6, 6, fading, ...cone] });
  near(radiance(matte, lamp(0, [0, 0, 0, 0, 1])), ofOne * 6 / 4, 0.005);
  near(radiance(matte, lamp(0, [0, 0, -1, 10, -8])), ofOne * 6 / 4, 0.005);
  near(shown(matte, lamp(1.9 ** -4, [0, 0, 0, 0, 1]))[0], 0, 0);
  near(shown(matte, lamp(0, [1, 0, 0, 10, -8]))[0], 0, 0);
});

Deno.test("the neutral tone mapper squares the darks, keeps the middle, and whitens the brightest", () => {
  // A peak of 2 is brought to 1 − 0.24² / 1.48, and what it loses pales the colour.
  const top = 1 - 0.24 ** 2 / 1.48, paled = top * (1 - 1 / (1 + 0.15 * (2 - top)));
  const cases = [
    [1, [0.04, 0.04, 0.04], [0.01, 0.01, 0.01]],
    [1, [0.74, 0.34, 0.14], [0.7, 0.3, 0.1]],
    [2, [1, 0, 0], [top, paled, paled]],
    [1e6, [0, 1, 0], [1, 1, 1]],
  ];
  for (const [emissiveStrength, glow, expected] of cases) {
    const extensions = { KHR_materials_emissive_strength: { emissiveStrength } };
    const bytes = shown({ roughness: 1, metalness: 0, extensions }, { glow });
    expected.forEach((level, k) => near(bytes[k], 255 * toSrgb(level), 0.6));
  }
});

Deno.test("a small box lights a matte face by its solid angle and the cosine law", () => {
  const box = { direction: from(1), size: [0.05, 0.05], radiance: 200 };
  const extensions = { KHR_materials_specular: { specularFactor: 0 } };
  const lit = radiance({ roughness: 1, metalness: 0, extensions }, {
    room: { ...even(0), boxes: [box] },
  });
  near(lit, 200 * 0.1 * 0.1 * Math.cos(1) / Math.PI, 0.005);
});

Deno.test("in the studio, what faces the eye has its own colour, and rough metal is nowhere black", async () => {
  near(radiance({ roughness: 1, metalness: 0 }, { base: 0.5, room: STUDIO }), 0.54, 0.03);
  await check(between(0.4, 1), between(0, 1.5), between(0, 6.3), (roughness, polar, azimuth) => {
    const scene = { room: STUDIO, normal: from(polar, azimuth) };
    ok(shown({ roughness, metalness: 1 }, scene)[0] > 80);
  });
});
