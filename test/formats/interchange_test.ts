import { flatten, listFormats, read, write } from "../../mod.ts";
import { parseOogl } from "../../formats/sync.ts";
import { materialName } from "../../geometry/model/appearance.ts";
import { nodesOf } from "../../geometry/model/hierarchy.ts";
import { deepEqual, equal, match, ok } from "../assert.ts";
import { TETRAHEDRON } from "../samples.ts";

const solid = parseOogl(TETRAHEDRON);
const dressed = (look) => parseOogl(`{ appearance { ${look} } ${TETRAHEDRON} }`);

async function warningsOf(geom, format) {
  const warnings = [];
  await write(geom, { format, onWarning: ({ message }) => warnings.push(message) });
  return warnings.join("\n");
}

const jsonOf = async (geom) =>
  JSON.parse(new TextDecoder().decode(await write(geom, { format: "gltf" })));
const fromJson = (json) => read(new TextEncoder().encode(JSON.stringify(json)));

Deno.test("every format but glTF warns that it leaves out a scene's cameras", async () => {
  const scene = { kind: "list", items: [solid], cameras: [{}] };
  const refusing = ["bez", "mesh", "svg", "vti", "vtr", "vts"];
  for (const { name, write: writes } of listFormats()) {
    if (!writes || refusing.includes(name)) continue;
    equal(/cameras/.test(await warningsOf(scene, name)), name !== "gltf" && name !== "glb", name);
  }
});

Deno.test("a name with quotes, brackets and any letters comes back as it was", async () => {
  const name = `a "b" [c] {d} <é&漢😀> (x) \\z,'`;
  const scene = { kind: "list", items: [{ ...solid, name }, solid] };
  for (const format of ["oogl", "gltf", "glb", "3mf", "vrml", "vrml1", "obj"]) {
    const back = await read(await write(scene, { format }));
    ok(nodesOf(back).some((node) => node.name === name || node.parts?.includes(name)), format);
  }
});

Deno.test("glTF warns of the shading that was chosen and is lost, and not of defaults", async () => {
  for (
    const [look, lost] of [
      ["material { ambient 1 0 0 }", /ambient colours/],
      ["material { ka 0.7 }", /ambient colours/],
      ["material { kd 0.5 }", /diffuse factors/],
      ["material { ks 0.9 }", /strong highlights/],
      ["lighting { attenmult 2 }", /fading/],
      ["lighting { light { ambient 1 1 1 } }", /ambient light/],
      ["material { ka 0.3 kd 1 ks 0.3 ambient 1 1 1 } lighting { attenconst 1 }", /^$/],
      ["material { ka 1 ks 1 ambient 0 0 0 specular 0.5 0.5 0.5 }", /^$/],
    ]
  ) match(await warningsOf(dressed(look), "glb"), lost);
});

Deno.test("a material without a highlight is wholly rough in glTF", async () => {
  const { materials } = await jsonOf(dressed("material { ks 0 shininess 100 }"));
  equal(materials[0].pbrMetallicRoughness.roughnessFactor ?? 1, 1);
});

Deno.test("glTF and 3MF warn of the unused vertices that they drop, and only then", async () => {
  const off = (count) =>
    parseOogl(`OFF ${count} 1 0 ${"0 0 0 1 0 0 0 1 0 5 5 5".slice(0, 6 * count)}\n3 0 1 2`);
  for (const format of ["glb", "3mf"]) {
    match(await warningsOf(off(4), format), /unused vertices/);
    match(await warningsOf(off(3), format), format === "glb" ? /^$/ : /^3MF needs watertight.*$/);
    equal(await warningsOf(parseOogl("SPHERE 1 0 0 0"), format), "");
  }
});

Deno.test("a glTF material keeps its one side or two", async () => {
  for (const [look, doubleSided] of [["+backcull", undefined], ["-backcull", true]]) {
    const again = await jsonOf(await fromJson(await jsonOf(dressed(look))));
    equal(again.materials[0].doubleSided, doubleSided);
  }
});

Deno.test("a named glTF material that states no colour is white", async () => {
  const json = await jsonOf(solid);
  equal(flatten(await fromJson(json)).faceColors, undefined);
  json.materials[0].name = "Chalk";
  deepEqual([...flatten(await fromJson(json)).faceColors], Array(16).fill(1));
});

async function readingWarnings(text, options = {}) {
  const warnings = [];
  await read(text, { ...options, onWarning: ({ message }) => warnings.push(message) });
  return warnings.join("\n");
}

const materialNames = (geom) => [...new Set(flatten(geom).materials.map(materialName))];
const inMaterial = (name) =>
  read(`mtllib m\nusemtl ${name}\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n`, {
    resolve: () => `newmtl ${name}\nKd 1 0 0\n`,
  });

