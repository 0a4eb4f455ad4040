/** Takes over the terminal, and gives it back however the process ends. */

import { OoglError } from "../../core/error.ts";
import { unlessFailing } from "../../io/failure.ts";
import { type Keyboard, system } from "../../io/system.ts";
import { UsageError } from "../args/command.ts";
import { isTerminal, printRaw } from "../io/console.ts";
import { windowCells, type WindowSize } from "../io/window.ts";
import { abandonedInput, decodeInput, type Input } from "./input.ts";

/** The alternate screen, no cursor, no wrapping, mouse drags in decimal, and marked pastes. */
const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?1002h\x1b[?1006h\x1b[?2004h";
const LEAVE = "\x1b[0m\x1b[?2004l\x1b[?1006l\x1b[?1002l\x1b[?7h\x1b[?25h\x1b[?1049l";
const ASK_STATUS = "\x1b[5n";
/** With their numbers, which give the exit status. */
const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 };
const MOST_FRAMES_UNDER_WAY = 2;
const ESCAPE_MILLISECONDS = 50, ANSWER_MILLISECONDS = 1000;

export interface TerminalListener {
  onInput(input: Input): void;
  /** The window has a new size, or has lost what was in it. */
  onResize(cells: WindowSize): void;
  /** The terminal can take another frame. */
  onReady(): void;
  /** A signal came, or the terminal is gone. */
  onEnd(status: number): void;
}

export function checkTerminal(): void {
  if (isTerminal(1)) return;
  throw new UsageError(
    'view needs a terminal on standard output (over SSH, use "ssh -t"); ' +
      '"oogl render" writes a picture to a file or a pipe',
  );
}

export class Terminal {
  readonly #keyboard: Keyboard;
  readonly #decoder = new TextDecoder();
  readonly #listener: TerminalListener;
  readonly #undo: (() => void)[];
  #rest = "";
  #restTimer?: ReturnType<typeof setTimeout>;
  #answerTimer?: ReturnType<typeof setTimeout>;
  /** Frames that the terminal has not yet confirmed. */
  #underWay = 0;
  #answers = true;
  #isSuspending = false;
  #isClosing = false;
  #onSettled?: () => void;

  constructor(listener: TerminalListener) {
    this.#listener = listener;
    try {
      this.#keyboard = system().openKeyboard((bytes) => this.#receive(bytes), () => this.#hangUp());
    } catch (error) {
      throw new UsageError(`cannot read keys from the terminal: ${(error as Error).message}`);
    }
    this.#undo = [
      system().listen("exit", () => this.#leave()),
      system().listen("resize", () => listener.onResize(windowCells())),
      ...Object.entries(SIGNALS).map(([signal, number]) =>
        system().listen(signal as keyof typeof SIGNALS, () => listener.onEnd(128 + number))
      ),
    ];
    printRaw(ENTER);
  }

  /** Whether a frame would only queue behind others, as on a slow link. */
  get busy(): boolean {
    return this.#isSuspending || this.#answers && this.#underWay >= MOST_FRAMES_UNDER_WAY;
  }

  /** Sends a frame, and a question whose answer tells that the frame has been shown. */
  show(frame: Uint8Array): void {
    try {
      printRaw(frame);
      printRaw(ASK_STATUS);
    } catch {
      return this.#hangUp();
    }
    if (this.#underWay++ === 0) this.#awaitAnswer();
  }

  /** Waits for the answers that are due, which the shell would take for typing. */
  async #settle(): Promise<void> {
    if (!this.#answers || this.#underWay === 0) return;
    const earlier = this.#onSettled;
    await new Promise<void>((resolve) => this.#onSettled = () => (earlier?.(), resolve()));
  }

  /** Gives the terminal to the shell, and takes it again when the job is continued. */
  async suspend(): Promise<void> {
    this.#isSuspending = true;
    await this.#settle();
    this.#isSuspending = false;
    if (this.#isClosing) return;
    this.#leave();
    try {
      system().suspend();
    } catch (cause) {
      throw new OoglError(`cannot suspend: ${(cause as Error).message}`, {}, { cause });
    } finally {
      this.#keyboard.setRaw(true);
      printRaw(ENTER);
      this.#listener.onResize(windowCells());
    }
  }

  async close(): Promise<void> {
    this.#isClosing = true;
    await this.#settle();
    clearTimeout(this.#restTimer);
    clearTimeout(this.#answerTimer);
    this.#leave();
    for (const undo of this.#undo.splice(0)) undo();
    this.#keyboard.close();
  }

  #hangUp(): void {
    this.#listener.onEnd(128 + SIGNALS.SIGHUP);
    this.#giveUp();
  }

  /** A terminal that is gone needs no restoring. */
  #leave(): void {
    unlessFailing(() => printRaw(LEAVE));
    unlessFailing(() => this.#keyboard.setRaw(false));
  }

  #awaitAnswer(): void {
    clearTimeout(this.#answerTimer);
    if (this.#underWay === 0) return this.#onSettled?.();
    // An answer may have come while a slow frame was drawn, so input is read once more first.
    this.#answerTimer = setTimeout(() => {
      this.#answerTimer = setTimeout(() => this.#giveUp(), ESCAPE_MILLISECONDS);
    }, ANSWER_MILLISECONDS);
  }

  #giveUp(): void {
    this.#answers = false;
    this.#onSettled?.();
    this.#listener.onReady();
  }

  #receive(chunk: Uint8Array): void {
    const { inputs, rest } = decodeInput(
      this.#rest + this.#decoder.decode(chunk, { stream: true }),
    );
    this.#rest = rest;
    clearTimeout(this.#restTimer);
    if (rest) {
      this.#restTimer = setTimeout(() => {
        this.#rest = "";
        for (const input of abandonedInput(rest)) this.#listener.onInput(input);
      }, rest.length === 1 ? ESCAPE_MILLISECONDS : ANSWER_MILLISECONDS);
    }
    for (const input of inputs) {
      if (input.kind === "ready") this.#confirmed();
      else this.#listener.onInput(input);
    }
  }

  #confirmed(): void {
    this.#answers = true;
    this.#underWay = Math.max(0, this.#underWay - 1);
    this.#awaitAnswer();
    this.#listener.onReady();
  }
}
