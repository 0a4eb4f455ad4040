import { join } from "node:path";
import { readImage, writeImage } from "../../../formats/image/read_write.ts";
import { read } from "../../../formats/read.ts";
import { write } from "../../../formats/write.ts";
import { weld } from "../../../geometry/mesh/weld.ts";
import {
  bounds,
  describe,
  flatten,
  keepingScene,
  scaling,
  transform,
} from "../../../geometry/mod.ts";
import { simplify } from "../../../geometry/solid/simplify/simplify.ts";
import { createImage } from "../../../image/image.ts";
import { deepEqual, equal, match, ok, rejects } from "../../assert.ts";
import { inTempDir, oogl } from "../../support.ts";
import { differences, propertiesOf, validatorErrors } from "./properties.ts";
import { character, glb, jsonOf } from "./rigs.ts";
import { dataUri, ktx2, showroom } from "./showroom.ts";

async function changed(change = () => {}) {
  const json = await showroom();
  await change(json);
  return JSON.stringify(json);
}

/** The showroom after `change`, in another format: its bytes, its companions and the warnings. */
async function converted(options, change) {
  const files = new Map(), said = [], onWarning = ({ message }) => said.push(message);
  const geom = await read(await changed(change), { onWarning, textures: false });
  const bytes = await write(geom, {
    ...options,
    onWarning,
    onFile: (name, data) => files.set(name, data),
  });
  return { bytes, text: new TextDecoder().decode(bytes), files, said: said.join("\n") };
}

/** What a command changes in the showroom. It must warn of no loss, and write a valid file. */
function changesBy(line, { corners = false, change } = {}) {
  return inTempDir(async (folder) => {
    const [input, output] = ["in.gltf", "out.glb"].map((name) => join(folder, name));
    await Deno.writeTextFile(input, await changed(change));
    const { code, stderr } = await oogl([...line.split(" "), input, "-o", output]);
    equal(code, 0, stderr);
    ok(!/left out(?! \d+ unused)/.test(stderr), stderr);
    deepEqual(await validatorErrors(await Deno.readFile(output)), []);
    return differences(
      await propertiesOf(input, { corners }),
      await propertiesOf(output, { corners }),
    );
  });
}

Deno.test("convert keeps every property of an asset, and every number of its vertices", async () => {
  deepEqual(await changesBy("convert", { corners: true }), []);
});

for (
  const line of [
    "weld",
    "repair",
    "orient",
    "smooth",
    "subdivide",
    "normals",
    "union",
    "simplify --ratio 0.3",
    "cut --plane y=1.1",
    "transform --translate 0,0,0",
  ]
) {
  Deno.test(`${line} keeps materials, tangents, names, extras, cameras and lights`, async () => {
    // The cut must meet every mesh.
    const change = (json) => json.nodes[5].translation[1] = 1;
    deepEqual(await changesBy(line, { change }), []);
  });
}

Deno.test("a small mesh of a wide scene stays one mesh when it is flattened", async () => {
  const change = (json) => Object.assign(json.nodes[0], { translation: [100.1, 0, 0] });
  deepEqual(await changesBy("weld", { change }), []);
});

Deno.test("lines and points keep their material", async () => {
  const change = (json) => {
    Object.assign(json.meshes[0].primitives[1], { mode: 1, material: 3 });
    Object.assign(json.meshes[2].primitives[0], { mode: 0 });
    json.materials[3].pbrMetallicRoughness = { baseColorFactor: [0.5, 0.25, 1, 1] };
  };
  deepEqual(await changesBy("convert", { corners: true, change }), []);
});

