import { read } from "../../../formats/read.ts";
import { deepEqual, equal, match, rejects } from "../../assert.ts";

const scan = (count, rest) =>
  `${count}\n${Array.from({ length: count }, (_, i) => `${i} 1 2 ${rest}\n`).join("")}`;

Deno.test("PTS of any count and width is read as points, with or without its suffix", async () => {
  for (const rest of ["", "-5", "1 2 3", "-5 1 2 3", "-5 1 2 3 0 0 1"]) {
    for (let count = 1; count < 20; count++) {
      for (const source of ["a.pts", "a.txt", undefined]) {
        const warnings = [], onWarning = (warning) => warnings.push(warning);
        const { positions } = await read(scan(count, rest), { source, onWarning });
        deepEqual([positions.length, [...positions.slice(-3)], warnings], [3 * count, [
          count - 1,
          1,
          2,
        ], []]);
      }
    }
  }
});

Deno.test("PTS has an intensity, and colours of which 255 is white however dark they are", async () => {
  const { colors, fields: [{ name, values }] } = await read(scan(1, "-5 1 0 1"));
  deepEqual([[...colors], name, [...values]], [[1 / 255, 0, 1 / 255, 1], "intensity", [-5]]);
});

Deno.test("the scans of a PTS are joined, and a wrong count is told", async () => {
  const warnings = [], options = { source: "a.pts", onWarning: (w) => warnings.push(w.message) };
  equal((await read(scan(2, 7) + scan(0, 7) + scan(3, 7), options)).positions.length, 15);
  equal((await read("1 2 3\n4 5 6\n", options)).positions.length, 6);
  equal((await read("1 2 3 4\n".repeat(4), options)).positions.length, 12);
  deepEqual(warnings, []);
  await read("3\n1 2 3\n", options);
  match(warnings[0], /declares 3 points, but has 1/);
  await rejects(read("3\n", options), /ends before its 3 points/);
});
