import * as fc from "npm:fast-check@^5";
import { createImage } from "../../image/image.ts";
import { TerminalEncoder, terminalText } from "../../image/terminal.ts";
import { itermPicture, kittyPicture } from "../../image/terminal_pictures.ts";
import { deepEqual, equal, ok, throws } from "../assert.ts";

const PIXELS = { r: [255, 0, 9, 255], g: [10, 100, 99, 128], ".": [1, 2, 3, 127] };
const COLORS = { "255;0;9": "r", "10;100;99": "g" };

/** Rows of the keys of PIXELS, from the top. */
function picture(...rows) {
  const data = Uint8Array.from([...rows.toReversed().join("")].flatMap((key) => PIXELS[key]));
  return createImage({ width: rows[0].length, height: rows.length, channels: 4, data });
}

/** The rows that a terminal would show. */
function shown(text) {
  let ink = ".", paper = ".";
  return text.replaceAll("\x1b", "E").split("\n").flatMap((line) => {
    let upper = "", lower = "";
    for (const [token, code, color] of line.matchAll(/E\[(\d+)(?:;2;([\d;]+))?m|./g)) {
      if (code === "0") ink = paper = ".";
      else if (code === "38") ink = COLORS[color];
      else if (code) paper = COLORS[color] ?? ".";
      else {
        upper += "▀█".includes(token) ? ink : paper;
        lower += "▄█".includes(token) ? ink : paper;
      }
    }
    equal(ink + paper, "..");
    return [upper, lower];
  });
}

Deno.test("colours are sent on a change only, the background first", () => {
  const red = "2;255;0;9m", green = "2;10;100;99m";
  equal(
    terminalText(picture("rgrr..", "grr..g")).replaceAll("\x1b", "E"),
    `E[48;${red}E[38;${green}▄▀E[38;${red}█E[49m▀E[0m E[38;${green}▄E[0m`,
  );
});

Deno.test("a terminal shows the pixels, whatever the encoder wrote before", async () => {
  const encoder = new TerminalEncoder();
  const rows = fc.integer({ min: 1, max: 9 }).chain((n) =>
    fc.array(fc.string({ unit: fc.constantFrom(..."rg."), minLength: n, maxLength: n }), {
      minLength: 1,
    })
  );
  const shows = fc.property(rows, (rows) => {
    const text = terminalText(picture(...rows));
    deepEqual(shown(text), rows.length % 2 ? [...rows, ".".repeat(rows[0].length)] : rows);
    const raw = encoder.encode(picture(...rows));
    equal(new TextDecoder().decode(raw), text);
  });
  await fc.assert(shows, { seed: 1 });
});

Deno.test("terminalText() refuses all but byte RGB and RGBA", () => {
  for (const parts of [{ channels: 1 }, { channels: 2 }, { channels: 3, type: "short" }]) {
    throws(() => terminalText(createImage({ width: 1, height: 1, ...parts })), /byte RGB or RGBA/);
  }
});

Deno.test("kitty gets chunks of 4096 at most, the keys first and m=0 last", () => {
  const bytes = Uint8Array.from({ length: 7000 }, (_, i) => i * 7);
  const chunks = kittyPicture(bytes, { rows: 5 }).split("\x1b\\").slice(0, -1)
    .map((chunk) => chunk.split(";"));
  const keys = ["a=T,f=100,r=5,q=2,m=1", "q=2,m=1", "q=2,m=0"];
  deepEqual(chunks.map(([head]) => head), keys.map((key) => `\x1b_G${key}`));
  ok(chunks.every(([, data]) => data.length <= 4096));
  equal(atob(chunks.map(([, data]) => data).join("")), String.fromCharCode(...bytes));
});

Deno.test("iTerm2 gets one sequence", () => {
  const text = itermPicture(Uint8Array.of(77, 97), { columns: 9 });
  equal(text, "\x1b]1337;File=inline=1;size=2;width=9:TWE=\x07");
});
