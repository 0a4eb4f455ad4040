import { HeldOutput } from "../../../cli/io/held_output.ts";
import { concatenate } from "../../../core/lists.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { OOGL } from "../../support.ts";

Deno.test("held output keeps every byte in order, though the chunks share a buffer", () => {
  const written = [], expected = [], buffer = new Uint8Array(70_000);
  const held = new HeldOutput((chunk) => written.push(chunk.slice()));
  [1, 20, 70_000, 70_000, 0, 3, 5000, 7].forEach((size, i) => {
    expected.push(buffer.fill(i).slice(0, size));
    held.put(buffer.subarray(0, size));
  });
  held.flush();
  deepEqual(concatenate(written), concatenate(expected));
});

Deno.test("a filter hands on a whole burst before it waits, and before it fails", async () => {
  const child = new Deno.Command(OOGL[0], {
    args: [...OOGL.slice(1), "transform", "--scale", "2"],
    stdin: "piped",
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const input = child.stdin.getWriter(), burst = "{ SPHERE 1 0 0 0 }\n".repeat(50);
  const output = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (const [sent, total] of [[burst, 50], [`${burst}{ SPHERE oops }\n`, 100]]) {
    await input.write(new TextEncoder().encode(sent));
    while (text.split("2 0 0 0").length <= total) {
      const { value } = await output.read();
      ok(value, "the output ended early");
      text += value;
    }
  }
  await input.close();
  ok((await output.read()).done);
  equal((await child.status).code, 1);
});
