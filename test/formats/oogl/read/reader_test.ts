import { OoglError } from "../../../../core/error.ts";
import { Context } from "../../../../formats/oogl/read/context.ts";
import { readObject, readOogl } from "../../../../formats/oogl/read/reader.ts";
import { parseWith, runParser } from "../../../../formats/stream/parse.ts";
import { Scanner } from "../../../../formats/stream/scanner.ts";
import { toBytes } from "../../../../formats/stream/text.ts";
import { deepEqual, equal, match, notEqual, ok, throws } from "../../../assert.ts";
import * as fc from "npm:fast-check@^5";

const shift = (x) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1];
const T = (x) => shift(x).join(" ");
const ball = (radius) => ({ kind: "sphere", radius, center: [0, 0, 0] });
const BALL = (radius) => `SPHERE ${radius} 0 0 0`;
const list = (...items) => ({ kind: "list", items });

function read(text, files = {}, options = {}) {
  return parseWith(readOogl, text, { source: "top", resolve: (name) => files[name], ...options });
}

function warningsOf(text, files) {
  const messages = [];
  read(text, files, { onWarning: ({ message }) => messages.push(message) });
  return messages.join("\n");
}

/** The objects of a stream, each with the number of chunks that had been given when it came. */
function readChunks(chunks) {
  const parsing = readOogl(new Scanner({})), objects = [];
  let given = 0;
  for (let step = parsing.next(); !step.done;) {
    if (step.value.type === "object") objects.push({ geom: step.value.geom, given });
    step = parsing.next(step.value.type === "bytes" ? chunks[given++] : undefined);
  }
  return objects;
}

Deno.test("braces, = and geom around an object change nothing", () => {
  for (const text of ["@", "{@}", "{{ =@ }}", "{ geom @ } # end"]) {
    deepEqual(read(text.replace("@", BALL(1))), ball(1));
  }
  deepEqual(read(`LIST { } ${BALL(1)} ${BALL(2)}`), list(list(), ball(1), ball(2)));
});

Deno.test("an appearance may come before or after the body, of a LIST too", () => {
  const appearance = { edge: true };
  deepEqual(read(`appearance { +edge } ${BALL(1)}`), { ...ball(1), appearance });
  deepEqual(read(`{ ${BALL(1)} appearance { +edge } }`), { ...ball(1), appearance });
  deepEqual(read(`{ LIST {${BALL(1)}} appearance { +edge } }`), { ...list(ball(1)), appearance });
  deepEqual(read(`{ LIST appearance { +edge } ${BALL(1)} }`), list({ ...ball(1), appearance }));
});

Deno.test("every use of a name is one object, which the last definition fills", () => {
  const { items } = read(`LIST :a { define a LIST } { : a } { define a ${BALL(2)} }`);
  deepEqual(items[0], { ...ball(2), name: "a" });
  equal(items.length, 4);
  equal(new Set(items).size, 1);
});

Deno.test("an appearance on a reference leaves the other uses alone", () => {
  const { items } = read(`LIST { define a ${BALL(1)} } { appearance { -face } { : a } }`);
  equal(items[0].appearance, undefined);
  deepEqual(items[1], { ...list(items[0]), appearance: { face: false } });
});

Deno.test("each kind has names of its own, and an alias follows later definitions", () => {
  const { items } = read(`LIST { define a INST transform { define b : a } }
    { INST transform { define a ${T(3)} } }`);
  deepEqual(items[0].transform, { name: "b", matrix: shift(3) });
});

