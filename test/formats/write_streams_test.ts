import { borrowedChunks } from "../../formats/write.ts";
import { equal } from "../assert.ts";

Deno.test("streams written at the same time do not share a buffer", async () => {
  const balls = (radius) => Array(3).fill({ kind: "sphere", radius, center: [0, 0, 0] });
  const [a, b] = [1, 2].map((radius) => borrowedChunks(balls(radius), {})[Symbol.asyncIterator]());
  for (let i = 0; i < 3; i++) {
    const chunks = [(await a.next()).value, (await b.next()).value];
    equal(chunks.map((chunk) => /\d/.exec(new TextDecoder().decode(chunk))[0]).join(), "1,2");
  }
});
