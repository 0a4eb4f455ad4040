import { deepEqual, equal, ok } from "../assert.ts";
import { inTempDir, ROOT, run } from "../support.ts";
import { sourceFiles, textOf } from "./files.ts";

/** Serves the source as a plain file host would, while `use` runs. */
async function withSourceServer(use, requested: string[]) {
  const served = new Set(sourceFiles());
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const path = new URL(request.url).pathname.slice(1);
    requested.push(path);
    return served.has(path) ? new Response(textOf(path)) : new Response(null, { status: 404 });
  });
  try {
    return await use(`127.0.0.1:${server.addr.port}`);
  } finally {
    await server.shutdown();
  }
}

Deno.test("mod.ts works by URL, with no configuration and no other permission", async () => {
  const formats = ["oogl", "off", "stl", "ply", "obj"];
  // A concave outline of area 3, so that writing STL needs the triangulating package.
  const ell = "OFF 6 1 0  2 0 0  2 1 0  1 1 0  1 2 0  0 2 0  0 0 0\n6 0 1 2 3 4 5\n";
  const script = (host) => `
    import { describe, read, write } from "http://${host}/mod.ts";
    const ell = await read(${JSON.stringify(ell)});
    for (const format of ${JSON.stringify(formats)}) {
      console.log(format, describe(await read(await write(ell, { format }))).area.toFixed(6));
    }`;
  const requested = [];
  const { code, stdout, stderr } = await withSourceServer((host) =>
    inTempDir((cwd) => {
      const flags = ["--quiet", "--no-config", "--no-prompt", `--allow-import=${host}`];
      return run([Deno.execPath(), "run", ...flags, "-"], { stdin: script(host), cwd });
    }), requested);
  deepEqual({ code, stderr }, { code: 0, stderr: "" });
  equal(stdout, formats.map((format) => `${format} 3.000000\n`).join(""));
  // As at the first release. A new family of functions gets an export path of its own.
  ok(requested.length <= 431, `it made ${requested.length} requests`);
});

Deno.test("the package passes a dry run of publishing", async () => {
  const command = [Deno.execPath(), "publish", "--dry-run", "--allow-dirty"];
  const { code, stderr } = await run(command, { cwd: ROOT });
  equal(code, 0, stderr);
});
