/** A small asset that uses all that glTF's still scenes can hold. */
import { Buffer } from "node:buffer";
import { writeImage } from "../../../formats/image/read_write.ts";
import { createImage } from "../../../image/image.ts";

export const dataUri = (bytes, type = "application/octet-stream") =>
  `data:${type};base64,${Buffer.from(bytes).toString("base64")}`;

/** The header of a KTX2 file: its signature, and its size at bytes 20 and 24. */
export function ktx2(side) {
  const bytes = Buffer.alloc(80);
  bytes.write("\xabKTX 20\xbb\r\n\x1a\n", "latin1");
  for (const at of [20, 24]) bytes.writeUint32LE(side, at);
  return new Uint8Array(bytes);
}

/** The attributes and indices of a unit cube whose sides are grids of their own vertices. */
function cube(cells) {
  const lists = { POSITION: [], NORMAL: [], TANGENT: [], TEXCOORD_0: [], TEXCOORD_1: [] };
  const indices = [], row = cells + 1;
  for (let side = 0; side < 6; side++) {
    const sign = side < 3 ? 1 : -1, turned = (...xyz) => xyz.map((_, k) => xyz[(k + side) % 3]);
    for (let i = 0; i < row * row; i++) {
      const s = i % row / cells, t = Math.floor(i / row) / cells, at = side * row * row + i;
      lists.POSITION.push(...turned(sign * (s - 0.5), t - 0.5, sign / 2));
      lists.NORMAL.push(...turned(0, 0, sign));
      lists.TANGENT.push(...turned(sign, 0, 0), 1);
      lists.TEXCOORD_0.push(s, 1 - t);
      lists.TEXCOORD_1.push((side + s) / 8, t / 2);
      if (s < 1 && t < 1) indices.push(at, at + 1, at + row + 1, at, at + row + 1, at + row);
    }
  }
  return { lists, indices };
}

const use = (index, more) => ({ index, ...more });
const moved = (transform) => ({ extensions: { KHR_texture_transform: transform } });

const MATERIALS = [
  {
    name: "lacquer",
    extras: { code: 7 },
    pbrMetallicRoughness: {
      baseColorFactor: [0.8, 0.3, 0.1, 1],
      baseColorTexture: use(0, moved({ offset: [0.25, 0.5], rotation: 0.4, scale: [2, 3] })),
      metallicFactor: 0.75,
      roughnessFactor: 0.25,
      metallicRoughnessTexture: use(1),
    },
    normalTexture: use(2, { scale: 0.5, ...moved({ scale: [4, 4] }) }),
    occlusionTexture: use(3, { texCoord: 1, strength: 0.75 }),
    emissiveTexture: use(4),
    emissiveFactor: [1, 0.5, 0],
    extensions: {
      KHR_materials_clearcoat: {
        clearcoatFactor: 0.5,
        clearcoatNormalTexture: use(2, { scale: 2 }),
      },
      KHR_materials_emissive_strength: { emissiveStrength: 4 },
      KHR_materials_sheen: { sheenColorFactor: [0.1, 0.2, 0.3], sheenColorTexture: use(5) },
    },
  },
  {
    name: "glass",
    pbrMetallicRoughness: { baseColorFactor: [0.9, 0.9, 1, 0.5], metallicFactor: 0 },
    alphaMode: "BLEND",
    doubleSided: true,
    extensions: {
      KHR_materials_ior: { ior: 1.4 },
      KHR_materials_transmission: { transmissionFactor: 0.9, transmissionTexture: use(1) },
    },
  },
  {
    name: "leaf",
    pbrMetallicRoughness: {
      baseColorFactor: [0.5, 1, 0.25, 1],
      baseColorTexture: use(0, { texCoord: 1 }),
    },
    normalTexture: use(2),
    alphaMode: "MASK",
    alphaCutoff: 0.3,
  },
  { name: "sign", emissiveFactor: [0, 0.25, 0], extensions: { KHR_materials_unlit: {} } },
];

const NODES = [
  { name: "stand", mesh: 0, children: [1, 2], translation: [0, 1, 0], extras: { mass: 2 } },
  { name: "left", mesh: 1, translation: [-3, 0, 0], rotation: [0, 0.6, 0, 0.8], extras: { id: 1 } },
  { name: "shelf", children: [3, 4], scale: [2, 2, 2] },
  { name: "right", mesh: 1, translation: [3, 0, 0], scale: [-1, 1, 1], extras: { id: 2 } },
  { name: "hook", translation: [0, 2, 0], extras: { holds: "coat" } },
  { name: "plant", mesh: 2, translation: [0, 0, 4] },
  { name: "tripod", extras: { legs: 3 }, camera: 0, translation: [0, 1, 20] },
  { name: "lamp", rotation: [-0.6, 0, 0, 0.8], extensions: { KHR_lights_punctual: { light: 0 } } },
];

