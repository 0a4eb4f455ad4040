import { read } from "../../../formats/read.ts";
import { deepEqual } from "../../assert.ts";

Deno.test("a splat's colour is 1/2 + f_dc / 2√π, within 0..1, and its properties stay", async () => {
  const properties = "x y z f_dc_0 f_dc_1 f_dc_2".split(" ").map((name) =>
    `property float ${name}\n`
  );
  const { colors, fields } = await read(
    `ply\nformat ascii 1.0\nelement vertex 1\n${properties.join("")}end_header\n0 0 0 ${
      Math.sqrt(Math.PI) / 2
    } 9 -9\n`,
  );
  deepEqual([[...colors], fields.length], [[0.75, 1, 0, 1], 3]);
});
