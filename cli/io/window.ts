/** What is known of the terminal on standard output. */

import { latin1 } from "../../formats/stream/text.ts";
import { unlessFailing } from "../../io/failure.ts";
import { system } from "../../io/system.ts";
import { isTerminal, printRaw } from "./console.ts";

/** How pictures are best shown. */
export type Protocol = "kitty" | "iterm2" | "blocks";

/** A size in character cells. */
export interface WindowSize {
  readonly columns: number;
  readonly rows: number;
}

/** Asks for the name (XTVERSION), then for the attributes, which every terminal gives. */
const QUESTIONS = "\x1b[>0q\x1b[c";
// deno-lint-ignore no-control-regex
const NAME = /\x1bP>\|([^\x1b]*)/, ATTRIBUTES = /\x1b\[\?[\d;]*c/;
const TIMEOUT_MILLISECONDS = 1000;

/** The size of the window now; 80 by 24 if it has none. */
export function windowCells(): WindowSize {
  const size = isTerminal(1) ? unlessFailing(() => system().windowSize(1)) : undefined;
  return { columns: size?.columns || 80, rows: size?.rows || 24 };
}

/** The protocol of the terminal that goes by `name`. Multiplexers pass no pictures on. */
export function protocolNamed(name: string): Protocol {
  if (/tmux|screen|zellij/i.test(name)) return "blocks";
  if (/kitty|ghostty/i.test(name)) return "kitty";
  return /iterm|wezterm|mintty/i.test(name) ? "iterm2" : "blocks";
}

function nameInEnvironment(): string {
  const { env } = system(), multiplexer = ["TMUX", "ZELLIJ"].find(env);
  return multiplexer ?? [env("TERM"), env("TERM_PROGRAM") || env("LC_TERMINAL")].join(" ");
}

async function askName(): Promise<string> {
  let reply = "", finish!: () => void;
  const answered = new Promise<void>((resolve) => finish = resolve);
  const timer = setTimeout(finish, TIMEOUT_MILLISECONDS);
  const keyboard = system().openKeyboard((bytes) => {
    if (ATTRIBUTES.test(reply += latin1(bytes))) finish();
  }, finish);
  printRaw(QUESTIONS);
  await answered;
  clearTimeout(timer);
  keyboard.setRaw(false);
  keyboard.close();
  return NAME.exec(reply)?.[1] ?? "";
}

/** The protocol that the terminal speaks. Call it before reading keys: it may read standard input. */
export async function pictureProtocol(): Promise<Protocol> {
  if (!isTerminal(1)) return "blocks";
  // With a terminal on standard input, Deno would stop to ask whether the environment may be read.
  const mayPrompt = system().asksPermission && isTerminal(0);
  return protocolNamed(mayPrompt ? await askName() : unlessFailing(nameInEnvironment) ?? "");
}
