import * as fc from "npm:fast-check@^5";
import { deepEqual, equal, match, ok, rejects } from "../../assert.ts";
import { oogl } from "../../support.ts";
import { OoglError } from "../../../core/error.ts";
import { read } from "../../../formats/read.ts";
import { write } from "../../../formats/write.ts";
import { identifier, nameOf } from "../../../formats/vrml/node.ts";
import { decompose } from "../../../formats/vrml/placement.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { nodesOf } from "../../../geometry/model/hierarchy.ts";
import { determinant } from "../../../geometry/math/matrix.ts";

const V1 = "#VRML V1.0 ascii\n", V2 = "#VRML V2.0 utf8\n";
const TRIANGLE = "OFF 3 1 0  1 0 0  0 2 0  0 0 3\n3 0 1 2\n";
const POINTS = "Coordinate3 { point [0 0 0, 1 0 0, 1 1 0, 0 1 0] }";
const meshOf = async (text, options) => flatten(await read(text, options));
const written = async (source, format) =>
  new TextDecoder().decode(await write(await read(source), { format }));

function near(actual, expected, tolerance = 1e-9) {
  equal(actual.length, expected.length);
  ok(
    [...actual].every((x, i) => Math.abs(x - expected[i]) <= tolerance),
    `${actual} is not ${expected}`,
  );
}

