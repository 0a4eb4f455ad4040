// deno-lint-ignore-file no-explicit-any
import { Buffer } from "node:buffer";
import * as fc from "npm:fast-check@^5";
import validator from "npm:gltf-validator@2.0.0-dev.3.10";
import { loadMeshoptWriter } from "../../../core/wasm_packages.ts";
import { createMesh, describe, flatten, OoglError, read, write } from "../../../mod.ts";
import { deepEqual, equal, match, ok, rejects } from "../../assert.ts";
import { geometry } from "../oogl/arbitrary.ts";

const CODECS = ["meshopt", "draco"] as const, MESHOPT = "EXT_meshopt_compression";
const uriOf = (bytes) =>
  `data:application/octet-stream;base64,${Buffer.from(bytes).toString("base64")}`;
const bytesOf = (json) => Buffer.from(json.buffers[0].uri.split(",")[1], "base64");
const readJson = (json, options = {}) => read(JSON.stringify(json), options);

async function written(geom, options): Promise<Uint8Array> {
  const bytes = await write(geom, { format: "glb", ...options });
  const { issues } = await validator.validateBytes(bytes);
  deepEqual(issues.messages.filter(({ severity }) => severity === 0), []);
  return bytes;
}

async function jsonOf(geom, codec): Promise<any> {
  return JSON.parse(Buffer.from(await written(geom, { format: "gltf", codec })).toString());
}

/** A bumpy sheet over a square of `size`. Its field numbers the vertices. */
function sheet(size = 1, from = 0, n = 24) {
  const positions = [], normals = [], uvs = [], faces = [];
  for (let i = 0; i < n * n; i++) {
    const u = i % n / (n - 1), v = Math.floor(i / n) / (n - 1), slope = Math.cos(5 * u) / 2;
    positions.push(...[u, v, Math.sin(5 * u) / 10].map((x) => from + size * x)), uvs.push(u, v);
    normals.push(...[-slope, 0, 1].map((x) => x / Math.hypot(slope, 1)));
    if (u < 1 && v < 1) faces.push([i, i + 1, i + n], [i + 1, i + n + 1, i + n]);
  }
  const values = Float32Array.from({ length: n * n }, (_, i) => i + 1 / 3);
  const fields = [{ name: "id", on: "points", components: 1, values }];
  return { ...createMesh({ positions, normals, uvs, faces }), fields } as any;
}

/** The greatest change of an attribute, between vertices with the same number in their field. */
function changeOf(before, after, key, width) {
  const index = new Map([...before.fields[0].values].map((id, i) => [id, i]));
  equal(new Set(after.fields[0].values).size, index.size);
  return Math.max(
    ...Array.from(after[key], (x: number, at) =>
      Math.abs(
        x -
          before[key][
            width * index.get(after.fields[0].values[Math.floor(at / width)]) + at % width
          ],
      )),
  );
}

