import * as fc from "npm:fast-check@^5";
import { decodeInput } from "../../../cli/view/input.ts";
import { Painter } from "../../../cli/view/painter.ts";
import { widthOf } from "../../../cli/view/text.ts";
import { update } from "../../../cli/view/update.ts";
import { createBindings } from "../../../scene/actions/bindings.ts";
import { deepEqual, equal, match, notDeepEqual, ok } from "../../assert.ts";
import { Emulator } from "./emulator.ts";
import { viewing } from "./states.ts";

const ball = (path, x = 0, radius = 1) => ({
  path,
  geom: { kind: "sphere", radius, center: [x, 0, 0] },
});
const FRONT = { options: { "render.direction": "+z", "render.up": "+y" } };
const after = (state, ...events) => events.reduce((now, event) => update(now, event)[0], state);
const typing = (state, text) => after(state, ...decodeInput(text).inputs);
const requestOf = (state, text) => {
  const { inputs } = decodeInput(text);
  return update(after(state, ...inputs.slice(0, -1)), inputs.at(-1))[1];
};
const cameraOf = (state) => state.scene.cameras[0].camera;
const eyeOf = (state) => [...cameraOf(state).cameraToWorld.matrix].slice(12);

function shown(state, painter = new Painter(), emulator = new Emulator()) {
  painter.draw(state);
  return emulator.write(painter.frame(state));
}

Deno.test("arrows and drags to the right take the camera left, at the same distance", () => {
  const start = viewing([ball("a")], undefined, FRONT), [, , distance] = eyeOf(start);
  for (const text of ["\x1b[C", "\x1b[<0;10;5M\x1b[<32;15;5M"]) {
    const [x, y, z] = eyeOf(typing(start, text));
    ok(x < -0.1 && Math.abs(Math.hypot(x, y, z) - distance) < 0.01);
  }
});

Deno.test("a click picks what is under it, a drag does not, and the background is the World", () => {
  const start = viewing([ball("left", -2), ball("right", 2)], undefined, FRONT);
  const { x, y } = requestOf(start, "\x1b[<0;48;10M\x1b[<0;48;10m"), painter = new Painter();
  const picked = after(start, { kind: "picked", id: painter.pick(start, x, y) });
  match(shown(picked).lines[20], /target: right/);
  equal(after(picked, { kind: "picked", id: painter.pick(start, 0, 0) }).scene.target, "g0");
  equal(requestOf(start, "\x1b[<0;47;10M\x1b[<32;48;10M\x1b[<0;48;10m"), undefined);
});

Deno.test("in hyperbolic space the wheel flies, and the camera stays on the hyperboloid", () => {
  const start = viewing([ball("a", 0, 0.3)], undefined, {
    options: { "render.space": "hyperbolic" },
  });
  const [x, y, z, w] = eyeOf(typing(start, "\x1b[<64;1;1M"));
  ok(w < eyeOf(start)[3] && Math.abs(w * w - x * x - y * y - z * z - 1) < 1e-9);
});

Deno.test("nothing is sent unless something has changed, and then only its rows", () => {
  const start = viewing([ball("a")]), painter = new Painter(), screen = shown(start, painter);
  const idle = typing(start, "\x1b[2~");
  equal(idle.scene, start.scene);
  equal(painter.frame(idle).length, 0);
  ok(painter.frame(typing(start, ":")).length < 80);
  const zoomed = typing(start, "+");
  deepEqual(shown(zoomed, painter, screen).cells, shown(zoomed).cells);
  notDeepEqual(screen.cells, shown(start).cells);
});

Deno.test("the prompt takes actions and GCL, and names what it does not know", () => {
  const start = viewing([ball("a")]);
  equal(typing(start, ":render.edges.tog\t\r").scene.options["render.edges"], true);
  deepEqual(requestOf(start, ":(look)\r"), { kind: "gcl", text: "(look)" });
  match(shown(typing(start, ":camera.fti\r")).lines.join(""), /unknown action.*camera\.fit/);
  equal(requestOf(start, ":q"), undefined);
  deepEqual(requestOf(start, "q"), { kind: "quit", status: 0 });
});

