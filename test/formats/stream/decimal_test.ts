import { equal, ok } from "../../assert.ts";
import { fitsFloat32, longDecimal, shortestFloat32 } from "../../../formats/stream/decimal.ts";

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

Deno.test("longDecimal() agrees with Number(), and seldom gives up", () => {
  let unsure = 0;
  for (let i = 1; i < 20000; i++) {
    const head = Math.floor(Math.abs(Math.sin(i)) * 1e15), digits = 1 + i % 4, decimals = i % 23;
    const tail = i * 7919 % 10 ** digits, value = longDecimal(head, tail, digits, decimals);
    if (Number.isNaN(value)) unsure++;
    else equal(value, Number(`${head}${String(tail).padStart(digits, "0")}e-${decimals}`));
  }
  ok(unsure < 200);
});

Deno.test("fitsFloat32() accepts short decimals and refuses survey coordinates", () => {
  ok(fitsFloat32(Float64Array.of(0.1, 123.456, NaN, 2 ** -30)));
  ok(!fitsFloat32(Float64Array.of(0.1, 5123456.789)));
});
