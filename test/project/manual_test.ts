import { deepEqual, ok } from "../assert.ts";
import { manualPages, textOf } from "./files.ts";
import { examplesOf, failuresOf } from "./manual.ts";

for (const page of manualPages()) {
  const examples = examplesOf(textOf(page));
  if (examples.length === 0) continue;
  Deno.test(`the examples in ${page} run`, async () => {
    deepEqual(await failuresOf(examples), []);
  });
}

Deno.test("the README has a tested command that converts a sample", () => {
  ok(examplesOf(textOf("README.md")).some(({ code }) => /oogl convert examples\//.test(code)));
});

Deno.test("a failing example is reported by its line, unless it is marked no-test", async () => {
  const block = (tag, code) => `\`\`\`${tag}\n${code}\n\`\`\`\n`;
  const page = [
    block("sh", "touch made"),
    block("sh", "test -f made"),
    block("sh", "false | cat; true"),
    block("sh no-test", "false"),
    block("text", "false"),
    block("ts", `import { missing } from "./mod.ts"; missing();`),
    block("ts", `import { read } from "../mod.ts"; await read("OFF 0 0 0");`),
  ].join("");
  const failures = await failuresOf(examplesOf(page));
  deepEqual(failures.map((failure) => failure.split(":")[0]), ["line 7", "line 16"]);
});
