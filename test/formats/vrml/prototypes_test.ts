import { deepEqual, equal, match, rejects } from "../../assert.ts";
import { read } from "../../../formats/read.ts";
import { describe } from "../../../geometry/model/describe.ts";

const V2 = "#VRML V2.0 utf8\n";
const BRICK =
  "PROTO Brick [ field SFVec3f e 1 1 2 eventIn SFTime t ] { Shape { geometry Box { size IS e } } }";
const volumeOf = async (text, files = {}) =>
  describe(await read(V2 + text, { resolve: (name) => files[name] && V2 + files[name] })).volume;

Deno.test("an instance has its own values, or else the defaults", async () => {
  equal(await volumeOf(`${BRICK} Brick { e 1 2 3 } Brick {} DEF b Brick { e 1 1 5 } USE b`), 18);
});

Deno.test("values pass through nested prototypes, whose names stay inside", async () => {
  const outer = `PROTO Twice [ exposedField SFVec3f s 1 1 1 field MFNode more [] ] { ${BRICK}
    Group { children [ DEF b Brick { e IS s } USE b Group { children IS more } ] } Shape { geometry Box {} } }`;
  equal(await volumeOf(`${outer} Twice { s 1 1 3 more Twice {} } Brick {}`), 8);
  await rejects(volumeOf(`${outer} USE b`), /no DEF/);
  await rejects(volumeOf("PROTO P [] { Group { children IS c } }"), /IS "c"/);
});

Deno.test("external prototypes and inlined files are found by their URLs", async () => {
  const files = { "a b.wrl": `PROTO First [] { Shape { geometry Box {} } } ${BRICK} Brick {}` };
  const texts = [
    'EXTERNPROTO B [ field SFVec3f e ] ["urn:x" "a%20b.wrl#Brick"] B { e 1 1 7 }',
    'EXTERNPROTO B [] "a b.wrl" B {}',
    'Inline { url "a%20b.wrl#view" }',
    'PROTO I [ field MFString u [] ] { Inline { url IS u } } I { u "a b.wrl" }',
  ];
  deepEqual(await Promise.all(texts.map((text) => volumeOf(text, files))), [7, 8, 2, 2]);
});

Deno.test("prototypes that recur, multiply or nest without end are refused", async () => {
  await rejects(volumeOf("PROTO P [] { Group { children P {} } }"), /cycle/);
  const chain = (length, body) =>
    BRICK.replace("Brick", "P0") +
    Array.from({ length }, (_, i) =>
      `PROTO P${i + 1} [ field SFVec3f e 1 1 1 ] { ${body(`P${i} { e IS e }`)} }`)
      .join("\n") +
    `P${length} {}`;
  await rejects(volumeOf(chain(40, (p) => `Group { children [${p} ${p}] }`)), /limits.elements/);
  await rejects(volumeOf(chain(2000, (p) => p)), /limits.depth/);
  await rejects(volumeOf("PROTO P [] { ".repeat(2000)), /limits.depth/);
});

Deno.test("a field that the prototype lacks is reported", async () => {
  const warnings = [];
  await read(`${V2}${BRICK} Brick { size 1 2 3 }`, { onWarning: (w) => warnings.push(w.message) });
  match(warnings.join(), /"size of Brick"/);
});
