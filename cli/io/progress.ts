/** A progress bar on standard error. It is drawn as the work advances: a timer would wait on reads. */

import { system } from "../../io/system.ts";
import { isTerminal, printError } from "./console.ts";

/** Where a bar is drawn. */
export interface ProgressDisplay {
  /** In milliseconds. */
  now(): number;
  /** 0 where no bar belongs. */
  columns(): number;
  write(text: string): void;
}

export interface ProgressOptions {
  readonly total: number;
  /** What is counted, such as "files"; "bytes" are shown as MB. Without one, only the share shows. */
  readonly unit?: string;
  /** Draw no bar. */
  readonly quiet?: boolean;
  readonly screen?: ProgressDisplay;
}

/** Milliseconds before the first drawing, and between two. */
const DELAY = 500, INTERVAL = 100;
const SHORTEST_BAR = 8, LONGEST_BAR = 30;

const STANDARD_ERROR: ProgressDisplay = {
  now: () => performance.now(),
  columns() {
    // A worker of a batch leaves the line to the main thread.
    if (!isTerminal(2) || system().isWorker()) return 0;
    return system().windowSize(2).columns || 80;
  },
  write: printError,
};

function clock(seconds: number): string {
  const whole = Math.ceil(seconds), two = (n: number): string => `${n % 60}`.padStart(2, "0");
  const minutes = Math.floor(whole / 60), hours = Math.floor(minutes / 60);
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole)}`;
}

/** The bar in at most `width` columns. The rate, the count and the bar give way, in that order. */
export function progressLine(
  { total, unit }: ProgressOptions,
  done: number,
  seconds: number,
  width: number,
): string {
  const share = total > done ? done / total : 1, inBytes = unit === "bytes";
  const [scale, name] = inBytes ? [1e6, "MB"] : [1, unit], speed = done / scale / seconds;
  const amount = (n: number): string => (n / scale).toFixed(inBytes ? 1 : 0);
  const percent = `${Math.floor(100 * share)}%`.padStart(4);
  const count = `${amount(done).padStart(amount(total).length)}/${amount(total)} ${name}`;
  const rate = `${speed.toFixed(speed < 1 ? 2 : speed < 100 ? 1 : 0)}${inBytes ? " MB" : ""}/s`;
  const left = `${done > 0 ? clock(seconds * Math.max(0, total - done) / done) : "?"} left`;
  const fuller = unit ? [[percent, count, rate, left], [percent, count, left]] : [];
  for (const parts of [...fuller, [percent, left]]) {
    const text = parts.join("  "), length = Math.min(LONGEST_BAR, width - text.length - 3);
    if (length < SHORTEST_BAR) continue;
    return `[${"#".repeat(Math.floor(length * share)).padEnd(length, "-")}] ${text}`;
  }
  return `${percent}  ${left}`.slice(0, width);
}

/** There is one last line, and the outermost job has it. */
let outermost: Progress | undefined;

/** Calls `print`, whose whole lines then stand above the bar, if there is one. */
export function aboveProgress(print: () => void): void {
  if (outermost) outermost.above(print);
  else print();
}

/** Shown only on a terminal, after half a second, and if no other is under way. Always `finish` it. */
export class Progress {
  readonly #options: ProgressOptions;
  readonly #screen: ProgressDisplay;
  readonly #start: number;
  #due: number;
  #done = 0;
  #shown = "";

  constructor(options: ProgressOptions) {
    this.#options = options;
    this.#screen = options.screen ?? STANDARD_ERROR;
    this.#start = this.#screen.now();
    this.#due = options.quiet || outermost ? Infinity : this.#start + DELAY;
    outermost ??= this;
  }

  /** Counts `amount` more as done. */
  advance(amount: number = 1): void {
    this.#done += amount;
    const now = this.#screen.now();
    if (now < this.#due || this.#done >= this.#options.total && !this.#shown) return;
    const columns = this.#screen.columns();
    this.#due = columns > 0 ? now + INTERVAL : Infinity;
    if (columns === 0) return;
    // Some terminals wrap as soon as the last column is written.
    this.#show(progressLine(this.#options, this.#done, (now - this.#start) / 1000, columns - 1));
  }

  /** Prints a line on standard error, above the bar. */
  log(text: string): void {
    aboveProgress(() => this.#screen.write(text.endsWith("\n") ? text : `${text}\n`));
  }

  /** Takes the bar away while `print` writes whole lines. */
  above(print: () => void): void {
    const line = this.#shown;
    this.#show("");
    print();
    this.#show(line);
  }

  /** Takes the bar away for good. */
  finish(): void {
    this.#show("");
    this.#due = Infinity;
    if (outermost === this) outermost = undefined;
  }

  /** Spaces do the erasing, so a terminal that knows no escapes is served too. */
  #show(line: string): void {
    if (line === this.#shown) return;
    this.#screen.write(`\r${line.padEnd(this.#shown.length)}${line ? "" : "\r"}`);
    this.#shown = line;
  }
}

/** Passes `items` on, and counts each when the next is asked for. */
export function* withProgress<T>(
  items: Iterable<T>,
  options: ProgressOptions,
  weight: (item: T) => number = () => 1,
): Generator<T> {
  const progress = new Progress(options);
  try {
    for (const item of items) yield item, progress.advance(weight(item));
  } finally {
    progress.finish();
  }
}

/** Runs `work`, with a bar that follows what it tells `onProgress`: the share that is done. */
export async function showingProgress<T>(
  { quiet }: Pick<ProgressOptions, "quiet">,
  work: (onProgress: (share: number) => void) => T | Promise<T>,
): Promise<T> {
  let progress: Progress | undefined, done = 0;
  try {
    return await work((share) => {
      (progress ??= new Progress({ total: 1, quiet })).advance(share - done);
      done = share;
    });
  } finally {
    progress?.finish();
  }
}
