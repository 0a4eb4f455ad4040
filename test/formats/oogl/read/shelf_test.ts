import { readObjects } from "../../../../formats/read.ts";
import { deepEqual } from "../../../assert.ts";

Deno.test("after a thousand named objects, a later use still gets each exactly", async () => {
  const shapes = [
    "COFF 3 1 0  0.1 1e-300 2 1 0 0 1  1 0 0 0 1 0 1  0 1 0 0 0 1 1  3 0 1 2",
    "OFF 3 1 0  -0 0 0  1 0 0  0 1 0  3 0 1 2",
    "appearance { +edge material { diffuse 1 0 0.3 } } LIST { SPHERE 1 2 3 4 } { VECT 1 1 0 1 0 1 2 3 }",
    "LIST { : filler7 } { : filler7 }",
    "COMMENT a b { c }",
  ];
  const text = [
    ...Array.from({ length: 1000 }, (_, k) => `{ define filler${k} SPHERE 1 ${k} 0 0 }`),
    ...shapes.map((shape, k) => `{ define shape${k} ${shape} }`),
    ...shapes.map((_, k) => `{ : shape${k} }`),
  ].join("\n");
  const objects = (await Array.fromAsync(readObjects(text))).slice(1000);
  deepEqual(objects.slice(shapes.length), objects.slice(0, shapes.length));
});
