import * as fc from "npm:fast-check@^5";
import { read } from "../../../formats/read.ts";
import { write } from "../../../formats/write.ts";
import { createMesh } from "../../../geometry/mod.ts";
import { deepStrictEqual } from "../../assert.ts";

const VERTICES = 40;
const face = (least, most) => fc.array(fc.nat(VERTICES - 1), { minLength: least, maxLength: most });
/** Long runs of one size, which the quick cases take, and mixed sizes, which they leave. */
const faces = fc.constantFrom([3, 3], [4, 4], [3, 12]).chain(([least, most]) =>
  fc.array(face(least, most), { minLength: 20, maxLength: 90 })
);
const positions = fc.array(fc.integer({ min: -9999, max: 9999 }).map((i) => i / 64), {
  minLength: 3 * VERTICES,
  maxLength: 3 * VERTICES,
});

const cornerPoints = ({ positions, faces }) =>
  [...faces.indices].flatMap((vertex) => [...positions.subarray(3 * vertex, 3 * vertex + 3)]);

const FORMS = [["off", true], ["obj", false], ["ply", false], ["ply", true], ["stl", false]];

for (const [format, binary] of FORMS) {
  const name = `${binary ? "binary" : "text"} ${format}`;
  Deno.test(`${name} reads back alike whole, and in chunks too small for its hot loops`, async () => {
    const holds = async (positions, faces) => {
      if (format === "stl") faces = faces.map((corners) => corners.slice(0, 3));
      const mesh = createMesh({ positions, faces }), bytes = await write(mesh, { format, binary });
      const chunks = Array.from(bytes, (_, at) => bytes.subarray(at, at + 1));
      const whole = await read(bytes, { format });
      deepStrictEqual(await read(chunks, { format }), whole);
      deepStrictEqual(cornerPoints(whole), cornerPoints(mesh));
      deepStrictEqual([...whole.faces.offsets], [...mesh.faces.offsets]);
    };
    await fc.assert(fc.asyncProperty(positions, faces, holds), { seed: 1, numRuns: 12 });
  });
}
