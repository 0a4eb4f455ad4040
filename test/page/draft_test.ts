import { cross, dot } from "../../geometry/math/vector.ts";
import { itemOf } from "../../page/conformal.ts";
import { coarsened, elementsIn, FINE, Pace } from "../../page/draft.ts";
import { equal, notEqual, ok } from "../assert.ts";
import { sceneOf } from "./scenes.ts";

Deno.test("the draft of a ball has about the elements asked for, and its volume", async () => {
  const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] };
  const [part] = (await sceneOf(ball, { dice: 60 })).batches[0].parts,
    draft = coarsened(part, 2000);
  ok(
    elementsIn(part) > 20_000 && Math.abs(elementsIn(draft) / 2000 - 1) < 0.3,
    `${elementsIn(draft)}`,
  );
  let volume = 0;
  for (let triangle = 0; triangle < elementsIn(draft); triangle++) {
    const [a, b, c] = itemOf(draft.indices, triangle).map((vertex) =>
      itemOf(draft.positions, vertex)
    );
    volume += dot(a, cross(b, c)) / 6;
  }
  ok(Math.abs(volume / (4 * Math.PI / 3) - 1) < 0.02, `${volume}`);
});

Deno.test("frames get rougher only while they stay slow", () => {
  const pace = new Pace(), record = (...times) => times.forEach((time) => pace.record(time));
  record(16, 300, 16, 40, 40, 40);
  equal(pace.quality, FINE);
  record(60, 60);
  notEqual(pace.quality, FINE);
  record(...new Array(30).fill(16));
  equal(pace.quality, FINE);
  record(3000, 60);
  ok(pace.quality.elements < 2e4);
});
