import { posix } from "node:path";
import * as fc from "npm:fast-check@^5";
import { POSIX_PATHS } from "../../io/paths.ts";
import { equal } from "../assert.ts";

const path = fc.array(fc.constantFrom("/", "/", ".", "..", "a", "b.c", "\\"), { maxLength: 7 })
  .map((parts) => parts.join(""));

Deno.test("paths are taken apart and joined as Node does", async () => {
  const agree = (a, b) => {
    equal(POSIX_PATHS.join(a, b), posix.join(a, b));
    equal(POSIX_PATHS.basename(a), posix.basename(a));
    equal(POSIX_PATHS.isAbsolute(a), posix.isAbsolute(a));
    // Node keeps both of two leading slashes, which name the same folder as one.
    equal(POSIX_PATHS.dirname(a).replace(/^\/+/, "/"), posix.dirname(a).replace(/^\/+/, "/"));
  };
  await fc.assert(fc.property(path, path, agree), { seed: 1, numRuns: 3000 });
});
