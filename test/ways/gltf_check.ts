/** Takes each public asset of the corpus beside this repository through `convert`, and compares its properties. */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { deepEqual, equal, ok } from "../assert.ts";
import { differences, propertiesOf, validatorErrors } from "../formats/gltf/properties.ts";
import { inTempDir, oogl, ROOT } from "../support.ts";

const CORPUS = join(ROOT, "../shared/corpus/gltf");
const names = readdirSync(CORPUS, { recursive: true }).filter((name) => /\.gl(b|tf)$/.test(name));
ok(names.length > 0);

for (const name of names.sort()) {
  Deno.test(`${name} survives a round trip`, () =>
    inTempDir(async (folder) => {
      const input = join(CORPUS, name), output = join(folder, "copy.glb");
      const { code, stderr } = await oogl(["convert", input, "-o", output]);
      equal(code, 0, stderr);
      deepEqual(await validatorErrors(await Deno.readFile(output)), []);
      // The independent reader has no decoder for compressed vertices.
      const corners = !/draco/.test(name);
      const [before, after] = await Promise.all(
        [input, output].map((path) => propertiesOf(path, { corners })),
      );
      // Tangents are added where the validator demands them.
      deepEqual(
        differences(before, after).filter((line) => !/TANGENT: undefined became/.test(line)),
        [],
      );
    }));
}
