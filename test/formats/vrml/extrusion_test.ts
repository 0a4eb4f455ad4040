import { equal, ok, rejects } from "../../assert.ts";
import { read } from "../../../formats/read.ts";
import { describe } from "../../../geometry/model/describe.ts";

const swept = async (fields, options) =>
  describe(await read(`#VRML V2.0 utf8\nShape { geometry Extrusion { ${fields} } }`, options));
const near = (actual, expected) =>
  ok([actual].flat().every((x, i) => Math.abs(x - [expected].flat()[i]) < 1e-9), `${actual}`);

Deno.test("a straight extrusion is a closed prism or frustum in any direction", async () => {
  for (const end of ["0 3 0", "0 -3 0", "3 0 0", "0 0 -3", "1 2 2", "0 1 0, 0 1 0, 0 3 0"]) {
    const { volume } = await swept(`spine [0 0 0, ${end}]`);
    near(volume, 12);
  }
  near((await swept("spine [0 0 0, 0 3 0] scale [1 1, 2 2]")).volume, 4 + 8 + 16);
  near((await swept("beginCap FALSE")).area, 12);
});

Deno.test("a cross-section is scaled, then turned, then laid across the spine", async () => {
  near((await swept("scale 3 1 orientation 0 1 0 1.5707963267948966")).bounds.max, [1, 1, 3]);
  near((await swept("scale 3 1 spine [0 0 0, 5 0 0]")).bounds.max, [5, 3, 1]);
});

Deno.test("a closed spine without caps gives a ring", async () => {
  const spine = "spine [4 0 0, 0 0 4, -4 0 0, 0 0 -4, 4 0 0]";
  const { volume, vertices } = await swept(`${spine} beginCap FALSE endCap FALSE`);
  near(volume, 2 * (2 * 5 ** 2 - 2 * 3 ** 2));
  equal(vertices, 16);
  await rejects(swept(spine, { limits: { elements: 20 } }), /limit/);
});