/** Its JSON, with all embedded. Image `i` is a square of `4 << i` pixels a side. */
export async function showroom() {
  const json = { buffers: [], bufferViews: [], accessors: [] }, { lists, indices } = cube(4);
  const add = (values, width, more) => {
    const { byteLength } = values, isIndex = width === 1;
    const buffer = json.buffers.push({ uri: dataUri(values.buffer), byteLength }) - 1;
    json.bufferViews.push({ buffer, byteLength, target: isIndex ? 34963 : 34962 });
    const [componentType, type] = isIndex ? [5123, "SCALAR"] : [5126, `VEC${width}`];
    json.accessors.push({
      bufferView: buffer,
      componentType,
      type,
      count: values.length / width,
      ...more,
    });
    return buffer;
  };
  const count = lists.POSITION.length / 3, box = { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };
  const attributes = Object.fromEntries(
    Object.entries(lists).map(([key, values]) => [
      key,
      add(Float32Array.from(values), values.length / count, key === "POSITION" && box),
    ]),
  );
  const COLOR_0 = add(Float32Array.from(lists.POSITION, (x) => x + 0.5), 3);
  const part = (from, to, material, more) => (
    { attributes, indices: add(Uint16Array.from(indices.slice(from, to)), 1), material, ...more }
  );
  const mappings = [{ material: 3, variants: [1] }, { material: 0, variants: [0] }];
  const images = await Promise.all([4, 3, 3, 1, 3].map(async (channels, i) => {
    const side = 4 << i, format = i === 4 ? "jpeg" : "png";
    const data = Uint8Array.from(
      { length: side * side * channels },
      (_, at) => 100 + at * 37 % 156,
    );
    const image = createImage({ width: side, height: side, channels, data });
    return {
      name: `map ${i}`,
      uri: dataUri(await writeImage(image, { format }), `image/${format}`),
    };
  }));
  const spot = { innerConeAngle: 0.1, outerConeAngle: 0.5 };
  return {
    asset: { version: "2.0", copyright: "© The showroom", extras: { licence: "CC0" } },
    extras: { revision: 3 },
    extensionsUsed: [
      ...new Set(MATERIALS.flatMap(({ extensions = {} }) => Object.keys(extensions))),
      ...["KHR_texture_transform", "KHR_lights_punctual", "KHR_materials_variants"],
      "KHR_texture_basisu",
    ],
    extensions: {
      KHR_materials_variants: { variants: [{ name: "day" }, { name: "night" }] },
      KHR_lights_punctual: {
        lights: [{
          name: "spot",
          type: "spot",
          color: [1, 0.5, 0.25],
          intensity: 40,
          range: 9,
          spot,
        }],
      },
    },
    ...json,
    scene: 0,
    scenes: [{ name: "Showroom", nodes: [0, 5, 6, 7], extras: { floor: 1 } }],
    nodes: structuredClone(NODES),
    meshes: [
      {
        name: "case",
        extras: { sku: "a" },
        primitives: [part(0, 288, 0), part(288, 576, 1, { extras: { fragile: true } })],
      },
      {
        name: "box",
        primitives: [part(0, 576, 0, { extensions: { KHR_materials_variants: { mappings } } })],
      },
      { name: "pot", primitives: [part(0, 576, 2, { attributes: { ...attributes, COLOR_0 } })] },
    ],
    materials: structuredClone(MATERIALS),
    images: [...images, { name: "packed", uri: dataUri(ktx2(64), "image/ktx2") }],
    textures: [
      { name: "paint", source: 0, sampler: 0 },
      { source: 1, sampler: 1 },
      ...[2, 3, 4].map((source) => ({ source })),
      { source: 2, extensions: { KHR_texture_basisu: { source: 5 } } },
    ],
    samplers: [{ magFilter: 9728, minFilter: 9985, wrapS: 33648 }, {
      wrapT: 33071,
      minFilter: 9729,
    }],
    cameras: [{
      name: "eye",
      type: "perspective",
      perspective: { yfov: 0.5, znear: 0.1 },
      extras: { iso: 1 },
    }],
  };
}
