/** The names of keys, and of sequences of them. */

import { OoglError, quoted } from "../../core/error.ts";
import { suggestion } from "../../core/suggest.ts";

/** The arrow keys, and how they are shown. */
export const ARROWS: ReadonlyMap<string, string> = new Map(
  [["left", "←"], ["right", "→"], ["up", "↑"], ["down", "↓"]],
);

const MODIFIERS = ["ctrl", "alt", "shift"];
const NAMED = [
  ...ARROWS.keys(),
  ..."space tab enter escape backspace delete insert home end pageup pagedown".split(" "),
  ...Array.from({ length: 12 }, (_, i) => `f${i + 1}`),
];
const ALIASES = new Map([[" ", "space"], ["esc", "escape"], ["return", "enter"]]);

const isCharacter = (text: string): boolean => /^[^\p{C}\s]$/u.test(text);

/** The one spelling of a key, in which `Shift+a` is `A`; none if `text` names no key. */
export function spelling(text: string): string | undefined {
  const [, lead, last] = /^((?:(?:ctrl|alt|shift)\+)*)([^]*)$/i.exec(text)!;
  const held = new Set(lead.toLowerCase().split("+"));
  let key = isCharacter(last) ? last : ALIASES.get(last.toLowerCase()) ?? last.toLowerCase();
  if (!isCharacter(key) && !NAMED.includes(key)) return undefined;
  // Terminals send a shifted character as itself, and a letter with Ctrl in one case only.
  if (isCharacter(key) && held.delete("shift")) {
    if (!/^[a-z]$/i.test(key)) return undefined;
    key = key.toUpperCase();
  }
  if (held.has("ctrl")) key = key.toLowerCase();
  return [...MODIFIERS.filter((name) => held.has(name)), key].join("+");
}

function unknownKey(word: string): OoglError {
  const hint = word.includes("+")
    ? "; a key is a character or a name, after ctrl+, alt+, or for names and letters shift+"
    : word.length > 3 && suggestion(word, NAMED) ||
      `; the keys of a sequence have spaces between them, as in "a e"`;
  return new OoglError(`unknown key ${quoted(word)}${hint}`);
}

/** The one spelling of keys that have spaces between them. @throws {OoglError} For an unknown key. */
export function sequenceOf(text: string): string {
  if (text === "") throw new OoglError("a binding needs a key");
  return (text === " " ? [text] : text.trim().split(/\s+/)).map((word) => {
    const key = spelling(word);
    if (key === undefined) throw unknownKey(word);
    return key;
  }).join(" ");
}

/** A sequence as people read it: `ae`, `shift+←`. */
export function shownKeys(sequence: string): string {
  const keys = sequence.split(" ").map((key) => key.replace(/\w+$/, (k) => ARROWS.get(k) ?? k));
  return keys.join(keys.every(isCharacter) ? "" : ",");
}