/** A strip that two joints bend, a morph target widens and an animation turns. */
function rigged() {
  const accessors = [], bufferViews = [], chunks = [], n = 40;
  const add = (type, width, values, Type: any = Float32Array, more = {}) => {
    const bytes = Buffer.from(Type.from(values).buffer), byteOffset = Buffer.concat(chunks).length;
    chunks.push(bytes);
    const bufferView = bufferViews.push({ buffer: 0, byteOffset, byteLength: bytes.length }) - 1;
    const componentType = Type === Float32Array ? 5126 : 5123;
    return accessors.push({
      type,
      componentType,
      count: values.length / width,
      bufferView,
      ...more,
    }) - 1;
  };
  const each = (make) => Array.from({ length: n }, (_, i) => make(i % 2, (i >> 1) / 19, i)).flat();
  const attributes = {
    POSITION: add("VEC3", 3, each((x, y) => [x / 3, y, 0])),
    JOINTS_0: add("VEC4", 4, each(() => [0, 1, 0, 0]), Uint16Array),
    WEIGHTS_0: add("VEC4", 4, each((_, y) => [1 - y, y, 0, 0])),
    _id: add("SCALAR", 1, each((_, __, i) => i)),
  };
  const targets = [{ POSITION: add("VEC3", 3, each((x, y) => [x * y, 0, y * y])) }];
  const input = add("SCALAR", 1, [0, 1]);
  const samplers = [add("VEC4", 4, [0, 0, 0, 1, 0, 0, 0.6, 0.8]), add("SCALAR", 1, [0, 1])]
    .map((output) => ({ input, output }));
  const channels = [{ node: 2, path: "rotation" }, { node: 0, path: "weights" }]
    .map((target, sampler) => ({ target, sampler }));
  const bytes = Buffer.concat(chunks);
  return readJson({
    asset: { version: "2.0" },
    nodes: [{ mesh: 0, skin: 0 }, { children: [2] }, { name: "tip" }],
    meshes: [{ primitives: [{ attributes, targets, mode: 5, material: 0 }] }],
    materials: [{ name: "gold", pbrMetallicRoughness: { roughnessFactor: 0.25 } }],
    skins: [{ joints: [1, 2] }],
    animations: [{ channels, samplers }],
    accessors,
    bufferViews,
    buffers: [{ uri: uriOf(bytes), byteLength: bytes.length }],
  });
}

