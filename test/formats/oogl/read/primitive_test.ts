import { deepStrictEqual, match, ok, strictEqual, throws } from "../../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../../core/error.ts";
import { concatenate } from "../../../../core/lists.ts";
import { paletteColor } from "../../../../formats/oogl/palette.ts";
import { primitiveKeyword, readPrimitive } from "../../../../formats/oogl/read/primitive.ts";
import { Scanner } from "../../../../formats/stream/scanner.ts";
import { toBytes } from "../../../../formats/stream/text.ts";

/** The first primitive of `data`, which comes in chunks of `size`. An `open` input never ends. */
function read(data, { size = 1 << 16, open = false, colormap, onWarning } = {}) {
  const bytes = toBytes(data), scan = new Scanner({ source: "in", onWarning });
  const parsing = (function* () {
    const keyword = primitiveKeyword(yield* scan.peekWord());
    if (!keyword) throw scan.expected("a keyword");
    scan.pos += keyword.length;
    return yield* readPrimitive(scan, keyword);
  })();
  let step = parsing.next(), at = 0;
  while (!step.done) {
    if (step.value.type === "file") {
      step = parsing.next(colormap && { source: step.value.name, bytes: toBytes(colormap) });
    } else if (at < bytes.length) step = parsing.next(bytes.subarray(at, at += size));
    else if (open) throw new Error("the reader waits for more than its object");
    else step = parsing.next(undefined);
  }
  return step.value;
}

const bigEndian = (type) => (...values) =>
  concatenate(values.map((value) => new Uint8Array(type.of(value).buffer).reverse()));
const [shorts, ints, floats] = [Int16Array, Int32Array, Float32Array].map(bigEndian);
const file = (...parts) => concatenate(parts.map(toBytes));
const same = (actual, expected) => deepStrictEqual([...actual], expected);

const CORNERS = [0, 0, 0, 1, 0, 0, 0, 1, 0], TRIANGLE = "0 0 0\n1 0 0\n0 1 0\n";
const NONE = [NaN, NaN, NaN, NaN];
const SAMPLES = [
  `OFF 3 2 0\n${TRIANGLE}3 0 1 2 1 0 0\n2 0 1\n`,
  "COFF 2 1 0\n0 0 0 255 0 0\n1 1 1 0 0 255\n2 0 1 7\n",
  "4OFF\n1 1 0 1\n1 2 3 4\n1 0\n1 0\n",
  "4nSKEL 2 2 1 1 0 0 2 5 5 2 0 1\n",
  "VECT 1 3 1 -3 1 0 0 0 1 0 0 0 1 0 1 0 0 1\n",
  "UMESH 2 1\n0 0 0 0 0\n1 0 0 1 0\n",
  "CMESH 2 2\n0 0 0 1 1 1 1 1 0 0 1 1 1 1\n0 1 0 1 1 1 1 1 1 0 1 1 1 1\n",
  "STSPHERE ONEFACE 1 0 0 0\n",
  "BBOX 0 0 0 1 1 1\n",
  "COMMENT a b {c}",
  file("OFF BINARY\n", ints(3, 1, 0), floats(...CORNERS), ints(3, 0, 1, 2, 3), floats(1, 0, 0)),
  file("VECT BINARY\n", ints(1, 3, 0), shorts(3, 0), floats(...CORNERS)),
  file("QUAD BINARY\n", ints(1), floats(...CORNERS, 1, 1, 1)),
];

Deno.test("keywords take their prefixes in one order, and may have a count glued on", () => {
  for (const word of ["STCN4OFF", "NUMESH", "UC4uvnMESH", "CN4POLY", "CBEZ224_ST", "STHSPHERE"]) {
    strictEqual(primitiveKeyword(word), word);
  }
  strictEqual(primitiveKeyword("COFF12"), "COFF");
  for (const word of ["NCOFF", "Z4MESH", "OFFSET", "off", "BEZ33", "LIST", ""]) {
    strictEqual(primitiveKeyword(word), undefined);
  }
});

