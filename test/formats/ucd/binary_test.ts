import { read } from "../../../formats/read.ts";
import { toBytes } from "../../../formats/stream/text.ts";
import { deepEqual, rejects } from "../../assert.ts";

const TEXT = `4 1 3 1 0
1 0 0 3\n2 0 0 0\n3 1 0 0\n4 0 2 0
1 5 tet 1 2 3 4
2 1 2\nT,\nuv,\n1 1 5 6\n2 2 7 8\n3 3 9 10\n4 4 11 12
1 1\np,\n1 0.5
`;

function binary(little) {
  const packed = (setter) => (...values) =>
    values.flatMap((value) => {
      const view = new DataView(new ArrayBuffer(4));
      view[setter](0, value, little);
      return [...new Uint8Array(view.buffer)];
    });
  const ints = packed("setInt32"), floats = packed("setFloat32");
  const labels = (text) => [...toBytes(text.padEnd(2048, "\0"))];
  return Uint8Array.from([
    [7, ints(4, 1, 3, 1, 0, 4), ints(1, 5, 4, 4), ints(1, 2, 3, 4)],
    floats(0, 0, 1, 0, 0, 0, 0, 2, 3, 0, 0, 0),
    [labels("T.uv."), ints(2, 1, 2, 0), floats(1, 5, 0, 4, 12, 0)],
    [floats(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12), ints(1, 0, 0)],
    [labels("p"), ints(1, 1), floats(0.5, 0.5, 0.5), ints(1)],
  ].flat(2));
}

const plain = (geom) =>
  JSON.stringify(geom, (_, value) => ArrayBuffer.isView(value) ? [...value] : value);

Deno.test("binary UCD of either byte order reads as its text does", async () => {
  const expected = JSON.parse(plain(await read(TEXT)));
  for (const little of [false, true]) {
    deepEqual(JSON.parse(plain(await read(binary(little)))), expected);
    await rejects(read(binary(little).subarray(0, 90)), /end of the file in the coordinates/);
  }
});

Deno.test("UCD nodes with only x and y lie in the plane z = 0", async () => {
  const { positions } = await read("2 1 0 0 0\n1 1 2\n2 3 4\n1 1 line 1 2\n");
  deepEqual([...positions], [1, 2, 0, 3, 4, 0]);
});