for (const codec of CODECS) {
  Deno.test(`${codec}: values move by at most half a step, at any scale, and fields not at all`, async () => {
    for (const [size, from] of [[1, 0], [1e-7, 0], [1e9, -3e8], [3, 1e6]]) {
      const before = sheet(size, from), bytes = await written(before, { codec });
      const after = flatten(await read(bytes));
      ok(changeOf(before, after, "positions", 3) <= 1.01 * size / 2 ** 15, `size ${size}`);
      ok(changeOf(before, after, "uvs", 2) <= 1.01 / 2 ** 13);
      ok(changeOf(before, after, "normals", 3) < 0.02);
      equal(describe(after).triangles, 2 * 23 * 23);
      ok(2 * bytes.length < (await write(before, { format: "glb" })).length);
    }
  });

  Deno.test(`${codec}: a solid that is stored as several meshes stays closed`, async () => {
    const positions = [0.1, 0.2, 0.3, 1.7, 0.1, 0.2, 0.3, 0.9, 0.1, 0.2, 0.3, 0.6];
    const items = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]].map((face) =>
      createMesh({
        positions: face.flatMap((v) => positions.slice(3 * v, 3 * v + 3)),
        faces: [[0, 1, 2]],
      })
    );
    const after = flatten(await read(await written({ kind: "list", items }, { codec })));
    const points = Array.from(
      { length: 12 },
      (_, i) => `${after.positions.slice(3 * i, 3 * i + 3)}`,
    );
    equal(new Set(points).size, 4);
  });

  Deno.test(`${codec}: skins, morph targets, animations and materials survive`, async () => {
    const geom = await rigged(), json = await jsonOf(geom, codec), plain = await written(geom, {});
    equal(json.materials[0].pbrMetallicRoughness.roughnessFactor, 0.25);
    const rest = flatten(await read(plain));
    for (const time of [0.4, 1]) {
      const posed = flatten(await read(plain, { time }));
      ok(changeOf(rest, posed, "positions", 3) > 0.3);
      ok(changeOf(posed, flatten(await readJson(json, { time })), "positions", 3) < 0.005);
    }
  });

  Deno.test(`${codec}: whatever is written is valid, and is read again`, async () => {
    await fc.assert(
      fc.asyncProperty(geometry, async (geom) => {
        const plain = describe(await read(await write(geom, { format: "glb", dice: 3 })));
        const { triangles } = describe(await read(await written(geom, { codec, dice: 3 })));
        ok(codec === "draco" ? triangles <= plain.triangles : triangles === plain.triangles);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  Deno.test(`${codec}: damaged bytes give geometry or an OoglError, and cut ones an error`, async () => {
    const json = await jsonOf(sheet(), codec), whole = bytesOf(json);
    await fc.assert(
      fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (at, byte) => {
        const buffers = json.buffers.with(0, {
          ...json.buffers[0],
          uri: uriOf(whole.with(at, byte)),
        });
        await readJson({ ...json, buffers }).catch((error) =>
          ok(error instanceof OoglError, error)
        );
      }),
      { seed: 1, numRuns: 60 },
    );
    const [view] = json.bufferViews;
    (view.extensions?.[MESHOPT] ?? view).byteLength >>= 1;
    await rejects(readJson(json), /extensions\.\w+_compression holds damaged data/);
  });

  Deno.test(`${codec}: limits hold for what would be decoded`, async () => {
    const bytes = await written(sheet(), { codec });
    await rejects(read(bytes, { limits: { elements: 500 } }), /items of \S+_compression exceed/);
    await rejects(
      read(bytes, { limits: { bytes: bytes.length + 1 } }),
      /unpacked accessors exceed/,
    );
  });
}

Deno.test("counts that the compressed bytes belie are refused before decoding", async () => {
  const meshopt = await jsonOf(sheet(), "meshopt"), draco = await jsonOf(sheet(), "draco");
  meshopt.bufferViews[0].extensions[MESHOPT].count = 1e8;
  await rejects(readJson(meshopt), /count of 100000000, which \d+ bytes cannot hold/);
  // After the header and the kind of traversal come the counts of vertices and faces, as varints.
  const bytes = bytesOf(draco);
  bytes.set([3, 128, 128, 128, 32], 12), draco.buffers[0].uri = uriOf(bytes);
  await rejects(readJson(draco), new RegExp(`claims 3 vertices and ${32 * 128 ** 3} faces`));
});

Deno.test("KHR_meshopt_compression is read, with its newer vertex codec", async () => {
  const positions = Float32Array.of(0, 0, 0, 2, 0, 0, 0, 3, 0), name = "KHR_meshopt_compression";
  const packed = (await loadMeshoptWriter()).encodeGltfBuffer(
    new Uint8Array(positions.buffer),
    3,
    12,
    "ATTRIBUTES",
    1,
  );
  const where = {
    buffer: 0,
    byteLength: packed.length,
    byteStride: 12,
    count: 3,
    mode: "ATTRIBUTES",
  };
  const geom = await readJson({
    asset: { version: "2.0" },
    extensionsUsed: [name],
    extensionsRequired: [name],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: "VEC3" }],
    bufferViews: [{ buffer: 1, byteLength: 36, extensions: { [name]: where } }],
    buffers: [{ uri: uriOf(packed), byteLength: packed.length }, { byteLength: 36 }],
  });
  equal(describe(geom).area, 3);
});

Deno.test("Draco's primitives may share their accessors, and miscount their vertices", async () => {
  const json = await jsonOf({ kind: "list", items: [sheet(1), sheet(2)] }, "draco");
  const [first, second] = json.meshes.map(({ primitives }) => primitives[0]);
  second.attributes = first.attributes, second.indices = first.indices;
  for (const index of Object.values<number>(first.attributes)) json.accessors[index].count--;
  ok(Math.abs(describe(await readJson(json)).area / describe(sheet()).area - 5) < 1e-3);
});

Deno.test("what Draco cannot hold is told, and an unknown codec is refused", async () => {
  const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0], warnings = [];
  const mesh = createMesh({ positions, faces: [[0, 1, 2], [1, 2, 3]], lines: [[0, 1]] });
  await written(mesh, { codec: "draco", onWarning: ({ message }) => warnings.push(message) });
  match(warnings.join(), /left out 1 triangle .*left points and lines uncompressed/);
  await rejects(
    write(mesh, { format: "glb", codec: "zip" as any }),
    /"meshopt" or "draco", not "zip"/,
  );
});
