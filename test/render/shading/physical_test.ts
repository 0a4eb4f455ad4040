import { createImage } from "../../../image/image.ts";
import { nodesOf } from "../../../geometry/model/hierarchy.ts";
import { read, render, writeImage } from "../../../mod.ts";
import { detailFor } from "../../../render/mod.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { largestError, painted } from "../../formats/image/painted.ts";

const RED = [255, 0, 0], GREEN = [0, 255, 0], BLUE = [0, 0, 255], SIDE = 9;
const UNLIT = { extensions: { KHR_materials_unlit: {} } };
const MATTE = { metallicFactor: 0 };
const uriOf = (bytes) => `data:application/octet-stream;base64,${bytes.toBase64()}`;
const atCorners = (values) => [0, 1, 2, 3].flatMap(() => values);

/** A square that faces +z, read from glTF. Its one image is a `file`, or a row of `texels`. */
async function square(material, options = {}) {
  const { texels = [[0, 0, 0]], file, sampler = {}, node, more, light, pictureSize } = options;
  const arrays = Object.entries({
    POSITION: [-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0],
    NORMAL: atCorners([0, 0, 1]),
    TEXCOORD_0: [0, 1, 1, 1, 0, 0, 1, 0],
    ...more,
  });
  const data = Uint8Array.from(texels.flat());
  const image = createImage({ width: texels.length, height: 1, channels: texels[0].length, data });
  const attributes = Object.fromEntries(arrays.map(([key], i) => [key, i]));
  const lamp = { rotation: light, extensions: { KHR_lights_punctual: { light: 0 } } };
  const gltf = {
    asset: { version: "2.0" },
    scenes: [{ nodes: light ? [0, 1] : [0] }],
    cameras: [{ type: "perspective", perspective: { yfov: 1, znear: 0.1 } }],
    nodes: [{ mesh: 0, ...node }, ...light ? [lamp] : []],
    extensions: { KHR_lights_punctual: { lights: [{ type: "directional" }] } },
    meshes: [{ primitives: [{ attributes, mode: 5, material: material && 0 }] }],
    materials: [{ name: "look", ...material }],
    textures: [{ source: 0, sampler: 0 }],
    samplers: [sampler],
    images: [{ uri: uriOf(file ?? await writeImage(image)) }],
    accessors: arrays.map(([, { length }], bufferView) => (
      { bufferView, componentType: 5126, count: 4, type: `VEC${length / 4}` }
    )),
    bufferViews: arrays.map(([, { length }], buffer) => ({ buffer, byteLength: 4 * length })),
    buffers: arrays.map(([, values]) => (
      {
        byteLength: 4 * values.length,
        uri: uriOf(new Uint8Array(Float32Array.from(values).buffer)),
      }
    )),
  };
  const textures = !pictureSize || detailFor({ size: [pictureSize, pictureSize] });
  return await read(new TextEncoder().encode(JSON.stringify(gltf)), { format: "gltf", textures });
}

/** The colour in the middle, before a blue background. */
function middle(geom, options = {}) {
  const view = { size: [SIDE, SIDE], direction: [0, 0, 1], background: [0, 0, 1], ...options };
  const { data, channels } = render(geom, view), at = channels * (SIDE * SIDE >> 1);
  return [...data.subarray(at, at + 3)];
}

const flat = (pbrMetallicRoughness, more) => ({ ...UNLIT, pbrMetallicRoughness, ...more });
const TEXTURED = { baseColorTexture: { index: 0 } }, PLAIN_RED = { baseColorFactor: [1, 0, 0, 1] };

Deno.test("factors, vertex colours and texels multiply and mix as light", async () => {
  // Half the light is 188 in sRGB, and a quarter 137.
  const half = { baseColorFactor: [0.5, 1, 1, 1], ...TEXTURED };
  const more = { COLOR_0: [1, 0, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1] };
  const [red, green] = middle(await square(flat(half), { texels: [[188, 255, 0]], more }));
  ok(Math.abs(red - 137) <= 1 && Math.abs(green - 187.5) < 1);
  for (const length of [2, 1024, 1026]) {
    const texels = Array.from({ length }, (_, i) => [255 * (i & 1)]);
    const [level] = middle(await square(flat(TEXTURED), { texels }));
    ok(Math.abs(level - 187.5) <= 1, `${level} of ${length} stripes`);
  }
});

Deno.test("stripes that are too close on a slanting or stretched face turn grey", async () => {
  // Eight texels to a pixel across the stripes, and next to none along them.
  const texels = Array.from({ length: 256 }, (_, i) => [255 * (i >> 1 & 1)]), size = [33, 33];
  for (const direction of [[0, 0, 1], [2, 0, 1]]) {
    const { data } = render(await square(flat(TEXTURED), { texels }), { size, direction });
    for (let x = 13; x < 20; x++) ok(Math.abs(data[3 * (33 * 16 + x)] - 187.5) <= 1);
  }
});

