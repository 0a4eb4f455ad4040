import * as fc from "npm:fast-check@^5";
import { bounds } from "../../../geometry/model/extent.ts";
import { deepEqual } from "../../assert.ts";

Deno.test("a lone sphere has the bounds that it has diced, in a list", () => {
  const number = fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 7);
  const agrees = (radius, center, dice) => {
    const sphere = { kind: "sphere", radius, center };
    deepEqual(bounds(sphere, { dice }), bounds({ kind: "list", items: [sphere] }, { dice }));
  };
  const centers = fc.tuple(number, number, number), dices = fc.integer({ min: 2, max: 9 });
  return fc.assert(fc.property(number, centers, dices, agrees), { seed: 1 });
});
