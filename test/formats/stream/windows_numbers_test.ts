import { read } from "../../../formats/read.ts";
import { deepEqual } from "../../assert.ts";

const FILES = [
  (z) => `OFF\n2 0 0\n0 0 ${z}\n4 5 6\n`,
  (z) => `v 0 0 ${z}\nv 4 5 6\n`,
  (z) =>
    "ply\nformat ascii 1.0\nelement vertex 2\nproperty double x\nproperty double y\n" +
    `property double z\nend_header\n0 0 ${z}\n4 5 6\n`,
  (z) =>
    `# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 2 float\n0 0 ${z} \n4 5 6\n`,
];
const SPELLINGS = [
  ["1.#QNAN0", NaN],
  ["-1.#IND00e+000", NaN],
  ["-nan(ind)", NaN],
  ["-1.#INF", -Infinity],
  ["1.#note", 1],
];

Deno.test("what Windows programs print for no finite number is not read as 1 and a comment", async () => {
  for (const file of FILES) {
    for (const [text, value] of SPELLINGS) {
      for (const data of [file(text), [...file(text)]]) {
        deepEqual([...(await read(data)).positions], [0, 0, value, 4, 5, 6], file(text));
      }
    }
  }
});