Deno.test("an undefined name is kept, with a warning", () => {
  const text = "INST geom :'a\\040b\\n' transform :t";
  const geom = { kind: "unbound", name: "a b\n" };
  deepEqual(read(text), { kind: "instance", geom, transform: { name: "t" } });
  match(warningsOf(text), /^top:1:11: the geometry "a b.*not defined/);
});

Deno.test("a later object of a stream sees earlier names and changes no earlier object", () => {
  const { items } = read(`{ define a ${BALL(1)} } {:a} { LIST :a { define a ${BALL(2)} } } {:a}`);
  const radii = [items[0], items[1], items[2].items[0], items[3]].map(({ radius }) => radius);
  deepEqual(radii, [1, 1, 2, 2]);
});

Deno.test("a cycle of names or files is reported with its place", () => {
  throws(
    () => read("LIST\n{ define a LIST { define b LIST :a } }"),
    /top:2:\d+: cycle.*"a" -> "b"/,
  );
  throws(() => read("{ define a : a }"), /cycle/);
  throws(() => read("LIST INST transform {define a :b} INST transform {define b :a}"), /cycle/);
  throws(() => read("< a", { a: "LIST < b", b: "\n{ < a }" }), /b:2:5: cycle.*"a" -> "b" -> "a"/);
});

Deno.test("a file may define the name that its includer gives it", () => {
  deepEqual(read("{ define a < f }", { f: `define a ${BALL(1)}` }), { ...ball(1), name: "a" });
});

Deno.test("a file used 2^40 times is read once", () => {
  const files = { f40: BALL(1) };
  for (let i = 0; i < 40; i++) files[`f${i}`] = `LIST {<f${i + 1}} < "f${i + 1}"`;
  const { items } = read("< f0", files);
  equal(items[0], items[1]);
});

Deno.test("< FILE:NAME names the result, and a missing file is an error", () => {
  const { items } = read("LIST < f:a :a", { f: BALL(1) });
  equal(items[0], items[1]);
  deepEqual(items[0].items, [ball(1)]);
  throws(() => read("LIST\n  < gone.off"), /top:2:5: .*"gone.off"/);
});

Deno.test("INST takes its fields in any order, and a repeated one replaces", () => {
  const text = `INST transform ${T(1)} origin ndc 1 2 3 unit LIST ${BALL(1)} location camera
    transform { ${T(2)} } ntransform { 1 2 1 5 } txtransforms { TLIST ${T(3)} }`;
  deepEqual(read(text), {
    kind: "instance",
    geom: list(ball(1)),
    transform: { matrix: shift(2) },
    ntransform: { rows: 1, columns: 2, values: [1, 5] },
    textureTransforms: { kind: "transforms", transforms: [{ matrix: shift(3) }] },
    location: "camera",
    origin: { location: "ndc", point: [1, 2, 3] },
  });
});

Deno.test("a GROUP with a unit is an instance", () => {
  const transforms = [1, 2, 3].map((x) => ({ matrix: shift(x) }));
  deepEqual(read(`GROUP ${T(1)} transform { ${T(2)} } < m unit ${BALL(1)}`, { m: T(3) }), {
    kind: "instance",
    geom: ball(1),
    transforms: { kind: "transforms", transforms },
  });
});

Deno.test("a binary TLIST has either kind of count, even before a float that looks like a digit", () => {
  const matrix = [2 ** -20, ...shift(7).slice(1)], floats = new DataView(new ArrayBuffer(64));
  matrix.forEach((value, i) => floats.setFloat32(4 * i, value));
  for (const count of [[0, 0, 0, 1], toBytes("1")]) {
    const parts = [toBytes("{ TLIST BINARY\n"), count, new Uint8Array(floats.buffer)];
    const bytes = Uint8Array.from([...parts, toBytes("} OFF 0 0 0")].flatMap((part) => [...part]));
    deepEqual(read(bytes).items[0].transforms, [{ matrix }]);
  }
});

Deno.test("without a keyword, counts begin an OFF and matrices a TLIST", () => {
  equal(read("3 1 0\n0 0 0 1 0 0 0 1 0\n3 0 1 2").kind, "mesh");
  equal(read("3 1 0 0 0 0 1 0 0 0 1 0 3 0 1 2").kind, "mesh"); // Sixteen numbers
  for (const text of [T(1), `${T(1)}\n${T(2)}`, `0 1 ${T(1).slice(4)}`, `.5${T(1).slice(1)}`]) {
    equal(read(text).kind, "transforms");
  }
});

Deno.test("a DISCGRP is kept whole", () => {
  const text = `DISCGRP (Group g) (comment "a (b)") (attribute Hyperbolic) (display drawgeom)
    (ngens 2) (gens a ${T(1)} ${T(2)}) (enumdepth 3) (cpoint 0 0 1 2) (geom ${BALL(1)})`;
  deepEqual(read(text), {
    kind: "group",
    label: "g",
    comment: "a (b)",
    attributes: ["hyperbolic"],
    display: ["drawgeom"],
    generators: [{ label: "a", values: shift(1) }, { values: shift(2) }],
    enumDepth: 3,
    center: [0, 0, 1, 2],
    geom: ball(1),
  });
  throws(() => read(`DISCGRP (ngens 2) (gens ${T(1)})`), /expected 2 matrices/);
});

Deno.test("what is not OOGL is refused, and what is left over is warned of", () => {
  throws(() => read("# note\n(geometry a {})"), /top:2:1: .*GCL/);
  throws(() => read("LIST {} NCOFF 0 0 0"), /unknown OOGL keyword "NCOFF"/);
  throws(() => read("\n{ LIST\n{ }"), /close the brace of line 2, found the end/);
  match(warningsOf(`${BALL(1)} 5`), /left over.*"5"/);
  match(warningsOf("< f", { f: "{} {}" }), /^f:1:4: .*left over/);
});

Deno.test("nesting is read up to the limit and refused past it", () => {
  const nested = (depth) => "{ LIST ".repeat(depth) + BALL(1) + " }".repeat(depth);
  equal(read(nested(512)).kind, "list");
  throws(() => read(nested(513)), /limit of 512/);
  throws(() => read(nested(50_000), {}, { limits: { depth: 1e9 } }), OoglError);
  throws(
    () =>
      read("< f", {}, { resolve: (_, from) => ({ source: `${from}x`, bytes: toBytes("< f") }) }),
    /limit of 512/,
  );
  const chain = Array.from({ length: 600 }, (_, i) => `{ define a${i + 1} LIST :a${i} }`);
  throws(() => read(chain.join("")), /limit of 512/);
});

Deno.test("an object is handed on before any byte after it is asked for", () => {
  const chunks = ["{ LIST }", `{ define a ${BALL(1)} }`, "{ : a }"].map(toBytes);
  deepEqual(readChunks(chunks).map(({ given }) => given), [1, 2, 3]);
});

Deno.test("an embedded object uses supplied names, and tells what it defined", () => {
  const outside = ball(1), context = new Context((_kind, name) => ({ outside })[name]);
  const parser = (scan) => context.complete(scan, readObject);
  const geom = runParser(parser, "define mine LIST :outside) (exit)", {});
  deepEqual(geom.items, [{ ...outside, name: "outside" }]);
  notEqual(geom.items[0], outside);
  deepEqual(context.definitions, [{ kind: "geometry", name: "mine", value: geom }]);
});

const SAMPLE = `{ define "a b" appearance { *+edge material { diffuse 1 0 0 } texture { image {
  data RGB raw 3 {\n}#{\n} } } } LIST { INST transform { define t ${T(1)} } geom :c }
  { define c ${BALL(1)} } { DISCGRP (gens a ${T(2)}) } } { ${T(3)} : t } # end`;

Deno.test("any chunking gives the same objects", async () => {
  const bytes = toBytes(SAMPLE), { items } = read(SAMPLE);
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), (size) => {
      const chunks = [];
      for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.slice(at, at + size));
      deepEqual(readChunks(chunks).map(({ geom }) => geom), items);
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("damaged input is read, or refused with a place", async () => {
  const insert = fc.constantFrom("", "{", "}", "(", ")", ":", "<", '"', "\\", " define c ", "-1");
  await fc.assert(
    fc.property(fc.nat(SAMPLE.length), fc.nat(12), insert, (at, cut, text) => {
      try {
        read(SAMPLE.slice(0, at) + text + SAMPLE.slice(at + cut));
      } catch (error) {
        ok(error instanceof OoglError && error.line >= 1, error);
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});
