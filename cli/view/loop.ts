/** Joins the state machine to the terminal, the files and the renderer. */

import { OoglError } from "../../core/error.ts";
import type { Warning } from "../../core/warnings.ts";
import { UsageError } from "../args/command.ts";
import type { InputFlags } from "../io/inputs.ts";
import { type Protocol, windowCells } from "../io/window.ts";
import { Files } from "./files.ts";
import type { GclPrompt } from "./gcl.ts";
import { Painter } from "./painter.ts";
import { savePicture } from "./save.ts";
import type { Model, Request, ViewEvent, ViewState } from "./state.ts";
import { Terminal } from "./terminal.ts";
import { update } from "./update.ts";
import { watch } from "./watch.ts";

export interface LoopFlags extends InputFlags {
  readonly watch?: boolean;
  readonly allowRun?: boolean;
}

/** The least time from one frame to the next. */
const FRAME_MILLISECONDS = 15;
/** A scene that has not changed for this long is no longer moving. */
const REST_MILLISECONDS = 200;

function messageOf(error: unknown): string {
  if (error instanceof OoglError || error instanceof UsageError) return error.message;
  throw error;
}

export class Viewer {
  readonly #flags: LoopFlags;
  readonly #files: Files;
  readonly #painter: Painter;
  #state: ViewState;
  #terminal?: Terminal;
  #gcl?: GclPrompt;
  #frameTimer?: ReturnType<typeof setTimeout>;
  #restTimer?: ReturnType<typeof setTimeout>;
  #lastFrame = -Infinity;
  #isMoving = false;
  /** Reading and saving happen one after another. */
  #work = Promise.resolve();
  #end?: (status: number) => void;
  #fail?: (error: unknown) => void;

  constructor(state: ViewState, flags: LoopFlags, protocol: Protocol) {
    const onWarning = (warning: Warning): void => {
      if (!flags.quiet) this.#dispatch({ kind: "warning", text: `${warning}` });
    };
    this.#state = state;
    this.#flags = flags;
    this.#files = new Files(flags, { onWarning });
    this.#painter = new Painter({ onWarning }, protocol);
  }

  /** Gives the exit status. @throws {OoglError} If the only scene cannot be read. */
  async run(): Promise<number> {
    await this.#load(this.#state.steps.length === 1);
    const ended = new Promise<number>((end, fail) => [this.#end, this.#fail] = [end, fail]);
    this.#terminal = new Terminal({
      onInput: (input) => this.#guard(() => this.#dispatch(input)),
      onResize: (cells) => this.#guard(() => this.#dispatch({ kind: "resize", cells })),
      onReady: () => this.#schedule(),
      onEnd: (status) => this.#end?.(status),
    });
    const stopWatching = this.#flags.watch &&
      watch(() => this.#files.stamps, (path) => this.#enqueue(() => this.#reload(path)));
    try {
      const cells = windowCells(), { columns, rows } = this.#state.cells;
      if (cells.columns !== columns || cells.rows !== rows) {
        this.#dispatch({ kind: "resize", cells });
      }
      this.#schedule();
      return await ended;
    } finally {
      const terminal = this.#terminal;
      this.#terminal = undefined;
      clearTimeout(this.#frameTimer);
      clearTimeout(this.#restTimer);
      if (stopWatching) stopWatching();
      await terminal.close();
      await Promise.all([this.#work, this.#gcl?.close()]);
    }
  }

  #guard(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.#fail?.(error);
    }
  }

  #dispatch(event: ViewEvent): void {
    const [state, request] = update(this.#state, event);
    this.#state = state;
    this.#gcl?.follow(state.scene);
    if (request) this.#perform(request);
    this.#schedule();
  }

  /** All the input that has come is taken before the next frame, so that frames are dropped. */
  #schedule(): void {
    if (this.#frameTimer !== undefined || !this.#terminal || this.#terminal.busy) return;
    const wait = Math.max(1, this.#lastFrame + FRAME_MILLISECONDS - performance.now());
    this.#frameTimer = setTimeout(() => this.#guard(() => this.#paint()), wait);
  }

  #draw(): void {
    const isNew = !this.#painter.shows(this.#state.scene);
    const error = this.#painter.draw(this.#state, this.#isMoving);
    if (error) this.#dispatch({ kind: "error", text: error.message });
    if (!isNew) return;
    this.#isMoving = true;
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => {
      this.#isMoving = false;
      this.#schedule();
    }, REST_MILLISECONDS);
  }

  #paint(): void {
    const start = performance.now();
    this.#draw();
    this.#frameTimer = undefined;
    const frame = this.#painter.frame(this.#state);
    if (frame.length === 0) return;
    this.#lastFrame = start;
    this.#terminal?.show(frame);
  }

  #perform(request: Request): void {
    const state = this.#state;
    switch (request.kind) {
      case "quit":
        return this.#end?.(request.status);
      case "suspend":
        return this.#enqueue(() => this.#terminal?.suspend());
      case "repaint":
        return this.#painter.screen.forget();
      case "pick":
        return this.#enqueue(() =>
          this.#dispatch({ kind: "picked", id: this.#painter.pick(state, request.x, request.y) })
        );
      case "load":
        return this.#enqueue(() =>
          state.step === this.#state.step ? this.#announceAndLoad() : undefined
        );
      case "save":
        return this.#enqueue(() => this.#save(state, request.file));
      case "gcl":
        return this.#enqueue(() => this.#evaluate(request.text));
    }
  }

  #enqueue(job: () => void | Promise<void>): void {
    this.#work = this.#work.then(job)
      .catch((error) => this.#dispatch({ kind: "error", text: messageOf(error) }))
      .catch((error) => this.#fail?.(error));
  }

  /** Reading blocks, so the status line is sent first. */
  #announceAndLoad(): Promise<void> | void {
    if (!this.#terminal) return;
    clearTimeout(this.#frameTimer);
    this.#paint();
    return this.#load(false);
  }

  async #load(isStrict: boolean): Promise<void> {
    const { steps, step } = this.#state, models: Model[] = [], failures: ViewEvent[] = [];
    this.#files.stamps.clear();
    for (const path of steps[step].paths) {
      try {
        models.push(await this.#files.read(path));
      } catch (error) {
        if (isStrict) throw error;
        failures.push({ kind: "unreadable", path, text: messageOf(error) });
      }
    }
    for (const event of [{ kind: "loaded", models } as const, ...failures]) this.#dispatch(event);
  }

  async #reload(path: string): Promise<void> {
    if (!this.#terminal || !this.#files.stamps.has(path)) return;
    try {
      this.#dispatch({ kind: "reloaded", model: await this.#files.reread(path) });
    } catch (error) {
      this.#dispatch({ kind: "unreadable", path, text: messageOf(error) });
    }
  }

  async #save(state: ViewState, file?: string): Promise<void> {
    const image = this.#painter.portrait(state), [source] = state.steps[state.step].paths;
    const name = await savePicture(image, source, this.#flags, file);
    this.#dispatch({ kind: "note", text: `saved ${name} (${image.width}×${image.height})` });
  }

  /** Does not wait for the command, which may sleep. */
  async #evaluate(text: string): Promise<void> {
    const { GclPrompt } = await import("./gcl.ts");
    if (!this.#terminal) return;
    this.#gcl ??= new GclPrompt(this.#state.scene, this.#flags, {
      dispatch: (event) => this.#guard(() => this.#dispatch(event)),
      exit: () => this.#end?.(0),
    });
    this.#gcl.run(text).catch((error) => this.#fail?.(error));
  }
}
