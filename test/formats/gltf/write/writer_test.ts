// deno-lint-ignore-file no-explicit-any
import * as fc from "npm:fast-check@^5";
import validator from "npm:gltf-validator@2.0.0-dev.3.10";
import { concatenate } from "../../../../core/lists.ts";
import { Logger, WebIO } from "npm:@gltf-transform/core@^4.5";
import { writeGlb, writeGltf } from "../../../../formats/gltf/write/writer.ts";
import { readImage, writeImage } from "../../../../formats/image/read_write.ts";
import { parseOogl } from "../../../../formats/sync.ts";
import { uniformCells } from "../../../../geometry/model/cells.ts";
import { IDENTITY, multiply } from "../../../../geometry/math/matrix.ts";
import { deepEqual, equal, ok, rejects } from "../../../assert.ts";
import { CUBE, TETRAHEDRON } from "../../../samples.ts";
import { awkwardText, geometry } from "../../oogl/arbitrary.ts";

const TRIANGLE = "OFF 3 1 0  0 0 0  1 0 0  0 1 0  3 0 1 2";
const triangle: any = parseOogl(TRIANGLE);

async function validBytes(writer: any, geom: any, options = {}, files = new Map()) {
  const bytes = concatenate(await Array.fromAsync(writer(geom, options)));
  const externalResourceFunction = (uri: string) =>
    Promise.resolve(files.get(decodeURIComponent(uri)));
  const { issues } = await validator.validateBytes(bytes, { externalResourceFunction });
  deepEqual(issues.messages.filter(({ severity }: any) => severity === 0), []);
  return bytes;
}

/** A valid GLB as its JSON, as the library reads it, and the warnings given. */
async function written(source: any) {
  const geom = typeof source === "string" ? parseOogl(source) : source, warnings: string[] = [];
  const onWarning = ({ message }: any) => warnings.push(message);
  const bytes = await validBytes(writeGlb, geom, { onWarning }),
    io = new WebIO().setLogger(new Logger(Logger.Verbosity.ERROR));
  const root = (await io.readBinary(bytes)).getRoot();
  const primitives: any[] = root.listMeshes().flatMap((mesh) => mesh.listPrimitives());
  return { json: (await io.binaryToJSON(bytes)).json as any, root, primitives, warnings };
}

const values = (primitive: any, name: string) => [...primitive.getAttribute(name).getArray()];

function worldPoints(root: any): number[] {
  return root.listNodes().flatMap((node: any) =>
    (node.getMesh()?.listPrimitives() ?? []).flatMap((primitive: any) => {
      const p = values(primitive, "POSITION"), m = node.getWorldMatrix();
      return p.map((_, i) => {
        const k = i % 3, [x, y, z] = p.slice(i - k);
        return x * m[k] + y * m[4 + k] + z * m[8 + k] + m[12 + k];
      });
    })
  );
}

function near(actual: number[], expected: number[], tolerance = 1e-6) {
  equal(actual.length, expected.length);
  ok(actual.every((x, i) => Math.abs(x - expected[i]) <= tolerance), `${actual} vs ${expected}`);
}

Deno.test("Khronos's validator accepts whatever is written", async () => {
  await fc.assert(
    fc.asyncProperty(geometry, fc.constantFrom(writeGlb, writeGltf), async (geom, writer) => {
      await validBytes(writer, geom, { dice: 3 });
    }),
    { seed: 9, numRuns: 200 },
  );
});

Deno.test("empty geometry gives a valid file without meshes", async () => {
  for (const text of ["LIST", "OFF 0 0 0", "INST", "4OFF 1 0 0  1 0 0 0"]) {
    equal((await written(text)).json.meshes, undefined);
    await validBytes(writeGltf, parseOogl(text));
  }
});

Deno.test("a shared part is stored once, under a TLIST and in other colours", async () => {
  const shift = (x: number) => `1 0 0 0 0 1 0 0 0 0 1 0 ${x} 0 0 1`;
  const { json } = await written(`LIST { define part ${TETRAHEDRON} }
    { INST transforms { TLIST ${shift(2)} ${shift(1e-9)} } geom { : part } }
    { appearance { material { diffuse 1 0 0 } } INST geom { : part } }`);
  equal(json.accessors.length, 2);
  const parts = json.nodes.filter((node: any) => node.name === "part");
  deepEqual(parts.map((node: any) => node.translation?.[0]), [undefined, 2, 1e-9, undefined]);
  deepEqual(parts.map((node: any) => node.mesh), [0, 0, 0, 1]);
});

