import { deepStrictEqual, match, ok, strictEqual, throws } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { readObj } from "../../../formats/obj/reader.ts";
import { Scanner } from "../../../formats/stream/scanner.ts";
import { read, toCells, TRIANGLE } from "./support.ts";

const SAMPLE = `# A bit of everything
o roof
v 0 0 0 1 0 0
v 1.5 0 -0.25
v 1.5 2e0 0 1
v 0 \\
  2 0
vt 0 0
vt 1 0.5 0
vn 0 0 1
usemtl slate
f 1 2 3
f 1/1 2/2 3/1 4/2
g north side
f -1//1 -2//1 -3//-1 # turned
f 1/1/1 2/2/1 \\
 4/1/1
f 2 3 4
l 1 2 3
p 4 1
`;

function readInChunks(text, size) {
  const bytes = new TextEncoder().encode(text);
  let at = 0;
  const pull = () => at < bytes.length ? bytes.subarray(at, at += size) : undefined;
  return [...readObj(new Scanner({ pull }))].find(({ type }) => type === "object").geom;
}

Deno.test("readObj() keeps vertices, cells and parts as the file has them", () => {
  const { mesh } = read(SAMPLE);
  deepStrictEqual([...mesh.positions], [0, 0, 0, 1.5, 0, -0.25, 1.5, 2, 0, 0, 2, 0]);
  deepStrictEqual(mesh.faces, toCells([[0, 1, 2], [0, 1, 2, 3], [3, 2, 1], [0, 1, 3], [1, 2, 3]]));
  deepStrictEqual(mesh.lines, toCells([[0, 1, 2], [3], [0]]));
  deepStrictEqual(mesh.parts, ["roof", "roof/north side"]);
  deepStrictEqual([...mesh.faceParts], [0, 0, 1, 1, 1]);
  deepStrictEqual([...mesh.colors], [1, 0, 0, 1, ...Array(12).fill(NaN)]);
  deepStrictEqual([...mesh.cornerUvs.subarray(4, 10)], [NaN, NaN, 0, 0, 1, 0.5]);
  deepStrictEqual([...mesh.cornerNormals.subarray(18, 24)], [NaN, NaN, NaN, 0, 0, 1]);
  ok(mesh.cornerNormals.subarray(39).every(Number.isNaN));
});

Deno.test("readObj() reads any chunking, line end and padding alike", () => {
  const { mesh } = read(SAMPLE);
  const texts = [
    ...["\n", "\r\n", "\r", " \t\n"].map((end) => SAMPLE.replaceAll("\n", end)),
    `\ufeff${SAMPLE.trimEnd()}`,
    SAMPLE.replace(/ (?=[-\d])/g, " \t ").replace(/^/gm, "  "),
    `${SAMPLE}\0`,
  ];
  for (const text of texts) {
    for (const size of [1, 2, 3, 7, 20, 1000]) deepStrictEqual(readInChunks(text, size), mesh);
  }
});

Deno.test("readObj() reads coordinates as Number() does", async () => {
  const decimal = fc.stringMatching(/^-?(\d{1,11}(\.\d{0,11})?|\.\d{1,11})(e-?\d)?$/);
  const claim = fc.property(fc.tuple(decimal, decimal, decimal), (words) => {
    deepStrictEqual([...read(`v ${words.join(" ")}\n`).mesh.positions], words.map(Number));
  });
  await fc.assert(claim, { seed: 1, numRuns: 500 });
});

Deno.test("readObj() reads decimal commas and D exponents", () => {
  const { mesh, warnings } = read("v 0,5 1D2 +3\n");
  deepStrictEqual([...mesh.positions], [0.5, 100, 3]);
  match(warnings[0], /comma/);
});

Deno.test("readObj() counts negative indices from the vertices so far, and lets others look ahead", () => {
  const { mesh } = read(`f 4 5 6\n${TRIANGLE}f -3 -2 -1\n${TRIANGLE}f -3 -2 -1\n`);
  deepStrictEqual(mesh.faces, toCells([[3, 4, 5], [0, 1, 2], [3, 4, 5]]));
});

Deno.test("readObj() scales colours if any exceeds 1", () => {
  const { mesh } = read("v 0 0 0 255 51 0\nv 0 0 0 1 0 0 51\n");
  deepStrictEqual([...mesh.colors], [1, 0.2, 0, 1, 1 / 255, 0, 0, 0.2]);
});

Deno.test("readObj() gives vectors to the vertices where each has just one", () => {
  const { mesh } = read(`${TRIANGLE}vt 0 1\nvt 2 3\nf 1/2 2/1 3/2\n`);
  deepStrictEqual([[...mesh.uvs], mesh.cornerUvs], [[2, 3, 0, 1, 2, 3], undefined]);
  deepStrictEqual([...read("v 0 0 0\nvn 0 1 0\n").mesh.normals], [0, 1, 0]);
});

Deno.test("readObj() warns of what it leaves out or repairs", () => {
  const cases = {
    "cstype bezier\ndeg 3\ncurv 0 1 1 2 3\nend\n": /^a.obj:4:1: .*free-form/,
    "bevel on\n": /unknown statements: "bevel"/,
    "v 1 2 3 0.5\n": /weights/,
    "v 1 2 3 4 5\n": /surplus/,
    "vn 0 0 1\n": /1 normal that no face uses/,
    "f 1 2\nf 1 2 3\n": /under three vertices/,
  };
  for (const [text, pattern] of Object.entries(cases)) {
    const { warnings } = read(TRIANGLE + text);
    strictEqual(warnings.length, 1);
    match(warnings[0], pattern);
  }
});

