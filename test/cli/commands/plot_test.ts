import { describe, read } from "../../../mod.ts";
import { equal, match, ok } from "../../assert.ts";
import { oogl } from "../../support.ts";

Deno.test("plot takes a formula and a range that begin with a minus", async () => {
  const { stdout } = await oogl(["plot", "--t", "-pi/2:pi/2", "-sin(t), cos(t)", "-q"]);
  ok(Math.abs(describe(await read(stdout)).length - Math.PI) < 1e-4);
});

Deno.test("plot takes a bad range as bad usage", async () => {
  const { code, stderr } = await oogl(["plot", "z=x*y", "--x", "0,1"]);
  equal(code, 2);
  match(stderr, /a range is two different finite numbers/);
});
