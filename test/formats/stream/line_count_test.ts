import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { deepEqual } from "../../assert.ts";

const repeated = (count, line) => Array.from({ length: count }, (_, i) => line(i));
const points = (separator) => repeated(300, (i) => [i / 8, -i, 0.5].join(separator));
const FILES = {
  oogl: ["OFF", "300 300 0", ...points(" "), ...repeated(300, (i) => `3 ${i} 1 2`)],
  obj: [...points(" ").map((point) => `v ${point}`), ...repeated(300, (i) => `f ${i + 1} 1 2`)],
  csv: ["x,y,z", ...points(",")],
};

Deno.test("an error has its line and column after long plain runs, with any ends and chunks", async () => {
  const holds = async (format, pick, returns, size) => {
    const lines = [...FILES[format]], bad = 3 + pick % (lines.length - 3);
    lines[bad] = lines[bad].replace(/[ ,]/, "$&?");
    const ends = lines.map(() => "\n");
    for (const [at, end] of returns) ends[at % ends.length] = end;
    const text = lines.map((line, i) => line + ends[i]).join("");
    const chunks = repeated(Math.ceil(text.length / size), (i) => text.substr(i * size, size));
    const { line, column } = await read(chunks, { format }).catch((error) => error);
    deepEqual([line, column], [bad + 1, lines[bad].indexOf("?") + 1]);
  };
  const returns = fc.array(fc.tuple(fc.nat(600), fc.constantFrom("\r\n", "\r")), { maxLength: 3 });
  const sizes = fc.integer({ min: 200, max: 9000 });
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(FILES)),
    fc.nat(600),
    returns,
    sizes,
    holds,
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