Deno.test("the cheat sheet and the hint show the bindings in force", () => {
  const bindings = createBindings({ keys: { q: null, Z: "viewer.quit" } });
  const start = viewing([ball("a")], { columns: 100, rows: 30 }, { bindings });
  match(shown(start).lines[29], /Z quit/);
  match(shown(typing(start, "?")).lines.join("\n"), /Z +quit/);
  equal(typing(start, "??").panel, undefined);
});

Deno.test("reloading leaves the camera alone, and a bad file the model", () => {
  const start = viewing([ball("a")]), model = ball("a", 5, 9);
  const stale = after(start, { kind: "unreadable", path: "a", text: "a:1:1: cut short" });
  equal(stale.scene, start.scene);
  match(shown(stale).lines[20], /keeping the old model: a:1:1/);
  match(shown(typing(stale, "+")).lines[20], /out of date/);
  const reloaded = after(stale, { kind: "reloaded", model });
  equal(reloaded.scene.objects[0].geom, model.geom);
  equal(cameraOf(reloaded), cameraOf(start));
  deepEqual(reloaded.stale, []);
});

Deno.test("steps go round, and each is fitted unless the camera is kept", () => {
  const steps = [..."abc"].map((name) => ({ name, paths: [name] }));
  const start = viewing([ball("a")], undefined, { steps });
  deepEqual([typing(start, "p").step, typing(start, "nnn").step], [2, 0]);
  const loaded = { kind: "loaded", models: [ball("b", 100)] };
  ok(eyeOf(after(start, loaded))[0] > 90);
  deepEqual(eyeOf(after({ ...start, keepCamera: true }, loaded)), eyeOf(start));
});

Deno.test("whatever is typed, in any window, names stay text and lines fit", async () => {
  const start = viewing([ball("\x1b[2J\x1b]0;模型\x07\n.off")]), painter = new Painter();
  const piece = fc.constantFrom(
    ..."?:\t\r\x7f+-wfoehmn1模",
    "\x1b[B",
    "\x1b[<0;2;1M",
    "\x1b[<34;9;2M",
  );
  const side = fc.integer({ min: 1, max: 50 });
  await fc.assert(
    fc.property(fc.array(piece), side, side, (pieces, columns, rows) => {
      const resized = after(start, { kind: "resize", cells: { columns, rows } });
      painter.screen.forget();
      const { lines } = shown(typing(resized, pieces.join("")), painter);
      equal(lines.length, rows);
      ok(lines.every((line) => widthOf(line) <= columns && !/\p{Cc}/u.test(line)));
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("a terminal that shows pictures gets one for each change, above the text", () => {
  const start = viewing([ball("a")]);
  for (const [protocol, place] of [["kitty", "c=60,r="], ["iterm2", "width=60;height="]]) {
    const painter = new Painter({}, protocol);
    /** The rows that the picture takes, and its width and height. */
    const sent = (state, isMoving) => {
      painter.draw(state, isMoving);
      const text = new TextDecoder().decode(painter.frame(state));
      const found = new RegExp(`${place}(\\d+).*?(iVBOR.{27})`).exec(text);
      if (!found) return undefined;
      const header = new DataView(Uint8Array.from(atob(found[2]), (c) => c.charCodeAt(0)).buffer);
      return [+found[1], header.getUint32(16), header.getUint32(20)];
    };
    deepEqual(sent(start), [20, 480, 320]);
    equal(sent(typing(start, ":")), undefined);
    deepEqual(sent(after(start, { kind: "output", text: "a\nb\nc" })), [17, 480, 272]);
    const turned = typing(start, "\x1b[C");
    deepEqual([sent(turned, true), sent(turned)], [[20, 180, 120], [20, 480, 320]]);
  }
});

Deno.test("Ctrl+Z asks to suspend", () => {
  deepEqual(requestOf(viewing([ball("a")]), "\x1a"), { kind: "suspend" });
});
