import * as fc from "npm:fast-check@^5";
import { abandonedInput, decodeInput } from "../../../cli/view/input.ts";
import { completePrompt, editPrompt, EMPTY_PROMPT } from "../../../cli/view/prompt.ts";
import { head, tail, widthOf, wrapText } from "../../../cli/view/text.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { printable } from "../../../core/error.ts";

const keysOf = (text) => decodeInput(text).inputs.map(({ key }) => key);

Deno.test("keys have their names, in either cursor mode and with modifiers", () => {
  deepEqual(keysOf("a😀\r\x7f\x03\x1b[A\x1bOD\x1b[1;2C\x1b[6~\x1b[99~"), [
    ...["a", "😀", "enter", "backspace", "ctrl+c"],
    ...["up", "left", "shift+right", "pagedown"],
  ]);
});

Deno.test("mouse reports count cells from 0", () => {
  const { inputs } = decodeInput("\x1b[<0;1;2M\x1b[<34;300;4M\x1b[<0;1;2m\x1b[<65;1;1M\x1b[M#!!");
  deepEqual(inputs.map(({ action, column, row }) => [action, column, row]), [
    ["press", 0, 1],
    ["drag", 299, 3],
    ["release", 0, 1],
    ["wheel-down", 0, 0],
    ["release", 0, 0],
  ]);
});

Deno.test("pasted text is not keys, and Escape is known only once nothing follows it", () => {
  const { inputs, rest } = decodeInput("\x1b[200~q\r\x1b[201~\x1b");
  deepEqual(inputs, [{ kind: "paste", text: "q\r" }]);
  deepEqual(abandonedInput(rest), [{ kind: "key", key: "escape" }]);
});

Deno.test("input decodes alike wherever it is cut", async () => {
  const piece = fc.constantFrom(..."\x1b[O<;1Mm~Aq", "\x1b[<0;5;6M", "\x1b[200~", "\x1b[201~");
  await fc.assert(
    fc.property(fc.array(piece, { maxLength: 20 }), fc.nat(30), (pieces, cut) => {
      const text = pieces.join(""), first = decodeInput(text.slice(0, cut));
      const { inputs, rest } = decodeInput(first.rest + text.slice(cut));
      deepEqual({ inputs: [...first.inputs, ...inputs], rest }, decodeInput(text));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("the prompt edits whole characters, recalls and completes", () => {
  const after = (...keys) =>
    keys.reduce((p, key) => editPrompt(p, key, ["old", "new"]), EMPTY_PROMPT);
  deepEqual(after("a", "😀", "b", "left", "backspace"), { before: "a", after: "b", recalled: 0 });
  equal(after("up", "up", "up").before, "old");
  equal(after("up", "down").before, "");
  equal(completePrompt(after("c"), ["camera.fit", "camera.fly", "zoom"]).prompt.before, "camera.f");
});

Deno.test("any text becomes inert and keeps to its cells", async () => {
  equal(widthOf("a模e\u0301"), 4);
  equal(printable("\x1b[2J\u202e"), "\\x1b[2J\\u202e");
  await fc.assert(
    fc.property(fc.string({ unit: "binary" }), fc.integer({ min: 2, max: 9 }), (raw, width) => {
      const text = printable(raw), rows = wrapText(text, width);
      equal(rows.join(""), text);
      ok([head(text, width), tail(text, width), ...rows].every((row) => widthOf(row) <= width));
    }),
    { seed: 1 },
  );
});
