import { pathToFileURL } from "node:url";
import { deepEqual, equal } from "../assert.ts";
import { ROOT, run } from "../support.ts";
import { textOf } from "./files.ts";

const MODULES = Object.entries(JSON.parse(textOf("deno.json")).exports);
const deno = (...args) => run([Deno.execPath(), ...args], { cwd: ROOT });

Deno.test("every export is documented, and mentions only exported types", async () => {
  const { code, stderr } = await deno("doc", "--lint", ...MODULES.map(([, path]) => path));
  equal(code, 0, stderr);
});

// Users rely on each line of exports.txt: add to it freely, but remove only in a major version.
Deno.test("each module exports the values and types that exports.txt lists", async () => {
  const { code, stdout, stderr } = await deno("doc", "--json", ...MODULES.map(([, path]) => path));
  equal(code, 0, stderr);
  const { nodes } = JSON.parse(stdout);
  const exported = MODULES.flatMap(([module, path]) =>
    nodes[new URL(path, pathToFileURL(ROOT)).href].symbols.map(({ name }) => `${module} ${name}`)
  );
  const listed = textOf("test/project/exports.txt").trim().split("\n");
  deepEqual({
    lost: listed.filter((line) => !exported.includes(line)),
    unlisted: exported.filter((line) => !listed.includes(line)),
  }, { lost: [], unlisted: [] });
});

// deno doc hides a member only if it is marked @ignore, on a line of its own.
Deno.test("nothing that is marked as internal shows in deno doc", async () => {
  const { code, stdout, stderr } = await deno("doc", ...MODULES.map(([, path]) => path));
  equal(code, 0, stderr);
  deepEqual(stdout.match(/.*@(internal|ignore).*/g), null);
});