Deno.test("a map has its own coordinates, transform and wrapping", async () => {
  const texels = [RED, GREEN], more = { TEXCOORD_1: atCorners([0.25, 0]) };
  const at = async (shift, wrapS) => {
    const extensions = { KHR_texture_transform: { offset: [shift, 0] } };
    const emissiveTexture = { index: 0, texCoord: 1, extensions };
    const black = { baseColorFactor: [0, 0, 0, 1] };
    const material = {
      emissiveTexture,
      emissiveFactor: [0.5, 0.5, 0],
      pbrMetallicRoughness: black,
    };
    const [red, green] = middle(await square(material, { texels, more, sampler: { wrapS } }));
    return red > green + 150 ? "red" : green > red + 150 ? "green" : "neither";
  };
  const under = (wrap) => Promise.all([0, 0.5, 1, 1.5].map((shift) => at(shift, wrap)));
  deepEqual(await under(10497), ["red", "green", "red", "green"]);
  deepEqual(await under(33071), ["red", "green", "green", "green"]);
  deepEqual(await under(33648), ["red", "green", "green", "red"]);
});

Deno.test("alpha is ignored, a mask or coverage, and an opacity fades what is left", async () => {
  const seen = async (alphaMode, alpha, opacity) =>
    middle(await square(flat(TEXTURED, { alphaMode }), { texels: [[...RED, alpha]] }), { opacity });
  deepEqual(await seen("OPAQUE", 51), RED);
  deepEqual(await seen("MASK", 128), RED);
  deepEqual(await seen("MASK", 127), BLUE);
  deepEqual(await seen("BLEND", 51), [51, 0, 204]);
  deepEqual(await seen("OPAQUE", 51, 0.4), [102, 0, 153]);
  deepEqual(await seen("MASK", 128, 0.4), [102, 0, 153]);
  deepEqual(await seen("MASK", 127, 1), BLUE);
});

Deno.test("a one-sided face shows only its front, in a mirror too", async () => {
  for (const alphaMode of ["OPAQUE", "MASK", "BLEND"]) {
    for (const [scale, front] of [[[1, 1, 1], 1], [[-1, 1, 1], 1], [[1, 1, -1], -1]]) {
      const geom = await square(flat(PLAIN_RED, { alphaMode }), { node: { scale } });
      deepEqual(middle(geom, { direction: [0, 0, front] }), RED);
      deepEqual(middle(geom, { direction: [0, 0, -front] }), BLUE);
      deepEqual(middle(geom, { direction: undefined }), RED, "framing finds the front");
    }
  }
  const both = await square(flat(PLAIN_RED, { doubleSided: true }));
  deepEqual(middle(both, { direction: [0, 0, -1] }), RED);
});

Deno.test("a normal map turns the normal as the mesh would, with or without tangents", async () => {
  // The texel stands for (3, 6, 2) / 7, which is +x, +y and +z on the unmirrored square.
  const texels = [[182, 237, 164]], light = [-0.3, 0.3, 0, Math.sqrt(0.82)];
  const matte = { pbrMetallicRoughness: MATTE, doubleSided: true };
  for (const scale of [[1, 1, 1], [-1, 1, 1], [1, 1, -1], [-1, 1, -1]]) {
    const options = { texels, light, node: { scale } };
    const turned = { ...options, more: { NORMAL: atCorners([3 / 7, 6 / 7, 2 / 7]) } };
    const [expected] = middle(await square(matte, turned));
    for (const more of [{}, { TANGENT: atCorners([1, 0, 0, 1]) }]) {
      const bumpy = await square({ ...matte, normalTexture: { index: 0 } }, { ...options, more });
      ok(Math.abs(middle(bumpy)[0] - expected) <= 2, `${middle(bumpy)} under ${scale}`);
    }
  }
});

Deno.test("a normal that leans behind its face is left there", async () => {
  const leaning = async (z) =>
    middle(
      await square({ pbrMetallicRoughness: MATTE }, { more: { NORMAL: atCorners([0, 1, z]) } }),
    );
  ok(Math.abs((await leaning(0.01))[0] - (await leaning(-0.01))[0]) <= 2);
});

