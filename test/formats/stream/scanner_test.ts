import { deepStrictEqual, strictEqual, throws } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { List } from "../../../core/lists.ts";
import { END, Scanner } from "../../../formats/stream/scanner.ts";
import { toBytes } from "../../../formats/stream/text.ts";

/** Runs `parser` over `data`, which arrives `size` bytes at a time. */
function scanned(data, size, parser, onWarning) {
  const bytes = toBytes(data), parsing = parser(new Scanner({ source: "in", onWarning }));
  let step = parsing.next();
  for (let at = 0; !step.done; at += size) {
    step = parsing.next(at < bytes.length ? bytes.subarray(at, at + size) : undefined);
  }
  return step.value;
}

function* allNumbers(scan) {
  const list = new List(Float64Array);
  yield* scan.numbers(list, Infinity);
  if ((yield* scan.peek()) !== END) throw scan.expected("a number");
  return [...list.toArray()];
}

const chunkSize = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constant(1 << 16));

Deno.test("numbers read as Number() reads them, in any chunks", async () => {
  const double = fc.double({ noNaN: true, noDefaultInfinity: true });
  const spelling = fc.oneof(
    double.map(String),
    fc.double({ min: 1e-3, max: 1e6, noNaN: true }).map(String),
    fc.tuple(double, fc.nat(20)).map(([x, digits]) => (x / 2).toExponential(digits)),
    fc.stringMatching(/^[-+]?(\d{1,22}\.?\d{0,22}|\.\d{1,25})([eE][-+]?\d{1,2})?$/),
  );
  const gap = fc.constantFrom(" ", "\t", "\n", "\r\n", "\r", "# 9 9\n", " \u00a0");
  await fc.assert(
    fc.property(fc.array(fc.tuple(spelling, gap)), chunkSize, (words, size) => {
      const expected = words.map(([word]) => Number(word));
      deepStrictEqual(scanned(words.flat().join(""), size, allNumbers), expected);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("numbers halfway between two doubles round to the even one", () => {
  const text = "9007199254740993 9007199254740995 4503599627370496.5 4503599627370497.5";
  deepStrictEqual(scanned(text, 99, allNumbers), [2 ** 53, 2 ** 53 + 4, 2 ** 52, 2 ** 52 + 2]);
});

Deno.test("Fortran exponents are read, and decimal commas with one warning", () => {
  const kinds = [];
  const values = scanned("\ufeff1.5D+002 2,5 -0,25", 2, allNumbers, (w) => kinds.push(w.kind));
  deepStrictEqual([values, kinds], [[150, 2.5, -0.25], ["decimal-comma"]]);
});

Deno.test("a word that only begins like a number is none", () => {
  for (const word of ["1x", "1e", "1e+", "-", ".", "1.2.3", "1-2", "0x10", "1,2,3"]) {
    throws(() => scanned(`${word} `, 99, allNumbers), {
      message: `in:1:1: expected a number, found "${word}"`,
    });
  }
});

Deno.test("an error has its line and column, with any line ends and in any chunks", async () => {
  const text = fc.array(fc.constantFrom("\n", "\r", "\r\n", " ", "12 ", "#c\n"), { size: "large" });
  await fc.assert(
    fc.property(text, chunkSize, (parts, size) => {
      const before = parts.join(""), lines = before.split(/\r\n|\r|\n/);
      throws(() => scanned(`${before}x`, size, allNumbers), {
        line: lines.length,
        column: lines.at(-1).length + 1,
        offset: before.length,
      });
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("lines are still counted after a little binary data, and bytes after much", () => {
  const failAfter = (length) =>
    scanned(`${"\0".repeat(length)}\n x`, 50, function* (scan) {
      scan.binary = true;
      while (scan.offset < length) yield* scan.take(100, "data");
      scan.binary = false;
      yield* scan.number("a number");
    });
  throws(() => failAfter(1000), { line: 2, column: 2 });
  throws(() => failAfter(300_000), { line: undefined, offset: 300_002 });
});

Deno.test("a look-ahead returns to its start, however many chunks it took", () => {
  const both = scanned("1 2 3\n4 5", 2, function* (scan) {
    return [yield* scan.lookAhead(allNumbers(scan)), yield* allNumbers(scan)];
  });
  deepStrictEqual(both, [[1, 2, 3, 4, 5], [1, 2, 3, 4, 5]]);
});

Deno.test("a word is taken without a request for the bytes after its end", () => {
  const parsing = new Scanner({}).word("a word");
  parsing.next();
  strictEqual(parsing.next(toBytes("OFF\n")).value, "OFF");
});
