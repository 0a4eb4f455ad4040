/** The positions that `probe` is asked about, in batches of x, y, z. */

import { withSource } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { warningOnce } from "../../core/warnings.ts";
import { detect, formatOfPath, headOf } from "../../formats/detect/detect.ts";
import { read } from "../../formats/read.ts";
import { type Feed, openFeed } from "../../formats/stream/feed.ts";
import type { Parsing } from "../../formats/stream/parsing.ts";
import { readHeading, rowFormatOf } from "../../formats/points/heading.ts";
import { readRows } from "../../formats/points/rows.ts";
import { Scanner } from "../../formats/stream/scanner.ts";
import { asVolume } from "../../geometry/volume/layout.ts";
import { positionsOf } from "../../geometry/volume/layout_parts.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { Opened } from "../../io/sources.ts";

/** Positions in a batch, where nobody waits for single answers. */
const BATCH = 1 << 18;

/** `count` positions at even steps, with both ends. */
export function* alongLine([from, to]: readonly Vec3[], count: number): Generator<Float64Array> {
  const steps = Math.max(count - 1, 1);
  for (let first = 0; first < count; first += BATCH) {
    const batch = new Float64Array(3 * Math.min(BATCH, count - first));
    for (let at = 0; at < batch.length; at++) {
      const i = first + Math.floor(at / 3), a = from[at % 3], b = to[at % 3];
      // Dividing last gives 0.3, not 0.30000000000000004; the ends stay exactly on a border.
      batch[at] = i === 0 || a === b ? a : i === steps ? b : (a * (steps - i) + b * i) / steps;
    }
    yield batch;
  }
}

function* readPositions(scan: Scanner, list: List<Float64Array>): Parsing<void> {
  const heading = yield* readHeading(scan);
  if (heading) yield* readRows(scan, rowFormatOf(heading, false), list);
}

/** Goes by the suffix, or else by the bytes at hand: to look further might block. */
function isTable(feed: Feed, { source = "" }: Opened["options"]): boolean {
  const head = { ...headOf(feed.ahead, feed.ended, feed.size), final: false };
  const format = formatOfPath(source) ?? detect(head, {});
  return !format || !!format.tabular && format.name !== "pts";
}

async function verticesIn(feed: Feed, options: Opened["options"]): Promise<Float64Array> {
  const reading = { ...options, size: feed.size, textures: false };
  const geom = await read(feed, { ...reading, textures: false });
  return new Float64Array(positionsOf(asVolume(geom, options).layout, options));
}

/**
 * The rows of a table, or the vertices of any other geometry. Rows from a pipe are handed on before any
 * wait for more, so that a program can ask and read in turn. A batch is valid only until the next is
 * asked for.
 */
export async function* inFile({ data, options }: Opened): AsyncGenerator<Float64Array> {
  const least = options.size === undefined ? 1 : 3 * BATCH;
  // Pages that are never written cost nothing, and the list is spared its growing.
  const list = new List(Float64Array, least + (1 << 16));
  const feed = await openFeed(data, options);
  try {
    if (!isTable(feed, options)) return yield await verticesIn(feed, options);
    const parsing = readPositions(new Scanner({ ...warningOnce(options), limits: {} }), list);
    for (let step = parsing.next(); !step.done; step = parsing.next(await feed.next())) {
      if (list.length < least) continue;
      yield list.array.subarray(0, list.length);
      list.length = 0;
    }
    if (list.length > 0) yield list.array.subarray(0, list.length);
  } catch (error) {
    throw withSource(error, options.source);
  } finally {
    await feed.close();
  }
}
