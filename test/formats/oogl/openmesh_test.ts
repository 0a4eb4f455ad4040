import { read } from "../../../formats/read.ts";
import { toBytes } from "../../../formats/stream/text.ts";
import { deepEqual, match, rejects } from "../../assert.ts";

Deno.test("a COFF whose colours are all on its faces is read, with a warning", async () => {
  const warnings = [], onWarning = ({ message }) => warnings.push(message);
  const mesh = await read("COFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 0 51 255\n", { onWarning });
  deepEqual([mesh.colors, [...mesh.faceColors]], [undefined, [0, 0.2, 1, 1]]);
  match(warnings.join(), /the vertices have none/);
});

Deno.test("a COFF wrapped at three numbers a line keeps its vertex colours", async () => {
  const mesh = await read(`COFF 3 1 0\n${"1 1 1\n".repeat(7)}3 0 1 2\n`);
  deepEqual([...mesh.colors], Array(12).fill(1));
});

const POINTS = [1, 2, 0, 3, 2, 0, 1, 5, 0];
const bitsOf = (floats) => new Uint32Array(Float32Array.from(floats).buffer);
const littleOff = (keyword, words) =>
  Uint8Array.of(
    ...toBytes(`${keyword} BINARY\n`),
    ...new Uint8Array(Uint32Array.from(words).buffer),
  );

Deno.test("a little-endian binary OFF is read, with or without counts of colours", async () => {
  const start = [3, 1, 0, ...bitsOf(POINTS), 3, 0, 1, 2];
  for (const [rest, color] of [[[]], [[0]], [[3, 0, 51, 255], Float32Array.of(0, 0.2, 1, 1)]]) {
    const mesh = await read(littleOff("OFF", [...start, ...rest]));
    deepEqual([[...mesh.positions], [...mesh.faces.indices], mesh.faceColors], [
      POINTS,
      [0, 1, 2],
      color,
    ]);
  }
  await rejects(() => read(littleOff("OFF", start.slice(0, -1))), /little-endian/);
  const round = littleOff("OFF", [256, 0, 0, ...bitsOf(Array(768).fill(2))]);
  for (const data of [round, [round]]) {
    deepEqual([...(await read(data)).positions], Array(768).fill(2));
  }
});

Deno.test("an OFF may lack its count of edges, or z, however its lines are wrapped", async () => {
  const bodies = [
    "3 1\n1 2 0\n3 2 0\n1 5 0\n3 0 1 2",
    "3 1\n0\n1 2 0\n3 2 0\n1 5 0\n3 0 1 2",
    "3 1\n0 1 2\n0 3 2\n0 1 5\n0 3 0\n1 2",
    "3 1\n0 1\n2 0\n3 2\n0 1\n5 0\n3 0\n1 2",
    "3 1 0\n1 2\n3 2\n1 5\n3 0 1 2",
    "3 1\r\n1 2\r\n3 2\r\n1 5\r\n3 0 1 2",
  ];
  for (const body of bodies) deepEqual([...(await read(`OFF\n${body}`)).positions], POINTS);
});
