import { deepEqual, ok } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { concatenate } from "../../../core/lists.ts";
import { readOogl } from "../../../formats/oogl/read/reader.ts";
import { writeOogl } from "../../../formats/oogl/write/writer.ts";
import { parseWith, runParser } from "../../../formats/stream/parse.ts";
import { Scanner } from "../../../formats/stream/scanner.ts";
import { canonical, geometry, shapes } from "./arbitrary.ts";

const written = (geom, options) => concatenate(writeOogl(geom, options));
const read = (bytes) => parseWith(readOogl, bytes, {});
const check = (numRuns, ...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns });

for (const [kind, shape] of Object.entries(shapes)) {
  Deno.test(`a bare shape reads back the same, as text and binary: ${kind}`, () =>
    check(40, shape, fc.boolean(), (geom, binary) => {
      deepEqual(canonical(read(written(geom, { binary }))), canonical(geom));
    }));
}

Deno.test("a hierarchy reads back the same, as text and binary", () =>
  check(200, geometry, fc.boolean(), (geom, binary) => {
    deepEqual(canonical(read(written(geom, { binary }))), canonical(geom));
  }));

Deno.test("text keeps every digit of a double", () => {
  const double = fc.double({ noNaN: true, noDefaultInfinity: true });
  return check(100, fc.array(double, { minLength: 12, maxLength: 12 }), (numbers) => {
    const bytes = written({ kind: "quads", positions: Float64Array.from(numbers) }, {});
    deepEqual([...read(bytes).positions], numbers);
  });
});

Deno.test("objects written for a stream read back one by one", () => {
  const object = fc.oneof(geometry, ...Object.values(shapes));
  return check(
    60,
    fc.array(fc.tuple(object, fc.boolean()), { minLength: 2, maxLength: 4 }),
    (all) => {
      const bytes = concatenate(
        all.map(([geom, binary]) => written(geom, { binary, stream: true })),
      );
      const objects = [];
      runParser(readOogl, bytes, {}, (geom) => objects.push(geom));
      deepEqual(canonical(objects), canonical(all.map(([geom]) => geom)));
    },
  );
});

function readInChunks(bytes, sizes) {
  const parsing = readOogl(new Scanner({})), objects = [];
  for (let step = parsing.next(), at = 0, turn = 0; !step.done;) {
    if (step.value.type === "object") objects.push(step.value.geom);
    const more = step.value.type === "bytes" && at < bytes.length;
    step = parsing.next(more ? bytes.slice(at, at += sizes[turn++ % sizes.length]) : undefined);
  }
  return objects;
}

Deno.test("any chunking reads the same", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1 });
  return check(120, geometry, fc.boolean(), sizes, (geom, binary, sizes) => {
    const bytes = written(geom, { binary });
    deepEqual(canonical(readInChunks(bytes, sizes)), [canonical(read(bytes))]);
  });
});

/** Whatever can be read can also be written and read again. */
function readsOrRefuses(bytes) {
  let geom;
  try {
    geom = read(bytes);
  } catch (error) {
    if (error instanceof OoglError) return;
    throw error;
  }
  ok(read(written(geom, {})).kind);
}

Deno.test("truncated input gives a value or an OoglError", () =>
  check(150, geometry, fc.boolean(), fc.nat(), (geom, binary, cut) => {
    const bytes = written(geom, { binary });
    readsOrRefuses(bytes.subarray(0, cut % bytes.length));
  }));

Deno.test("mutated input gives a value or an OoglError", () => {
  const special = fc.constantFrom(...new TextEncoder().encode('{}()<:#"-.e09 \n'));
  const edit = fc.tuple(fc.nat(), fc.oneof(special, fc.nat(255)));
  const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
  return check(
    300,
    fc.oneof(geometry, ...Object.values(shapes)),
    fc.boolean(),
    edits,
    (geom, binary, edits) => {
      const bytes = written(geom, { binary });
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
      readsOrRefuses(bytes);
    },
  );
});