Deno.test("a material that needs tangents gets them, along its texture", async () => {
  await inTempDir(async (folder) => {
    const [given, made] = ["given.gltf", "made.glb"].map((name) => join(folder, name));
    const change = (json) => delete json.materials[0].normalTexture;
    await Deno.writeTextFile(given, await changed(change));
    const { bytes } = await converted({ format: "glb" }, (json) => {
      change(json);
      delete json.meshes[1].primitives[0].attributes.TANGENT;
    });
    await Deno.writeFile(made, bytes);
    deepEqual(await validatorErrors(bytes), []);
    const [expected, actual] = await Promise.all([given, made].map((path) => propertiesOf(path)));
    deepEqual(differences(expected.meshes[1], actual.meshes[1]), []);
  });
});

Deno.test("joined files keep each copyright", async () => {
  const items = await Promise.all(
    ["A", "B"].map(async (name) => read(await changed((json) => json.asset.copyright = name))),
  );
  const text = new TextDecoder().decode(await write({ kind: "list", items }, { format: "gltf" }));
  equal(JSON.parse(text).asset.copyright, "A; B");
});

Deno.test("MTL gets the factors and maps that it has words for, and a warning names the rest", async () => {
  const { files, said } = await converted({ format: "obj", stem: "-a" });
  const mtl = new TextDecoder().decode(files.get("-a.mtl"));
  for (const line of ["Pr 0.25", "Pm 0.75", "Pc 0.5", "Ni 1.4", "d 0.5"]) {
    ok(mtl.includes(`\n${line}\n`), line);
  }
  for (
    const [statement, side] of [["map_Kd", 4], ["map_Pr -imfchan g", 8], ["map_Pm -imfchan b", 8], [
      "norm -bm 0.5",
      16,
    ], ["map_Ke", 64]]
  ) {
    const [, file] = new RegExp(`^${statement}.* \\./(\\S+)$`, "m").exec(mtl);
    equal((await readImage(files.get(file))).width, side);
  }
  for (
    const name of [
      "occlusionTexture",
      "KHR_materials_sheen",
      "cut-off",
      "variants",
      "tangents",
      "copyright",
    ]
  ) {
    ok(said.includes(name), `${name} in ${said}`);
  }
});

Deno.test("formats with plainer materials say what they leave out", async () => {
  for (const format of ["oogl", "vrml"]) {
    match((await converted({ format })).said, /physically based.*tangents/);
  }
});

Deno.test("textureSize shrinks larger images in their own format, and leaves the others' bytes", async () => {
  const whole = await converted({ format: "gltf" }),
    { files, said } = await converted({ format: "gltf", textureSize: 8 });
  deepEqual([...files.keys()], [...whole.files.keys()]);
  for (const [name, bytes] of whole.files) {
    if (/bin|ktx2/.test(name) || (await readImage(bytes)).width <= 8) {
      deepEqual(files.get(name), bytes);
    } else equal((await readImage(files.get(name))).width, 8);
  }
  match(said, /KTX2.*"packed"/);
  await rejects(converted({ format: "glb", textureSize: 0 }), RangeError);
  equal((await oogl(["convert", "--texture-size", "8", "--to", "stl"], { stdin: "" })).code, 2);
});

Deno.test("colours are averaged as light, other maps as numbers, and by alpha only where it covers", async () => {
  const image = createImage({
    width: 2,
    height: 1,
    channels: 4,
    data: Uint8Array.of(0, 0, 0, 255, 255, 255, 255, 0),
  });
  const uri = dataUri(await writeImage(image, { format: "png" }), "image/png");
  const pixelOf = async (material) => {
    const { files } = await converted({ format: "gltf", textureSize: 1 }, (json) => {
      json.images[0].uri = uri;
      json.materials.fill(material);
    });
    return [...(await readImage(files.get("model-1.png"))).data];
  };
  const pbrMetallicRoughness = { baseColorTexture: { index: 0 } };
  deepEqual(await pixelOf({ pbrMetallicRoughness }), [188, 188, 188, 128]);
  deepEqual(await pixelOf({ pbrMetallicRoughness, alphaMode: "BLEND" }), [0, 0, 0, 128]);
  deepEqual(await pixelOf({ occlusionTexture: { index: 0 } }), [128, 128, 128, 128]);
});

