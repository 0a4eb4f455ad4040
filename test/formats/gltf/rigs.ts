// deno-lint-ignore-file no-explicit-any
/** Rigged glTF files of our own making. */

import { concatenate } from "../../../core/lists.ts";

const TYPES = { 1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4" } as any;
const CODES = { Int8Array: 5120, Uint8Array: 5121, Int16Array: 5122, Uint16Array: 5123 } as any;

/** A GLB of what `make` returns. It is given a function that stores numbers as an accessor. */
export function glb(make: (put: (values: any, width: number, more?: any) => number) => any) {
  const accessors: any[] = [], bufferViews: any[] = [], chunks: Uint8Array[] = [];
  let byteOffset = 0;
  const json = make((values, width, more) => {
    const array = Array.isArray(values) ? Float32Array.from(values.flat()) : values;
    const { byteLength } = array, padding = new Uint8Array(-byteLength & 3);
    chunks.push(new Uint8Array(array.buffer), padding);
    const bufferView = bufferViews.push({ buffer: 0, byteOffset, byteLength }) - 1;
    byteOffset += byteLength + padding.length;
    const componentType = CODES[array.constructor.name] ?? 5126, count = array.length / width;
    return accessors.push({ bufferView, componentType, count, type: TYPES[width], ...more }) - 1;
  });
  const buffers = [{ byteLength: byteOffset }], encoder = new TextEncoder();
  const text = JSON.stringify({
    asset: { version: "2.0" },
    ...json,
    accessors,
    bufferViews,
    buffers,
  });
  const head = encoder.encode(text.padEnd(text.length + (-text.length & 3)));
  const words = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
  return concatenate([
    words(0x46546c67, 2, 28 + head.length + byteOffset, head.length, 0x4e4f534a),
    head,
    words(byteOffset, 0x4e4942),
    ...chunks,
  ]);
}

export const jsonOf = (bytes: Uint8Array) =>
  JSON.parse(new TextDecoder().decode(
    bytes.subarray(20, 20 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(12, true)),
  ));

export const CORNERS = [[0, 0, 0], [1, 0, 0], [0, 1, 0]];

/** One triangle on node 0, whose `path` goes through `values`. */
export const moving = (path: string, interpolation: string, times: number[], values: number[][]) =>
  glb((put) => ({
    meshes: [{ primitives: [{ attributes: { POSITION: put(CORNERS, 3) } }] }],
    nodes: [{ mesh: 0 }],
    animations: [{
      samplers: [{ input: put(times, 1), output: put(values, values[0].length), interpolation }],
      channels: [{ sampler: 0, target: { node: 0, path } }],
    }],
  }));

/**
 * Two skinned meshes that share a skin, a morphed prop in a hand, a camera and a lamp on joints, and
 * two animations with every path and interpolation. All numbers come from `seed`.
 */
export function character(seed: number, change = (_json: any) => {}) {
  const random = () => (seed = (seed * 16807 + 11) % 2147483647) / 2147483647;
  const list = (length: number, make: (i: number) => any) =>
    Array.from({ length }, (_, i) => make(i));
  const vector = (size = 3) => list(size, () => 2 * random() - 1);
  const unit = (size: number) => vector(size).map((x, _, all) => x / Math.hypot(...all));
  const scale = () => list(3, () => 0.5 + random());
  const placed = () => ({ translation: vector(), rotation: unit(4), scale: scale() });
  return glb((put) => {
    const primitive = (isSkinned: boolean) => ({
      attributes: {
        POSITION: put(list(60, () => vector()), 3),
        NORMAL: put(list(60, () => unit(3)), 3),
        TANGENT: put(list(60, () => [...unit(3), 1]), 4),
        ...isSkinned && {
          JOINTS_0: put(Uint8Array.from(list(240, () => 4 * random())), 4),
          WEIGHTS_0: put(list(240, random), 4),
        },
      },
      targets: [
        { POSITION: put(list(60, () => vector()), 3), NORMAL: put(list(60, () => vector()), 3) },
        {
          POSITION: put(list(60, (i) => i % 20 === 7 ? vector() : [0, 0, 0]), 3),
          NORMAL: put(list(180, () => 0), 3),
        },
      ],
    });
    const values = {
      translation: vector,
      rotation: () => unit(4),
      scale,
      weights: () => vector(2),
    } as any;
    const animation = (name: string, tracks: [number, string, string][]) => ({
      name,
      extras: { loops: true },
      channels: tracks.map(([node, path], sampler) => ({ sampler, target: { node, path } })),
      samplers: tracks.map(([, path, interpolation]) => {
        const items = list(interpolation === "CUBICSPLINE" ? 9 : 3, () => values[path]());
        const output = put(items, path === "weights" ? 1 : items[0].length);
        return { input: put([0.25, 0.5 + random(), 2], 1), output, interpolation };
      }),
    });
    const bind = () => [1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1, 0, ...vector(), 1];
    const lamp = { KHR_lights_punctual: { light: 0 } };
    const json = {
      extensionsUsed: ["KHR_lights_punctual"],
      extensions: { KHR_lights_punctual: { lights: [{ type: "point" }] } },
      cameras: [{ type: "perspective", perspective: { yfov: 1, znear: 0.1 } }],
      scenes: [{ nodes: [0, 6] }],
      nodes: [
        {
          name: "armature",
          matrix: [0, 0, -2, 0, 0, 3, 0, 0, 1, 0, 0, 0, 1, 2, 3, 1],
          children: [1, 5],
        },
        { name: "hip", ...placed(), children: [2, 4], extras: { side: "none" } },
        { name: "arm", ...placed(), children: [3] },
        { name: "hand", ...placed(), children: [7], extensions: lamp },
        { ...placed(), children: [8] },
        { name: "body", ...placed(), mesh: 0, skin: 0 },
        { name: "coat", mesh: 1, skin: 0, weights: [0, 0.75] },
        { name: "prop", ...placed(), mesh: 2 },
        { name: "eye", translation: vector(), camera: 0 },
      ],
      meshes: [
        { name: "flesh", primitives: [primitive(true), primitive(true)], weights: [0.5, 0.25] },
        { primitives: [primitive(true)], extras: { targetNames: ["wide", "torn"] } },
        { primitives: [primitive(false)], weights: [1, 0] },
      ],
      skins: [{
        name: "bones",
        extras: { kind: "biped" },
        skeleton: 1,
        joints: [3, 1, 2, 4],
        inverseBindMatrices: put(list(4, bind), 16),
      }],
      animations: [
        animation("walk", [
          [1, "rotation", "LINEAR"],
          [1, "translation", "CUBICSPLINE"],
          [2, "rotation", "CUBICSPLINE"],
          [3, "scale", "STEP"],
          [5, "weights", "LINEAR"],
          [7, "weights", "CUBICSPLINE"],
        ]),
        animation("wave", [[2, "rotation", "STEP"], [4, "scale", "LINEAR"], [
          6,
          "weights",
          "STEP",
        ]]),
      ],
    };
    change(json);
    return json;
  });
}
