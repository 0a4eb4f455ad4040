/** The pictures that are files of another kind than pixels. */

import { OoglError } from "../../core/error.ts";
import type { FigureFormat, FigureOptions } from "../../figures/figure.ts";
import { codecNamed } from "../../formats/image/detect.ts";
import { toBytes } from "../../formats/stream/text.ts";
import type { Geom } from "../../geometry/model/geom.ts";

/** `inputs` are the files that `geom` came from. */
type DocumentWriter = (
  geom: Geom,
  options: FigureOptions,
  inputs?: readonly string[],
) => Promise<Uint8Array>;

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
  async html(
    geom,
    { lineDrawing: _, hiddenLines: __, ...options },
    inputs = [],
  ): Promise<Uint8Array> {
    const { renderPage, titleOf } = await import("../../render/page/page.ts");
    const title = titleOf(inputs.filter((name) => name !== "-"));
    return toBytes((await renderPage(geom, { ...options, title })).html);
  },
};

/** The key of `DOCUMENTS` for a format's name or suffix, if it has one. */
export function documentNamed(format: string): string | undefined {
  const name = format.toLowerCase().replace(/^\./, "").replace(/^htm$/, "html");
  return Object.hasOwn(DOCUMENTS, name) ? name : undefined;
}

/** Refuses a format that is no image's. The message lists those, and then the `others` on offer. */
export function checkImageFormat(format: string, others: readonly string[]): void {
  try {
    codecNamed(format, "encoder");
  } catch (cause) {
    if (!(cause instanceof OoglError)) throw cause;
    throw new OoglError([cause.reason, ...others].join(", "), {}, { cause });
  }
}
