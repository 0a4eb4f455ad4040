import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../../core/error.ts";
import { readGltf } from "../../../../formats/gltf/read/reader.ts";
import { write } from "../../../../formats/write.ts";
import { parseWith } from "../../../../formats/stream/parse.ts";
import { flatten } from "../../../../geometry/model/flatten.ts";
import { deepEqual, equal, match, notDeepEqual, ok, throws } from "../../../assert.ts";
import { inTempDir, oogl } from "../../../support.ts";

const SQUARE = Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0);
const CODES = { Int8: 5120, Uint8: 5121, Int16: 5122, Uint16: 5123, Uint32: 5125, Float32: 5126 };

/** Adds an accessor with a buffer of its own, and gives its index. */
function add(json, values, type, more = {}) {
  const { byteLength } = values, index = json.buffers.length;
  const uri = `data:;base64,${Buffer.from(values.buffer).toString("base64")}`;
  json.buffers.push({ uri, byteLength });
  json.bufferViews.push({ buffer: index, byteLength });
  const componentType = CODES[values.constructor.name.replace("Array", "")];
  const count = values.length / (Number(type.at(-1)) || 1);
  json.accessors.push({ bufferView: index, componentType, type, count, ...more });
  return index;
}

/** A unit square of two triangles, after `change(json, primitive)`. */
function square(change = () => {}) {
  const json = { asset: { version: "2.0" }, buffers: [], bufferViews: [], accessors: [] };
  const attributes = { POSITION: add(json, SQUARE, "VEC3") };
  const primitive = { attributes, indices: add(json, Uint16Array.of(0, 1, 2, 1, 3, 2), "SCALAR") };
  Object.assign(json, { meshes: [{ primitives: [primitive] }], nodes: [{ mesh: 0 }] });
  change(json, primitive);
  return json;
}

function glb(json, padding = 0) {
  const binary = Buffer.from(json.buffers[0].uri.split(",")[1], "base64");
  delete json.buffers[0].uri;
  const text = Buffer.from(JSON.stringify(json) + " ".repeat(padding));
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const head = words(0x46546c67, 2, 28 + text.length + binary.length, text.length, 0x4e4f534a);
  return new Uint8Array(Buffer.concat([head, text, words(binary.length, 0x4e4942), binary]));
}

const parse = (data, options = {}) => parseWith(readGltf, data, options);
const read = (change, options) => parse(JSON.stringify(square(change)), options);

function near(actual, expected) {
  equal(actual.length, expected.length);
  ok(expected.every((x, i) => Math.abs(x - actual[i]) < 1e-5), `${[...actual]} is not ${expected}`);
}

function staged(json) {
  json.cameras = [{ type: "perspective", perspective: { yfov: Math.PI / 2, znear: 0.1 } }];
  json.extensions = { KHR_lights_punctual: { lights: [{ type: "point", intensity: 900 }] } };
  const extensions = { KHR_lights_punctual: { light: 0 } };
  json.nodes.push(
    { children: [2, 3], translation: [0, 0, 1], scale: [2, 2, 2] },
    { name: "near", camera: 0, translation: [0, 0, 1], extensions },
    { name: "far", camera: 0, translation: [0, 0, 4] },
  );
}

Deno.test("a GLB reads alike however its binary chunk is aligned", () => {
  for (const padding of [0, 1, 2, 3]) deepEqual(parse(glb(square(), padding)).positions, SQUARE);
});

Deno.test("nodes scale, turn and then move, and share their mesh", () => {
  const rotation = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
  const scene = read((json) =>
    json.nodes.push({ name: "b", mesh: 0, scale: [2, 1, 1], rotation, translation: [5, 0, 0] })
  );
  equal(scene.items[1].geom, scene.items[0]);
  equal(scene.items[1].name, "b");
  near(flatten(scene.items[1]).positions.subarray(3, 6), [5, 2, 0]);
});

Deno.test("GPU instances are placed before their node", () => {
  const scene = read((json) => {
    const attributes = { TRANSLATION: add(json, Float32Array.of(0, 0, 1, 0, 0, 2), "VEC3") };
    json.nodes[0].extensions = { EXT_mesh_gpu_instancing: { attributes } };
    json.nodes[0].scale = [1, 1, 3];
  });
  near(flatten(scene).positions.filter((_, i) => i % 12 === 2), [3, 6]);
});

Deno.test("each mode gives its cells", () => {
  const expected = ["0 1 2 3", "01 23", "01230", "0123", undefined, "012 132", "012 023"];
  for (const mode of [0, 1, 2, 3, 5, 6]) {
    const mesh = read((json, primitive) => {
      Object.assign(primitive, { mode, indices: add(json, Uint8Array.of(0, 1, 2, 3), "SCALAR") });
    });
    const { offsets, indices } = mode < 4 ? mesh.lines : mesh.faces;
    const cells = [...offsets.subarray(1)].map((end, i) => indices.slice(offsets[i], end).join(""));
    equal(cells.join(" "), expected[mode]);
  }
});

