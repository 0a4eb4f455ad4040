import { describe } from "../../../geometry/model/describe.ts";
import { area, centroid, volume } from "../../../geometry/mesh/measures.ts";
import { reverseFaces } from "../../../geometry/model/select.ts";
import { deepEqual } from "../../assert.ts";
import { list, near, placed, shift, triangle } from "../shapes.ts";
import { meshOf, prism, U_SHAPE } from "../solids.ts";

const solid = meshOf(...prism(U_SHAPE, 2));

Deno.test("area(), volume() and centroid() measure a hierarchy", () => {
  const pair = list(solid, placed(solid, shift(10)));
  near([area(pair), volume(pair), ...centroid(pair)], [92, 28, 6.5, 19 / 14, 1]);
});

Deno.test("they agree with describe() on open, inward, twisted and empty geometry", () => {
  const ball = { kind: "sphere", radius: 1, center: [1, 2, 3] }, options = { dice: 4 };
  for (
    const geom of [
      triangle,
      reverseFaces(solid),
      reverseFaces(solid, (f) => f === 3),
      list(),
      ball,
    ]
  ) {
    const all = describe(geom, options);
    const each = [area, volume, centroid].map((measure) => measure(geom, options));
    deepEqual(each, [all.area, all.volume, all.centroid]);
  }
});
