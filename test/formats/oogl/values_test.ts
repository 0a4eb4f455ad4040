import { deepEqual, equal, throws } from "../../assert.ts";
import {
  appearanceFile,
  cameraFile,
  ntransformFile,
  transformFile,
  windowFile,
} from "../../../formats/oogl/values.ts";
import { runParser } from "../../../formats/stream/parse.ts";
import { toBytes } from "../../../formats/stream/text.ts";

const MATRIX = Array.from({ length: 16 }, (_, i) => i), NUMBERS = MATRIX.join(" ");

function parse(parser, text, files = {}, onWarning = undefined) {
  return runParser(parser, text, { resolve: (name) => files[name], onWarning });
}

Deno.test("a transform may be bare, in braces, named or in a file", () => {
  for (const text of [NUMBERS, `transform { define t ${NUMBERS} }`, "{{ < m }}"]) {
    deepEqual(parse(transformFile, text, { m: `transform ${NUMBERS}` }), MATRIX);
  }
  throws(() => parse(transformFile, "{ 1 2 3 }"), /number 4 of the 16/);
  throws(() => parse(transformFile, `${NUMBERS} 16`), /the end of the transform/);
});

Deno.test("the size of an ntransform is not trusted", () => {
  deepEqual(parse(ntransformFile, "ntransform { 2 1 3 4 }"), {
    rows: 2,
    columns: 1,
    values: [3, 4],
  });
  throws(() => parse(ntransformFile, "2000000000 2000000000 1"), /number 2 of/);
});

Deno.test("prefixes switch, override and unset the attributes of an appearance", () => {
  const text = `appearance { face *-edge +*vect !normal linewidth 2 !linewidth shading 2 blending
    *material { ka 1 diffuse 1 0 0 } lighting { replacelights light { position 1 2 3 } light { } } }`;
  deepEqual(parse(appearanceFile, text), {
    face: true,
    edge: false,
    vect: true,
    shading: "smooth",
    translucency: "blending",
    transparent: true,
    overrides: ["edge", "vect"],
    unset: ["linewidth", "normal"],
    material: { ka: 1, diffuse: [1, 0, 0], overrides: ["diffuse", "ka"] },
    lighting: { replacelights: true, lights: [{ position: [1, 2, 3, 0] }, {}] },
  });
  throws(() => parse(appearanceFile, "{ +constructor }"), /1:4: unknown appearance keyword/);
});

Deno.test("attributes after a file amend it", () => {
  deepEqual(parse(appearanceFile, "{ < a -face }", { a: "*face *edge" }), {
    face: false,
    edge: true,
    overrides: ["edge"],
  });
});

Deno.test("a texture keeps its files' bytes, and a missing one is a warning", () => {
  const kinds = [], text = "texture { alphafile gone file there clamp st }";
  const { texture } = parse(appearanceFile, text, { there: "P5" }, ({ kind }) => kinds.push(kind));
  deepEqual(texture.image.layers, [
    { mask: "AUTO", file: "there", bytes: toBytes("P5") },
    { mask: "ALPHA", file: "gone" },
  ]);
  deepEqual(kinds, ["missing-texture"]);
});

Deno.test("image data in the stream may hold any byte", () => {
  const text = "texture { image { define i width 2 height 2 data LUMINANCE raw 4 {\n\n}#{\n} } }";
  const layers = [{ mask: "LUMINANCE", filter: "raw", bytes: toBytes("\n}#{") }];
  deepEqual(parse(appearanceFile, text).texture.image, { name: "i", width: 2, height: 2, layers });
  throws(() => parse(appearanceFile, text.replace("raw 4", "raw 400")), /end of the file/);
});

Deno.test("of two ways to place a camera or give its view, the later wins", () => {
  const text = `camera { camtoworld ${NUMBERS} worldtocam transform { ${NUMBERS} }
    halfyfield 1 fov 30 perspective 0 frameaspect 2 bgcolor 1 1 0 }`;
  deepEqual(parse(cameraFile, text), {
    worldToCamera: { matrix: MATRIX },
    fov: 30,
    perspective: false,
    aspect: 2,
    background: [1, 1, 0],
  });
  equal(parse(cameraFile, "flag 1").perspective, true);
  throws(() => parse(cameraFile, "camera { aspect 1 }"), /unknown camera keyword "aspect"/);
});

Deno.test("a window has a size, a border and a title", () => {
  deepEqual(parse(windowFile, 'window { size 4 3 noborder title "a \\"b\\"" }'), {
    size: [4, 3],
    border: false,
    title: 'a "b"',
  });
});
