import * as fc from "npm:fast-check@^5";
import { gzipSync } from "node:zlib";
import { parseSpans } from "../../../io/pool/spans.ts";
import { read } from "../../../mod.ts";
import { deepStrictEqual, ok } from "../../assert.ts";
import { untilShared } from "./until_shared.ts";

/** All that a reader makes of `bytes`. With `sharing`, spans help, and `taken` counts their bytes. */
async function outcome(bytes, options, sharing?, taken = { bytes: 0 }) {
  const path = Deno.makeTempFileSync(), warnings = [];
  async function* counted(layout, offset) {
    for await (const span of parseSpans(layout, offset, { path, size: bytes.length, ...sharing })) {
      taken.bytes += span.length;
      yield span;
    }
  }
  try {
    Deno.writeFileSync(path, bytes);
    const onWarning = (warning) => warnings.push(warning);
    const geom = await read(bytes, { ...options, onWarning, parseSpans: sharing && counted });
    return { geom, warnings };
  } catch (error) {
    return { error, warnings };
  } finally {
    Deno.removeSync(path);
  }
}

const encode = (text) => new TextEncoder().encode(text);
const cellsAt = (row) => [row, Math.sin(row), (row / 7).toFixed(3), 1e-30 * Math.cos(row)];

/** Rows that the hot loop leaves, with `|` between cells: some harmless, some warned of, some wrong. */
const UNUSUAL = [
  "",
  " ",
  "# 1|2|3|4",
  "x|y|z|f",
  "1|2|3",
  "1|2|3|n/a",
  "1|2|3|word",
  '1|2|3|"a\n5|6|7|8\nb"',
  "1,5|2|3|4",
  "total|2|3|4",
  `1|2|3|4${" ".repeat(20_000)}`,
  "1|oops|3|4",
  "1|2|3|4|5",
];

Deno.test("a table gives the same points, warnings and errors, however it is split", async () => {
  const taken = { bytes: 0 };
  let total = 0;
  const table = fc.record({
    runs: fc.array(fc.tuple(fc.nat(4000), fc.constantFrom(...UNUSUAL)), {
      minLength: 1,
      maxLength: 4,
    }),
    separator: fc.constantFrom(",", ";", " ", "\t"),
    end: fc.constantFrom("\n", "\r\n", "\r"),
    spanBytes: fc.oneof(fc.integer({ min: 200, max: 4000 }), fc.integer({ min: 1, max: 150_000 })),
    elements: fc.option(fc.integer({ min: 1, max: 5000 }), { nil: 1e6, freq: 2 }),
  });
  const property = fc.asyncProperty(
    table,
    async ({ runs, separator, end, spanBytes, elements }) => {
      const rows = runs.flatMap(([count, unusual]) => [
        ...Array.from({ length: count }, (_, row) => cellsAt(row).join("|")),
        unusual,
      ]);
      const bytes = encode(["x|y|z|f", ...rows].join(end).replaceAll("|", separator));
      const options = { format: "csv", limits: { elements } };
      const shared = await outcome(bytes, options, { jobs: 1, spanBytes }, taken);
      deepStrictEqual(shared, await outcome(bytes, options));
      total += bytes.length;
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
  ok(taken.bytes > total / 10);
});

Deno.test("workers read numbers as Number() does, and count the lines that they pass", () =>
  untilShared(async (scale) => {
    const rows = Array.from({ length: 100_000 * scale }, (_, row) => cellsAt(row).slice(1));
    const text = `x,y,z\r\n${rows.join("\r\n")}\r\n`, options = { format: "csv" };
    const sharing = { jobs: 2, spanBytes: scale > 1 ? 1 << 14 : 140_000 };
    const { geom } = await outcome(encode(text), options, sharing);
    deepStrictEqual(geom.positions, Float64Array.from(rows.flat(), Number));
    const { error } = await outcome(encode(`${text}1,b,3\r\n`), options, sharing);
    ok(error.message.includes(`${rows.length + 2}:3: expected a y coordinate`), error.message);
  }));

Deno.test("a packed table is left to the reader", async () => {
  const rows = Array.from({ length: 5000 }, (_, row) => cellsAt(row)), taken = { bytes: 0 };
  const packed = gzipSync(rows.join("\n"), { level: 0 });
  const { geom } = await outcome(packed, { format: "csv" }, { jobs: 1, spanBytes: 500 }, taken);
  deepStrictEqual([geom.positions.length, taken.bytes], [3 * rows.length, 0]);
});
