import { jsonText, print } from "../../../cli/io/console.ts";
import { createDenoSystem } from "../../../io/deno.ts";
import { useSystem } from "../../../io/system.ts";
import { deepEqual, equal } from "../../assert.ts";

function printed(isTerminal, chunks) {
  const bytes = [], write = (chunk) => (bytes.push(...chunk), chunk.length);
  useSystem({ ...createDenoSystem(), isTerminal: () => isTerminal, standard: () => ({ write }) });
  try {
    for (const chunk of chunks) print(chunk);
  } finally {
    useSystem(undefined);
  }
  return new TextDecoder().decode(Uint8Array.from(bytes));
}

const NAME = "é\x1b[2J\u009b\u202e\r\x07";

Deno.test("a terminal is shown control characters, however the bytes are split; a pipe gets them", () => {
  const bytes = [...new TextEncoder().encode(`${NAME}\t1\n`)].map((byte) => Uint8Array.of(byte));
  equal(printed(true, bytes), "é\\x1b[2J\\x9b\\u202e\\x0d\\x07\t1\n");
  equal(printed(true, [Uint8Array.of(0x9b), "a\r\n"]), "\ufffda\n");
  equal(printed(false, bytes), `${NAME}\t1\n`);
});

Deno.test("JSON spells control characters out, and means the same", () => {
  equal(jsonText(NAME), '"é\\u001b[2J\\u009b\\u202e\\r\\u0007"');
  deepEqual(JSON.parse(jsonText({ [NAME]: 1 })), { [NAME]: 1 });
});
