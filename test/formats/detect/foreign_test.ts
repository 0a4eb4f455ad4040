import { read } from "../../../formats/read.ts";
import { equal, rejects } from "../../assert.ts";

Deno.test("a known format that is not read is named, with a program that converts it", async () => {
  const cases = [
    ['<Xdmf Version="3.0"><Domain/></Xdmf>', /XDMF.*meshio/],
    ['<?xml version="1.0"?>\n<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>\n<Xdmf>', /XDMF/],
    [
      `<?xml version="1.0"?><!-- ${"long ".repeat(200)} -->\n<COLLADA version="1.4">`,
      /COLLADA.*assimp/,
    ],
    ["999\r\nnote\r\n  0\r\nSECTION\r\n  2\r\nENTITIES\r\n", /DXF.*assimp/],
    ["MM\x20\0\0\0\x02\0\n\0\0\0\x03\0\0\0", /3DS.*assimp/],
    ["; FBX 7.4.0 project file\n", /FBX.*assimp/],
    ["ISO-10303-21;\nHEADER;", /STEP.*FreeCAD/],
    ['<svg width="3"/>', /XML of an unknown kind/],
  ];
  for (const [text, pattern] of cases) {
    for (const source of [undefined, "a.obj"]) await rejects(read(text, { source }), pattern);
  }
});

Deno.test("a foreign suffix names a format unless the content is plainly another", async () => {
  await rejects(read("cube([1, 2, 3]);", { source: "a.SCAD" }), /OpenSCAD/);
  equal((await read("SPHERE 1 0 0 0", { source: "a.dae" })).kind, "sphere");
});

Deno.test("a long prolog with no root after it is of no known format", async () => {
  await rejects(read("<![]> <?a?> <!-- -->".repeat(3000)), /unknown format/);
});