Deno.test("readObj() names the place and cause of damage", () => {
  const cases = {
    "f 1 2 4\n": /a.obj:4:7: vertex index 4 is out of range/,
    "f 0 1 2\n": /a.obj:4:3: .*count from 1/,
    "f 1 2 -4\n": /a.obj:4:7: vertex index -4/,
    "f 1 2 4294967299\n": /a.obj:4:7: vertex index 4294967299/,
    "vn 0 0 1\nf 1//2 2//1 3//1\n": /a.obj:5:3: normal index 2/,
    "f 1 2 3x\n": /a.obj:4:7: expected a vertex index/,
    "f 1 2\n": /a.obj:4:6: expected a vertex index/,
    "vt 0 0\nf 1/1 2/1 3": /a.obj:5:12: .*last corner/,
    "v 1 2\nv 1 2 3\n": /a.obj:4:6: expected a coordinate/,
    "v 1 2 .\n": /a.obj:4:7: expected a coordinate/,
    "1 2 3\n": /a.obj:4:1: expected a keyword/,
  };
  for (const [text, pattern] of Object.entries(cases)) throws(() => read(TRIANGLE + text), pattern);
  throws(() => read("version https://git-lfs.github.com/spec/v1\n"), /LFS/);
  throws(() => read("Not found\n"), /not OBJ/);
  throws(() => read(TRIANGLE, {}, { limits: { elements: 2 } }), /limit of 2/);
});

Deno.test("readObj() gives a valid mesh or an OoglError for mutated input", async () => {
  const edit = fc.tuple(
    fc.nat(SAMPLE.length),
    fc.nat(4),
    fc.constantFrom(..."019-/\\ \n\r#.efv\0é"),
  );
  const claim = fc.property(fc.array(edit, { maxLength: 3 }), fc.nat(400), (edits, length) => {
    const text = edits.reduce((s, [at, n, put]) => s.slice(0, at) + put + s.slice(at + n), SAMPLE)
      .slice(0, length);
    let mesh;
    try {
      mesh = read(text).mesh;
    } catch (error) {
      ok(error instanceof OoglError);
      return throws(() => readInChunks(text, 1), OoglError);
    }
    ok(mesh.faces.indices.every((index) => 3 * index < mesh.positions.length));
    deepStrictEqual(readInChunks(text, 1), mesh);
  });
  await fc.assert(claim, { seed: 1, numRuns: 600 });
});

Deno.test("ZBrush's #MRGB lines colour the vertices, in any chunks", () => {
  const text =
    `${TRIANGLE}# The MRGB block\r\n#MRGB ffff0000ff00FF33\r\n#MRGB ff0000ff\r\nf 1 2 3\n`;
  const colors = Float64Array.of(1, 0, 0, 1, 0, 1, 0.2, 1, 0, 0, 1, 1);
  deepStrictEqual([read(text).mesh.colors, read(text).warnings], [colors, []]);
  for (const size of [1, 2, 7]) deepStrictEqual(readInChunks(text, size).colors, colors);
});

Deno.test("#MRGB lines that do not fit, and a mask, are left out with a warning", () => {
  const warned = (digits) => read(`${TRIANGLE}#MRGB ${digits}`).warnings.join();
  match(warned("ff000000"), /has 1 colour, and its vertices need 3/);
  match(warned("ff000000ff000000ff00000g"), /hexadecimal/);
  match(warned("ff000000ff00000080000000"), /mask/);
  strictEqual(warned("is not used here"), "");
});

Deno.test("readObj() passes over indices into lists that the file lacks, and stray lines", () => {
  const faces = ["f 1/1 2/2 3/3", "f 1/4/1 2/5/1 3/6/1", "f -3//-1 -2//-1 -1//-1"];
  const strays = ["$ made in 1993", "// v 9 9 9", "-----", "© me", "1993"].map((s) =>
    `${s}\nf 1 2 3`
  );
  for (const text of [...faces, ...strays]) {
    const { mesh, warnings } = read(`${TRIANGLE}${text}\n`);
    deepStrictEqual(mesh, read(`${TRIANGLE}f 1 2 3\n`).mesh);
    match(warnings[0], /a.obj:4:.*(does not have|skipped)/);
  }
});

Deno.test("readObj() lays vertices with only x and y in the plane z = 0", () => {
  deepStrictEqual([...read("v 1 2\nv 3 4\nl 1 2").mesh.positions], [1, 2, 0, 3, 4, 0]);
});

Deno.test("readObj() checks indices of texture coordinates that come after the faces", () => {
  const text = (last) => `${TRIANGLE}f 1/1 2/1 3/1\nf 1/1 2/2 3/${last}\nvt 0 0\nvt 1 0.5\n`;
  deepStrictEqual([...read(text(2)).mesh.cornerUvs.slice(6)], [0, 0, 1, 0.5, 1, 0.5]);
  for (const last of [3, 2 ** 32 + 1]) {
    throws(() => read(text(last)), new RegExp(`index ${last} is out of range`));
  }
});