Deno.test("a texture that is only KTX2 is kept, and named when it cannot be drawn", async () => {
  const change = (json) => json.textures[0] = { extensions: { KHR_texture_basisu: { source: 5 } } };
  const { text, files, said } = await converted({ format: "gltf" }, change);
  deepEqual([JSON.parse(text).extensionsRequired, said], [
    ["KHR_texture_basisu"],
    "left out 1 unused image",
  ]);
  deepEqual(files.get("model-1.ktx2"), ktx2(64));
  const { code, stderr } = await oogl(["render", "--size", "8"], { stdin: await changed(change) });
  equal(code, 0);
  match(stderr, /"packed".*KTX2/);
});

Deno.test("between glTF and 3MF a change of size is a warning, unless the model has been scaled", async () => {
  await inTempDir(async (cwd) => {
    await Deno.writeTextFile(join(cwd, "a.gltf"), await changed());
    const said = async (line) => (await oogl(line.split(" "), { cwd })).stderr;
    match(
      await said("repair a.gltf -o a.3mf"),
      /1000 times smaller; "oogl transform --scale 1000"/,
    );
    match(
      await said("convert a.3mf -o b.glb"),
      /1000 times larger; "oogl transform --scale 0.001"/,
    );
    for (
      const line of [
        "transform --scale 1000 a.gltf -o b.3mf",
        "transform --scale 0.001 a.3mf -o b.glb",
        "convert a.3mf -o b.3mf",
      ]
    ) {
      ok(!/times/.test(await said(line)), line);
    }
  });
});

Deno.test("a volume's thickness follows a scale that goes into its vertices", async () => {
  const pane = (nodes) =>
    glb((put) => ({
      materials: [{ extensions: { KHR_materials_volume: { thicknessFactor: 0.5 } } }],
      meshes: [{ primitives: [{ ...sheet(put), material: 0 }] }],
      nodes,
    }));
  const thicknessIn = (bytes) =>
    jsonOf(bytes).materials.map(({ extensions }) =>
      extensions.KHR_materials_volume.thicknessFactor
    );
  const large = { mesh: 0, scale: [8, 8, 8] };
  deepEqual(thicknessIn(await welded(pane([large]))), [0.5]);
  // These meet at the origin.
  deepEqual(thicknessIn(await welded(pane([large, { mesh: 0 }]))), [4, 0.5]);
  const scaled = transform(await read(pane([{ mesh: 0 }])), scaling(8));
  deepEqual(thicknessIn(await write(scaled, { format: "glb" })), [4]);
});

Deno.test("extras that are nested too deeply to write are refused", async () => {
  const text = (await changed((json) => json.extras = "@")).replace(
    '"@"',
    "[".repeat(1e5) + "]".repeat(1e5),
  );
  await rejects(read(text), /nested more than/);
});

/** A wavy sheet from (0, 0) to (8, 8), as a primitive whose triangles share no vertices. */
function sheet(put, normalAt = () => [0, 0, 1]) {
  const corners = Array.from(
    { length: 64 },
    (_, i) =>
      [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]].map(([s, t]) => [s + i % 8, t + (i >> 3)]),
  )
    .flat();
  const POSITION = put(corners.map(([x, y]) => [x, y, Math.sin(y) / 8]), 3);
  return { attributes: { POSITION, NORMAL: put(corners.map(normalAt), 3) } };
}

const welded = async (bytes) =>
  await write(await keepingScene(await read(bytes), (geom) => weld(geom).mesh), { format: "glb" });

