/** A drawing as PostScript: of level 2, or 3 if it holds pixels. */

import { deflate } from "../core/deflate.ts";
import type { WarningOptions } from "../core/warnings.ts";
import type { Image } from "../image/image.ts";
import type { Drawing } from "../render/vector/drawing.ts";
import { channelsOf, pageOf } from "./operators.ts";
import { type Font, inHex, nameOf, programOf } from "./type1.ts";

const WHITE = -1;

/** The operators of PDF that a page uses. */
const PROLOG = `/oogl 40 dict def oogl begin
/q /gsave load def /Q /grestore load def /cm { 6 array astore concat } bind def
/m /moveto load def /l /lineto load def /h /closepath load def
/f /fill load def /S /stroke load def
/b { closepath gsave fill grestore stroke } bind def /rg /setrgbcolor load def
/w /setlinewidth load def /J /setlinecap load def /j /setlinejoin load def /d /setdash load def
/BT /gsave load def /ET /grestore load def /Tm { cm 0 0 moveto } bind def
/Tf { exch load exch selectfont } bind def /Tj /show load def
/Do { currentfile /ASCIIHexDecode filter 2 copy /FlateDecode filter /DataSource exch put
  exch /DeviceRGB setcolorspace image flushfile } bind def
end`;

function hexLines(bytes: Uint8Array): string {
  return Array.from(bytes, (byte, i) => (i && i % 64 === 0 ? "\n" : "") + inHex(byte, 2)).join("");
}

/** Defines `key` as the font's name. */
function fontOf(key: string, font: Font): string {
  const { head, secret, tail } = programOf(font), name = nameOf(font);
  return `%%BeginResource: font ${name}\n${head}${hexLines(secret)}${tail}%%EndResource\n` +
    `/${key} /${name} def`;
}

/** Pixels are blended with the paper, and the clear ones have a colour that is masked. */
function imageOf(image: Image, paper: number): string {
  const { width, height } = image, colors = channelsOf(image, 0, 3);
  channelsOf(image, 3, 1).forEach((alpha, pixel) => {
    const at = 3 * pixel;
    for (let k = 0; k < 3; k++) {
      const blended = (alpha * colors[at + k] + (255 - alpha) * (paper >> 8 * k & 255)) / 255;
      colors[at + k] = alpha ? Math.max(Math.round(blended), +(k === 2)) : 0;
    }
  });
  return `<< /ImageType 4 /MaskColor [0 0 0] /Width ${width} /Height ${height} /BitsPerComponent 8\n` +
    `/Decode [0 1 0 1 0 1] /ImageMatrix [${width} 0 0 ${-height} 0 ${height}] >> Do\n${
      hexLines(deflate(colors))
    }>`;
}

/** Its fills must be opaque. If `isEncapsulated` it is EPS, which leaves the size of the page to the document that holds it. */
export function postScriptOf(
  drawing: Drawing,
  isEncapsulated: boolean,
  options: WarningOptions,
): Uint8Array {
  const { width, height, background: paper = WHITE } = drawing;
  const hasPixels = drawing.layers.some(({ marks }) => marks.some(({ kind }) => kind === "raster"));
  const { content, fonts } = pageOf(drawing, {
    color: (levels) => `${levels} rg`,
    alpha: () => "",
    image: (image) => imageOf(image, paper),
  }, options);
  return new TextEncoder().encode([
    `%!PS-Adobe-3.0${isEncapsulated ? " EPSF-3.0" : ""}`,
    "%%Creator: oogl",
    `%%BoundingBox: 0 0 ${width} ${height}`,
    `%%LanguageLevel: ${hasPixels ? 3 : 2}`,
    "%%Pages: 1\n%%EndComments\n%%BeginProlog",
    PROLOG,
    "%%EndProlog\n%%BeginSetup",
    ...isEncapsulated ? [] : [`<< /PageSize [${width} ${height}] >> setpagedevice`],
    "%%EndSetup\n%%Page: 1 1\nsave oogl begin",
    `0 0 ${width} ${height} rectclip`,
    ...Array.from(fonts, ([key, font]) => fontOf(key, font)),
    content,
    "end restore showpage\n%%EOF\n",
  ].join("\n"));
}
