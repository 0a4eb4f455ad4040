import { Buffer } from "node:buffer";
import { join } from "node:path";
import { load, read, readImage, render } from "../../../mod.ts";
import { renderPage, titleOf } from "../../../render/page/page.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";
import { cubes, PLATE, sceneOf } from "../../page/scenes.ts";
import { CUBE } from "../../samples.ts";
import { oogl, ROOT } from "../../support.ts";

const DISPLAY = Symbol.for("Jupyter.display");

Deno.test("a page holds the picture that render() gives, and names no other file", async () => {
  const cube = await read(CUBE), { html } = await renderPage(cube, { size: [60, 40] });
  const addresses = [...html.matchAll(/ (?:src|href)="([^"]*)"/g)].map(([, address]) => address);
  deepEqual(addresses.map((address) => address.slice(0, 5)), ["data:", "data:"]);
  const still = await readImage(Buffer.from(addresses[1].split(",")[1], "base64"));
  deepEqual(still.data, render(cube, { size: [60, 40] }).data);
  ok(html.length < 70_000, `${html.length}`);
});

Deno.test("no name or label becomes markup", async () => {
  const text = `</script></title>"><b x='&amp;`, labels = [{ at: [1, 1, 0], text }];
  const geom = { ...PLATE, name: text, fields: [{ ...PLATE.fields[0], name: text }] };
  const page = await renderPage(geom, { labels, size: [40, 30] });
  deepEqual([page.html.includes("<b x"), page.html.split("</script").length], [false, 3]);
  match(page[DISPLAY]()["text/html"], /^<iframe( [a-z]+="[^"<]*")+><\/iframe>$/);
  const { batches: [{ name, parts }], labels: [label] } = await sceneOf(geom, { labels });
  deepEqual([name, parts[0].fields[0].name, label.text], [text, text, text]);
});

Deno.test("a page is called after its input, and tells nothing of where that was", async () => {
  const titleFor = async (input, stdin) => {
    const { stdout } = await oogl(["render", input, "--size", "9x9", "--to", "html"], { stdin });
    return /<title>(.*)<\/title>/.exec(stdout)[1];
  };
  equal(await titleFor(join(ROOT, "examples/star.off")), "star.off");
  equal(await titleFor("-", CUBE), "Model");
  equal(titleOf(["https://example.org/a/b.stl?key=c/d", "C:\\e\\#f.off"]), "b.stl, #f.off");
});

Deno.test("the tiles of a group are stored once, in every model", async () => {
  const [few, many] = await Promise.all([1, 3].map((depth) => cubes("hyperbolic", depth)));
  for (const model of ["virtual", "projective", "conformal"]) {
    const [small, large] = [await sceneOf(few, { model }), await sceneOf(many, { model })];
    const tiles = ({ batches }) => batches.filter(({ anchor }) => anchor === "tiles");
    deepEqual(
      tiles(large).map(({ parts }) => parts.length),
      tiles(small).map(({ parts }) => parts.length),
    );
    deepEqual(tiles(small).map(({ copies }) => copies.values.length / 16), [7]);
  }
});

Deno.test("what only the still picture has is told", async () => {
  const warnings = [], onWarning = ({ message }) => warnings.push(message);
  await renderPage(PLATE, { size: [40, 30], onWarning });
  await renderPage(PLATE, { size: [40, 30], stereo: "red-cyan", onWarning });
  deepEqual(warnings, ["only the page's still picture has stereo"]);
});

Deno.test("a notebook shows what load() gives, which is plain data still", async () => {
  const star = await load(join(ROOT, "examples/star.off")), bundle = await star[DISPLAY]();
  deepEqual(structuredClone(star), star);
  equal(bundle["text/plain"], "star.off");
  match(bundle["text/html"], /^<iframe title="star.off" sandbox="allow-scripts" /);
  equal((await readImage(Buffer.from(bundle["image/png"], "base64"))).width, 800);
});
