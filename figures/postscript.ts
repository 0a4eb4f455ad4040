/** A drawing as PostScript: of level 2, or 3 if it holds pixels. */

import { deflate } from "../core/deflate.ts";
import type { WarningOptions } from "../core/warnings.ts";
import type { Image } from "../image/image.ts";
import type { Drawing } from "../render/vector/drawing.ts";
import { channelsOf, FONT_BOX, type Glyph, inHex, pageOf } from "./operators.ts";

const WHITE = -1;

/** The operators of PDF that a page uses. */
const PROLOG = `/oogl 40 dict def oogl begin
/q /gsave load def /Q /grestore load def /cm { 6 array astore concat } bind def
/m /moveto load def /l /lineto load def /h /closepath load def
/f /fill load def /S /stroke load def
/b { closepath gsave fill grestore stroke } bind def /rg /setrgbcolor load def
/w /setlinewidth load def /J /setlinecap load def /j /setlinejoin load def /d /setdash load def
/BT /gsave load def /ET /grestore load def /Tm { cm 0 0 moveto } bind def
/Tf /selectfont load def /Tj /show load def /d1 /setcachedevice load def
/Do { currentfile /ASCIIHexDecode filter 2 copy /FlateDecode filter /DataSource exch put
  exch /DeviceRGB setcolorspace image flushfile } bind def
end`;

function fontOf(name: string, glyphs: readonly Glyph[]): string {
  return [
    `/${name} << /FontType 3 /FontMatrix [0.001 0 0 0.001 0 0] /FontBBox [${FONT_BOX}]`,
    "/Encoding [256 { /.notdef } repeat]",
    ...glyphs.map(({ code, name }) => `dup ${code} /${name} put`),
    "/FontInfo << /GlyphNames2Unicode <<",
    ...glyphs.map(({ name, unicode }) => `/${name} <${unicode}>`),
    ">> >> /CharProcs << /.notdef { 0 0 setcharwidth }",
    ...glyphs.map(({ name, procedure }) => `/${name} { ${procedure} }`),
    ">> /BuildGlyph { exch /CharProcs get exch get exec } >> definefont pop",
  ].join("\n");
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
  const digits = Array.from(
    deflate(colors),
    (byte, i) => inHex(byte, 2) + (i % 64 < 63 ? "" : "\n"),
  );
  return `<< /ImageType 4 /MaskColor [0 0 0] /Width ${width} /Height ${height} /BitsPerComponent 8\n` +
    `/Decode [0 1 0 1 0 1] /ImageMatrix [${width} 0 0 ${-height} 0 ${height}] >> Do\n${
      digits.join("")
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
    ...Array.from(fonts, ([name, glyphs]) => fontOf(name, glyphs)),
    content,
    "end restore showpage\n%%EOF\n",
  ].join("\n"));
}
