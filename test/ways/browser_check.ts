/** Builds examples/browser and uses it in Chromium. A path after `--` gets a screenshot. */
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { serve } from "../../examples/browser/serve.ts";
import { zipChunks } from "../../formats/zip/directory.ts";
import { createImage, describe, load, read, write, writeImage } from "../../mod.ts";
import { packagePaths } from "../../scripts/bundle.ts";
import { deepEqual, equal, match, notEqual, ok } from "../assert.ts";
import { CUBE } from "../samples.ts";
import { inTempDir, ROOT, run } from "../support.ts";
import { until, withTab } from "./chromium.ts";

const example = (name) => Deno.readFileSync(join(ROOT, "examples", name));
const cube = await read(CUBE);
const SCENE = { "star.off": example("star.off"), "scene.list": example("scene.list") };
const TEXTURED = {
  "tile.obj": "mtllib tile.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n",
  "tile.mtl": "newmtl a\nKd 1 1 1\nmap_Kd maps/green.png\n",
  "green.png": await writeImage(
    createImage({ width: 1, height: 1, channels: 3, data: Uint8Array.of(0, 255, 0) }),
  ),
};

/** Runs in the page: what a visitor sees, once the page has been drawn. */
async function look() {
  for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
  const all = (selector) =>
    [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
  const [canvas] = all("canvas"), picture = { covered: 0, green: 0, hash: 0 };
  const data = canvas?.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data ?? [];
  for (let at = 0; at < data.length; at += 4) {
    if (data[at] !== data[0] || data[at + 2] !== data[2]) picture.covered += 4 / data.length;
    if (data[at + 1] > data[at] + data[at + 2] + 60) picture.green += 4 / data.length;
    picture.hash = (picture.hash * 31 + data[at]) | 0;
  }
  return {
    ...picture,
    name: all("#name")[0]?.textContent,
    measures: Object.fromEntries(all("dt").map((e) => [e.textContent, e.nextSibling.textContent])),
    messages: all("#messages p").map((e) => e.textContent),
  };
}

/** What a visitor can do. Each action gives what is then seen. */
function visitor({ send, call }, folder) {
  const stored = (files) =>
    Object.entries(files).map(([name, content]) => {
      Deno.writeFileSync(join(folder, name), Buffer.from(content));
      return join(folder, name);
    });
  async function finished(action) {
    await call(() => document.querySelector("main").ariaBusy = null);
    await action();
    await until("the page", () => call(() => document.querySelector("main").ariaBusy === "false"));
    return await call(look);
  }
  return {
    drop: (files) =>
      finished(async () => {
        const data = { items: [], files: stored(files), dragOperationsMask: 1 };
        for (const type of ["dragEnter", "dragOver", "drop"]) {
          await send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
        }
      }),
    choose: (files) =>
      finished(async () => {
        const { result } = await send("Runtime.evaluate", {
          expression: `document.querySelector("input")`,
        });
        await send("DOM.setFileInputFiles", { objectId: result.objectId, files: stored(files) });
      }),
    save: (format) =>
      finished(() =>
        call((format) => {
          document.querySelector("select").value = format;
          document.querySelector("form button").click();
        }, format)
      ),
    async drag(from, to) {
      const path = [["mousePressed", from], ["mouseMoved", (from + to) / 2], ["mouseMoved", to], [
        "mouseReleased",
        to,
      ]];
      for (const [type, x] of path) {
        await send("Input.dispatchMouseEvent", { type, x, y: 300, button: "left", clickCount: 1 });
      }
      return await call(look);
    },
  };
}

function assertCube({ measures, messages, covered }) {
  deepEqual([messages, measures.Size, measures.Area, measures.Volume], [[], "1 × 1 × 1", "6", "1"]);
  ok(covered > 0.1 && covered < 0.9, `the cube covers ${covered} of the picture`);
}

async function checkReading(t, page, site) {
  await t.step("a dropped file is measured and drawn, and dragging turns it", async () => {
    const seen = await page.drop({ "cube.off": CUBE });
    assertCube(seen);
    equal((await page.drag(300, 300)).hash, seen.hash);
    const turned = await page.drag(300, 360);
    assertCube(turned);
    notEqual(turned.hash, seen.hash);
  });

  await t.step("gzip, compressed VTU, 3MF and GLB are read", async () => {
    const vtu = await write(cube, { format: "vtu", binary: true });
    match(Buffer.from(vtu).toString(), /vtkZLibDataCompressor/);
    assertCube(await page.choose({ "cube.off.gz": gzipSync(CUBE) }));
    assertCube(await page.drop({ "cube.vtu": vtu }));
    for (const format of ["3mf", "glb"]) {
      assertCube(await page.drop({ [`cube.${format}`]: await write(cube, { format }) }));
    }
  });

  await t.step("meshopt is read, and Draco if its decoder is beside the script", async () => {
    const packed = (codec) => write(cube, { format: "glb", codec });
    assertCube(await page.drop({ "meshopt.glb": await packed("meshopt") }));
    const { messages } = await page.drop({ "draco.glb": await packed("draco") });
    match(messages.join(), /Draco needs draco_decoder\.wasm/);
    const name = "draco_decoder.wasm";
    Deno.copyFileSync(join(packagePaths().get("draco3d"), name), join(site, name));
    assertCube(await page.drop({ "draco.glb": await packed("draco") }));
  });

  await t.step("companions are found among the files, or in a zip", async () => {
    const tile = await page.drop(TEXTURED);
    deepEqual([tile.name, tile.messages], ["tile.obj", []]);
    ok(tile.green > 0.05, `the texture covers ${tile.green} of the picture`);
    const loose = await page.drop(SCENE);
    deepEqual([loose.name, loose.messages], ["scene.list", []]);
    const zipped = await page.drop({
      "scene.zip": Buffer.concat([...zipChunks(Object.entries(SCENE))]),
    });
    deepEqual(zipped, { ...loose, name: "scene.zip" });
  });

  await t.step("an error is shown as text, in place of the last model", async () => {
    const { messages, name } = await page.drop({ "<b>.off": "OFF 3 1 0\n0 0 <i>\n" });
    equal(name, undefined);
    match(messages.join(), /^Error: <b>\.off:2:5: .*"<"/);
    const cut = await page.drop({ "cut.off.gz": gzipSync(CUBE).subarray(0, 40) });
    match(cut.messages.join(), /^Error: cut\.off\.gz.*cut short/);
  });
}

async function checkSaving(t, page, downloads) {
  async function saved(name) {
    const path = join(downloads, name);
    // Chromium may reserve the name with an empty file.
    await until(name, () => existsSync(path) && Deno.statSync(path).size > 0);
    return path;
  }

  await t.step("STL, GLB and 3MF are saved", async () => {
    await page.drop({ "cube.off": CUBE });
    for (const [format, start] of [["stl", ""], ["glb", "glTF"], ["3mf", "PK"]]) {
      deepEqual((await page.save(format)).messages, []);
      const bytes = Deno.readFileSync(await saved(`cube.${format}`));
      equal(Buffer.from(bytes).toString("latin1", 0, start.length), start);
      const { triangles, volume } = describe(await read(bytes, { format }));
      deepEqual([triangles, volume.toFixed(9)], [12, "1.000000000"]);
    }
  });

  await t.step("companions are saved too, and a loss is told", async () => {
    await page.drop(SCENE);
    await page.save("obj");
    await saved("scene.mtl");
    equal(describe(await load(await saved("scene.obj"))).colors, "face");
    match((await page.save("stl")).messages.join(), /^Warning: .*colou?r/);
    await saved("scene.stl");
  });
}

async function visit({ send, call, exceptions }, url) {
  await send("Page.navigate", { url });
  const hasStarted = (url) => location.href === url && !!document.ondrop;
  // A call fails if the old page goes while it is under way.
  const ask = () =>
    call(hasStarted, url).catch(({ message }) => {
      if (!/context|navigat/i.test(message)) throw new Error(message);
    });
  await until("the page to start", () => exceptions.length || ask());
  deepEqual(exceptions, []);
}

/** As docs/install.md says. */
async function build(site) {
  const source = join(ROOT, "examples/browser");
  const flags = ["--platform=browser", "--format=iife", "--minify", "-o", join(site, "page.js")];
  const { code, stderr } = await run([Deno.execPath(), "bundle", ...flags, "page.ts"], {
    cwd: source,
  });
  equal(code, 0, stderr);
  Deno.copyFileSync(join(source, "index.html"), join(site, "index.html"));
}

Deno.test("the example page works in Chromium", (t) =>
  inTempDir(async (folder) => {
    const site = join(folder, "site"), downloads = join(folder, "downloads");
    await build(site);
    await using server = serve(site, 0);
    await withTab(join(folder, "profile"), async (tab) => {
      await tab.send("Browser.setDownloadBehavior", { behavior: "allow", downloadPath: downloads });
      await visit(tab, `http://127.0.0.1:${server.addr.port}/`);
      const page = visitor(tab, folder);
      await checkReading(t, page, site);
      await checkSaving(t, page, downloads);
      await t.step("the page works with no server too", async () => {
        await visit(tab, pathToFileURL(join(site, "index.html")).href);
        assertCube(await page.drop({ "cube.3mf": await write(cube, { format: "3mf" }) }));
      });
      deepEqual(tab.exceptions, []);
      if (Deno.args.length === 0) return;
      const { data } = await tab.send("Page.captureScreenshot");
      Deno.writeFileSync(Deno.args[0], Buffer.from(data, "base64"));
    });
  }));