Deno.test("colours become sRGB, and alpha counts only if the material blends", () => {
  const painted = (alphaMode, more = () => {}) =>
    read((json, primitive) => {
      const baseColorFactor = [0.21404114, 0, 1, 0.5];
      json.materials = [{ alphaMode, pbrMetallicRoughness: { baseColorFactor } }];
      primitive.material = 0;
      more(json, primitive);
    });
  near(painted("BLEND").faceColors, [0.5, 0, 1, 0.5, 0.5, 0, 1, 0.5]);
  near(painted("OPAQUE").faceColors.subarray(4), [0.5, 0, 1, 1]);
  const both = painted("BLEND", (json, { attributes }) => {
    attributes.COLOR_0 = add(json, new Uint8Array(16).fill(255), "VEC4", { normalized: true });
  });
  near(both.colors.subarray(0, 4), [0.5, 0, 1, 0.5]);
  equal(both.faceColors, undefined);
});

Deno.test("a material without a base colour is white beside one that has it", () => {
  const mesh = read((json, primitive) => {
    json.materials = [{}, { pbrMetallicRoughness: { baseColorFactor: [1, 0, 0, 1] } }];
    json.meshes[0].primitives = [0, 1].map((material) => ({ ...primitive, material }));
  });
  equal(mesh.positions.length, 12);
  near(mesh.faceColors.subarray(4, 12), [1, 1, 1, 1, 1, 0, 0, 1]);
});

Deno.test("meshes on one pool of vertices take only their own", () => {
  const scene = read((json, { attributes }) => {
    const indices = add(json, Uint8Array.of(1, 3, 2), "SCALAR");
    json.meshes.push({ primitives: [{ attributes, indices }] });
    json.nodes.push({ mesh: 1 });
  });
  deepEqual(scene.items[1].positions, SQUARE.slice(3));
});

Deno.test("textures come through the resolver, with t running up", () => {
  const bytes = Uint8Array.of(1, 2, 3);
  const mesh = read((json, primitive) => {
    const transform = { offset: [0.5, 0.25], scale: [2, 3], rotation: Math.PI / 2 };
    const baseColorTexture = { index: 0, extensions: { KHR_texture_transform: transform } };
    json.materials = [{ pbrMetallicRoughness: { baseColorTexture } }];
    json.textures = [{ source: 0, sampler: 0 }];
    json.samplers = [{ wrapT: 33071, magFilter: 9728 }];
    json.images = [{ uri: "a%20b.png" }];
    primitive.material = 0;
    primitive.attributes.TEXCOORD_0 = add(json, new Float32Array(8).fill(0.25), "VEC2");
  }, { resolve: (name) => name === "a b.png" ? bytes : undefined });
  const { texture, linear } = mesh.materials[0], m = texture.transform.matrix, [s, t] = mesh.uvs;
  deepEqual([s, t, texture.clamp, linear], [0.25, 0.75, "t", false]);
  deepEqual(texture.image.layers[0].bytes, bytes);
  // In glTF's coordinates: scaled to (0.5, 0.75), turned to (0.75, -0.5), moved to (1.25, -0.25).
  near([0, 1].map((k) => s * m[k] + t * m[4 + k] + m[12 + k]), [1.25, 1.25]);
});

Deno.test("quantized positions are scaled, and custom attributes are fields", () => {
  const mesh = read((json, { attributes }) => {
    json.extensionsRequired = ["KHR_mesh_quantization"];
    attributes.POSITION = add(json, Int8Array.from(SQUARE, (x) => x * -128), "VEC3", {
      normalized: true,
    });
    attributes._HEAT = add(json, Int16Array.of(1, 2, 3, 4), "SCALAR");
  });
  near(mesh.positions, [...SQUARE].map((x) => -x));
  const values = Int16Array.of(1, 2, 3, 4);
  deepEqual(mesh.fields, [{ name: "HEAT", on: "points", components: 1, values }]);
});

Deno.test("cameras and lights are placed in the scene, unless only geometry is wanted", () => {
  const { cameras, appearance } = read(staged);
  near(cameras[0].cameraToWorld.matrix, [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 3, 1]);
  near([cameras[0].halfYField], [1]);
  deepEqual(appearance.lighting.lights, [{
    color: [1, 1, 1],
    position: [0, 0, 3, 1],
    location: "local",
    physical: { color: [1, 1, 1], intensity: 900, holder: { name: "near" } },
  }]);
  deepEqual(read(staged, { geometryOnly: true }), read());
});

