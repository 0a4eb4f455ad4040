import { deepEqual, equal, match, ok, rejects } from "./assert.ts";
import * as fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { renderFigure, renderPage } from "../figures/mod.ts";
import { decodeNpy, encodeNpz } from "../formats/mod.ts";
import { describe, load, read, save } from "../mod.ts";
import { renderPasses } from "../render/mod.ts";
import { CUBE, SQUARE } from "./samples.ts";
import { inTempDir, OOGL, run } from "./support.ts";

const cube = await read(CUBE);

Deno.test("save() goes by the suffix, in any case, and load() reads the file back", () =>
  inTempDir(async (folder) => {
    for (const name of ["a.STL", "a.ply.gz", "a.obj", "a.list", "a"]) {
      await save(join(folder, name), cube);
      equal(describe(await load(pathToFileURL(join(folder, name)))).area, 6);
    }
    equal(fs.statSync(join(folder, "a.STL")).size, 84 + 12 * 50);
    await rejects(save(join(folder, "a.step"), cube), /".step" names no format/);
    await rejects(load(join(folder, "none.off")), /none\.off: cannot read: no such file/);
    await rejects(save(join(folder, "no/a.off"), cube), /a\.off: cannot write: no such folder/);
  }));

Deno.test("save() takes a figure, a page and passes, and says how to draw geometry", () =>
  inTempDir(async (folder) => {
    const saved = async (name, data) => {
      await save(join(folder, name), data);
      return Deno.readFileSync(join(folder, name));
    };
    const figure = renderFigure(cube, "pdf"), page = await renderPage(cube, { size: 8 });
    deepEqual(await saved("new/a.pdf", figure), figure);
    equal(new TextDecoder().decode(await saved("a.html", page)), page.html);
    const all = renderPasses(cube, { size: 8 });
    deepEqual(await saved("a.npz", all), await encodeNpz(all.arrays));
    const depth = renderPasses(cube, { size: 8, passes: ["depth"] });
    deepEqual(decodeNpy(await saved("a.npy", depth)), all.arrays.depth);
    for (const name of ["b.npy", "b.png"]) await rejects(saved(name, all), /passes go to an .npz/);
    for (const name of ["b.svg", "b.pdf"]) await rejects(saved(name, cube), /renderFigure/);
  }));

Deno.test("a failure halfway leaves the old file and nothing else", () =>
  inTempDir(async (folder) => {
    const path = join(folder, "a.list");
    fs.writeFileSync(path, "old");
    function* failing() {
      yield cube;
      throw new Error("halfway");
    }
    await rejects(save(path, failing()), /halfway/);
    deepEqual(fs.readdirSync(folder), ["a.list"]);
    equal(fs.readFileSync(path, "utf8"), "old");
  }));

Deno.test("a symbolic link stays one, and its target keeps its mode", () =>
  inTempDir(async (folder) => {
    const [link, target] = ["link.off", "target"].map((name) => join(folder, name));
    fs.symlinkSync("target", link);
    await save(link, cube);
    fs.chmodSync(target, 0o600);
    await save(link, await read(SQUARE));
    ok(fs.lstatSync(link).isSymbolicLink());
    equal(fs.statSync(target).mode & 0o777, 0o600);
    equal(describe(await load(target)).area, 1);
  }));

Deno.test("a named pipe is written directly", () =>
  inTempDir(async (folder) => {
    const pipe = join(folder, "pipe.stl");
    await run(["mkfifo", pipe]);
    const reading = run(["cat", pipe]);
    await save(pipe, cube);
    equal((await reading).bytes.length, 84 + 12 * 50);
    ok(fs.statSync(pipe).isFIFO());
  }));

Deno.test("a material library is named after the output and put beside it", () =>
  inTempDir(async (folder) => {
    await save(join(folder, "red.obj"), await read("OFF 3 1 0 0 0 0 1 0 0 0 1 0 3 0 1 2 255 0 0"));
    deepEqual(fs.readdirSync(folder).sort(), ["red.mtl", "red.obj"]);
    deepEqual(describe(await load(join(folder, "red.obj"))).meanColor, [1, 0, 0, 1]);
  }));

Deno.test("an include is found beside its includer before the load path", () =>
  inTempDir(async (folder) => {
    fs.mkdirSync(join(folder, "lib"));
    const files = {
      "a.list": "LIST {<part} {<other}",
      part: SQUARE,
      "lib/part": CUBE,
      "lib/other": CUBE,
    };
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(folder, name), text);
    const scene = await load(join(folder, "a.list"), { loadPath: [join(folder, "lib")] });
    equal(describe(scene).area, 7);
    await rejects(load(join(folder, "a.list")), /a\.list:1:\d+: .*other/);
  }));

Deno.test("a URL includes files of its origin, and neither another origin's nor local ones", () =>
  inTempDir(async (folder) => {
    const serve = (handler) =>
      Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
    let strayRequests = 0;
    const other = serve(() => (strayRequests++, new Response(SQUARE)));
    const elsewhere = `http://127.0.0.1:${other.addr.port}/square`, local = join(folder, "square");
    fs.writeFileSync(local, SQUARE);
    const pages = {
      "/d/a": "{ < square }",
      "/d/square": SQUARE,
      "/far": `{ < "${elsewhere}" }`,
      "/local": `{ < "${pathToFileURL(local)}" }`,
      "/bounce": "{ < moved }",
    };
    const server = serve(({ url }) => {
      const { pathname } = new URL(url);
      if (pathname === "/moved") return Response.redirect(elsewhere);
      return new Response(pages[pathname], { status: pathname in pages ? 200 : 404 });
    });
    const base = `http://127.0.0.1:${server.addr.port}`;
    try {
      equal(describe(await load(`${base}/d/a`)).area, 1);
      for (const page of ["far", "local", "bounce"]) {
        await rejects(load(`${base}/${page}`), { name: "OoglError" });
      }
      match(await load(`${base}/none`).catch(String), /404/);
      equal(strayRequests, 0);
    } finally {
      await Promise.all([server.shutdown(), other.shutdown()]);
    }
  }));

Deno.test("a missing permission is told without the name of the hidden file", () =>
  inTempDir(async (cwd) => {
    const readOnly = OOGL.map((word) => word === "-RW" ? "-R" : word);
    const { stderr } = await run([...readOnly, "convert", "-", "-o", "a.stl"], {
      stdin: CUBE,
      cwd,
    });
    match(stderr, /a\.stl: cannot write: no permission for its folder; .*--allow-write/);
  }));

Deno.test({
  name: "a device gets no companions beside it",
  ignore: Deno.build.os === "windows",
  fn: () =>
    inTempDir(async (folder) => {
      const path = join(folder, "sink.obj"), warnings = [];
      fs.symlinkSync("/dev/null", path);
      const red = await read("OFF 3 1 0  0 0 0  1 0 0  0 1 0  3 0 1 2 1.0 0.0 0.0");
      await save(path, red, { onWarning: (warning) => warnings.push(warning) });
      deepEqual(fs.readdirSync(folder), ["sink.obj"]);
      match(warnings.join(), /without an MTL file/);
    }),
});
