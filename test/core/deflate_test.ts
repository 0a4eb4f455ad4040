import { crc32, deflate, inflate, prepareDeflate } from "../../core/deflate.ts";
import { deepEqual, equal, throws } from "../assert.ts";

function checkAll() {
  for (const length of [0, 1, 100_000]) {
    const bytes = Uint8Array.from({ length }, (_, i) => i * i >> 7);
    for (const level of [0, 6]) deepEqual(inflate(deflate(bytes, level), length), bytes);
  }
  const packed = deflate(Uint8Array.from({ length: 5000 }, (_, i) => i * i >> 7), 6);
  throws(() => inflate(packed, 4999), /OoglError.*more than the 4999/);
  throws(() => inflate(packed, 10), /OoglError.*more than the 10/);
  throws(() => inflate(packed.subarray(0, 200), 5000), /OoglError.*damaged/);
  equal(crc32(new TextEncoder().encode("123456789")), 0xcbf43926);
}

Deno.test("zlib streams round-trip within their bound", checkAll);

Deno.test("they do so too where there is no node:zlib", async () => {
  const { getBuiltinModule } = globalThis.process, deno = Deno;
  globalThis.process.getBuiltinModule = undefined;
  delete globalThis.Deno;
  try {
    await prepareDeflate();
    checkAll();
  } finally {
    globalThis.process.getBuiltinModule = getBuiltinModule;
    globalThis.Deno = deno;
  }
});
