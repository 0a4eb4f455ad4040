/** The pictures that are files of another kind than pixels. */

import type { FigureFormat, FigureOptions } from "../../figures/figure.ts";
import { toBytes } from "../../formats/stream/text.ts";
import type { Geom } from "../../geometry/model/geom.ts";

type DocumentWriter = (geom: Geom, options: FigureOptions) => Promise<Uint8Array>;

function figure(format: FigureFormat): DocumentWriter {
  return async (geom, options) =>
    (await import("../../figures/figure.ts")).renderFigure(geom, format, options);
}

/** By their suffixes. */
export const DOCUMENTS: Readonly<Record<string, DocumentWriter>> = {
  svg: figure("svg"),
  pdf: figure("pdf"),
  ps: figure("ps"),
  eps: figure("eps"),
  async html(geom, { lineDrawing: _, hiddenLines: __, ...options }): Promise<Uint8Array> {
    const { renderPage } = await import("../../render/page/page.ts");
    return toBytes((await renderPage(geom, options)).html);
  },
};

/** The key of `DOCUMENTS` for a format's name or suffix, if it has one. */
export function documentNamed(format: string): string | undefined {
  const name = format.toLowerCase().replace(/^\./, "");
  return Object.hasOwn(DOCUMENTS, name) ? name : undefined;
}
