/** Geometry as one HTML file, in which it can be turned. The script that shows it is in `page/`. */

import { deflate, prepareDeflate } from "../../core/deflate.ts";
import { bytesOf, concatenate } from "../../core/lists.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { base64 } from "../../image/base64.ts";
import { encodePng } from "../../image/png.ts";
import { Compositor } from "../post/compositor.ts";
import { textColorsOn } from "../post/font.ts";
import { checkOptions, type RenderOptions, type SetupOptions } from "../setup/options.ts";
import { type PicturePlan, planPicture } from "../setup/plan.ts";
import { pageScene } from "./scene.ts";
import { SCRIPT, STYLE } from "./script.ts";
import type { Column, PageScene, StoredColumn } from "./types.ts";

/** Options of {@linkcode renderPage}. */
export interface PageOptions extends RenderOptions {
  /** What a browser calls the page. Default: the geometry's name. */
  readonly title?: string;
}

/** A web page, which a notebook shows. */
export interface Page {
  /** The whole file. It asks nothing of the network. */
  readonly html: string;
}

/** The characters of the largest page that a notebook gets unasked. */
const MOST_SHOWN = 2e7;

/** Each byte of an item less that of the item before, and like bytes together: this deflates well. */
function shuffled({ values, width }: Column): Uint8Array {
  const bytes = bytesOf(values);
  const stride = width * values.BYTES_PER_ELEMENT, out = new Uint8Array(bytes.length);
  if (stride === 1) return bytes;
  for (let k = 0, to = 0; k < stride; k++) {
    for (let at = k, last = 0; at < bytes.length; last = bytes[at], at += stride) {
      out[to++] = bytes[at] - last;
    }
  }
  return out;
}

/** A zlib stream of one line of JSON and the bytes of its columns, as `page/unpack.ts` reads it. */
function packScene(scene: PageScene): Uint8Array {
  const chunks: Uint8Array[] = [];
  let end = 0;
  const json = JSON.stringify(scene, (_, value) => {
    if (value === Infinity) return undefined;
    if (!ArrayBuffer.isView(value?.values)) return value;
    const { values, ...rest } = value, { length, byteLength } = values;
    chunks.push(shuffled(value)), end += byteLength;
    return {
      ...rest,
      type: values[Symbol.toStringTag],
      at: end - byteLength,
      length,
    } as StoredColumn;
  });
  return deflate(concatenate([new TextEncoder().encode(`${json}\n`), ...chunks]));
}

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

/** The page may run its own script and show its own pictures, and can fetch nothing. */
const POLICY =
  "default-src 'none'; img-src data:; script-src 'unsafe-inline'; style-src 'unsafe-inline'";

function htmlOf(scene: PageScene, title: string, still: string): string {
  const css = (color: Vec3) => `rgb(${color.map((level) => Math.round(255 * level))})`;
  const { background } = scene, { color } = textColorsOn(background);
  return `<!doctype html>
<html lang="en" style="--paper:${css(background)};--ink:${css(color)}">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width,initial-scale=1">
<title>${escaped(title)}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<img id="still" alt="${escaped(title)}" src="data:image/png;base64,${still}">
<script id="scene" type="application/octet-stream">${base64(packScene(scene))}</script>
<script>${SCRIPT}</script>
</html>
`;
}

function warnOfStillOnly({ list }: PicturePlan, options: SetupOptions): void {
  const effects = {
    "ambient occlusion": options.occlusion,
    "stereo": options.stereo !== "none",
    "a background image": list.camera.backgroundImage,
    "a transparent background": options.transparent,
  };
  const lost = Object.entries(effects).filter(([, isOn]) => isOn).map(([name]) => name);
  if (lost.length === 0) return;
  warn(options, "still-only", `only the page's still picture has ${lost.join(" and ")}`);
}

async function makePage(geom: Geom, options: PageOptions) {
  const { title = geom.name || "Model", ...rest } = warningOnce(options);
  const checked: SetupOptions = { ...checkOptions(rest), cache: new WeakMap() };
  const plan = planPicture(geom, checked);
  warnOfStillOnly(plan, checked);
  await prepareDeflate();
  const still = base64(encodePng(new Compositor().draw(plan, checked).image));
  const html = htmlOf(pageScene(geom, plan, checked), title, still);
  const frame = `sandbox="allow-scripts" style="width:100%;height:${plan.size.height}px;border:0"`;
  const display = (): Record<string, string> => ({
    "text/html": `<iframe title="${escaped(title)}" ${frame} srcdoc="${escaped(html)}"></iframe>`,
    "image/png": still,
    "text/plain": title,
  });
  return { html, display };
}

/**
 * A web page that starts with the picture that `render` gives, and in which the geometry can be
 * turned, or its space flown through. Where scripts do not run, it shows that picture.
 *
 * @throws {OoglError} For a bad option, a singular camera, or a size or geometry past a limit.
 * @example
 * ```ts
 * import { ok } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const { html } = await renderPage(ball, { title: "A ball", color: "gold" });
 * ok(html.includes("<title>A ball</title>"));
 * ```
 */
export async function renderPage(geom: Geom, options: PageOptions = {}): Promise<Page> {
  const { html, display } = await makePage(geom, options);
  return Object.defineProperty({ html }, Symbol.for("Jupyter.display"), { value: display });
}

/** The names of files or URLs, without the folders and queries that a page's reader should not see. */
export function titleOf(files: readonly string[]): string | undefined {
  const nameOf = (file: string) =>
    (/^\w\w+:\/\//.test(file) ? file.replace(/[?#].*/s, "") : file).split(/[/\\]/).at(-1);
  return files.slice(0, 3).map(nameOf).join(", ") + (files.length > 3 ? ", …" : "") || undefined;
}

/** What a notebook shows of geometry from a file. One that would swell the notebook stays still. */
export async function displayGeometry(geom: Geom, file: string): Promise<Record<string, string>> {
  const title = titleOf([file]), format = /\.(\w+?)(?:\.gz)?$/.exec(title ?? "")?.[1];
  const bundle = (await makePage(geom, { title, format })).display();
  if (bundle["text/html"].length > MOST_SHOWN) delete bundle["text/html"];
  return bundle;
}
