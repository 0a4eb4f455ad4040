import { filterFaces, reverseFaces } from "../../../../geometry/model/select.ts";
import { distanceField, DistanceProber } from "../../../../geometry/solid/mod.ts";
import { deepEqual, equal, throws } from "../../../assert.ts";
import { floats, near } from "../../shapes.ts";
import { meshOf } from "../../solids.ts";
import { box, joined } from "../shapes.ts";

/** The signed distance to the box from 0 to 2. */
function toBox(...point) {
  const beyond = point.map((x) => Math.abs(x - 1) - 1);
  return Math.hypot(...beyond.map((x) => Math.max(x, 0))) + Math.min(Math.max(...beyond), 0);
}

Deno.test("DistanceProber gives the nearest point and its face, by the input's numbers", () => {
  const withSegment = joined(meshOf([[1, 0.5, 2.5], [9, 9, 9]], [[0, 1]]), box());
  const { distance, point, face } = new DistanceProber(withSegment).probe(
    floats(1, 0.5, 2.5, NaN, 0, 0, 1, 1, 0.25),
  );
  deepEqual([...distance], [0.5, NaN, 0.25]);
  deepEqual([...point], [1, 0.5, 2, NaN, NaN, NaN, 1, 1, 0]);
  deepEqual([...face], [2, -1, 1]);
  throws(() => new DistanceProber(box()).probe(floats(1, 2)), /three numbers each/);
});

Deno.test("the sign survives a hole, an overlap and a surface that is inside out", () => {
  for (
    const mesh of [
      filterFaces(box(), (face) => face > 0),
      joined(box(), box()),
      reverseFaces(box()),
    ]
  ) {
    const { distance } = new DistanceProber(mesh, { signed: true }).probe(
      floats(1, 1, 1, 1, 1, 4, 2, 1, 1),
    );
    deepEqual([...distance], [-1, 2, 0]);
  }
});

Deno.test("distanceField() on a grid is the signed distance of a box at every point", () => {
  const { layout, fields } = distanceField(box(), { size: [7, 6, 5] }, { signed: true });
  near([...layout.origin, ...layout.spacing], [-0.2, -0.2, -0.2, 0.4, 0.48, 0.6]);
  const expected = Array.from(
    { length: 210 },
    (_, i) =>
      toBox(
        ...[i % 7, Math.floor(i / 7) % 6, Math.floor(i / 42)].map((n, k) =>
          -0.2 + n * layout.spacing[k]
        ),
      ),
  );
  near(fields[0].values, expected);
  throws(() => distanceField(box(), { size: [1e3, 1e3, 1e3] }), /limit/);
});

Deno.test("distanceField() onto a mesh keeps it, and replaces an earlier distance", () => {
  const onto = { ...box([1, 1, 1]), faceColors: new Float64Array(24).fill(0.5) };
  const result = distanceField(box(), distanceField(box([9, 9, 9]), onto), { signed: true });
  equal(result.faceColors, onto.faceColors);
  deepEqual(result.fields.map(({ name }) => name), ["distance"]);
  near(
    result.fields[0].values,
    Array.from({ length: 8 }, (_, i) => toBox(...onto.positions.subarray(3 * i, 3 * i + 3))),
  );
  throws(() => distanceField(box(), meshOf([], [])), /no point/);
});
