/** Generators of OOGL objects of every kind, in the form in which a reader gives them. */

// deno-lint-ignore-file no-explicit-any
import * as fc from "npm:fast-check@^5";
import { APPEARANCE_FLAGS } from "../../../geometry/model/appearance.ts";

type Any = fc.Arbitrary<any>;

const between = (min: number, max: number) => fc.integer({ min, max });
const exactly = (item: Any, length: number) =>
  fc.array(item, { minLength: length, maxLength: length });
const some = (item: Any, minLength = 1) => fc.array(item, { minLength, maxLength: 3 });
const floats = (item: Any, length: number) =>
  exactly(item, length).map((a) => Float64Array.from(a));
const merged = (...parts: Any[]) => fc.tuple(...parts).map((all) => Object.assign({}, ...all));
const anyOf = (model: Record<string, Any>) => fc.record(model, { requiredKeys: [] });
const kind = (kind: string) => fc.constant({ kind });

/** Numbers that a float32 holds and prints exactly, so that they survive in binary too. */
const short = between(-4000, 4000).map((n) => n / 16);
const unit = between(0, 16).map((n) => n / 16);
const positive = between(1, 64).map((n) => n / 16);
const matrix = exactly(short, 16);
const rgb = exactly(unit, 3);

/** Text with all that is special in OOGL. */
export const awkwardText = fc.oneof(
  fc.constantFrom("OFF", "define", "1", "-", "geom"),
  fc.string({ unit: fc.constantFrom(..."ab1 {}()<:@=#\"'\\\n\t$é木"), minLength: 1, maxLength: 6 }),
);

function vertices(count: number, attributes: string[], mayBeHigher: boolean): Any {
  const all: Record<string, Any> = {
    w: floats(positive, count),
    normals: floats(short, 3 * count),
    colors: floats(unit, 4 * count),
    uvs: floats(unit, 2 * count),
  };
  const pick = (keys: string[]) => anyOf(Object.fromEntries(keys.map((key) => [key, all[key]])));
  const higher = between(4, 6).chain((dimension) =>
    merged(
      fc.record({
        dimension: fc.constant(dimension),
        higher: floats(short, (dimension - 3) * count),
      }),
      pick(attributes.filter((key) => key === "w" || key === "colors")),
    )
  );
  return merged(
    fc.record({ positions: floats(short, 3 * count) }),
    mayBeHigher ? fc.oneof(pick(attributes), higher) : pick(attributes),
  );
}

/** Cells under `key`, the first with a colour under `colorKey` if any has one. */
function cells(vertexCount: number, key: string, colorKey: string): Any {
  const cell = fc.array(between(0, vertexCount - 1), { minLength: 1, maxLength: 5 });
  return some(cell).chain((lists) => {
    let end = 0;
    const offsets = Uint32Array.from([0, ...lists.map((list) => end += list.length)]);
    return merged(
      fc.constant({ [key]: { offsets, indices: Uint32Array.from(lists.flat()) } }),
      anyOf({ [colorKey]: floats(unit, 4 * lists.length) }),
    );
  });
}

const EVERYTHING = ["w", "normals", "colors", "uvs"];

const polylines = some(fc.tuple(between(2, 4), fc.boolean(), between(0, 2))).chain((lines) => {
  const counts = Int32Array.from(lines, ([size, closed]) => closed ? -size : size);
  const colorCounts = Int32Array.from(lines, ([size, , colors]) => colors === 2 ? size : colors);
  const sum = (list: Int32Array) => list.reduce((total, n) => total + Math.abs(n), 0);
  return merged(
    fc.constant({ kind: "polylines", counts, colorCounts }),
    vertices(sum(counts), ["w"], false),
    fc.record({ palette: floats(unit, 4 * sum(colorCounts)) }),
  );
});

const patch = fc.tuple(fc.constantFrom(1, 2, 3, 10), between(1, 2), fc.boolean())
  .chain(([degreeU, degreeV, rational]) =>
    merged(
      fc.constant({ degreeU, degreeV, rational }),
      fc.record({ points: floats(positive, (degreeU + 1) * (degreeV + 1) * (rational ? 4 : 3)) }),
      anyOf({ uvs: floats(unit, 8), colors: floats(unit, 16) }),
    )
  );

const grid = fc.tuple(between(2, 3), between(2, 3)).chain(([nu, nv]) =>
  merged(
    fc.constant({ kind: "grid", nu, nv }),
    vertices(nu * nv, EVERYTHING, true),
    anyOf({ wrapU: fc.constant(true), wrapV: fc.constant(true) }),
  )
);

