import * as fc from "npm:fast-check@^5";
import { compose, rotation, translation } from "../../../geometry/transform/motions.ts";
import { area } from "../../../geometry/mesh/measures.ts";
import { mapDeferred, mapScene } from "../../../render/curved/model.ts";
import { render, Renderer } from "../../../render/render.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

const SPACES = ["euclidean", "hyperbolic", "spherical"],
  MODELS = ["virtual", "projective", "conformal"];
const BLACK = [0, 0, 0], AT_ORIGIN = { cameraToWorld: { matrix: translation([0, 0, 0]) } };

const placed = (geom, matrix) => ({ kind: "instance", geom, transform: { matrix } });
const middle = ({ data, width, height }) => data[3 * (width * (height >> 1) + (width >> 1))];
const drawn = ({ data }) => data.filter((level, i) => level !== data[i % 3]).length / data.length;

/** A square across the z axis, lit from the eye with nothing but diffuse light. */
function square(half, lighting = {}) {
  const positions = Float64Array.of(-half, -half, 0, half, -half, 0, half, half, 0, -half, half, 0);
  const lights = [{ position: [0, 0, 0, 1], location: "camera" }];
  const appearance = {
    material: { ka: 0, ks: 0 },
    lighting: { replacelights: true, lights, ...lighting },
  };
  return { kind: "quads", positions, appearance };
}

function seen(geom, space, options = {}) {
  const camera = { ...AT_ORIGIN, fov: 0.01, near: 0.01 };
  return render(geom, { space, camera, size: [5, 5], samples: 1, background: BLACK, ...options });
}

function lattice(more = {}) {
  const generators = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map((v) => ({ values: translation(v) }));
  const geom = {
    kind: "sphere",
    radius: 0.1,
    center: [0, 0, 0],
    appearance: { patchdice: [2, 2] },
  };
  return { kind: "group", attributes: ["euclidean"], display: [], generators, geom, ...more };
}

Deno.test("every space and model frames an object without a camera", () => {
  for (const space of SPACES) {
    const ball = placed(
      { kind: "sphere", radius: 0.4, center: [0, 0, 0] },
      translation([0.7, 0, 0], { space }),
    );
    for (const model of MODELS) {
      const share = drawn(render(ball, { space, model, sphere: false, size: [40, 30], dice: 4 }));
      ok(share > 0.2 && share < 0.7, `${space} ${model} covers ${share}`);
    }
  }
});

