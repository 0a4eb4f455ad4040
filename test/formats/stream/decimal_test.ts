import { equal, ok } from "../../assert.ts";
import { fitsFloat32, shortestFloat32 } from "../../../formats/stream/decimal.ts";

/** Tries each number of digits in turn. */
function fewestDigits(value, readsBack) {
  let digits = 1;
  while (!readsBack(Number(value.toPrecision(digits)))) digits++;
  return digits;
}

Deno.test("shortestFloat32() reads back, and no fewer digits would", () => {
  for (let i = 1; i < 30000; i++) {
    const near = (Math.sin(i) * 10 ** (i % 41 - 20)).toPrecision(1 + i % 9);
    const single = Math.fround(Number(near)), short = shortestFloat32(single);
    equal(Math.fround(short), single);
    const needed = fewestDigits(single, (x) => Math.fround(x) === single);
    equal(fewestDigits(short, (x) => x === short), needed);
  }
});

Deno.test("fitsFloat32() accepts short decimals and refuses survey coordinates", () => {
  ok(fitsFloat32(Float64Array.of(0.1, 123.456, NaN, 2 ** -30)));
  ok(!fitsFloat32(Float64Array.of(0.1, 5123456.789)));
});
