import { namesOf } from "../../cli/args/command.ts";
import { COMMANDS, loadCommand } from "../../cli/table.ts";
import { deepEqual, ok } from "../assert.ts";
import { manualPages, textOf } from "./files.ts";
import { MARKED, PARTS, renew } from "./reference.ts";

Deno.test("the derived parts of the manual are fresh (run: deno task docs)", async () => {
  for (const page of manualPages()) {
    deepEqual(textOf(page).split("\n"), (await renew(textOf(page))).split("\n"), page);
  }
});

Deno.test("each derived part stands in the manual once", () => {
  const marks = manualPages().flatMap((page) => [...textOf(page).matchAll(MARKED)]);
  deepEqual(marks.map(([, , name]) => name).sort(), Object.keys(PARTS).sort());
});

Deno.test("the reference names every command, and every flag under it or as shared", async () => {
  const sections = (await PARTS.commands()).split(/^(?=### `)/m);
  for (const { name } of COMMANDS) {
    const own = sections.find((section) => new RegExp(`^### .${name}\\b`).test(section));
    ok(own, name);
    for (const { spec } of (await loadCommand(name)).flags) {
      ok(new RegExp(`${namesOf(spec).at(-1)}[ \`]`).test(sections[0] + own), `${name} ${spec}`);
    }
  }
});
