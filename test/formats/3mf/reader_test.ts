import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { read } from "../../../formats/read.ts";
import { write } from "../../../formats/write.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { deepEqual, equal, match, ok, rejects } from "../../assert.ts";
import { zipOf } from "../zip/archives.ts";

const SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing";
const model = (resources, build = '<item objectid="1"/>', attributes = "") =>
  `<model xmlns="${SCHEMAS}/core/2015/02" xmlns:m="${SCHEMAS}/material/2015/02"
  xmlns:p="${SCHEMAS}/production/2015/06" ${attributes}>
  <resources>${resources}</resources><build>${build}</build></model>`;
const square = (object = "", first = "", second = "") =>
  `<object id="1" ${object}><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/>
  <vertex z="0" y="+1e0" x="1.0"/><vertex x="0" y="1" z="0"/></vertices><triangles>
  <triangle v1="0" v2="1" v3="2" ${first}/><triangle v1="0" v2="2" v3="3" ${second}/>
  </triangles></mesh></object>`;
const packaged = (text) => zipOf({ "3D/3dmodel.model": text });
const COLORS =
  '<m:colorgroup id="7"><m:color color="#FF0000"/><m:color color="#0000ff00"/></m:colorgroup>';
const RED = [1, 0, 0, 1], BLUE = [0, 0, 1, 0];

Deno.test("parts in other model files are shared, placed and scaled to the root's unit", async () => {
  const component = (x) =>
    `<component p:path="/3D/a%20b.model" objectid="1" transform="1 0 0 0 1 0 0 0 1 ${x} 0 0"/>`;
  const root = model(
    `<object id="1" name="pair"><components>${component(0)}${component(50)}</components></object>`,
    '<item objectid="1" transform="0 1 0 -1 0 0 0 0 1 0 0 5"/>',
    'requiredextensions="p"',
  );
  const bytes = zipOf({
    "picture.png": new Uint8Array(70000),
    "3D/a b.model": model(square(), "", 'unit="centimeter"'),
    "3D/top.model": root,
    "_rels/.rels":
      `<Relationships><Relationship Target="/3D/top.model" Type="${SCHEMAS}/2013/01/3dmodel"/></Relationships>`,
  }, { stored: true });
  let format;
  const geom = await read([bytes], { onFormat: (name) => format = name });
  equal(format, "3mf");
  equal(geom.geom.name, "pair");
  equal(geom.geom.items[0].geom, geom.geom.items[1].geom);
  deepEqual([...flatten(geom).positions.slice(18, 21)], [-10, 60, 5]);
});

async function readWithWarnings(files) {
  const warnings = [];
  const geom = await read(zipOf(files), { onWarning: ({ message }) => warnings.push(message) });
  return [geom, warnings.join("\n")];
}

const withMetadata = (entries) => ({
  "3D/3dmodel.model": model(square()).replace(
    "<resources>",
    Object.entries(entries).map(([name, text]) => `<metadata name="${name}">${text}</metadata>`)
      .join("") + "<resources>",
  ),
});

Deno.test("the metadata that people write survives 3MF and OOGL; other entries are named", async () => {
  const entries = { Designer: "Zoë &lt;z&gt; {", "x:Batch": "7" };
  let [geom, warnings] = await readWithWarnings(withMetadata(entries));
  match(warnings, /left out the metadata "x:Batch"$/);
  for (const format of ["oogl", "3mf"]) geom = await read(await write(geom, { format }));
  const { label, data } = geom.items[1];
  deepEqual([label, new TextDecoder().decode(data)], ["Designer", "Zoë <z> {"]);
});

Deno.test("the metadata that a slicer fills in by itself is passed over", async () => {
  const own = { "slic3rpe:Version3mf": 1, Application: "S", CreationDate: "2001-01-01" };
  const entries = { ...own, Title: "a", Description: "a", Designer: "" };
  const [geom, warnings] = await readWithWarnings(withMetadata(entries));
  deepEqual([geom.kind, warnings], ["mesh", ""]);
});