Deno.test("nested matrices put points where their product does, shear included", async () => {
  const entry = fc.integer({ min: -2, max: 2 });
  const any = fc.array(entry, { minLength: 16, maxLength: 16 })
    .map((m) => m.map((x, i) => i % 4 === 3 ? IDENTITY[i] : x));
  const turn = fc.tuple(entry, entry, entry).map(([angle, sx, sy]) => {
    const c = Math.cos(angle), s = Math.sin(angle);
    return [sx * c, sx * s, 0, 0, 0, 0, sy, 0, s, -c, 0, 0, 1, 2, 3, 1];
  });
  const matrices = fc.array(fc.oneof(any, turn), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(matrices, async (all) => {
      const points = { ...triangle, faces: uniformCells(Uint32Array.of(0, 1, 2), 1) };
      const nest = (geom: any, matrix: any) => ({ kind: "instance", geom, transform: { matrix } });
      const m = all.reduce(multiply, IDENTITY), [x, y, z] = m.slice(12);
      const expected = [x, y, z, x + m[0], y + m[1], z + m[2], x + m[4], y + m[5], z + m[6]];
      near(worldPoints((await written(all.reduce(nest, points))).root), expected, 1e-4);
    }),
    { seed: 2, numRuns: 80 },
  );
});

Deno.test("a projective matrix is baked", async () => {
  const { root } = await written(
    `INST transform 1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1 geom {${TRIANGLE}}`,
  );
  near(worldPoints(root), [0, 0, 0, 0.5, 0, 0, 0, 1, 0]);
});

Deno.test("survey coordinates keep their millimetres, and huge ones stay finite", async () => {
  const points = [5e6 + 0.001, 4e5, 10, 5e6 + 1.002, 4e5, 10, 5e6, 4e5 + 0.503, 10];
  const survey = await written({ ...triangle, positions: Float64Array.from(points) });
  near(worldPoints(survey.root), points);
  const positions = triangle.positions.map((x: number) => 1e100 * x);
  near(worldPoints((await written({ ...triangle, positions })).root), [...positions], 1e94);
});

Deno.test("a few face colours become linear materials, and many become vertex colours", async () => {
  const { json } = await written(`${TRIANGLE} 0.5 1.0 0.0 0.25`);
  const [{ pbrMetallicRoughness: pbr, alphaMode, doubleSided }] = json.materials;
  near(pbr.baseColorFactor, [0.214041, 1, 0, 0.25]);
  deepEqual([pbr.metallicFactor, alphaMode, doubleSided], [0, "BLEND", true]);
  const faces = uniformCells(Uint32Array.from({ length: 300 }, (_, i) => i % 3), 3);
  const faceColors = Float64Array.from({ length: 400 }, (_, i) => i % 4 ? 1 : i / 1e4);
  const { primitives } = await written({ ...triangle, faces, faceColors });
  equal(primitives.length, 1);
  const reds = values(primitives[0], "COLOR_0").filter((_, i) => i % 9 === 0);
  near(reds, reds.map((_, face) => 4 * face / 1e4 / 12.92));
  equal(reds.length, 100);
});

Deno.test("white is written as a colour, and no colour as none", async () => {
  const { json } = await written(`LIST { ${TRIANGLE} 1.0 1.0 1.0\n} { ${TRIANGLE} }`);
  const factors = json.materials.map((made: any) => made.pbrMetallicRoughness.baseColorFactor);
  deepEqual(factors, [[1, 1, 1, 1], undefined]);
});

Deno.test("constant shading is unlit", async () => {
  const { json } = await written(`appearance { shading constant } ${TRIANGLE}`);
  deepEqual(json.materials[0].extensions, { KHR_materials_unlit: {} });
});

Deno.test("backcull makes a material one-sided", async () => {
  equal(
    (await written(`appearance { +backcull } ${CUBE}`)).json.materials[0].doubleSided,
    undefined,
  );
});

Deno.test("normals are unit, and a zero one is taken from the faces", async () => {
  const normals = Float64Array.of(0, 3, 4, 0, 0, 0, NaN, NaN, NaN);
  const { primitives } = await written({ ...triangle, normals });
  near(values(primitives[0], "NORMAL"), [0, 0.6, 0.8, 0, 0, 1, 0, 0, 1]);
});

Deno.test("polylines become segments, and lone vertices points", async () => {
  const { primitives } = await written("VECT 2 4 0  -3 1  0 0  0 0 0 1 0 0 0 1 0  5 5 5");
  deepEqual(primitives.map((primitive) => primitive.getMode()), [1, 0]);
  deepEqual([...primitives[0].getIndices().getArray()], [0, 1, 1, 2, 2, 0]);
  deepEqual(values(primitives[1], "POSITION"), [5, 5, 5]);
});