Deno.test("a filter that flattens keeps pivots, copies and the animations of nodes", async () => {
  const arm = {
    name: "arm",
    translation: [1, 2, 3],
    rotation: [0, 0.6, 0, 0.8],
    children: [1, 2, 3],
  };
  const given = glb((put) => ({
    meshes: [{ name: "sheet", primitives: [sheet(put)] }],
    nodes: [
      arm,
      { name: "left", mesh: 0, translation: [0.1, 0, 5] },
      { name: "right", mesh: 0, translation: [0, 0.3, -5], scale: [-2, 2, 2] },
      { name: "socket" },
    ],
    animations: [{
      samplers: [{ input: put([0, 1], 1), output: put([[0, 0, 5], [0, 50, 5]], 3) }],
      channels: [{ sampler: 0, target: { node: 1, path: "translation" } }],
    }],
  }));
  const made = await welded(given), { nodes, meshes, accessors } = jsonOf(made);
  deepEqual(await validatorErrors(made), []);
  deepEqual(nodes, jsonOf(given).nodes);
  deepEqual(meshes.map(({ primitives }) => accessors[primitives[0].attributes.POSITION].count), [
    81,
  ]);
  deepEqual(bounds(await read(made, { time: 1 })), bounds(await read(given, { time: 1 })));
});

Deno.test("parts that a filter joins meet exactly, and marks beside them stay in place", async () => {
  const made = await welded(glb((put) => ({
    meshes: [{ primitives: [sheet(put)] }],
    nodes: [
      { name: "floor", translation: [0.5, 0, 0], children: [1, 2, 3] },
      { mesh: 0 },
      { mesh: 0, translation: [8, 0, 0] },
      { name: "socket" },
    ],
  })));
  equal(describe(await read(made)).topology.components, 1);
  deepEqual(jsonOf(made).nodes.find(({ name }) => name === "socket").translation, [0.5, 0, 0]);
});

Deno.test("simplified meshes go on sharing the accessors that they shared", async () => {
  const colors = [[1, 0, 0, 1], [0, 0, 1, 1], [0, 1, 0, 1]];
  const given = glb((put) => {
    const primitive = sheet(put);
    return {
      materials: colors.map((baseColorFactor) => ({ pbrMetallicRoughness: { baseColorFactor } })),
      meshes: colors.map((_, material) => ({ primitives: [{ ...primitive, material }] })),
      nodes: colors.map((_, mesh) => ({
        mesh,
        translation: [0, 0, mesh],
        rotation: [0, 0, mesh, 1],
      })),
    };
  });
  const simpler = await simplify(await read(given), { ratio: 0.5 });
  const { meshes, materials, accessors } = jsonOf(await write(simpler, { format: "glb" }));
  equal(accessors.length, 3);
  deepEqual(
    meshes.map(({ primitives }) => materials[primitives[0].material].pbrMetallicRoughness),
    jsonOf(given).materials.map(({ pbrMetallicRoughness }) => pbrMetallicRoughness),
  );
});

Deno.test("normals that differ only by an exporter's rounding are no seams to simplify", async () => {
  const noisy = (_, corner) => [1e-4 * Math.sin(corner), 1e-4 * Math.cos(corner), 1];
  const given = glb((put) => {
    const targets = [{ NORMAL: put(Array.from({ length: 384 }, noisy), 3) }];
    return { meshes: [{ primitives: [{ ...sheet(put, noisy), targets }] }], nodes: [{ mesh: 0 }] };
  });
  const { faces } = flatten(await simplify(await read(given), { faces: 32 }));
  ok(faces.indices.length <= 3 * 32);
});

const copied = async (bytes, options) => {
  const said = [], onWarning = ({ message }) => said.push(message);
  const made = await write(await read(bytes, { ...options, onWarning }), {
    format: "glb",
    onWarning,
  });
  deepEqual(await validatorErrors(made), []);
  return { made, json: jsonOf(made), said };
};