Deno.test("any OFF reads the same from text and binary, in any chunks", async () => {
  const color = fc.option(fc.array(fc.constantFrom(0, 0.5, 1), { minLength: 4, maxLength: 4 }));
  const faces = fc.array(fc.tuple(fc.array(fc.nat(2), { minLength: 1 }), color), { minLength: 1 });
  const lineEnd = fc.constantFrom("\n", "\r\n", "\r", " \t\n\n ", "#c\n", " # 1 0 0\r");
  await fc.assert(
    fc.property(faces, lineEnd, fc.integer({ min: 1, max: 200 }), (faces, end, size) => {
      const lines = faces.map(([face, color]) => [face.length, ...face, ...color ?? []].join(" "));
      const text = `OFF 3 ${faces.length} 0\n${TRIANGLE}${lines.join(end)}`;
      const records = faces.map(([face, color]) =>
        file(ints(face.length, ...face, color ? 4 : 0), floats(...color ?? []))
      );
      const head = file("OFF BINARY # note\r\n", ints(3, faces.length, 0), floats(...CORNERS));
      for (const mesh of [read(text, { size }), read(file(head, ...records), { size })]) {
        const { offsets, indices } = mesh.faces;
        same(mesh.positions, CORNERS);
        strictEqual(offsets.length, faces.length + 1);
        faces.forEach(([face], i) => same(indices.subarray(offsets[i], offsets[i + 1]), face));
        if (faces.every(([, color]) => !color)) strictEqual(mesh.faceColors, undefined);
        else same(mesh.faceColors, faces.flatMap(([, color]) => color ?? NONE));
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("an object of known length is complete without a byte more", () => {
  for (const sample of SAMPLES) {
    deepStrictEqual(read(sample, { size: 1, open: true }), read(sample));
  }
});

Deno.test("a vertex is position, w, normal, colour and texture, but N-D has w first", () => {
  const mesh = read("STCN4OFF 1 0 0  1 2 3 4  5 6 7  .1 .2 .3 .4  8 9");
  deepStrictEqual(
    [mesh.positions, mesh.w, mesh.normals, mesh.colors, mesh.uvs].map((values) => [...values]),
    [[1, 2, 3], [4], [5, 6, 7], [0.1, 0.2, 0.3, 0.4], [8, 9]],
  );
  const point = file(ints(1, 0, 0), floats(9, 1, 2, 3, 4, 5));
  for (const head of [file("4nOFF 5 BINARY\n"), file("4nOFF BINARY\n", ints(5))]) {
    const { w, positions, higher, dimension } = read(file(head, point));
    deepStrictEqual([w, higher, dimension], [Float32Array.of(9), Float32Array.of(4, 5), 5]);
    same(positions, [1, 2, 3]);
  }
  same(read("nOFF 2 2 0 0 1 2 3 4").positions, [1, 2, 0, 3, 4, 0]);
  same(read("4BBOX 0 0 0 5 1 1 1 7").higher, [5, 7]);
});

Deno.test("long runs of vertices keep their order", () => {
  const numbers = Array.from({ length: 20_000 }, (_, i) => i);
  same(read(`4QUAD ${numbers.join(" ")}`).w, numbers.filter((i) => i % 4 === 3));
});

Deno.test("face colours are bytes if any exceeds 1, and may lack blue or alpha", () => {
  const colorOf = (text) => read(`OFF 3 1 0 ${TRIANGLE}3 0 1 2 ${text}`).faceColors;
  same(colorOf("1 0 0"), [1, 0, 0, 1]);
  same(colorOf("255 51 0 }"), [1, 0.2, 0, 1]);
  same(colorOf("0 0 0 51"), [0, 0, 0, 0.2]);
  same(colorOf("1 .5"), [1, 0.5, 0.5, 1]);
});

Deno.test("one number after a face indexes cmap.fmap, or else the palette", () => {
  const text = `OFF 3 2 0 ${TRIANGLE}3 0 1 2 1\n3 0 1 2 256\n`;
  same(read(text, { colormap: "# map\n1 0 0 1\n0 1 0 .5" }).faceColors, [0, 1, 0, 0.5, 1, 0, 0, 1]);
  same(read(text).faceColors, [...paletteColor(1), ...paletteColor(0)]);
  throws(() => read(text, { colormap: "1 0 0" }), { source: "cmap.fmap" });
  strictEqual(new Set(Array.from({ length: 256 }, (_, i) => `${paletteColor(i)}`)).size, 256);
});

Deno.test("vertex colours may be three bytes, and surplus numbers give a warning", () => {
  same(read("COFF 2 0 0\n0 0 0 255 0 51\n1 1 1 0 1 0").colors, [1, 0, 0.2, 1, 0, 1 / 255, 0, 1]);
  same(read(`CQUAD\n${"0 0 0 1 0 0\n".repeat(4)}`).colors.subarray(12), [1, 0, 0, 1]);
  const warnings = [], onWarning = (warning) => warnings.push(warning.message);
  const text = `OFF 3 1 0\n${TRIANGLE.replaceAll("\n", " 7 7 7\n")}3 0 1 2`;
  same(read(text, { onWarning }).positions, CORNERS);
  match(warnings.join(), /^in:2:1: ignored 3 extra numbers/);
});

Deno.test("two vertices a line are not taken for surplus numbers", () => {
  const mesh = read("OFF 4 2 0\n0 0 0 1 0 0\n0 1 0 1 1 0\n2 0 1 1 0 0\n2 2 3 1 0 0\n");
  same(mesh.positions, [...CORNERS, 1, 1, 0]);
});

Deno.test("a ZMESH lies over its lattice, and a UMESH may omit its third texture number", () => {
  const grid = read("ZuMESH 2 2 5 6 7 8");
  same(grid.positions, [0, 0, 5, 1, 0, 6, 0, 1, 7, 1, 1, 8]);
  deepStrictEqual([grid.wrapU, grid.wrapV, grid.heightField], [true, undefined, true]);
  const { uvs, textureDepth } = read("UMESH 2 1\n0 0 0 1 2\n1 0 0 3 4 5");
  same([...uvs, ...textureDepth], [1, 2, 3, 4, 0, 5]);
});

Deno.test("a binary VECT may have counts of 16 or 32 bits", () => {
  for (const counts of [shorts, ints]) {
    const head = file("VECT BINARY\n", ints(2, 3, 1), counts(1, -2, 1, 0));
    const lines = read(file(head, floats(...CORNERS, 1, 0, 0, 1)));
    same([...lines.counts, ...lines.colorCounts, ...lines.palette], [1, -2, 1, 0, 1, 0, 0, 1]);
  }
});

Deno.test("patches go on under new headers, and binary ones may begin with any byte", () => {
  const net = [...CORNERS, 1, 1, 0];
  const text = `BEZ113 ${net.join(" ")} BEZ_ST 1 1 4 ${"1 ".repeat(16)} 0 0 1 0 0 1 1 1 VECT`;
  const [plain, rational] = read(text).patches;
  same(plain.points, net);
  deepStrictEqual([plain.rational, rational.rational], [false, true]);
  same(rational.uvs, [0, 0, 1, 0, 0, 1, 1, 1]);
  const hashFirst = 2 ** -57, binary = file("BEZ113 BINARY\n", floats(hashFirst, ...net.slice(1)));
  same(read(file(binary, "}\n")).patches[0].points, [hashFirst, ...net.slice(1)]);
  throws(() => read(file(binary, floats(1))), /unexpected end of the file in .* patch 2/);
});

Deno.test("spheres have a space and a mapping, and comments any bytes", () => {
  const sphere = { kind: "sphere", radius: 1, center: [2, 3, 4] };
  deepStrictEqual(read("STSPHERE 1 2 3 4"), { ...sphere, mapping: "cylindrical" });
  deepStrictEqual(read("SSPHERE 1 2 3 4"), { ...sphere, space: "spherical" });
  deepStrictEqual(read("COMMENT a b { {#} } }", { size: 1 }).data, toBytes(" {#} "));
  deepStrictEqual(read("COMMENT a b 3  }#").data, toBytes(" }#"));
});

Deno.test("errors say what is wrong and where", () => {
  const start = `OFF 3 2 0\n${TRIANGLE}3 0 1 2\n`;
  for (
    const [data, message] of [
      [`${start}3 0 3 2\n`, /in:6:5: the index 3 in face 2 of 2 is out of range/],
      [`${start}3 0 1 4294967296\n`, /in:6:7: an index/],
      [`${start}3 0 1 1.5\n`, /in:6:7: .* whole number/],
      [`${start}3 0 1`, /in:6:6: .* the end of the file/],
      ["OFF 2000000000 2000000000 0 1 2 3", /vertex 2 of 2000000000, found the end/],
      [file("SKEL BINARY\n", ints(0, 1, 1, 0)), /in: byte 24: the index 0/],
      ["QUAD 0 0 0 1 1 1 }", /vertex 3 of the four in quad 1, found "}"/],
      ["VECT 1 3 0 2 0", /add up to 2, but the header says 3/],
      ["COMMENT a b {{}", /never closed/],
    ]
  ) throws(() => read(data), message);
});

Deno.test("a damaged primitive is read or refused, with no other exception", async () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...toBytes("09- \n#")));
  await fc.assert(
    fc.property(fc.constantFrom(...SAMPLES), fc.nat(), byte, fc.nat(9), (sample, at, byte, cut) => {
      const bytes = toBytes(sample).slice(0, -cut || undefined);
      bytes[at % bytes.length] = byte;
      try {
        const { faces, lines, positions } = read(bytes);
        ok(((faces ?? lines)?.indices ?? []).every((index) => 3 * index < positions.length));
      } catch (error) {
        if (!(error instanceof OoglError)) throw error;
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("a binary index out of range is refused at any place in a face of any size", () => {
  const head = file("OFF BINARY\n", ints(3, 3, 0), floats(...CORNERS)), good = ints(3, 0, 1, 2, 0);
  for (let size = 1; size < 10; size++) {
    for (let place = 0; place < size; place++) {
      for (const wrong of [3, -1]) {
        const face = ints(size, ...Array(size).fill(1).with(place, wrong), 0);
        throws(() => read(file(head, good, face, good)), /in face 2 of 3 is out of range/);
      }
    }
  }
});