Deno.test("the index 65535 is never stored in 16 bits", async () => {
  const indices = Uint32Array.from({ length: 3 * 21846 }, (_, i) => i % 65536);
  const positions = Float32Array.from({ length: 3 * 65536 }, (_, i) => i);
  const { primitives } = await written({
    kind: "mesh",
    positions,
    faces: uniformCells(indices, 3),
  });
  ok(primitives[0].getIndices().getArray() instanceof Uint32Array);
});

Deno.test("fields become attributes, and one warning lists what is lost", async () => {
  const field = (name: string, on: string, values: any) => ({ name, on, components: 1, values });
  const fields = [
    field("heat", "points", Float64Array.of(1, 2, 3)),
    field("zone", "cells", Uint8Array.of(7)),
    field("gappy", "points", Float64Array.of(1, NaN, 3)),
  ];
  const { primitives, warnings } = await written({
    ...triangle,
    fields,
    appearance: { edge: true },
  });
  deepEqual([values(primitives[0], "_heat"), values(primitives[0], "_zone")], [[1, 2, 3], [
    7,
    7,
    7,
  ]]);
  deepEqual(warnings, [
    "left out what glTF cannot hold: drawing styles, fields with missing or infinite values",
  ]);
});

Deno.test("names stay text", async () => {
  await fc.assert(
    fc.asyncProperty(awkwardText, async (name) => {
      equal((await written({ ...triangle, name })).json.nodes[0].name, name);
    }),
    { seed: 3, numRuns: 20 },
  );
});

const data = Uint8Array.of(255, 0, 0, 0, 0, 255);
const picture = { width: 1, height: 2, channels: 3, type: "byte", data, metadata: {} } as const;
const textured = (bytes: Uint8Array) => ({
  ...triangle,
  uvs: Float64Array.of(0, 0, 1, 0, 0, 0.75),
  appearance: { texture: { image: { layers: [{ mask: "AUTO", bytes }] } } },
});

Deno.test("PNG and JPEG textures keep their bytes, others become PNG, and t is flipped", async () => {
  for (const format of ["png", "jpeg", "bmp"]) {
    const bytes = await writeImage(picture, { format });
    const { root, primitives } = await written(textured(bytes));
    const stored = root.listTextures()[0].getImage()!;
    if (format === "bmp") deepEqual([...(await readImage(stored)).data], [...data]);
    else deepEqual([...stored], [...bytes]);
    deepEqual(values(primitives[0], "TEXCOORD_0"), [0, 1, 1, 1, 0, 0.25]);
  }
});

Deno.test(".gltf hands its buffer and images to onFile, and embeds them without it", async () => {
  const geom = textured(await writeImage(picture)), files = new Map();
  await validBytes(writeGltf, geom, { stem: "a #1", onFile: files.set.bind(files) }, files);
  deepEqual([...files.keys()], ["a #1.bin", "a #1-1.png"]);
  const json = JSON.parse(new TextDecoder().decode(await validBytes(writeGltf, geom)));
  ok(json.images[0].uri.startsWith("data:image/png;base64,"));
});

Deno.test("cameras and lights keep their view and direction", async () => {
  const lights = [{ position: [1, 0, 0, 0] }, { position: [2, 4, 6, 2] }];
  const cameras = [{ fov: 90, aspect: 2 }, { perspective: false, fov: 4, aspect: 0.5 }];
  const scene = { kind: "list", items: [], cameras, appearance: { lighting: { lights } } };
  const { json } = await written(scene);
  near([json.cameras[0].perspective.yfov], [Math.PI / 2]);
  near([json.cameras[1].orthographic.xmag, json.cameras[1].orthographic.ymag], [2, 4]);
  deepEqual(json.nodes.find((node: any) => node.camera === 0).translation, [0, 0, 3]);
  const [sun, lamp] = json.nodes.filter((node: any) => node.extensions);
  near(sun.rotation, [0, Math.SQRT1_2, 0, Math.SQRT1_2]);
  deepEqual(lamp.translation, [1, 2, 3]);
});

Deno.test("too many copies are refused before their nodes are made", async () => {
  const transforms = { kind: "transforms", transforms: Array(5000).fill({}) };
  const geom: any = {
    kind: "instance",
    geom: triangle,
    transforms: { ...transforms, inner: transforms },
  };
  await rejects(Array.fromAsync(writeGlb(geom, {})), /glTF nodes/);
});