Deno.test("inside, a face is lit by the cosine of its tilt and fogged by its distance", async () => {
  const arbitrary = [
    fc.constantFrom("hyperbolic", "spherical"),
    fc.integer({ min: 3, max: 28 }),
    fc.integer({ min: 0, max: 70 }),
  ];
  await fc.assert(
    fc.property(...arbitrary, (space, tenths, tilt) => {
      const d = tenths / 10,
        matrix = compose(rotation("y", tilt), translation([0, 0, -d], { space }));
      const level = middle(
        seen(placed(square(0.002, { attenconst: 1.5, attenmult2: 0.2 }), matrix), space, {
          fov: 0.01,
        }),
      );
      const wanted = 255 * Math.cos(tilt * Math.PI / 180) * Math.exp(-0.5 * (d - 0.2));
      ok(Math.abs(level - wanted) < 3, `${level} for ${wanted}`);
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("moving the camera and the scene by one isometry changes nothing", () => {
  for (const space of ["hyperbolic", "spherical"]) {
    const scene = placed(
      square(0.3, { attenmult: 0.4 }),
      compose(rotation("x", 40), translation([0, 0, -1], { space })),
    );
    const matrix = compose(rotation([1, 2, 3], 50), translation([1, -1.5, 1], { space }));
    const options = { shading: "smooth", size: [15, 15], fov: 50 };
    const here = seen(scene, space, options);
    const there = seen(placed(scene, matrix), space, {
      ...options,
      camera: { cameraToWorld: { matrix }, near: 0.01 },
    });
    ok(middle(here) > 50);
    ok(here.data.every((level, i) => Math.abs(level - there.data[i]) <= 1));
  }
});

Deno.test("a face whose vertices have w = 0 is lit like any other", () => {
  const positions = Float64Array.of(-1, -1, -1e3, 1, -1, -1e3, 1, 1, -1e3, -1, 1, -1e3);
  const wall = { ...square(1), positions, w: new Float64Array(4) };
  equal(middle(seen(wall, "spherical")), 255);
});

Deno.test("the long way round shows what is behind the camera, through more fog", () => {
  const behind = placed(
    square(0.002, { attenconst: 1.2 }),
    translation([0, 0, 1], { space: "spherical" }),
  );
  equal(middle(seen(behind, "spherical")), 0);
  const level = middle(seen(behind, "spherical", { longWay: true }));
  ok(Math.abs(level - 255 * Math.exp(-0.2 * (2 * Math.PI - 1))) < 2);
});

Deno.test("fog fades lines by their distance in the space", () => {
  const line = {
    kind: "polylines",
    positions: Float64Array.of(-0.01, 0, 0, 0.01, 0, 0),
    counts: Int32Array.of(2),
    colorCounts: Int32Array.of(1),
    palette: Float64Array.of(1, 1, 1, 1),
  };
  for (const space of ["hyperbolic", "spherical"]) {
    const level = middle(
      seen(placed(line, translation([0, 0, -2], { space })), space, { fog: 0.5 }),
    );
    ok(Math.abs(level - 255 / Math.E) < 2);
  }
});

Deno.test("the unit sphere is drawn from outside only, and can be turned off", () => {
  const share = (options) =>
    drawn(
      render({ kind: "list", items: [] }, {
        camera: {},
        size: [40, 40],
        space: "hyperbolic",
        ...options,
      }),
    );
  ok(share({ model: "projective" }) > 0.1 && share({ model: "conformal" }) > 0.1);
  equal(share({ model: "virtual" }) + share({ model: "conformal", sphere: false }), 0);
});

Deno.test("a camera that is no isometry of the space warns", () => {
  const kinds = (matrix) => {
    const found = [], onWarning = ({ kind }) => found.push(kind);
    seen(square(0.1), "hyperbolic", { camera: { cameraToWorld: { matrix } }, onWarning });
    return found;
  };
  deepEqual(kinds(translation([0, 0, 0.5])), ["not-isometry"]);
  deepEqual(kinds(translation([0, 0, 0.5], { space: "hyperbolic" })), []);
});

Deno.test("a sphere gives the space when none is named", () => {
  const ball = { kind: "sphere", radius: 0.3, center: [0.5, 0, 0], space: "hyperbolic" },
    size = [20, 20];
  deepEqual(render(ball, { size }).data, render(ball, { size, space: "hyperbolic" }).data);
  ok(middle(render(ball, { size })) !== middle(render(ball, { size, space: "euclidean" })));
});

Deno.test("enumDepth, enumDistance and drawdist limit the copies drawn", () => {
  const copies = (group, options) => {
    const matrix = compose(translation([0, 0, 6]), rotation([1, 2, 0], 25));
    const all = {
      camera: { cameraToWorld: { matrix } },
      size: [150, 150],
      picks: true,
      ...options,
    };
    return new Renderer().draw(group, all).picks.leaves.length;
  };
  equal(copies(lattice(), { enumDepth: 1 }), 7);
  equal(copies(lattice(), { enumDistance: 0.5 }), 1);
  // Three neighbours of the middle copy are nearer to the camera than it is.
  equal(copies(lattice({ drawDistance: 5.99 }), { enumDepth: 1, model: "virtual" }), 3);
});

Deno.test("a vertex outside hyperbolic space warns in every model", () => {
  for (const model of MODELS) {
    const found = [], onWarning = ({ kind }) => found.push(kind);
    render(square(0.9), { space: "hyperbolic", model, size: [8, 8], onWarning });
    deepEqual(found, ["outside-ball"]);
  }
});

Deno.test("a scene mapped in batches has all of its copies, each time", () => {
  const space = "hyperbolic", options = { space, model: "conformal" };
  const copy = (_, i) => placed(square(0.2), translation([i / 10, 0, 0], { space }));
  const scene = { kind: "list", items: Array.from({ length: 23 }, copy) };
  const whole = mapScene(scene, options), { geom, deferred } = mapScene(scene, options, 20);
  equal(whole.deferred, undefined);
  for (
    const items of [deferred, structuredClone(deferred)].map((rest) => [geom, ...mapDeferred(rest)])
  ) {
    ok(items.length > 4 && Math.abs(area({ kind: "list", items }) - area(whole.geom)) < 1e-12);
  }
});

Deno.test("a far line in hyperbolic space is hidden by a face before it, but not by its own", () => {
  const space = "hyperbolic", camera = { ...AT_ORIGIN, fov: 2, near: 0.1, far: 1 };
  const at = (geom, distance) => placed(geom, translation([0, 0, -distance], { space }));
  const line = {
    kind: "polylines",
    positions: Float64Array.of(-0.5, 0, 0, 0.5, 0, 0),
    counts: Int32Array.of(2),
    colorCounts: Int32Array.of(0),
    palette: new Float64Array(0),
  };
  const level = (distance) => {
    const scene = { kind: "list", items: [at(square(0.6), 3.3), at(line, distance)] };
    return middle(seen(scene, space, { camera, size: [11, 11] }));
  };
  equal(level(3.3), 0);
  ok(level(3.8) > 100);
});

Deno.test("without a camera, an object has the same up in every space and model", () => {
  const box = (...corners) => ({ kind: "box", positions: Float64Array.from(corners) });
  const standing = [[box(-.2, 0, -.1, .2, .3, .1), 1], [box(-.2, -.1, 0, .2, .1, .3), 2]];
  for (const [geom, axis] of standing) {
    for (const space of SPACES) {
      for (const model of MODELS) {
        const { camera } = new Renderer().draw(geom, { space, model, size: [8, 8], dice: 2 });
        const { matrix } = camera.cameraToWorld;
        ok(Math.abs(matrix[axis]) < 1e-9 && matrix[4 + axis] > 0.8, `${space} ${model} ${axis}`);
      }
    }
  }
});

Deno.test("an option that the view has no use for gives a warning", () => {
  const kinds = (options) => {
    const found = [], onWarning = ({ kind }) => found.push(kind);
    render(square(0.1), { size: [4, 4], dice: 2, onWarning, ...options });
    return found.filter((kind) => kind.startsWith("unused-"));
  };
  for (const space of SPACES) {
    for (const model of MODELS) {
      const isInside = model === "virtual" && space !== "euclidean", view = { space, model };
      deepEqual(kinds({ ...view, fog: 1 }), isInside ? [] : ["unused-fog"]);
      equal(kinds({ ...view, longWay: true }).length, isInside && space === "spherical" ? 0 : 1);
      equal(kinds({ ...view, refineDepth: 2 }).length, model === "conformal" ? 0 : 1);
      deepEqual(kinds({ ...view, camera: {}, up: "+Z" }), ["unused-up"]);
      for (const turn of [0, 30]) deepEqual(kinds({ ...view, camera: {}, up: "+Z", turn }), []);
    }
  }
});
