import { read } from "../../../formats/read.ts";
import { deepEqual } from "../../assert.ts";

Deno.test("counts and indices read alike in any spelling, wherever a chunk ends", async () => {
  const text = `OFF 12 1.0 1e1\n${"0 0 0\n".repeat(12)}+4 11 010\n1e1 9\n`;
  for (let cut = 0; cut <= text.length; cut++) {
    const { faces } = await read([text.slice(0, cut), text.slice(cut)]);
    deepEqual([...faces.indices], [11, 10, 10, 9]);
  }
});