Deno.test("unknown extensions warn", () => {
  const warnings = [];
  read((json) => {
    json.extensionsUsed = ["ACME_fur"];
  }, { onWarning: (warning) => warnings.push(warning) });
  match(warnings.join(), /left out of the scene: ACME_fur/);
});

Deno.test("each fault is an error that names it", () => {
  const faults = [
    [(json) => json.extensionsRequired = ["ACME_fur"], /ACME_fur/],
    [(json) => json.asset.version = "1.0", /glTF 1\.0/],
    [(json) => delete json.asset, /not glTF/],
    [(json) => json.buffers[0].uri = "gone.bin", /cannot find the buffer "gone.bin"/],
    [(json) => json.accessors[0].count = 1e9, /accessors\[0\] needs 12000000000 bytes/],
    [(json) => json.accessors[0].count = 3, /index 3 at item 4, of 3 vertices/],
    [(json) => Object.assign(json.accessors[0], { count: 1e8, bufferView: null }), /no bufferView/],
    [(json) => json.nodes[0].mesh = 7, /nodes\[0\].mesh refers to meshes\[7\]/],
    [(json) => json.nodes.push({ children: [2] }, { children: [1] }), /nodes\[1\] is in a cycle/],
  ];
  for (const [change, message] of faults) {
    throws(() => read(change), { name: "OoglError", message });
  }
  throws(() => parse(glb(square()).subarray(0, -1)), /end of the file in the BIN chunk/);
  throws(() => parse('{"asset":\n {,'), { name: "OoglError", line: 2 });
});

Deno.test("any value in any place gives geometry or our own error", async () => {
  const places = (value) =>
    Object.entries(value).flatMap(([key, inner]) => [
      [value, key],
      ...typeof inner === "object" ? places(inner) : [],
    ]);
  const junk = fc.constantFrom(null, -1, 0, 1, 2, 0.5, 1e12, "x", [], [0], {}, true, undefined);
  const property = fc.property(fc.nat(), junk, (pick, value) => {
    const json = square(staged), all = places(json), [owner, key] = all[pick % all.length];
    owner[key] = value;
    try {
      const { faces, positions } = flatten(parse(JSON.stringify(json)));
      ok(faces.indices.every((index) => 3 * index < positions.length));
    } catch (error) {
      if (!(error instanceof OoglError)) throw error;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});

Deno.test("render looks through the first camera, or the one asked for", () =>
  inTempDir(async (folder) => {
    const path = `${folder}/scene.gltf`;
    writeFileSync(path, JSON.stringify(square(staged)));
    const draw = (...flags) => oogl(["render", path, "--size", "24", "--to", "pnm", ...flags]);
    const [first, byNumber, byName, framed, unknown] = await Promise.all([
      draw(),
      draw("--scene-camera", "1"),
      draw("--scene-camera", "far"),
      draw("--geometry-only"),
      draw("--scene-camera", "3"),
    ]);
    for (const { stderr } of [first, byName, framed]) equal(stderr, "");
    deepEqual(first.bytes, byNumber.bytes);
    notDeepEqual(first.bytes, byName.bytes);
    notDeepEqual(first.bytes, framed.bytes);
    match(unknown.stderr, /no camera "3"; the input has 1 "near", 2 "far"/);
  }));

Deno.test("named nodes that hold nothing keep their names and places, there and back", async () => {
  const nodes = [
    { name: "rig", children: [1, 2] },
    { name: "socket", translation: [1, 2, 3] },
    { name: "origin" },
  ];
  for (const others of [[{}], [{ mesh: 0 }]]) {
    const scene = read((json) => json.nodes = [...nodes, ...others]);
    const text = new TextDecoder().decode(await write(scene, { format: "gltf" }));
    for (const geom of [scene, parse(text)]) {
      const { name, items: [socket, origin] } = geom.name ? geom : geom.items[0];
      deepEqual([name, socket.name, origin], ["rig", "socket", {
        kind: "list",
        name: "origin",
        items: [],
      }]);
      near(socket.transform.matrix.slice(12), [1, 2, 3, 1]);
    }
  }
});

Deno.test("a buffer from outside the model's folder must be named as one", () => {
  const bytes = new Uint8Array(SQUARE.buffer);
  const from = (source, path) =>
    read((json) => json.buffers[0].uri = path, {
      source,
      resolve: () => ({ source: path, bytes }),
    });
  const taken = [["m/a.gltf", "b/a.bin"], ["./m/a.gltf", "m/b/data"], ["../a.gltf", "../a.dat"], [
    "/m/a.gltf",
    "/m/a",
  ]];
  for (const pair of taken) near(flatten(from(...pair)).positions, [...SQUARE]);
  for (const path of ["/key", "C:/key", "../key", "m/../../key", ".ssh/key"]) {
    throws(() => from("a.gltf", path), /outside the model's folder/);
  }
  throws(() => from("m/a.gltf", "key"), /outside the model's folder/);
});