Deno.test("the channels of one map are occlusion, roughness and metalness", async () => {
  const gold = { baseColorFactor: [0.8, 0.5, 0.1, 1] }, texels = [[0, 102, 204]];
  const mapped = { pbrMetallicRoughness: { ...gold, metallicRoughnessTexture: { index: 0 } } };
  const plain = { pbrMetallicRoughness: { ...gold, roughnessFactor: 0.4, metallicFactor: 0.8 } };
  const occluded = async (strength) =>
    middle(await square({ ...mapped, occlusionTexture: { index: 0, strength } }, { texels }));
  deepEqual(await occluded(0), middle(await square(plain)));
  deepEqual(await occluded(1), [0, 0, 0]);
});

Deno.test("a metal with no name and no colour is silver", async () => {
  equal(new Set(middle(await square({ name: undefined }))).size, 1);
});

Deno.test("faces without a material are rough white metal, unless a colour is asked for", async () => {
  const bare = await square(undefined), metal = await square({});
  deepEqual(middle(bare), middle(metal));
  const [red, green, blue] = middle(bare, { color: [1, 0, 0] });
  ok(red > 150 && green < red / 2 && blue < red / 2);
});

Deno.test("coloured glass filters what is behind it, and adds no colour of its own", async () => {
  const glass = await square({
    pbrMetallicRoughness: { ...MATTE, roughnessFactor: 0, baseColorFactor: [1, 0.25, 0, 1] },
    extensions: { KHR_materials_transmission: { transmissionFactor: 1 } },
  });
  const onBlack = middle(glass, { background: [0, 0, 0] });
  const onWhite = middle(glass, { background: [1, 1, 1] });
  ok(Math.max(...onBlack) < 50 && Math.max(...onBlack) - Math.min(...onBlack) <= 2, `${onBlack}`);
  ok(onWhite[0] > 245 && Math.abs(onWhite[1] - 137) < 6 && onWhite[2] < 50, `${onWhite}`);
  for (const color of [[0, 0, 0], [0, 1, 0], [1, 0, 1]]) {
    const expected = color.map((level, k) => level ? onWhite[k] : onBlack[k]);
    const wall = await square(flat({ baseColorFactor: [...color, 1] }), {
      node: { translation: [0, 0, -0.1] },
    });
    for (
      const seen of [
        middle(glass, { background: color }),
        middle({ kind: "list", items: [glass, wall] }),
      ]
    ) {
      ok(seen.every((level, k) => Math.abs(level - expected[k]) <= 2), `${seen} for ${expected}`);
    }
  }
});

Deno.test("glass lets through what is behind it, less what its inside absorbs", async () => {
  const glass = (KHR_materials_volume, node) =>
    square({
      pbrMetallicRoughness: { ...MATTE, roughnessFactor: 0 },
      extensions: { KHR_materials_transmission: { transmissionFactor: 1 }, KHR_materials_volume },
    }, { node });
  const [red, , blue] = middle(await glass());
  ok(red < 50 && blue > 240);
  const volume = { thicknessFactor: 2, attenuationDistance: 1, attenuationColor: [1, 0.5, 1] };
  for (const size of [1, 1e-4]) {
    const scaled = await glass({ ...volume, thicknessFactor: 2 / size }, {
      scale: [size, size, size],
    });
    const [whole, quarter] = middle(scaled, { background: [1, 1, 1] });
    ok(whole > 245 && Math.abs(quarter - 137) < 6);
  }
});

Deno.test("a map is decoded at half its size only if the picture cannot show more", async () => {
  const image = painted(1024, 1024, 3, (x, y, c) => 128 + 100 * Math.sin(x / (9 + c) + y / 23));
  const widthOf = (geom) =>
    nodesOf(geom).flatMap(({ appearance, materials = [] }) => [appearance, ...materials])
      .find((appearance) => appearance?.texture).texture.image.decoded.width;
  for (const format of ["png", "jpeg"]) {
    const file = await writeImage(image, { format }), pictureSize = 256;
    const whole = await square(flat(TEXTURED), { file });
    const half = await square(flat(TEXTURED), { file, pictureSize });
    deepEqual([whole, half].map(widthOf), [1024, 512]);
    const view = { size: [pictureSize, pictureSize] };
    ok(largestError(render(half, view), render(whole, view)) <= 2, format);
    const extensions = { KHR_texture_transform: { scale: [0.3, 0.3] } };
    for (
      const [texture, options] of [
        [{ extensions }, {}],
        [{}, { pictureSize: 1024 }],
        [{}, { more: { TEXCOORD_0: [0, 0.3, 0.3, 0.3, 0, 0, 0.3, 0] } }],
        [{}, { sampler: { magFilter: 9728 } }],
        [{}, { sampler: { minFilter: 9729 } }],
        [{}, { node: { camera: 0 } }],
      ]
    ) {
      const material = flat({ baseColorTexture: { index: 0, ...texture } });
      equal(widthOf(await square(material, { file, pictureSize, ...options })), 1024);
    }
  }
});