Deno.test("a slicer's notes name the objects, and what else they say is reported", async () => {
  const withNotes = (notes) =>
    readWithWarnings({ ...withMetadata({}), "Metadata/Slic3r_PE_model.config": notes });
  const notesOf = (role) =>
    `<config><object id="1"><metadata key="name" value="lid"/><volume><metadata key="name" value="v"/>
    <metadata key="volume_type" value="${role}"/></volume></object></config>`;
  const [{ name }, warnings] = await withNotes(notesOf("ModelPart"));
  deepEqual([name, warnings], ["lid", ""]);
  match((await withNotes(notesOf("NegativeVolume")))[1], /not found \(it is read as a part/);
  match((await withNotes("<config><"))[1], /not XML/);
});

Deno.test("a triangle's material beats its object's", async () => {
  const bases =
    '<basematerials id="7"><base name="a" displaycolor="#FF0000"/><base name="b" displaycolor="#0000FF00"/></basematerials>';
  const mesh = await read(packaged(model(bases + square('pid="7" pindex="1"', 'p1="0"'))));
  deepEqual([...mesh.faceColors], [...RED, ...BLUE]);
  deepEqual([...mesh.faceMaterials].map((index) => mesh.materials[index].name), ["a", "b"]);
});

Deno.test("every corner keeps its colour, even where a vertex has two", async () => {
  const { colors, faces } = await read(
    packaged(model(COLORS + square('pid="7" pindex="1"', 'p1="0" p2="1" p3="0"'))),
  );
  const corners = [...faces.indices].map((vertex) => [...colors.slice(4 * vertex, 4 * vertex + 4)]);
  deepEqual(corners, [RED, BLUE, RED, BLUE, BLUE, BLUE]);
});

Deno.test("another unit leaves coordinates alone, and survives a trip through OOGL", async () => {
  let geom = await read(packaged(model(square(), undefined, 'unit="inch"'))), said;
  geom = await read(await write(geom, { format: "oogl" }));
  geom = await read(await write(geom, { format: "3mf" }), {
    onWarning: (warning) => said = warning.message,
  });
  match(said, /inch/);
  equal(Math.max(...flatten(geom).positions), 1);
});

Deno.test("what is not read is named in one warning", async () => {
  const said = [],
    resources = `<m:texture2dgroup id="7"/>${
      square("", 'pid="7" p1="9"', 'paint_color="4"')
    }<object id="2"/>`;
  await read(packaged(model(resources)), { onWarning: ({ message }) => said.push(message) });
  deepEqual(said, ["left out textures, a slicer's painting, 1 object that the build does not use"]);
});

Deno.test("faults are refused by name and place", async () => {
  for (
    const [text, message] of [
      [
        model(square(), "", 'xmlns:b="urn:lattice" requiredextensions="b"'),
        /extension "urn:lattice"/,
      ],
      [
        model(square().replace('v3="3"', 'v3="4"')),
        /a\.3mf\/3D\/3dmodel\.model:5:\d+: .*below 4 for v3/,
      ],
      [model(square().replace("1.0", "1,5")), /a number for x, found "1,5"/],
      [model(square('pid="3"')), /the id 3/],
      [model(square(), '<item objectid="2"/>'), /no object 2/],
      [model(square(), '<item objectid="1" p:path="/x.model"/>'), /"\/x\.model" is missing/],
      [
        model('<object id="1"><components><component objectid="1"/></components></object>'),
        /cycle/,
      ],
    ]
  ) await rejects(read(packaged(text), { source: "a.3mf" }), message);
});

Deno.test("a changed character gives geometry or an OoglError", async () => {
  const text = model(COLORS + square('pid="7" pindex="1"', 'p1="0" p2="1" p3="0"'));
  const property = fc.asyncProperty(
    fc.nat(text.length),
    fc.constantFrom(...'09-."<>/ e'),
    async (at, character) => {
      const changed = packaged(text.slice(0, at) + character + text.slice(at + 1));
      const result = await read(changed).then(flatten).catch((error) => error);
      ok(result instanceof OoglError || result.kind === "mesh", `${result}`);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

const faceCount = (geom) => flatten(geom).faces.offsets.length - 1;

Deno.test("PrusaSlicer's volumes that are not printed leave their object's mesh", async () => {
  const settings = {
    'key="volume_type" value="NegativeVolume"': /1 negative volume; .* not subtracted/,
    'key="volume_type" value="SupportEnforcer"': /1 support enforcer$/,
    'key="modifier" value="1"': /1 modifier$/,
  };
  for (const [setting, expected] of Object.entries(settings)) {
    const [mesh, warnings] = await readWithWarnings({
      "3D/3dmodel.model": model(square()),
      "Metadata/Slic3r_PE_model.config": `<config><object id="1"><volume firstid="0" lastid="0">
        <metadata ${setting}/></volume><volume firstid="1" lastid="1"/></object></config>`,
    });
    deepEqual([...mesh.positions], [0, 0, 0, 1, 1, 0, 0, 1, 0]);
    match(warnings, expected);
  }
});

Deno.test("Bambu Studio's parts have their own roles, though they share a mesh", async () => {
  const at = (z) =>
    `<component p:path="/3D/a.model" objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 ${z}"/>`;
  const parts = ["modifier_part", "normal_part", "support_blocker"]
    .map((type) => `<part id="1" subtype="${type}"/>`).join("");
  const [geom, warnings] = await readWithWarnings({
    "3D/a.model": model(square(), ""),
    "3D/3dmodel.model": model(
      `<object id="1"><components>${at(1)}${at(2)}${at(3)}</components></object>`,
    ),
    "Metadata/model_settings.config": `<config><object id="1">${parts}</object></config>`,
  });
  deepEqual([faceCount(geom), flatten(geom).positions[2]], [2, 2]);
  equal(warnings, "left out what is no part of the model: 1 modifier, 1 support blocker");
});

Deno.test("an object's type or Cura's settings can keep it out of the model", async () => {
  const setting = (name, value) =>
    `<metadatagroup><metadata name="cura:${name}">${value}</metadata></metadatagroup>`;
  const withSetting = (...entry) => model(square().replace("<mesh>", setting(...entry) + "<mesh>"));
  const group =
    '<object id="2" type="support"><components><component objectid="1"/></components></object>';
  const cases = [
    [model(square('type="solidsupport"')), 0, /1 support$/],
    [model(square('type="other"')), 0, /1 helper shape$/],
    [model(square('type="surface"')), 2, /^$/],
    [model(square() + group, '<item objectid="2"/>'), 2, /^$/],
    [
      model(square(), '<item objectid="1" printable="0"/><item objectid="1" printable="1"/>'),
      2,
      /1 unprintable object$/,
    ],
    [withSetting("anti_overhang_mesh", "True"), 0, /1 support blocker$/],
    [withSetting("infill_mesh", "False"), 2, /^$/],
    [
      model(square(), `<item objectid="1">${setting("cutting_mesh", "True")}</item>`),
      0,
      /1 modifier$/,
    ],
  ];
  for (const [text, faces, expected] of cases) {
    const [geom, warnings] = await readWithWarnings({ "3D/3dmodel.model": text });
    equal(faceCount(geom), faces);
    match(warnings, expected);
  }
});