Deno.test("the extras of textures and images, idle alphas and the asset's XMP are kept", async () => {
  const packet = { "@context": { dc: "http://purl.org/dc/elements/1.1/" }, "dc:format": "a/b" };
  const { json, said } = await copied(
    await changed((json) => {
      json.textures[0].extras = "grain", json.images[0].extras = { dpi: 72 };
      json.materials[0].pbrMetallicRoughness.baseColorFactor[3] = 0.25;
      json.extensionsUsed.push("KHR_xmp_json_ld");
      json.extensions.KHR_xmp_json_ld = { packets: [{}, packet] };
      json.asset.extensions = { KHR_xmp_json_ld: { packet: 1 } };
    }),
  );
  const { alphaMode, pbrMetallicRoughness: pbr } = json.materials[0];
  const { source, extras } = json.textures[pbr.baseColorTexture.index];
  deepEqual([alphaMode, pbr.baseColorFactor[3], said], [undefined, 0.25, []]);
  deepEqual([extras, json.images[source].extras], ["grain", { dpi: 72 }]);
  const index = json.asset.extensions.KHR_xmp_json_ld.packet;
  deepEqual(json.extensions.KHR_xmp_json_ld.packets[index], packet);
});

Deno.test("what the scene does not use is named when glTF is written", async () => {
  const { said } = await copied(
    await changed((json) => {
      json.materials.push({}, {}), json.meshes.push(json.meshes[0]), json.nodes.push({});
      json.samplers[0].extras = { anisotropy: 4 };
    }),
  );
  deepEqual(said, [
    "left out 1 unused node, 1 unused mesh, 2 unused materials, the extras of samplers",
  ]);
});

Deno.test("further colours, and masks in the alpha of opaque vertices, are kept", async () => {
  const ramp = (put, ...rest) =>
    put(Array.from({ length: 384 }, (_, i) => [...rest, (i % 5) / 4]), rest.length + 1);
  const given = glb((put) => {
    const { attributes } = sheet(put, () => [0, 0, 1]);
    const colors = {
      COLOR_2: ramp(put, 0, 1),
      COLOR_1: ramp(put, 1, 0, 0),
      COLOR_0: ramp(put, 1, 1, 0),
    };
    return {
      meshes: [{ primitives: [{ attributes: { ...attributes, ...colors } }] }],
      nodes: [{ mesh: 0 }],
      scenes: [{ nodes: [0] }],
    };
  });
  const { made, said } = await copied(given);
  await inTempDir(async (folder) => {
    const paths = ["given.glb", "made.glb"].map((name) => join(folder, name));
    await Deno.writeFile(paths[0], given), await Deno.writeFile(paths[1], made);
    const [before, after] = await Promise.all(paths.map((path) => propertiesOf(path)));
    deepEqual([differences(before, after), said], [[], []]);
  });
});

Deno.test("animated materials stay apart, and in their animations", async () => {
  const json = await showroom(),
    point = (pointer) => ({ path: "pointer", extensions: { KHR_animation_pointer: { pointer } } });
  const pointers = [
    "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset",
    "/materials/1/emissiveFactor",
  ];
  const given = glb((put) => {
    const primitive = sheet(put), input = put([0, 2], 1);
    primitive.attributes.TEXCOORD_0 = put(new Float32Array(768), 2);
    const material = { pbrMetallicRoughness: { baseColorTexture: { index: 0 } } };
    const samplers = [2, 3, 3].map((width) => ({
      input,
      output: put(Array(2 * width).fill(0.5), width),
    }));
    const targets = [...pointers.map(point), { node: 0, path: "scale" }];
    const channels = targets.map((target, sampler) => ({ sampler, target }));
    return {
      images: [json.images[0]],
      textures: [{ source: 0 }],
      materials: [material, material],
      meshes: [0, 1].map((material) => ({ primitives: [{ ...primitive, material }] })),
      nodes: [{ mesh: 0 }, { mesh: 1, translation: [0, 0, 9] }],
      animations: [
        { name: "flow", samplers, channels: [channels[2], channels[0]] },
        { name: "glow", samplers, channels: [channels[1]] },
      ],
    };
  });
  const targetsOf = ({ animations }) =>
    animations.map(({ name, channels }) => [
      name,
      ...channels.map(({ target }) =>
        target.extensions?.KHR_animation_pointer.pointer ?? target.path
      ),
    ]);
  const expected = [["flow", "scale", pointers[0]], ["glow", pointers[1]]];
  for (const bytes of [given, await welded(given)]) {
    const { json, said } = await copied(bytes);
    deepEqual([targetsOf(json), said], [expected, []]);
  }
  deepEqual(targetsOf((await copied(given, { animation: "glow" })).json), [expected[1]]);
  const still = await copied(given, { animation: "flow", time: 1 });
  deepEqual([still.json.animations, still.said], [undefined, ["animated materials stand still"]]);
});

