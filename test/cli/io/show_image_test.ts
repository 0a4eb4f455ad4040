import { fittedPicture } from "../../../cli/io/show_image.ts";
import { protocolNamed } from "../../../cli/io/window.ts";
import { createImage } from "../../../image/image.ts";
import { deepEqual, equal, match } from "../../assert.ts";

const CELLS = { columns: 10, rows: 4 };
const black = (width, height) => createImage({ width, height, channels: 1, type: "float" });

Deno.test("half blocks fit the window, whatever the type and channels", () => {
  const text = new TextDecoder().decode(fittedPicture(black(100, 200), CELLS, "blocks"));
  equal(text, Array(4).fill("\x1b[38;2;0;0;0m████\x1b[0m").join("\n"));
});

Deno.test("a picture is given the side that limits it, or none if it fits", () => {
  match(fittedPicture(black(400, 20), CELLS, "kitty"), /f=100,c=10,q/);
  match(fittedPicture(black(20, 400), CELLS, "iterm2"), /size=\d+;height=4:iVBOR/);
  match(fittedPicture(black(20, 20), CELLS, "kitty"), /f=100,q/);
});

Deno.test("a terminal's name tells its protocol, unless a multiplexer is between", () => {
  const names = ["xterm-kitty", "ghostty 1.1", "iTerm2 3.5", "screen iTerm.app", "XTerm(390)", ""];
  deepEqual(names.map(protocolNamed), ["kitty", "kitty", "iterm2", "blocks", "blocks", "blocks"]);
});
