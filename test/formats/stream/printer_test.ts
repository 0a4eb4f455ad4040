import { deepEqual, equal } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { concatenate } from "../../../core/lists.ts";
import { NUMBER_BYTES, Printer, putInteger, putNumber } from "../../../formats/stream/printer.ts";
import { decodeText, latin1 } from "../../../formats/stream/text.ts";

const scratch = new Uint8Array(NUMBER_BYTES);
const printed = (put, value) =>
  decodeText(scratch.subarray(0, put(new DataView(scratch.buffer), 0, value)));

Deno.test("putInteger() agrees with String() at every length", () => {
  for (let power = 1; power <= 1e9; power *= 10) {
    for (const n of [power - 1, power, power + 1, 2 * power + 7, 2 ** 31 - 1]) {
      equal(printed(putInteger, n), String(n));
    }
  }
});

Deno.test("putNumber() agrees with String() on any double", () =>
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (x) => {
      equal(printed(putNumber, x), Object.is(x, -0) ? "-0" : String(x));
    }),
    { seed: 1, numRuns: 2000 },
  ));

Deno.test("putNumber() agrees with String() for every size and number of digits", () => {
  for (let i = 1; i < 30000; i++) {
    const full = Math.sin(i) * 10 ** (i % 19 - 8), x = Number(full.toPrecision(1 + i % 17));
    for (const value of [full, x, Math.fround(x)]) equal(printed(putNumber, value), String(value));
  }
});

Deno.test("putNumber() agrees with String() around powers of two and ten", () => {
  for (const base of [2, 10]) {
    for (let power = -30; power <= 35; power++) {
      for (let step = -4; step <= 4; step++) {
        const x = base ** power * (1 + step * 2 ** -53);
        equal(printed(putNumber, x), String(x));
      }
    }
  }
});

Deno.test("putNumber() spells what is not finite as C does", () => {
  deepEqual([NaN, Infinity, -Infinity].map((x) => printed(putNumber, x)), ["nan", "inf", "-inf"]);
});

Deno.test("a table is whole across flushes, and float32 prints as such", () => {
  const out = new Printer(), values = new Float32Array(60000).fill(0.1);
  const flushed = concatenate(out.table(values, 3));
  equal(decodeText(concatenate([flushed, out.flush()])), "0.1 0.1 0.1\n".repeat(20000));
});

Deno.test("text goes in as UTF-8, and a line ends in place of the last space", () => {
  const out = new Printer();
  out.text("é木 ");
  out.numbers([1, -2.5]);
  out.endLine();
  equal(decodeText(out.flush()), "é木 1 -2.5\n");
});

/** All that `print` yields and leaves in a new printer. */
function textOf(print) {
  const out = new Printer();
  return Array.from(print(out), latin1).join("") + latin1(out.flush());
}

Deno.test("rows() prints arrays side by side, however wide", () => {
  for (const [components, count] of [[2, 9000], [20000, 2]]) {
    const values = Float64Array.from({ length: components * count }, (_, i) => Math.sin(i));
    const arrays = [{ values: new Float32Array(count).fill(0.1), components: 1 }, {
      values,
      components,
    }];
    const filled = Uint8Array.from({ length: count }, (_, row) => row % 3);
    const lines = Array.from(filled, (has, row) => {
      const cells = Array.from(
        values.subarray(row * components, (row + 1) * components),
        (x) => has ? x : "",
      );
      return `vn 0.1 ${cells.join(" ")}\n`;
    });
    equal(textOf((out) => out.rows(arrays, count, { filled, head: "vn " })), lines.join(""));
  }
});

Deno.test("cells() prints colours as bytes or with points, after cells of any size", () => {
  const colors = Float32Array.of(1, 0, 0.2, 1, NaN, NaN, NaN, NaN, 0.5, 0.1, 0, 1, 2, 0.5, 0, 1);
  const endings = [" 255 0 51 255", "", " 0.5 0.1 0.0 1.0", " 510.0 127.5 0.0 255.0"];
  for (const size of [1, 6000, 20000]) {
    const offsets = Uint32Array.of(0, size, 2 * size, 3 * size, 4 * size);
    const indices = new Uint32Array(4 * size).fill(2 ** 31 - 1);
    const lines = endings.map((ending) => `${size}${" 2147483647".repeat(size)}${ending}\n`);
    equal(textOf((out) => out.cells({ offsets, indices }, colors)), lines.join(""));
  }
});

Deno.test("float32 prints with the fewest digits that read back, whatever stands beside it", () => {
  const values = Float32Array.from({ length: 20001 }, (_, i) => {
    const x = Math.sin(i * i) * 10 ** (i * i % 17 - 9);
    return Number(x.toPrecision(1 + i % 9));
  });
  const out = new Printer(), flushed = concatenate(out.table(values, 3));
  const words = decodeText(concatenate([flushed, out.flush()])).split(/\s/);
  const digitsOf = (word) => word.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "").length;
  values.forEach((value, i) => {
    equal(Math.fround(Number(words[i])), value);
    const fewer = digitsOf(words[i]) - 1;
    equal(fewer > 0 && Math.fround(Number(value.toPrecision(fewer))) === value, false, words[i]);
  });
});
