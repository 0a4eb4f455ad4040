import { multiply } from "../../../geometry/math/matrix.ts";
import { createMesh, render, scaling, transform, translation } from "../../../mod.ts";
import { deepEqual, ok } from "../../assert.ts";

const SIZE = 200, REACH = 0.12 * 2;
const WHITE = { shading: "constant", material: { diffuse: [1, 1, 1] } };
const square = (...positions) => createMesh({ positions, faces: [[0, 1, 2, 3]] });
const list = (...items) => ({ kind: "list", items });
const copies = (geom, ...matrices) => ({
  kind: "instance",
  geom,
  transforms: { kind: "transforms", transforms: matrices.map((matrix) => ({ matrix })) },
});
const floor = square(-2, -2, 0, 2, -2, 0, 2, 2, 0, -2, 2, 0);
/** Edge-on to the camera, so no depth buffer knows of it. */
const wall = square(0, -2, 0, 0, 2, 0, 0, 2, 1, 0, -2, 1);

/** The reds of a white `geom` from above, where x and y run from −scale to scale. */
function shaded(geom, { scale = 1, perspective = false, ...options } = {}) {
  const camera = {
    perspective,
    fov: perspective ? 40 : 2 * scale,
    near: scale,
    far: 9 * scale,
    cameraToWorld: { matrix: translation([0, 0, 3 * scale]) },
  };
  const all = { camera, size: SIZE, samples: 4, background: "white", occlusion: true, ...options };
  return render({ ...list(geom), appearance: WHITE }, all).data.filter((_, i) => i % 3 === 0);
}

const isWhite = (reds) => reds.every((red) => red === 255);
const isLike = (a, b) => a.every((red, i) => Math.abs(red - b[i]) <= 2);
const hiddenAt = (reds, x, y) => -Math.log(1 - (1 - reds[SIZE * y + x] / 255) / 0.75) / 2;

Deno.test("a convex body, a slanted plane and nothing at all are left alone", () => {
  const ball = { kind: "sphere", radius: 0.8, center: [0, 0, 0] };
  const slanted = square(-2, -2, -1, 2, -2, 1, 2, 2, 1.5, -2, 2, -0.5);
  for (const perspective of [true, false]) {
    for (const geom of [ball, slanted, list()]) ok(isWhite(shaded(geom, { perspective })));
  }
});

Deno.test("an object far in front of a wall casts no halo", () => {
  ok(isWhite(shaded(list(floor, { kind: "sphere", radius: 0.4, center: [0, 0, 1] }))));
});

Deno.test("beside a right-angled corner, the hidden share of the sky is its integral", () => {
  // Directions weighted by the cosine are even in the unit disc, and (x, y) meets the wall at a / x.
  const exact = (a) => {
    let sum = 0;
    for (let x = a + 5e-5; x < 1; x += 1e-4) sum += Math.sqrt(1 - x * x) * (1 - (a / x) ** 2);
    return 2 / Math.PI * sum * 1e-4;
  };
  const reds = shaded(list(floor, wall));
  for (const pixels of [4, 8, 12, 16, 20, 30]) {
    const expected = exact((pixels + 0.5) * 2 / SIZE / REACH);
    for (let y = 96; y < 104; y++) {
      for (const x of [100 + pixels, 99 - pixels]) {
        ok(Math.abs(hiddenAt(reds, x, y) - expected) < 0.015, `${x}, ${y}: not ${expected}`);
      }
    }
  }
});

Deno.test("a wall outside the picture darkens its edge", () => {
  ok(!isWhite(shaded(list(floor, transform(wall, translation([1.05, 0, 0]))))));
});

Deno.test("faces that are translucent or not drawn hide nothing", () => {
  for (const appearance of [{ face: false }, { transparent: true, material: { alpha: 0.5 } }]) {
    ok(isWhite(shaded(list(floor, { ...wall, appearance }))));
    const both = createMesh({
      positions: [...floor.positions, ...wall.positions],
      faces: [[0, 1, 2, 3], [4, 5, 6, 7]],
    });
    const mixed = (...of) => ({
      ...both,
      materials: [appearance],
      faceMaterials: Int32Array.from(of),
    });
    ok(isWhite(shaded(mixed(-1, 0))) && !isWhite(shaded(mixed(-1, -1))));
  }
});

Deno.test("copies, under projective matrices too, darken as the moved faces do", () => {
  const projective = [1, 0, 0, 0.2, 0, 1, 0, 0.1, 0.3, 0, 1, 0.6, 0, 0, 0, 1];
  const matrices = [-0.7, -0.6, -0.3, 0, 0.1, 0.4, 0.5, 0.8].map((x) =>
    multiply(projective, translation([x, 0, 0]))
  );
  const moved = shaded(list(floor, ...matrices.map((matrix) => transform(wall, matrix))));
  ok(!isWhite(moved) && isLike(shaded(list(floor, copies(wall, ...matrices))), moved));
});

Deno.test("a cloud of points darkens by what is seen of it, and a flattened shape says so", () => {
  const positions = Array.from({ length: SIZE * SIZE }, (_, i) => {
    const [x, y] = [i % SIZE, Math.floor(i / SIZE)].map((k) => (2 * k + 1) / SIZE - 1);
    return [x, y, x < 0 ? 0.1 : 0];
  }).flat();
  const colors = positions.flatMap((_, i) => i % 3 ? [] : [1, 1, 1, 1]);
  const reds = shaded(createMesh({ positions, colors }));
  ok(hiddenAt(reds, 104, 100) > 0.05 && hiddenAt(reds, 150, 100) === 0);
  const kinds = [];
  shaded(copies(floor, scaling([1, 1, 0])), { onWarning: ({ kind }) => kinds.push(kind) });
  deepEqual(kinds, ["rough-occlusion"]);
});

Deno.test("the model's scale makes no difference", () => {
  for (const perspective of [true, false]) {
    const corner = list(floor, wall), unit = shaded(corner, { perspective });
    ok(!isWhite(unit));
    for (const scale of [1e-60, 1e60]) {
      const scaled = transform(corner, scaling([scale, scale, scale]));
      ok(isLike(shaded(scaled, { perspective, scale }), unit));
    }
  }
});
