import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { scanDecimal, scanIndex } from "../../../formats/stream/digits.ts";
import { toBytes } from "../../../formats/stream/text.ts";
import { deepStrictEqual, strictEqual } from "../../assert.ts";

/** What `scan` reads at the start of `text`, and how many bytes it takes. */
function scanned(scan, text, out, mark = ".") {
  const view = new DataView(toBytes(`7${text}\0\0\0\0`).buffer, 1);
  const length = scan(view, 0, out, 0, mark.charCodeAt(0));
  return length === 0 ? undefined : [out[0], length];
}

const decimal = (text, mark) => scanned(scanDecimal, text, new Float64Array(1), mark);

const spelling = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.stringMatching(/^-?(\d{1,25}(\.\d{1,25})?|\.\d{1,25})([eE][-+]?\d{1,2})?$/, { size: "large" }),
);

Deno.test("scanDecimal() agrees with Number(), with a point or a comma", async () => {
  const holds = (text, mark) =>
    deepStrictEqual(decimal(text.replace(".", mark), mark), [Number(text), text.length]);
  await fc.assert(fc.property(spelling, fc.constantFrom(".", ","), holds), {
    seed: 1,
    numRuns: 3000,
  });
});

Deno.test("scanDecimal() rounds 16 to 24 digits correctly, next to a tie too", () => {
  for (let i = 1; i < 20000; i++) {
    const text = (Math.sin(i) * 10 ** (i % 19 - 3)).toPrecision(16 + i % 9);
    strictEqual(decimal(text)[0], Number(text));
    const tie = `${2n ** 52n + BigInt(i)}.${["5", "50001", "49999"][i % 3]}`;
    strictEqual(decimal(tie)[0], Number(tie));
  }
});

Deno.test("scanDecimal() takes nothing of what is no finite number", () => {
  for (const text of ["", "-", ".", "-.", "e5", "1e", "1e+", "1e999", "9".repeat(400)]) {
    strictEqual(decimal(text), undefined);
  }
  strictEqual(decimal("1,e5", ","), undefined);
});

Deno.test("scanIndex() reads one to nine digits", async () => {
  const index = (text) => scanned(scanIndex, text, new Uint32Array(1));
  const holds = (text) => deepStrictEqual(index(`${text}/1`), [Number(text), text.length]);
  await fc.assert(fc.property(fc.stringMatching(/^\d{1,9}$/), holds), { seed: 1 });
  for (const text of ["", "-1", "4294967297"]) strictEqual(index(text), undefined);
});

const FILES = {
  oogl: (rows) => ["OFF", `${rows.length} 0 0`, ...rows.map((row) => row.join(" "))],
  obj: (rows) => rows.map((row) => `v ${row.join(" ")}`),
  csv: (rows) => ["x,y,z", ...rows.map((row) => row.join())],
  ply: (rows) => [
    ...["ply", "format ascii 1.0", `element vertex ${rows.length}`],
    ...["x", "y", "z"].map((axis) => `property double ${axis}`),
    ...["end_header", ...rows.map((row) => row.join(" "))],
  ],
};

/** `text` in chunks of `size`. Single bytes leave the hot loops no whole line to take. */
const split = (text, size) => text.match(new RegExp(`.{1,${size}}`, "gs"));
const chunkSize = fc.oneof(fc.integer({ min: 1, max: 60 }), fc.constant(1 << 16));
const lineEnd = fc.constantFrom("\n", "\r\n", "\r", " \n");

Deno.test("each format reads coordinates as Number() does, in any chunks", async () => {
  const rows = fc.array(fc.tuple(spelling, spelling, spelling), { minLength: 1 });
  const holds = async (format, rows, end, size) => {
    const { positions } = await read(split(FILES[format](rows).join(end) + end, size), { format });
    deepStrictEqual([...positions], rows.flat().map(Number));
  };
  const format = fc.constantFrom(...Object.keys(FILES));
  await fc.assert(fc.asyncProperty(format, rows, lineEnd, chunkSize, holds), { seed: 1 });
});

Deno.test("faces read alike in the hot loops and out of them", async () => {
  const corners = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 3, maxLength: 12 });
  const form = fc.constantFrom("#", "-#", "#/#", "#//#", "-#/-#/-#");
  const faces = fc.array(fc.tuple(corners, form, fc.constantFrom("", " 1 0 0", " 3 # red")));
  const holds = async (faces, blank, end, size) => {
    const vectors = (keyword) => Array.from({ length: 12 }, (_, i) => `${keyword}${i} 1 0`);
    // The hot loops take no plus sign.
    const files = (plus) => ({
      obj: ["v ", "vt ", "vn "].flatMap(vectors).concat(
        faces.map(([indices, form]) =>
          ["f", ...indices.map((i) => form.replaceAll(/(-?)#/g, (_, sign) => (sign || plus) + i))]
            .join(blank).replace(/$/, plus && " # and no comment")
        ),
      ),
      oogl: [`OFF 12 ${faces.length} 0`, ...vectors("")].concat(
        faces.map(([indices, , color]) =>
          [plus + indices.length, ...indices.map((i) => i - 1)].join(blank) + color
        ),
      ),
    });
    for (const format of ["obj", "oogl"]) {
      const meshOf = (plus) => read(split(files(plus)[format].join(end) + end, size), { format });
      deepStrictEqual(await meshOf(""), await meshOf("+"));
    }
  };
  const blank = fc.constantFrom(" ", "\t", "  ");
  await fc.assert(fc.asyncProperty(faces, blank, lineEnd, chunkSize, holds), { seed: 1 });
});
