/** Builds the npm package and uses it in an empty project. Needs Node, Chromium and the npm registry. */
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import config from "../../deno.json" with { type: "json" };
import { serve } from "../../examples/browser/serve.ts";
import { doesNotMatch, equal, match, ok } from "../assert.ts";
import { inTempDir, ROOT, run } from "../support.ts";
import { until, withTab } from "./chromium.ts";
import { succeed, tryCommand } from "./installed.ts";

const PROGRAM = `
  import { describe, load, read, write } from "${config.name}";
  ${Object.keys(config.exports).map((path) => `import "${join(config.name, path)}";`).join("\n")}
  const glb = await write(await load("in.off"), { format: "glb", codec: "draco" });
  console.log(describe(await read(glb)).area);
  // @ts-expect-error: this passes only if the types are real.
  export const wrong = () => describe(1);`;

const PAGE = `
  import { describe, read, render, write, writeImage } from "${config.name}";
  read("QUAD 0 0 0  2 0 0  2 3 0  0 3 0").then(async (quad) => {
    for (const codec of [undefined, "meshopt", "draco"]) {
      quad = await read(await write(quad, { format: "glb", codec }));
    }
    const { area } = describe(quad);
    const gif = await writeImage(render(quad, { size: [32, 32] }), { format: "gif" });
    return area + " " + new TextDecoder().decode(gif.subarray(0, 6));
  }).catch(String).then((text) => document.title = text);`;

/** What that page may load at once: mostly the renderer, which is synchronous. */
const PAGE_BYTES = 650e3;

/** A name, where it is imported from, and the bytes that it must stay under. */
const SMALL_IMPORTS = [["translation", ".", 5e3], ["parseOogl", "formats", 150e3]] as const;

/** The arguments with which each makes dist/ of main.js. */
const BUNDLERS = {
  esbuild: ["main.js", "--bundle", "--minify", "--outdir=dist"],
  vite: ["build"],
};

/** Bundles `script` as a page in the project `cwd`, with no warning. Gives the page's folder. */
async function bundle(cwd, bundler, script) {
  const folder = Deno.makeTempDirSync({ dir: cwd }), site = join(folder, "dist");
  Deno.mkdirSync(site);
  Deno.writeTextFileSync(join(folder, "main.js"), script);
  for (const place of [folder, site]) {
    Deno.writeTextFileSync(
      join(place, "index.html"),
      '<script type="module" src="main.js"></script>',
    );
  }
  const command = [join(cwd, "node_modules/.bin", bundler), ...BUNDLERS[bundler]];
  const { code, stderr } = await run(command, { cwd: folder });
  equal(code, 0, stderr);
  // Vite's advice on a chunk over 500 kB names this setting. The callers hold sizes to their own limits.
  doesNotMatch(stderr.replace(/.*chunkSizeWarningLimit/, ""), /warning|externalized/i);
  return site;
}

/** The bytes of script that a page loads at once. */
function weightOf(site) {
  return Deno.readTextFileSync(join(site, "index.html")).match(/[^"]*\.js/g)
    .reduce((sum, path) => sum + Deno.statSync(join(site, path)).size, 0);
}

/** The title that a page gives itself in Chromium. */
async function titleOf(site) {
  await using server = serve(site, 0);
  return await withTab(join(site, "../profile"), async ({ send, call }) => {
    await send("Page.navigate", { url: `http://127.0.0.1:${server.addr.port}/` });
    return await until("the page", () => call(() => document.title).catch(() => ""));
  });
}

Deno.test("the npm package works on Node", (t) =>
  inTempDir(async (cwd) => {
    const npmInstall = (...names) =>
      succeed(["npm", "install", "--no-audit", "--no-fund", ...names], { cwd });
    const tarball = (await succeed([Deno.execPath(), "task", "pack", cwd], { cwd: ROOT })).trim();
    const bin = join(cwd, "node_modules/.bin/oogl");
    Deno.writeTextFileSync(join(cwd, "package.json"), "{}");
    await npmInstall(tarball, "typescript@6", "esbuild@0.28", "vite@8");

    await t.step("it holds no local path, source map or build script", async () => {
      const text = await succeed(["tar", "-xzOf", tarball]);
      // A checkout called /oogl also occurs within relative paths.
      ok(text.split(ROOT).slice(0, -1).every((before) => /[\w.]/.test(before.at(-1))), ROOT);
      for (const unwanted of [join(tmpdir(), "oogl-"), "sourceMappingURL", "Deno.Command"]) {
        ok(!text.includes(unwanted), unwanted);
      }
    });
    await tryCommand(t, bin, cwd);
    await t.step("a program that imports every entry type-checks and runs", async () => {
      Deno.writeTextFileSync(join(cwd, "use.mts"), PROGRAM);
      const flags = ["--strict", "--module", "nodenext", "--target", "es2022"];
      await succeed([join(cwd, "node_modules/.bin/tsc"), ...flags, "use.mts"], { cwd });
      equal(await succeed(["node", "use.mjs"], { cwd }), "6\n");
    });
    for (const bundler in BUNDLERS) {
      await t.step(`${bundler} bundles it for a browser, with no settings`, async () => {
        const site = await bundle(cwd, bundler, PAGE);
        equal(await titleOf(site), "6 GIF89a");
        // Only Vite splits off, with no settings, what is loaded later.
        if (bundler === "vite") ok(weightOf(site) < PAGE_BYTES, `it loads ${weightOf(site)} bytes`);
      });
      await t.step(`${bundler} leaves out what is not imported`, async () => {
        for (const [name, path, most] of SMALL_IMPORTS) {
          const script = `import { ${name} } from "${
            join(config.name, path)
          }"; console.log(${name});`;
          const size = weightOf(await bundle(cwd, bundler, script));
          ok(size < most, `${name} costs ${size} bytes`);
        }
      });
    }
    await t.step("the native package is an extra", async () => {
      const webp = [bin, "image", "out.png", "-o", "out.webp"];
      ok(!existsSync(join(cwd, "node_modules/@napi-rs")));
      match((await run(webp, { cwd })).stderr, /npm install @napi-rs\/canvas/);
      await npmInstall("@napi-rs/canvas");
      await succeed(webp, { cwd });
      equal(Deno.readTextFileSync(join(cwd, "out.webp")).slice(0, 4), "RIFF");
    });
  }));