Deno.test("a material's name passes through each format that has such names", async () => {
  for (
    let geom of [await inMaterial("old é"), dressed('define "old é" material { diffuse 1 0 0 }')]
  ) {
    for (const format of ["vrml", "vrml1", "glb", "vrml", "3mf"]) {
      geom = await read(await write(geom, { format }));
      deepEqual(materialNames(geom), ["old é"], format);
    }
  }
});

Deno.test("VRML defines a named material once", async () => {
  const brick = await inMaterial("brick"), scene = { kind: "list", items: [brick, { ...brick }] };
  const text = new TextDecoder().decode(await write(scene, { format: "vrml" }));
  deepEqual(text.match(/\w+ brick\w*/g), ["DEF brick", "USE brick"]);
});

Deno.test("OOGL warns of the material names that it drops, unless they are stock names", async () => {
  for (const format of ["oogl", "off"]) {
    match(await warningsOf(await inMaterial("brick"), format), /material names/);
    equal(await warningsOf(await inMaterial("Material.001"), format), "");
  }
  match(await warningsOf(dressed("material { define m ka 1 }"), "oogl"), /names of materials/);
});

Deno.test("VRML and RIB warn of the shading that they cannot say", async () => {
  match(await warningsOf(dressed("backmaterial { diffuse 1 0 0 }"), "vrml"), /back materials/);
  match(await warningsOf(dressed("material { kd 0.5 }"), "vrml1"), /diffuse factors/);
  match(await warningsOf(dressed("material { ambient 1 0 0 }"), "rib"), /ambient colours/);
  equal(await warningsOf(dressed("material { ambient 1 0 0 diffuse 1 0 0 }"), "rib"), "");
});

Deno.test("VRML's links, hidden choices and notes are reported, but no program's signature", async () => {
  const two = "#VRML V2.0 utf8\n", one = "#VRML V1.0 ascii\n", box = "Shape { geometry Box {} }";
  for (
    const [text, expected] of [
      [`${two}Anchor { url "a" children ${box} }`, /link of Anchor/],
      [`${two}Billboard { children ${box} }`, /Billboard/],
      [`${two}LOD { level [ ${box} ${box} ] }`, /other children of LOD/],
      [`${two}WorldInfo { title "My house" }`, /WorldInfo/],
      [`${two}WorldInfo { info "Exported from a program" } LOD { level ${box} }`, /^$/],
      [`${one}Switch { Cube {} }`, /other children of Switch/],
      [
        `${one}Material { diffuseColor [1 0 0, 0 1 0] } MaterialBinding { value PER_PART } Cone {}`,
        /parts of Cone/,
      ],
    ]
  ) match(await readingWarnings(text), expected);
});

Deno.test("glTF's copyright and extras are reported where they are lost, but not its generator", async () => {
  const json = await jsonOf(solid);
  const of = async (more) => {
    const said = [], geom = await read(JSON.stringify({ ...json, ...more }));
    await write(geom, { format: "off", onWarning: ({ message }) => said.push(message) });
    return said.join();
  };
  equal(/extras|copyright/.test(await of({ extras: {} })), false);
  match(await of({ asset: { ...json.asset, copyright: "c" } }), /copyright/);
  match(await of({ meshes: [{ ...json.meshes[0], extras: { mass: 2 } }] }), /extras/);
});

Deno.test("a unit in UCD is reported, but not a word that stands for none", async () => {
  const of = (unit) =>
    readingWarnings(`1 0 1 0 0\n1 0 0 0\n1 1\nT,${unit}\n1 5\n`, { format: "ucd" });
  match(await of(" kelvin"), /"kelvin" of "T"/);
  for (const unit of ["", " NULL", " real"]) equal(await of(unit), "");
});

Deno.test("3MF gets no shear in a matrix, which slicers would straighten", async () => {
  const through3mf = async (matrix) =>
    await read(
      await write({ kind: "instance", geom: solid, transform: { matrix } }, { format: "3mf" }),
    );
  const sheared = await through3mf([1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
  equal(sheared.kind, "mesh");
  deepEqual(sheared.positions, solid.positions.map((x, i, p) => i % 3 ? x : x + p[i + 1]));
  equal((await through3mf([0, 2, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])).kind, "instance");
});

Deno.test("a Mathematica graphic is known after an assignment or an output label", async () => {
  const points = "{{0,0,0},{1,0,0},{0,1,0},{0,0,1}}", faces = "{{1,3,2},{1,2,4},{1,4,3},{2,3,4}}";
  for (const lead of ["g = ", "f =\n", "Out[3]//InputForm= ", "Out[12]="]) {
    const mesh = flatten(await read(`${lead}Graphics3D[Polyhedron[${points}, ${faces}]]\n`));
    deepEqual([mesh.positions.length, mesh.faces.indices.length], [12, 12]);
  }
});
