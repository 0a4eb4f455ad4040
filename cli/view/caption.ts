/** The text of the viewer: the status line, the prompt and the panel. */

import { cheatSheet, pendingKeys } from "../../scene/actions/bindings.ts";
import { shownKeys } from "../../scene/actions/keys.ts";
import { nameOf } from "../../scene/ids.ts";
import { WORLD } from "../../scene/scene.ts";
import type { Prompt } from "./prompt.ts";
import type { Caption } from "./screen.ts";
import type { ViewState } from "./state.ts";
import { head, padText, tail, widthOf, wrapText } from "./text.ts";
import { printable } from "../../core/error.ts";

const REVERSED = "\x1b[7m", ALARMING = "\x1b[97;41m";
/** In a tall window, the cheat sheet leaves some of the picture in view. */
const SHEET_ROWS = 20;
const MOUSE = "Drag turns, right-drag pans, the wheel zooms, a click picks";
const HINTED = { "viewer.help": "help", "viewer.quit": "quit" };

/** All the rows of the panel, of which the window may show only some. */
export function panelLines({ panel, cells, bindings, actions }: ViewState): string[] {
  const width = cells.columns;
  if (panel?.content === "help") {
    return cheatSheet(bindings, { width, height: Math.min(SHEET_ROWS, cells.rows - 1), actions });
  }
  return panel?.content.flatMap((line) =>
    wrapText(printable(line.replaceAll("\t", "  ")), width)
  ) ?? [];
}

/** The first keys to try, as they are bound. */
function hintOf({ bindings: { keys }, steps }: ViewState): string {
  const hinted = { ...steps.length > 1 && { "viewer.next": "next" }, ...HINTED };
  return Object.entries(hinted).flatMap(([action, label]) => {
    const sequence = Object.keys(keys).find((sequence) => keys[sequence] === action);
    return sequence ? [`${shownKeys(sequence)} ${label}`] : [];
  }).join("  ") || "ctrl+c quit";
}

function promptLine({ before, after }: Prompt, width: number): [string, number] {
  const left = `:${tail(printable(before), width - 2)}`, cursor = widthOf(left);
  return [left + head(printable(after), width - cursor), cursor];
}

/** `left` gives way to `right`, unless that would leave it less than half of the line. */
function bar(left: (room: number) => string, right: string, width: number): string {
  const hint = widthOf(right) + 3 > width / 2 ? "" : ` ${right} `, room = width - widthOf(hint);
  return padText(` ${left(room - 1)}`, room) + hint;
}

function facts({ scene, steps, step, stale }: ViewState): string {
  return [
    "",
    ...steps.length > 1 ? [`${step + 1}/${steps.length}`] : [],
    ...scene.space === "euclidean" ? [] : [scene.space],
    ...scene.target === WORLD ? [] : [`target: ${nameOf(scene, scene.target)}`],
    ...stale.length > 0 ? ["(out of date)"] : [],
  ].join("  ");
}

function statusLine(state: ViewState): string {
  const { message, pending, cells: { columns } } = state, hint = printable(hintOf(state));
  if (message) {
    const text = printable(message.text), isCut = widthOf(text) >= columns;
    const isLogged = state.log.includes(message.text),
      hasRoom = widthOf(text + hint) + 4 <= columns;
    const right = hasRoom ? hint : isCut && isLogged ? ":messages" : "";
    return (message.isError ? ALARMING : REVERSED) + bar((n) => head(text, n), right, columns);
  }
  const name = printable(state.steps[state.step].name), rest = printable(facts(state));
  const title = (room: number): string =>
    head(tail(name, Math.max(room >> 2, room - widthOf(rest))) + rest, room);
  return REVERSED + bar(title, printable(pendingKeys(pending)) || hint, columns);
}

export function captionOf(state: ViewState): Caption {
  const { panel, prompt, cells } = state, room = cells.rows - 1;
  const all = panelLines(state);
  const top = Math.max(0, Math.min(panel?.top ?? 0, all.length - room));
  const lines = all.slice(top, top + room);
  if (prompt) {
    const [line, cursor] = promptLine(prompt, cells.columns);
    return { lines: [...lines, line], cursor };
  }
  if (!panel) return { lines: [statusLine(state)] };
  const place = `${top + 1}-${top + lines.length} of ${all.length}  ↑ ↓ Space scroll  `;
  const text = `${all.length > room ? place : ""}Esc closes`;
  const more = panel.content === "help" ? `.  ${MOUSE}` : "";
  return { lines: [...lines, REVERSED + bar((n) => head(text + more, n), "", cells.columns)] };
}
