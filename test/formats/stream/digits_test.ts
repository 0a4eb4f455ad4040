import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { kernels } from "../../../formats/stream/kernels.ts";
import { wholeInput } from "../../../formats/stream/input.ts";
import { Scanner } from "../../../formats/stream/scanner.ts";
import { toBytes } from "../../../formats/stream/text.ts";
import { write } from "../../../formats/write.ts";
import { createMesh } from "../../../geometry/mod.ts";
import { deepStrictEqual, rejects, strictEqual } from "../../assert.ts";

/** What the kernel reads at the start of `text`, and how many bytes it takes. */
function decimal(text, mark = ".") {
  const scan = new Scanner(wholeInput(toBytes(text), {})), { call, numbers } = kernels();
  scan.more().next();
  const start = scan.share();
  const length = call.scanDecimal(start, numbers.byteOffset, mark.charCodeAt(0)) - start;
  return length === 0 ? undefined : [numbers[0], length];
}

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

Deno.test("an index reads rightly at every length, and none wraps around", async () => {
  const faceOf = (index) => read(`OFF 13 2 0 ${"0 0 0 ".repeat(13)}\n1 0\n1 ${index}\n`);
  for (let length = 2; length <= 12; length++) {
    strictEqual((await faceOf("12".padStart(length, "0"))).faces.indices[1], 12);
    await rejects(faceOf(`2${"0".repeat(length - 2)}1`), /out of range|must be/);
  }
  await rejects(faceOf(2 ** 32 + 1), /must be/);
});

Deno.test("no face is misread for its size or its indices looking like those of another", async () => {
  const vertices = "0 0 0\n".repeat(400), numbers = (count) => [...Array(count).keys()];
  const facesOf = async (line) =>
    [...(await read(`OFF 400 2 0\n${vertices}1 0\n${line}\n`)).faces.indices].slice(1);
  for (const size of [3, 4, 31, 42, 312]) {
    deepStrictEqual(await facesOf(`  ${size} ${numbers(size).join(" ")}`), numbers(size));
  }
  for (let zeros = 0; zeros < 80; zeros++) {
    deepStrictEqual(await facesOf(`3 ${"0".repeat(zeros)}7 12 399`), [7, 12, 399]);
    const obj = `${vertices.replace(/^0/gm, "v 0")}f 1 2 3\nf 8 13 ${"0".repeat(zeros)}400 5\n`;
    deepStrictEqual([...(await read(obj)).faces.indices], [0, 1, 2, 7, 12, 399, 4]);
  }
  await rejects(facesOf(" 31 2 3"), /end of the file/);
  await rejects(facesOf("3 1 2 400"), /out of range/);
  await rejects(facesOf("3 1 2x3"), /expected/);
});

Deno.test("scanDecimal() reads any number of digits, wherever the point is", () => {
  for (let length = 1; length < 80; length++) {
    for (const digits of ["7".repeat(length), "41".padStart(length, "0")]) {
      for (let point = 0; point <= digits.length; point++) {
        const text = `-${digits.slice(0, point)}.${digits.slice(point)}`;
        deepStrictEqual(decimal(`${text} 1 2 3`), [Number(text), text.length]);
      }
    }
  }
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

Deno.test("any spelling of an OBJ face is read, or refused, as by the general reader", async () => {
  const field = fc.constantFrom(
    "1",
    "2",
    "3",
    "11",
    "12",
    "12",
    "0000007",
    "13",
    "0",
    "",
    "-1",
    "x",
  );
  const corner = fc.constantFrom("#/#/#", "#//#", "#/#", "#", "#/#/#/#");
  const face = fc.tuple(
    corner,
    corner,
    fc.array(field, { minLength: 20, maxLength: 20 }),
    fc.nat(11),
  );
  const vectors = ["v", "vt", "vn"].map((keyword) => `${keyword} 1 1 0\n`.repeat(12)).join("");
  const holds = async ([usual, odd, fields, n], end) => {
    let at = 0;
    const forms = Array.from({ length: 3 + n % 3 }, (_, k) => k === n >> 1 ? odd : usual);
    const line = `f ${
      forms.join(" ").replaceAll("#", () => n % 2 && at++ !== n ? "5" : fields[at++ % 20])
    }`;
    const meshOf = (tail) =>
      read(`${vectors}f 1 2 3\n${line}${tail}${end}`, { format: "obj" }).catch(({ line }) => line);
    deepStrictEqual(await meshOf(""), await meshOf(" # no comment"));
  };
  await fc.assert(fc.asyncProperty(face, lineEnd, holds), { seed: 1, numRuns: 1500 });
});

/** More than the kernels hold at once. */
const MANY = 40000;
const many = (item) => Array.from({ length: MANY }, (_, i) => item(i));

Deno.test("coordinates read alike from one chunk that is larger than the kernels' memory", async () => {
  const rows = many((i) => [i % 7, i % 3 ? 0 : Math.sin(i), 1 - i / 8]);
  for (const [format, linesOf] of Object.entries(FILES)) {
    const { positions } = await read([`${linesOf(rows).join("\r\n")}\r\n`], { format });
    deepStrictEqual(positions, Float64Array.from(rows.flat()), format);
  }
});

Deno.test("OBJ keeps colours and normals with their owners when statements alternate", async () => {
  const text = many((i) =>
    `vn 0 ${i} 1\nv ${i} 0 0${i % 5000 < 9 ? ` 0 ${i / MANY} 1` : ""}\n` +
    (i < 2 ? "" : i % 7000 < 3 ? "f -1//-1 -2//-2 -3//-3\n" : "f -1 -2 -3\n")
  ).join("");
  // The hot loop takes no comment after a statement.
  const slowly = await read(text.replaceAll("\n", " # no comment\n"), { format: "obj" });
  deepStrictEqual(await read(text, { format: "obj" }), slowly);
  deepStrictEqual([...slowly.colors.subarray(20000, 20004)], [0, 5000 / MANY, 1, 1]);
});

Deno.test("a face with more corners than the kernels hold is written and read whole", async () => {
  const faces = [[0, 1, 2], [...many((i) => i % 3), ...many((i) => i % 3)], [2, 1, 0]];
  const mesh = createMesh({ positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], faces });
  for (const format of ["off", "obj"]) {
    deepStrictEqual((await read(await write(mesh, { format }), { format })).faces, mesh.faces);
  }
});
