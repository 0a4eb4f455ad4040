/** A drawing as one page of PDF 1.4, with its font embedded. */

import { deflate } from "../core/deflate.ts";
import { concatenate } from "../core/lists.ts";
import type { WarningOptions } from "../core/warnings.ts";
import type { Image } from "../image/image.ts";
import type { Drawing } from "../render/vector/drawing.ts";
import { channelsOf, pageOf } from "./operators.ts";
import { boxOf, CAPITAL, type Font, inHex, nameOf, programOf } from "./type1.ts";

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

/** The numbered objects of a file. */
class PdfFile {
  readonly #objects: Uint8Array[][] = [];

  /** A reference to the object that is `ahead` after the next. */
  reference(ahead = 0): string {
    return `${this.#objects.length + 1 + ahead} 0 R`;
  }

  add(entries: string): string {
    return this.#add([encode(`<< ${entries} >>`)]);
  }

  addStream(content: string | Uint8Array, entries = ""): string {
    const bytes = deflate(typeof content === "string" ? encode(content) : content, 4);
    const head = `<< ${entries} /Filter /FlateDecode /Length ${bytes.length} >>\nstream\n`;
    return this.#add([encode(head), bytes, encode("\nendstream")]);
  }

  finish(root: string): Uint8Array {
    // The comment's high bytes tell that the file is binary.
    const chunks = [encode("%PDF-1.4\n%éé\n")], count = this.#objects.length + 1;
    let offset = chunks[0].length, table = `xref\n0 ${count}\n0000000000 65535 f \n`;
    this.#objects.forEach((body, index) => {
      table += `${String(offset).padStart(10, "0")} 00000 n \n`;
      for (const chunk of [encode(`${index + 1} 0 obj\n`), ...body, encode("\nendobj\n")]) {
        chunks.push(chunk), offset += chunk.length;
      }
    });
    const trailer = `trailer\n<< /Size ${count} /Root ${root} >>\nstartxref\n${offset}\n%%EOF\n`;
    return concatenate([...chunks, encode(table + trailer)]);
  }

  #add(body: Uint8Array[]): string {
    return `${this.#objects.push(body)} 0 R`;
  }
}

/** The map by which a reader searches and copies the text. */
function unicodeMap(font: Font): string {
  const utf16 = (text: string) => text.replace(/[^]/g, (unit) => inHex(unit.charCodeAt(0), 4));
  return [
    "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
    "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
    "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
    "1 begincodespacerange <00> <FF> endcodespacerange",
    ...Array.from(
      font,
      ([code, { letter }]) => `1 beginbfchar <${inHex(code, 2)}> <${utf16(letter)}> endbfchar`,
    ),
    "endcmap CMapName currentdict /CMap defineresource pop end end",
  ].join("\n");
}

function addFont(file: PdfFile, font: Font): string {
  const { head, secret, tail } = programOf(font), parts = [encode(head), secret, encode(tail)];
  const lengths = parts.map(({ length }, k) => `/Length${k + 1} ${length}`).join(" ");
  const descriptor = file.add(
    `/Type /FontDescriptor /FontName /${nameOf(font)} /Flags 4 /FontBBox [${boxOf(font)}]\n` +
      `/ItalicAngle 0 /Ascent ${CAPITAL} /Descent -200 /CapHeight ${CAPITAL} /StemV 74\n` +
      `/FontFile ${file.addStream(concatenate(parts), lengths)}`,
  );
  const first = Math.min(...font.keys()), last = Math.max(...font.keys());
  const widths = Array.from(
    { length: last + 1 - first },
    (_, k) => font.get(first + k)?.advance ?? 0,
  );
  const names = Array.from(font, ([code, { name }]) => `${code} /${name}`);
  return file.add(
    `/Type /Font /Subtype /Type1 /BaseFont /${nameOf(font)} /FontDescriptor ${descriptor}\n` +
      `/Encoding << /Differences [${names.join(" ")}] >>\n` +
      `/FirstChar ${first} /LastChar ${last} /Widths [${widths.join(" ")}]\n` +
      `/ToUnicode ${file.addStream(unicodeMap(font))}`,
  );
}

function addImage(file: PdfFile, image: Image): string {
  const entries =
    `/Subtype /Image /Width ${image.width} /Height ${image.height} /BitsPerComponent 8`;
  const alphas = channelsOf(image, 3, 1);
  const mask = alphas.every((alpha) => alpha === 255)
    ? ""
    : ` /SMask ${file.addStream(alphas, `${entries} /ColorSpace /DeviceGray`)}`;
  return file.addStream(channelsOf(image, 0, 3), `${entries} /ColorSpace /DeviceRGB${mask}`);
}

export function pdfOf(drawing: Drawing, options: WarningOptions): Uint8Array {
  const file = new PdfFile(), alphas = new Set<number>(), images: string[] = [];
  const { content, fonts } = pageOf(drawing, {
    color: (levels, isStroked) => isStroked ? `${levels} rg ${levels} RG` : `${levels} rg`,
    alpha: (level) => (alphas.add(level), `/A${level} gs`),
    image: (image) => `/I${images.push(addImage(file, image)) - 1} Do`,
  }, options);
  const resources = {
    Font: Array.from(fonts, ([key, font]) => `/${key} ${addFont(file, font)}`),
    ExtGState: Array.from(alphas, (level) => `/A${level} << /ca ${(level / 255).toFixed(3)} >>`),
    XObject: images.map((image, index) => `/I${index} ${image}`),
  };
  const named = Object.entries(resources).map(([kind, all]) => `/${kind} << ${all.join(" ")} >>`);
  const contents = file.addStream(content);
  const page = file.add(
    `/Type /Page /Parent ${
      file.reference(1)
    } /MediaBox [0 0 ${drawing.width} ${drawing.height}]\n` +
      `/Resources << ${named.join("\n")} >> /Contents ${contents}`,
  );
  const pages = file.add(`/Type /Pages /Kids [${page}] /Count 1`);
  return file.finish(file.add(`/Type /Catalog /Pages ${pages}`));
}
