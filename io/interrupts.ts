/**
 * Removes unfinished files on Ctrl-C, SIGTERM and a terminal's hang-up. A listener runs only when the
 * thread gives way, and meanwhile keeps the signal from ending the process. So a thread listens only
 * while it has such a file, and gives way often. At any other time a signal acts at once, however
 * busy the thread is.
 */

import { pause, unlessFailing } from "./failure.ts";
import { type Interrupt, system } from "./system.ts";

export interface Unfinished {
  discard(): void;
}

const INTERRUPTS: readonly Interrupt[] = ["SIGINT", "SIGTERM"];
/** Milliseconds between two looks for a signal. */
const INTERVAL = 30;
/** How often, and how many milliseconds apart, a signal is raised while another thread listens. */
const RAISES = 500, RAISE_DELAY = 10;

const unfinished = new Set<Unfinished>();
let isWanted = false, isLingering = false, due = 0;
/** What ends the listening; absent while there is none. */
let stops: ((() => void) | undefined)[] | undefined;
let stopWorkers: (() => Promise<void>) | undefined, report: ((path: string) => void) | undefined;

/** Only the command asks for this: a library leaves the signals to its program. */
export function cleanUpOnInterrupt(wanted: boolean): void {
  isWanted = wanted;
}

function stopListening(): void {
  for (const stop of stops ?? []) stop?.();
  stops = undefined;
}

/** Dies of the signal itself, since a shell's loop goes on after a mere exit status. */
async function die(signal: Interrupt): Promise<void> {
  if (stopWorkers) await stopWorkers();
  for (const file of unfinished) file.discard();
  stopListening();
  for (let n = 0; n < RAISES; n++) system().raise(signal), pause(RAISE_DELAY);
}

function startListening(): void {
  if (!isWanted || stops) return;
  // A listener would undo `nohup`, which never leaves standard error on the terminal.
  const names = system().isTerminal(2) ? [...INTERRUPTS, "SIGHUP" as const] : INTERRUPTS;
  stops = names.map((name) => unlessFailing(() => system().listen(name, () => die(name))));
  due = performance.now() + INTERVAL;
}

/** Call it before the file is made at `path`. */
export function watch(file: Unfinished, path: string): void {
  unfinished.add(file);
  report?.(path);
  startListening();
}

/** In a worker that hears no signals: has each file told to the thread that guards it. */
export function reportFiles(tell: (path: string) => void): void {
  report = tell;
}

/** Listens for workers that cannot, until called with nothing. `stop` must remove their files. */
export function guardWorkers(stop: typeof stopWorkers): void {
  stopWorkers = stop;
  if (stop) startListening();
}

export function unwatch(file: Unfinished): void {
  unfinished.delete(file);
}

/** Await it between steps, and after the last. Acts on a signal, and listens no longer than needed. */
export function heedInterrupts(): Promise<void> | void {
  const isIdle = (): boolean => unfinished.size === 0 && !isLingering && !stopWorkers;
  if (!stops || !isIdle() && performance.now() < due) return;
  return system().takeSignals().then(() => {
    due = performance.now() + INTERVAL;
    if (isIdle()) stopListening();
  });
}

/**
 * Whether to go on listening between files, as quick jobs should: a signal that comes just as the
 * listening ends is lost, and to look for one after each takes too long.
 */
export function linger(isOn: boolean): Promise<void> | void {
  isLingering = isOn;
  return heedInterrupts();
}
