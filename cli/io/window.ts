/** What is known of the terminal on standard output. */

import process from "node:process";
import { isTerminal, print } from "./console.ts";

/** How pictures are best shown. */
export type Protocol = "kitty" | "iterm2" | "blocks";

/** A size in character cells. */
export interface Cells {
  readonly columns: number;
  readonly rows: number;
}

/** Asks for the name (XTVERSION), then for the attributes, which every terminal gives. */
const QUESTIONS = "\x1b[>0q\x1b[c";
// deno-lint-ignore no-control-regex
const NAME = /\x1bP>\|([^\x1b]*)/, ATTRIBUTES = /\x1b\[\?[\d;]*c/;
const PATIENCE_MILLISECONDS = 1000;

/** The size of the window now; 80 by 24 if it has none. */
export function windowCells(): Cells {
  const [columns, rows] = isTerminal(1) ? process.stdout.getWindowSize() : [];
  return { columns: columns || 80, rows: rows || 24 };
}

/** The protocol of the terminal that goes by `name`. Multiplexers pass no pictures on. */
export function protocolNamed(name: string): Protocol {
  if (/tmux|screen|zellij/i.test(name)) return "blocks";
  if (/kitty|ghostty/i.test(name)) return "kitty";
  return /iterm|wezterm|mintty/i.test(name) ? "iterm2" : "blocks";
}

function nameInEnvironment(): string {
  try {
    const { TERM, TERM_PROGRAM, LC_TERMINAL, TMUX, ZELLIJ } = process.env;
    return TMUX ? "tmux" : ZELLIJ ? "zellij" : [TERM, TERM_PROGRAM || LC_TERMINAL].join(" ");
  } catch {
    return ""; // No permission.
  }
}

function askName(): Promise<string> {
  const { stdin } = process, wasRaw = stdin.isRaw;
  let reply = "";
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      stdin.off("data", take).pause().setRawMode(wasRaw);
      resolve(NAME.exec(reply)?.[1] ?? "");
    };
    const take = (chunk: unknown): void => {
      if (ATTRIBUTES.test(reply += chunk)) finish();
    };
    const timer = setTimeout(finish, PATIENCE_MILLISECONDS);
    stdin.setRawMode(true).on("data", take).resume();
    print(QUESTIONS);
  });
}

/** The protocol that the terminal speaks. Call it before reading keys: it may read standard input. */
export async function pictureProtocol(): Promise<Protocol> {
  if (!isTerminal(1)) return "blocks";
  // With a terminal on standard input, Deno would stop to ask whether the environment may be read.
  const mayPrompt = "deno" in process.versions && isTerminal(0);
  return protocolNamed(mayPrompt ? await askName() : nameInEnvironment());
}
