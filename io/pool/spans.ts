/**
 * Parses the rows of a long table on several cores. A worker runs this same module.
 *
 * Each thread reads its own span of the file, and takes only what the reader's hot loop would. Any other
 * row is left to the reader, so warnings and errors do not depend on the threads.
 */

import { List } from "../../core/lists.ts";
import { type RowLayout, type Span, takeRowsAt } from "../../formats/points/rows.ts";
import { CR, LF, unsharedText } from "../../formats/stream/input.ts";
import { BLOCK, kernels } from "../../formats/stream/kernels.ts";
import { unlessFailing } from "../failure.ts";
import { type OpenFile, system } from "../system.ts";
import { Pool, serve, type Service } from "./pool.ts";

const SPAN_BYTES = 1 << 20, SPANS_FOR_A_THREAD = 4;
/** How far past its span a thread looks for the end of the last row. */
const OVERHANG = 1 << 14;
/** A guess at the milliseconds that a span takes. */
const PER_SPAN = 3;
/** More would only wait for the one that gathers the numbers. */
const MOST_THREADS = 4;

/** The rows between the first line end from `from` on, and the first from `to` on. */
interface Task {
  readonly path: string;
  readonly from: number;
  readonly to: number;
  readonly layout: RowLayout;
  /** Shared memory for their numbers. */
  readonly slot: Float64Array;
}

/** A `Span` with the `count` of its numbers; nothing unless all its rows are clean. */
type Result = Omit<Span, "numbers"> & { readonly count: number } | undefined;

function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}

/** Appends the rows between two line ends of the kernels' text to `list`. False unless all are clean and fit. */
function takePiece(
  first: number,
  last: number,
  layout: RowLayout,
  list: List<Float64Array>,
): boolean {
  const { call, text } = kernels(), shift = text.byteOffset;
  const step = layout.stride * Math.ceil(BLOCK / 4 / layout.stride);
  text[last + 1] = 0;
  call.markStops(shift, shift + last + 1);
  for (let full = list.length; list.length === full;) {
    if ((full += step) > list.array.length) return false;
    first = takeRowsAt(first + shift, layout, list, full) - shift;
  }
  return text.subarray(first, last).every(isLineEnd);
}

/** Reads piece by piece. Each begins with the line end that ended the last. */
function parseSpan(file: OpenFile, { from, to, layout, slot }: Task): Result {
  const { call } = kernels(), text = unsharedText(), shift = text.byteOffset;
  const list = new List<Float64Array>(Float64Array, 0);
  let length = 0, lines = 0;
  list.array = slot;
  do {
    const room = Math.min(text.length - 1, to - from + OVERHANG);
    const piece = text.subarray(0, file.readAt!(text.subarray(0, room), from));
    const first = piece.findIndex(isLineEnd), over = piece.subarray(to - from).findIndex(isLineEnd);
    const last = over < 0 ? piece.findLastIndex(isLineEnd) : to - from + over;
    if (last <= first || !takePiece(first, last, layout, list)) return undefined;
    lines += call.countLineEnds(shift + first + 1, shift + last + 1, text[first]);
    length += last - first;
    from += last;
  } while (from < to);
  return { count: list.length, length, lines };
}

const SPANS: Service<Task, Result> = {
  name: "oogl spans",
  url: import.meta.url,
  // deno-lint-ignore require-await
  open: () => async (task) =>
    // If the file fails, it is for the reader to say so.
    unlessFailing(() => {
      const file = system().open(task.path, "read");
      try {
        return parseSpan(file, task);
      } finally {
        file.close();
      }
    }),
};

/** A regular file, and how to share it. */
export interface SpanOptions {
  readonly path: string;
  readonly size: number;
  readonly jobs?: number;
  readonly spanBytes?: number;
}

/**
 * The spans that follow the line end at `from`, up to one with an unusual row, or nearly to the end.
 * The numbers of each are valid only until the next is asked for.
 */
export async function* parseSpans(
  layout: RowLayout,
  from: number,
  { path, size, jobs, spanBytes: length = SPAN_BYTES }: SpanOptions,
): AsyncGenerator<Span> {
  const pool = new Pool(SPANS, { threads: jobs ?? Math.min(system().cores(), MOST_THREADS) });
  const busy: Float64Array[] = [], free: Float64Array[] = [];
  // A number and its separator take two bytes at least. Untouched pages cost nothing.
  const room = (length >> 1) + 2 * BLOCK;
  try {
    // The first span goes alone, to show that the table is worth a worker.
    for (let most = 1;; most = SPANS_FOR_A_THREAD * pool.size) {
      for (; from + length < size && busy.length < most; from += length) {
        const slot = free.pop() ?? new Float64Array(new SharedArrayBuffer(8 * room));
        pool.add([{ path, from, to: from + length, layout, slot }], PER_SPAN);
        busy.push(slot);
      }
      const coming = most > 1 ? Math.floor((size - from) / length) : 0;
      const span = busy.length > 0 && await pool.next(coming);
      if (!span) return;
      yield { ...span, numbers: busy[0].subarray(0, span.count) };
      free.push(busy.shift()!);
    }
  } finally {
    await pool.close();
  }
}

serve(SPANS);