Deno.test("info lists animations, and --animation says if there are none", async () => {
  const { stdout } = await oogl(["info", "--json"], { stdin: character(1) });
  deepEqual(JSON.parse(stdout).animations, ["walk", "wave"].map((name) => ({ name, duration: 2 })));
  const run = (stdin) => oogl(["convert", "--animation", "walk", "--to", "off"], { stdin });
  match((await run(await changed())).stderr, /--animation has no effect/);
  ok(!/no effect/.test((await run(character(1))).stderr));
});

Deno.test("the physically based statements of MTL are read back", async () => {
  const { bytes, files } = await converted({ format: "obj" }), said = [];
  const resolve = (name) => files.get(name), onWarning = ({ message }) => said.push(message);
  const { json } = await copied(bytes, { format: "obj", resolve });
  const { pbrMetallicRoughness: pbr, normalTexture, emissiveFactor, emissiveTexture, extensions } =
    json.materials.find(({ name }) => name === "lacquer");
  deepEqual([pbr.metallicFactor, pbr.roughnessFactor, normalTexture.scale], [0.75, 0.25, 0.5]);
  deepEqual(differences([1, 0.5, 0], emissiveFactor), []);
  ok(emissiveTexture && pbr.metallicRoughnessTexture);
  equal(extensions.KHR_materials_clearcoat.clearcoatFactor, 0.5);
  files.set("model.mtl", "newmtl lacquer\nmap_Pr model-1.png\nmap_Pm model-2.png\n");
  await read(bytes, { format: "obj", resolve, onWarning });
  match(said.join(), /left out of materials: .*map_Pr.*map_Pm/);
});

Deno.test("lips that meet at rest still part after weld and simplify", async () => {
  const stdin = glb((put) => {
    // The triangles beyond y = 4 rise as one.
    const lifts = Array.from({ length: 384 }, (_, corner) => [0, 0, corner < 192 ? 0 : 9]);
    return {
      meshes: [{ primitives: [{ ...sheet(put), targets: [{ POSITION: put(lifts, 3) }] }] }],
      nodes: [{ mesh: 0 }],
      animations: [{
        samplers: [{ input: put([0, 1], 1), output: put([0, 1], 1) }],
        channels: [{ sampler: 0, target: { node: 0, path: "weights" } }],
      }],
    };
  });
  await inTempDir(async (folder) => {
    for (const line of ["weld", "simplify --ratio 0.5"]) {
      const path = join(folder, "out.glb");
      equal((await oogl([...line.split(" "), "-o", path], { stdin })).stderr, "");
      const made = await Deno.readFile(path), open = describe(await read(made, { time: 1 }));
      deepEqual(await validatorErrors(made), []);
      ok(open.vertices <= 90 && open.area < 65, `${open.vertices} ${open.area}`);
      equal(open.topology.components, 2);
    }
  });
});

Deno.test("a solid that is made of a scene stays as it was made, and what it loses is named", async () => {
  await inTempDir(async (cwd) => {
    const json = await showroom();
    await Deno.writeTextFile(join(cwd, "a.gltf"), JSON.stringify(json));
    equal((await oogl("repair a.gltf -o a.glb".split(" "), { cwd })).code, 0);
    const { nodes } = jsonOf(await Deno.readFile(join(cwd, "a.glb")));
    ok(nodes.every((node) => node.mesh === undefined || !node.rotation && !node.translation));
    match((await oogl("union a.gltf -o a.off".split(" "), { cwd })).stderr, /scene's cameras/);
  });
});
