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

Deno.test("a little-endian binary OFF is refused as such", async () => {
  const words = Uint32Array.of(3, 1, 0, ...Array(9).fill(0), 3, 0, 1, 2);
  const file = Uint8Array.of(...toBytes("OFF BINARY\n"), ...new Uint8Array(words.buffer));
  await rejects(() => read(file), /little-endian/);
});
