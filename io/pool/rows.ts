/**
 * Prints the rows of a long table on several cores. A worker runs this same module.
 *
 * Numbers and text pass through a few slots of shared memory, since fresh buffers cost more than the
 * threads gain. The engine copies to and from those quickly only between multiples of eight bytes.
 */

import { List } from "../../core/lists.ts";
import { CHUNK_SIZE } from "../../formats/stream/input.ts";
import { copyNumbers } from "../../formats/stream/kernels.ts";
import { NUMBER_BYTES, Printer, type Rows } from "../../formats/stream/printer.ts";
import { system } from "../system.ts";
import { Pool, serve, type Service } from "./pool.ts";

const NUMBERS_IN_A_SLOT = 1 << 17, SLOTS_FOR_A_THREAD = 4;
/** A low guess at the milliseconds that a byte of text takes. */
const PER_BYTE = 1e-6;
/** More would only wait for the one that writes. */
const MOST_THREADS = 4;

/** Copies of some rows, and room for their text. */
interface Slot {
  readonly arrays: readonly { values: Float32Array | Float64Array; components: number }[];
  readonly filled?: Uint8Array;
  readonly text: Uint8Array;
}

type Task = Slot & Pick<Rows, "count" | "separator" | "head">;

/** A task gives the length of its text. */
const ROWS: Service<Task, number> = {
  name: "oogl rows",
  url: import.meta.url,
  open() {
    const out = new Printer(), all = new List(Uint8Array);
    // deno-lint-ignore require-await
    return async (task) => {
      out.separator = task.separator, all.length = 0;
      for (const chunk of out.rows(task.arrays, task.count, task)) all.append(chunk);
      all.append(out.flush());
      task.text.set(all.array.subarray(0, all.length));
      return all.length;
    };
  },
};

function slotFor({ arrays, filled }: Rows, count: number, width: number): Slot {
  return {
    arrays: arrays.map(({ values, components }) => {
      const type = values instanceof Float32Array ? Float32Array : Float64Array;
      const memory = new SharedArrayBuffer(type.BYTES_PER_ELEMENT * components * count);
      return { values: new type(memory as never), components };
    }),
    filled: filled && new Uint8Array(new SharedArrayBuffer(count)),
    text: new Uint8Array(new SharedArrayBuffer(NUMBER_BYTES * (width + 1) * count)),
  };
}

function taskIn(slot: Slot, rows: Rows, first: number, count: number): Task {
  rows.arrays.forEach(({ values, components }, k) =>
    copyNumbers(values, first * components, count * components, slot.arrays[k].values, 0)
  );
  slot.filled?.set(rows.filled!.subarray(first, first + count));
  return { ...slot, count, separator: rows.separator, head: rows.head };
}

/** The text that a `Printer` gives for `rows`. A chunk is valid only until the next is asked for. */
export async function* printRows(rows: Rows, jobs?: number): AsyncGenerator<Uint8Array> {
  const width = rows.arrays.reduce((sum, { components }) => sum + components, 0);
  const step = 8 * Math.ceil(NUMBERS_IN_A_SLOT / 8 / width), work = PER_BYTE * rows.rowBytes * step;
  const pool = new Pool(ROWS, { threads: jobs ?? Math.min(system().cores(), MOST_THREADS) });
  const busy: Slot[] = [], free: Slot[] = [], chunk = new Uint8Array(4 * CHUNK_SIZE);
  try {
    for (let { first } = rows; first < rows.count || busy.length > 0;) {
      for (; first < rows.count && busy.length < SLOTS_FOR_A_THREAD * pool.size; first += step) {
        const slot = free.pop() ?? slotFor(rows, step, width);
        pool.add([taskIn(slot, rows, first, Math.min(step, rows.count - first))], work);
        busy.push(slot);
      }
      const length = await pool.next(Math.max(0, Math.floor((rows.count - first) / step)));
      for (let at = 0; at < length; at += chunk.length) {
        const piece = busy[0].text.subarray(at, Math.min(at + chunk.length, length));
        chunk.set(piece);
        yield chunk.subarray(0, piece.length);
      }
      free.push(busy.shift()!);
    }
  } finally {
    await pool.close();
  }
}

serve(ROWS);
