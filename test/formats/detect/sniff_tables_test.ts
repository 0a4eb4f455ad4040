import { equal } from "../../assert.ts";
import { detect, headOf } from "../../../formats/detect/detect.ts";

const formatOf = (text, source) =>
  detect(headOf(new TextEncoder().encode(text), true), { source }).name;
const IDENTITY = "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n";
const rows = (count, row) => Array.from({ length: count }, (_, i) => `${row(i)}\n`).join("");

Deno.test("tables are told from OOGL without a keyword by content alone", () => {
  for (
    const [format, text] of [
      ["xyz", "0 0 0\n1 0 0\n0 1 0\n"],
      ["xyz", "3 1 0\n1 0 0\n0 1 0\n"],
      ["xyz", "1,5 2,5 3\n1 0 0\n"],
      ["xyz", "x y z t\n1 2 3 4\n"],
      ["xyz", rows(8, (i) => `${i} 2 3 ${i + 1}`)],
      ["xyz", rows(9000, (i) => `${500000 + i} 4000000 12`)],
      ["csv", "3,1,0\n1,0,0\n"],
      ["csv", "1,5;2;3\n1;0;0\n"],
      ["csv", 'Survey\n"Z","Y","X"\n1,2,3\n'],
      ["oogl", "3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"],
      ["oogl", "2 1 0\n0 0 0\n1 0 0\n2 0 1\n"],
      ["oogl", `20000 100 0\n${rows(20000, (i) => `${i % 7} 0.5 1`)}`],
      ["oogl", IDENTITY],
      ["oogl", IDENTITY.repeat(3)],
      ["oogl", `${IDENTITY.replaceAll("\n", " ")}\n`],
    ]
  ) equal(formatOf(text), format, text.slice(0, 40));
});

Deno.test("a suffix settles what could be either", () => {
  equal(formatOf(IDENTITY, "a.xyz"), "xyz");
  equal(formatOf("1 2 3\n4 5 6 7\n", "a.csv"), "csv");
  equal(formatOf("8 6 12\n0 0 0\n", "cut.off"), "off");
});
