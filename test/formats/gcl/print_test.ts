import * as fc from "npm:fast-check@^5";
import { generalNumber, printed, stringText } from "../../../formats/gcl/print.ts";
import { readAtom } from "../../../formats/gcl/tokens.ts";
import { word } from "../../../formats/gcl/values.ts";
import { runParser } from "../../../formats/stream/parse.ts";
import { deepEqual, equal } from "../../assert.ts";

Deno.test("generalNumber() follows C's %g", () => {
  const numbers = [0.5, 1 / 3, 1e-4, 1.5e-5, 123456.7, 999999.5, -2.5e100, 0];
  deepEqual(
    numbers.map((x) => generalNumber(x)).join(" "),
    "0.5 0.333333 0.0001 1.5e-05 123457 1e+06 -2.5e+100 0",
  );
});

Deno.test("printed() keeps words as written, quotes strings and writes integers in full", () => {
  equal(
    printed([word("1.50"), "b c", 12345678, [], [true, false]]),
    '(1.50 "b c" 12345678 nil (t nil))',
  );
});

Deno.test("any string reads back as it was printed", async () => {
  const strings = fc.string({ unit: "binary" }).filter((text) => !text.startsWith("\ufeff"));
  await fc.assert(
    fc.property(strings, (text) => equal(runParser(readAtom, stringText(text), {}), text)),
    { seed: 1 },
  );
});