for (const format of ["vrml1", "vrml"]) {
  Deno.test(`${format}: points come back from under any matrix`, async () => {
    const entries = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 12, maxLength: 12 });
    await fc.assert(
      fc.asyncProperty(entries, fc.constantFrom(0, 0, 0.5), async (m, bend) => {
        const matrix = [
          ...m.slice(0, 3),
          bend,
          ...m.slice(3, 6),
          0,
          ...m.slice(6, 9),
          0,
          ...m.slice(9),
          1,
        ];
        const source = `INST transform { ${matrix.join(" ")} } geom { ${TRIANGLE} }`;
        near(
          (await meshOf(await written(source, format))).positions,
          (await meshOf(source)).positions,
        );
        equal(!!decompose(matrix), !bend && determinant(matrix) > 0);
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  Deno.test(`${format}: a shared part is written once and keeps its name`, async () => {
    const moved = 'INST transform { 1 0 0 0 0 1 0 0 0 0 1 0 5 0 0 1 } geom { : "é [1]" }';
    const text = await written(`LIST { define "é [1]" ${TRIANGLE} } { ${moved} }`, format);
    equal(text.match(/IndexedFaceSet/g).length, 1);
    const nodes = nodesOf(await read(text));
    equal(nodes.filter(({ kind }) => kind === "mesh").length, 1);
    ok(nodes.some(({ name }) => name === "é [1]"));
    equal((await meshOf(text)).positions.length, 18);
  });

  Deno.test(`${format}: colours, alpha, normals, lines and spheres come back`, async () => {
    const back = async (source) => meshOf(await written(source, format));
    const faces = await back(
      "OFF 3 3 0 0 0 0 1 0 0 0 1 0\n3 0 1 2 1.0 0 0 .3\n3 0 2 1 0 1.0 0 .3\n3 1 2 0 0 0 1.0 1\n",
    );
    near(faces.faceColors, [1, 0, 0, 0.3, 0, 1, 0, 0.3, 0, 0, 1, 1]);
    const vertices = await back(
      "CNOFF 3 1 0\n0 0 0 0 0 1 1 0 0 .5\n1 0 0 0 1 0 0 1 0 .5\n0 1 0 1 0 0 0 0 1 .5\n3 0 1 2",
    );
    near(vertices.colors, [1, 0, 0, 0.5, 0, 1, 0, 0.5, 0, 0, 1, 0.5]);
    near(vertices.normals, [0, 0, 1, 0, 1, 0, 1, 0, 0]);
    const lines = await back("VECT 2 3 2  2 1  1 1  0 0 0 1 0 0 2 2 2  1 0 0 1 0 1 0 1");
    deepEqual([...lines.lines.offsets], [0, 2, 3]);
    near(lines.lineColors, [1, 0, 0, 1, 0, 1, 0, 1]);
    const ball = await written("SPHERE 2 1 0 0", format);
    match(ball, /Sphere/);
    near(describe(await read(ball)).bounds.max, [3, 2, 2]);
  });

  Deno.test(`${format}: only concave faces are marked`, async () => {
    const mark = /convex FALSE|UNKNOWN_FACE_TYPE/;
    match(await written("QUAD 0 0 0 4 0 0 1 1 0 0 4 0", format), mark);
    ok(!mark.test(await written("QUAD 0 0 0 4 0 0 3 3 0 0 4 0", format)));
  });

  Deno.test(`${format}: a texture comes back with its coordinates`, async () => {
    const text = await written(
      `${V2}Shape { appearance Appearance { texture PixelTexture { image 1 2 3 0xFF0000 0x0000FF repeatS FALSE } } geometry Box {} }`,
      format,
    );
    const { materials: [{ texture }], cornerUvs } = await meshOf(text);
    equal(texture.clamp, "s");
    deepEqual([...texture.image.layers[0].bytes.slice(-6)], [0, 0, 255, 255, 0, 0]);
    near(cornerUvs.slice(0, 8), [0, 0, 1, 0, 1, 1, 0, 1]);
  });

  Deno.test(`${format}: damaged text reads or gives our error`, async () => {
    const text = await written(
      `LIST { SPHERE 1 1 0 0 } { VECT 1 2 1 2 1 0 0 0 1 1 1 1 0 0 1 } { ${TRIANGLE} }`,
      format,
    );
    const junk = fc.constantFrom("", "{", "}", "[", "]", '"', " -7 ", " 1e999 ", " USE x ", "\0");
    await fc.assert(
      fc.asyncProperty(fc.nat(text.length), fc.nat(9), junk, async (at, cut, put) => {
        await meshOf(text.slice(0, at) + put + text.slice(at + cut), { format }).catch((error) =>
          ok(error instanceof OoglError, error)
        );
      }),
      { seed: 2, numRuns: 300 },
    );
  });
}

Deno.test("any name is an identifier that gives it back", async () => {
  const names = fc.oneof(
    fc.string({ unit: "binary", minLength: 1 }),
    fc.constantFrom("USE", "_1", "_x41_", "_x41 ", "9"),
  );
  await fc.assert(
    fc.property(names, (name) => {
      match(identifier(name, { ascii: true }), /^[A-Za-z_]\w*$/);
      for (const ascii of [true, false]) equal(nameOf(identifier(name, { ascii })), name);
    }),
    { seed: 3 },
  );
});

Deno.test("a Separator restores the state, a Group does not, and USE takes the present one", async () => {
  const mesh = await meshOf(`${V1}Separator { Coordinate3 { point 1 0 0 }
    Separator { Scale { scaleFactor 2 2 2 } DEF p PointSet {} }
    Group { Translation { translation 0 0 5 } Rotation { rotation 0 0 1 ${Math.PI / 2} } }
    USE p Switch { whichChild 1 Cube {} Coordinate3 { point 3 0 0 } } USE p }`);
  near(mesh.positions, [2, 0, 0, 0, 1, 5, 0, 3, 5]);
});

Deno.test("materials are bound by face and by corner", async () => {
  const bound = (value, index) =>
    meshOf(`${V1}${POINTS} Material { diffuseColor [1 0 0, 0 1 0] }
    MaterialBinding { value ${value} } IndexedFaceSet { coordIndex [0,1,2,-1,0,2,3] materialIndex [${index}] }`);
  near((await bound("PER_FACE_INDEXED", "1,0")).faceColors, [0, 1, 0, 1, 1, 0, 0, 1]);
  near((await bound("PER_VERTEX_INDEXED", "0,0,1,-1,1,1,0")).colors.filter((_, i) => i % 4 === 1), [
    0,
    0,
    1,
    1,
    1,
    0,
  ]);
});

Deno.test("the solids face outward and have their volumes", async () => {
  const disc = 18 * Math.sin(Math.PI / 18);
  const solids = {
    "Cube { width 3 }": 12,
    "Cylinder { parts ( SIDES | TOP|BOTTOM ) }": 2 * disc,
    "Cone { height 3 }": disc,
  };
  for (const [node, volume] of Object.entries(solids)) {
    near([describe(await read(V1 + node)).volume], [volume]);
  }
});

Deno.test("an ElevationGrid faces up", async () => {
  const mesh = await meshOf(
    `${V2}Shape { geometry ElevationGrid { xDimension 2 zDimension 2 xSpacing 3 height [0 0 0 1] } }`,
  );
  near(mesh.positions, [0, 0, 0, 3, 0, 0, 0, 0, 1, 3, 1, 1]);
  deepEqual([...mesh.faces.indices], [0, 2, 3, 1]);
});

Deno.test("missing prototypes, routes and unknown nodes give one warning", async () => {
  const warnings = [];
  const mesh = await meshOf(
    `${V2}PROTO P [ field SFString s "]" ] { Group {} } EXTERNPROTO Q [] "q.wrl"
    DEF s Script { eventIn SFTime t field SFNode me USE s url "x" } P { s "}" } Q {} ROUTE s.a TO s.t
    Shape { geometry Box {} }`,
    { onWarning: (warning) => warnings.push(warning) },
  );
  equal(mesh.positions.length, 24);
  equal(warnings.length, 1);
});

Deno.test("inlined files are read, and a cycle is named", async () => {
  const text = `${V1}WWWInline { name "a.wrl" }`;
  equal((await meshOf(text, { resolve: () => `${V1}Cube {}` })).positions.length, 24);
  await rejects(read(text, { resolve: () => text }), /cycle/);
});

Deno.test("bad input is refused with its place", async () => {
  await rejects(read(`${V1}${POINTS}\nIndexedFaceSet { coordIndex [0,1,4] }`), {
    line: 3,
    message: /index 4/,
  });
  await rejects(read(`${V2}\nUSE a`), { line: 3, message: /no DEF/ });
  await rejects(read(`${V2}DEF a Group { children USE a }`), /cycle/);
  await rejects(read(V2 + "Group { children ".repeat(600)), /limit of 512/);
  const doubling = Array.from(
    { length: 60 },
    (_, i) => `DEF a${i + 1} Group { USE a${i} USE a${i} }`,
  );
  await rejects(meshOf(`${V1}DEF a0 Cube {} ${doubling.join(" ")}`), /exceed the limit/);
});

Deno.test("nesting just under the limit reads and writes", async () => {
  const text = `${V2}${
    "Transform { translation 1 0 0 children ".repeat(500)
  }Shape { geometry Box {} }${"}".repeat(500)}`;
  near(describe(await read(await written(text, "vrml"))).bounds.max, [501, 1, 1]);
});

Deno.test("vrml2oogl NAME writes GCL that defines the handle", async () => {
  const { stdout } = await oogl(["vrml2oogl", "a b"], { stdin: `${V1}Sphere {}` });
  match(stdout, /^\(hdefine geometry "a b" \{\s+SPHERE[^)]*\}\)\n$/);
});

Deno.test("a shape outside children, and a sphere outside a shape, are drawn", async () => {
  const { bounds } = describe(
    await read(`${V2}Group { Shape { geometry Box { size 8 1 1 } } } Sphere { radius 2 }`),
  );
  near(bounds.max, [4, 2, 2]);
});

Deno.test("a texture without coordinates is laid on the bounding box", async () => {
  const { uvs } = await meshOf(
    `${V1}Texture2 { image 1 1 1 0xFF } Coordinate3 { point [0 0 0, 0 0 4, 2 0 0] } IndexedFaceSet { coordIndex [0,1,2] }`,
  );
  near(uvs, [0, 0, 1, 0, 0, 0.5]);
});

const faceSet = (fields) => `Shape { geometry IndexedFaceSet { ${fields} } }`;
const COORD = `coord DEF P ${POINTS.replace("Coordinate3", "Coordinate")}`;

Deno.test("vertices that no set uses are warned of, in reading and writing", async () => {
  const kinds = [], onWarning = ({ kind }) => kinds.push(kind);
  const half = V2 + faceSet(`${COORD} coordIndex [0 1 2]`);
  await read(half + faceSet("coord USE P coordIndex [0 2 3]"), { onWarning });
  await write(await read(TRIANGLE), { format: "vrml", onWarning });
  deepEqual(kinds, []);
  await read(half, { onWarning });
  await write(await read("OFF 4 1 0 0 0 0 1 0 0 0 1 0 5 5 5\n3 0 1 2\n"), {
    format: "vrml",
    onWarning,
  });
  deepEqual(kinds, ["unused-vertices", "unused-vertices"]);
});

Deno.test("back faces are culled only where the file says so", async () => {
  const culls = async (text) =>
    nodesOf(await read(text), {}).some((node) => node.appearance?.backcull);
  for (const solid of ["", "solid FALSE", "solid TRUE"]) {
    equal(
      await culls(V2 + faceSet(`${solid} ${COORD} coordIndex [0 1 2 3]`)),
      solid === "solid TRUE",
    );
  }
  for (const format of ["vrml1", "vrml"]) {
    equal(await culls(await written(`appearance { +backcull } ${TRIANGLE}`, format)), true);
    equal(await culls(await written(TRIANGLE, format)), false);
  }
});

Deno.test("a texture is scaled and then moved in 1.0, and the other way round in 2.0", async () => {
  const uvs = "point [0 0, 1 0, 1 1, 0 1]", image = "image 1 1 1 0xff";
  const old = `${V1}Separator { ${POINTS} Texture2 { ${image} } TextureCoordinate2 { ${uvs} }
    Texture2Transform { translation 1 0 scaleFactor 2 3 } IndexedFaceSet { coordIndex [0 1 2 3] } }`;
  const later = `${V2}Shape { appearance Appearance { texture PixelTexture { ${image} }
    textureTransform TextureTransform { translation 1 0 scale 2 3 } }
    geometry IndexedFaceSet { ${COORD} coordIndex [0 1 2 3] texCoord TextureCoordinate { ${uvs} } } }`;
  for (const [text, shift] of [[old, 1], [later, 2]]) {
    const { matrix } = nodesOf(await read(text), {}).find((node) =>
      node.appearance?.texture
    ).appearance.texture.transform;
    near([matrix[0], matrix[5], matrix[12], matrix[13]], [2, 3, shift, 0]);
  }
});

Deno.test("a LOD gives its first level, in chunks of any size", async () => {
  const old = `${V1}LOD { range [5] Cube { width 2.5e1 } # far\n Sphere { } }`;
  const later =
    `${V2}LOD { level [ Shape { geometry Box { size 2.5e1 2 2 } } Shape { geometry Sphere { } } ] }`;
  for (const text of [old, later]) {
    const whole = await meshOf(text), bytes = new TextEncoder().encode(text);
    deepEqual(new Set(whole.positions.map(Math.abs)), new Set([12.5, 1]));
    for (const size of [1, 2, 7]) {
      const chunks = Array.from(
        { length: Math.ceil(bytes.length / size) },
        (_, i) => bytes.slice(i * size, (i + 1) * size),
      );
      deepEqual(await meshOf(chunks), whole);
    }
  }
});

Deno.test("millions of copies are refused before their nodes are made", async () => {
  const list = { kind: "transforms", transforms: Array(4000).fill({}) };
  const geom = {
    kind: "instance",
    geom: await read(TRIANGLE),
    transforms: { ...list, inner: list },
  };
  await rejects(write(geom, { format: "vrml" }), /worth of VRML nodes/);
});

Deno.test("a texture's colours and alpha replace the material's, and its greys multiply", async () => {
  const looks = [];
  for (const channels of [1, 2, 3, 4]) {
    const { appearance: { material }, faceColors } = await read(`${V2}Shape {
      appearance Appearance { material Material { diffuseColor 0 0 .5 transparency .25 }
        texture PixelTexture { image 1 1 ${channels} 0x80 } }
      geometry IndexedFaceSet { coord ${POINTS.replace("3", "")} coordIndex [0 1 2]
        colorPerVertex FALSE color Color { color 0 1 0 } } }`);
    looks.push([material.diffuse, material.alpha ?? 1, faceColors && [...faceColors]]);
  }
  deepEqual(looks, [
    [[0, 0, 0.5], 0.75, [0, 1, 0, 0.75]],
    [[0, 0, 0.5], 1, [0, 1, 0, 1]],
    [[1, 1, 1], 0.75, undefined],
    [[1, 1, 1], 1, undefined],
  ]);
});