export const shapes: Record<string, Any> = {
  mesh: between(1, 5).chain((n) =>
    merged(kind("mesh"), vertices(n, EVERYTHING, true), cells(n, "faces", "faceColors"))
  ),
  quads: between(1, 2).chain((n) =>
    merged(kind("quads"), vertices(4 * n, ["w", "normals", "colors"], false))
  ),
  grid,
  heights: floats(short, 4).map((z) => ({
    kind: "grid",
    nu: 2,
    nv: 2,
    heightField: true,
    positions: Float64Array.of(0, 0, z[0], 1, 0, z[1], 0, 1, z[2], 1, 1, z[3]),
  })),
  polylines,
  skeleton: between(1, 5).chain((n) =>
    merged(kind("skeleton"), vertices(n, ["w", "colors"], true), cells(n, "lines", "lineColors"))
  ),
  patches: merged(kind("patches"), fc.record({ patches: some(patch) })),
  sphere: merged(
    kind("sphere"),
    fc.record({ radius: positive, center: exactly(unit, 3) }),
    anyOf({
      space: fc.constantFrom("hyperbolic", "spherical"),
      mapping: fc.constantFrom(
        "sinusoidal",
        "cylindrical",
        "rectangular",
        "stereographic",
        "oneface",
      ),
    }),
  ),
  box: merged(kind("box"), vertices(2, [], true)),
};

const material = anyOf({ ka: unit, shininess: positive, alpha: unit, diffuse: rgb, edgecolor: rgb })
  .map((keys: any) => keys.diffuse && keys.ka ? { ...keys, overrides: ["diffuse"] } : keys);
const light = merged(
  fc.record({ color: rgb, position: exactly(short, 4) }),
  anyOf({ ambient: rgb, location: fc.constantFrom("camera", "local") }),
);
const image = exactly(between(0, 255), 6).map((bytes) => ({
  width: 2,
  height: 1,
  channels: 3,
  maxval: 255,
  layers: [{ mask: "RGB", filter: "raw", bytes: Uint8Array.from(bytes) }],
}));

export const appearance: Any = anyOf({
  ...Object.fromEntries(APPEARANCE_FLAGS.map((flag) => [flag, fc.boolean()])),
  shading: fc.constantFrom("constant", "flat", "smooth", "csmooth", "vcflat"),
  linewidth: between(1, 9),
  normscale: positive,
  patchdice: exactly(between(2, 9), 2),
  material,
  backmaterial: material,
  lighting: merged(
    fc.record({ lights: some(light) }),
    anyOf({ ambient: rgb, attenconst: unit, replacelights: fc.constant(true) }),
  ),
  texture: merged(
    fc.record({ image }),
    anyOf({
      clamp: fc.constantFrom("none", "s", "t", "st"),
      apply: fc.constantFrom("modulate", "decal", "blend", "replace"),
      background: exactly(unit, 4),
      transform: fc.record({ matrix }),
    }),
  ),
});

const comment = fc.record({
  kind: fc.constant("comment"),
  label: awkwardText,
  type: awkwardText,
  data: fc.oneof(
    fc.uint8Array({ maxLength: 9 }),
    awkwardText.map((s) => new TextEncoder().encode(s)),
  ),
});
const transformList = merged(
  kind("transforms"),
  fc.record({ transforms: some(fc.record({ matrix })) }),
);
const ntransform = fc.tuple(between(1, 5), between(1, 5)).chain(([rows, columns]) =>
  exactly(short, rows * columns).map((values) => ({ rows, columns, values }))
);
const place = fc.constantFrom("global", "camera", "ndc", "screen");
const QUARTER_TURN = [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

function containers(child: Any): Any[] {
  const instance = merged(
    kind("instance"),
    fc.record({ geom: child }),
    fc.oneof(
      fc.record({ transform: fc.record({ matrix }) }),
      fc.record({ transforms: merged(transformList, anyOf({ inner: transformList })) }),
    ),
    anyOf({
      ntransform,
      location: place,
      origin: fc.record({ location: place, point: exactly(short, 3) }),
    }),
  );
  const group = merged(
    fc.constant({
      kind: "group",
      attributes: ["euclidean"],
      display: ["drawgeom"],
      generators: [{ label: "a", values: QUARTER_TURN }],
    }),
    anyOf({ label: awkwardText, comment: awkwardText, enumDepth: between(1, 3), geom: child }),
  );
  return [instance, group, merged(kind("list"), fc.record({ items: some(child, 0) }))];
}

function objects(depth: number): Any {
  const leaf = fc.oneof(...Object.values(shapes), comment);
  const body = depth ? fc.oneof(leaf, ...containers(objects(depth - 1))) : leaf;
  return fc.oneof(body, merged(body, fc.record({ appearance })));
}

/** A hierarchy of any kinds; a named or shared node is at its top only, so names never clash. */
export const geometry: Any = fc.oneof(
  objects(2),
  merged(objects(1), fc.record({ name: awkwardText })).map((node) => ({
    kind: "list",
    items: [node, node],
  })),
);

/** `value` with plain arrays and objects, and without keys that say nothing. */
export function canonical(value: any): any {
  if (ArrayBuffer.isView(value) || Array.isArray(value)) return Array.from(value as any, canonical);
  if (typeof value !== "object") return value;
  const entries = Object.entries(value).filter(([, part]) => part !== undefined);
  return Object.fromEntries(entries.map(([key, part]) => [key, canonical(part)]));
}
