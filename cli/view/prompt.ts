/** The line that `:` opens: editing, history and completion. */

export interface Prompt {
  /** The text on either side of the cursor. */
  readonly before: string;
  readonly after: string;
  /** How many lines back in the history it is. */
  readonly recalled: number;
}

export const EMPTY_PROMPT: Prompt = { before: "", after: "", recalled: 0 };

export function typeText(prompt: Prompt, text: string): Prompt {
  return { ...prompt, before: prompt.before + text.replace(/\p{Cc}+/gu, " ") };
}

function recallLine(prompt: Prompt, history: readonly string[], back: number): Prompt {
  if (back < 0 || back > history.length) return prompt;
  return { before: history[history.length - back] ?? "", after: "", recalled: back };
}

/** The prompt after `key`. `history` has the oldest line first. */
export function editPrompt(prompt: Prompt, key: string, history: readonly string[]): Prompt {
  const { before, after } = prompt;
  const [last = ""] = /.$/u.exec(before) ?? [], [next = ""] = after;
  const shorter = before.slice(0, before.length - last.length), rest = after.slice(next.length);
  switch (key) {
    case "backspace":
      return { ...prompt, before: shorter };
    case "delete":
    case "ctrl+d":
      return { ...prompt, after: rest };
    case "left":
      return { ...prompt, before: shorter, after: last + after };
    case "right":
      return { ...prompt, before: before + next, after: rest };
    case "home":
    case "ctrl+a":
      return { ...prompt, before: "", after: before + after };
    case "end":
    case "ctrl+e":
      return { ...prompt, before: before + after, after: "" };
    case "ctrl+u":
      return { ...prompt, before: "" };
    case "ctrl+k":
      return { ...prompt, after: "" };
    case "ctrl+w":
      return { ...prompt, before: before.slice(0, before.trimEnd().lastIndexOf(" ") + 1) };
    case "up":
    case "down":
      return recallLine(prompt, history, prompt.recalled + (key === "up" ? 1 : -1));
    default:
      return [...key].length === 1 ? typeText(prompt, key) : prompt;
  }
}

/** The prompt continued as far as the `names` that it begins agree, and those names. */
export function completePrompt(
  prompt: Prompt,
  names: readonly string[],
): { prompt: Prompt; choices: string[] } {
  const choices = names.filter((name) => name.startsWith(prompt.before));
  let before = choices[0] ?? prompt.before;
  while (!choices.every((name) => name.startsWith(before))) before = before.slice(0, -1);
  return { prompt: { ...prompt, before }, choices };
}
