/** The viewer as a pure state machine: an event in, and a state and perhaps a request out. */

import { counted, OoglError } from "../../core/error.ts";
import {
  type ActionCall,
  checkCall,
  parseAction,
  runAction,
  VIEWER_ACTIONS,
} from "../../scene/actions/actions.ts";
import { NO_KEYS, pressKey } from "../../scene/actions/bindings.ts";
import { withTarget } from "../../scene/models.ts";
import { WORLD } from "../../scene/scene.ts";
import { panelLines } from "./caption.ts";
import { withModel, withModels, withWindow } from "./content.ts";
import type { MouseInput } from "./input.ts";
import { dragCall, wheelCall } from "./mouse.ts";
import { completePrompt, editPrompt, EMPTY_PROMPT, type Prompt, typeText } from "./prompt.ts";
import { pictureSize } from "./screen.ts";
import { type Outcome, showMessage, showPanel, type ViewEvent, type ViewState } from "./state.ts";
import { widthOf } from "./text.ts";

const READING = "reading ";
const INTERRUPTED = 130, MOST_LOGGED = 100, MOST_OUTPUT_LINES = 2000;

function logMessage(state: ViewState, text: string, isError: boolean): ViewState {
  const log = [...state.log.filter((line) => line !== text), text].slice(-MOST_LOGGED);
  // A warning does not hide an error.
  return { ...state.message?.isError && !isError ? state : showMessage(state, text, isError), log };
}

/** An answer goes in the status line if it fits there. */
function showAnswer(state: ViewState, text: string, isError = false): ViewState {
  const lines = text.trimEnd().split(/\r?\n/), old = state.panel?.content;
  const all = [...Array.isArray(old) ? old : [], ...lines].slice(-MOST_OUTPUT_LINES);
  const fits = all.length === 1 && widthOf(all[0]) < state.cells.columns;
  return fits ? showMessage(state, all[0], isError) : showPanel(state, all);
}

function stepBy(state: ViewState, by: number): Outcome {
  const { steps: { length }, step } = state;
  if (length === 1) {
    return [showMessage(state, "nothing to step through; see --step and --group-by")];
  }
  const next = (step + by + length) % length;
  return [showMessage({ ...state, step: next }, READING + state.steps[next].name), {
    kind: "load",
  }];
}

function act(state: ViewState, call: ActionCall): Outcome {
  checkCall(call, state.actions);
  switch (call.name) {
    case "viewer.quit":
      return [state, { kind: "quit", status: 0 }];
    case "viewer.help":
      return [showPanel(state, "help")];
    case "viewer.prompt":
      return [{ ...state, prompt: EMPTY_PROMPT }];
    case "viewer.save":
      return [state, { kind: "save", file: call.argument }];
    case "viewer.next":
      return stepBy(state, 1);
    case "viewer.previous":
      return stepBy(state, -1);
    default:
      return [{ ...state, scene: runAction(state.scene, call, state) }];
  }
}

/** What `step` gives; if it is refused, the state with the reason. */
function reportRefusal(state: ViewState, step: () => Outcome): Outcome {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof OoglError)) throw error;
    return [showAnswer(state, error.message, true)];
  }
}

function submitLine(before: ViewState, text: string): Outcome {
  if (text === "") return [before];
  const state = { ...before, history: [...before.history.filter((line) => line !== text), text] };
  if (text.startsWith("(")) return [state, { kind: "gcl", text }];
  if (text === "messages") return [showAnswer(state, state.log.join("\n") || "no messages")];
  const call = parseAction(/^(q|quit)$/.test(text) ? "viewer.quit" : text);
  if (call.name === "help") return [showPanel(state, "help")];
  return reportRefusal(state, () => act(state, call));
}

function completion(state: ViewState, old: Prompt): ViewState {
  const known = new Map([...state.actions, ...VIEWER_ACTIONS]);
  const { prompt, choices } = completePrompt(old, [...known.keys()].sort());
  const lines = choices.map((name) => {
    const { argument = "", help } = known.get(name)!;
    return `${`${name} ${argument}`.padEnd(30)} ${help}`;
  });
  const isLong = lines.length >= state.cells.rows / 2;
  const note = `${counted(choices.length, "action")}:`;
  // Too many to describe are listed up to their next dot.
  const stems = choices.map((name) =>
    name.slice(0, name.indexOf(".", prompt.before.length) + 1 || undefined)
  );
  return showPanel({ ...state, prompt }, isLong ? [[note, ...new Set(stems)].join("  ")] : lines);
}

function promptKey(before: ViewState, prompt: Prompt, key: string): Outcome {
  const state = { ...before, panel: undefined }, closed = { ...state, prompt: undefined };
  const text = prompt.before + prompt.after;
  if (key === "enter") return submitLine(closed, text.trim());
  if (key === "escape" || key === "ctrl+c" || key === "backspace" && !text) return [closed];
  if (key === "tab") return [completion(state, prompt)];
  return [{ ...state, prompt: editPrompt(prompt, key, state.history) }];
}

/** The state with the panel scrolled by `key`, if it is long enough and the key does that. */
function scrollPanel(state: ViewState, key: string): ViewState | undefined {
  const page = state.cells.rows - 1, last = panelLines(state).length - page;
  const by = { up: -1, down: 1, pageup: -page, pagedown: page, " ": page }[key];
  if (!state.panel || by === undefined || last <= 0) return undefined;
  const top = Math.max(0, Math.min(last, Math.min(last, state.panel.top) + by));
  return { ...state, panel: { ...state.panel, top } };
}

function keyEvent(before: ViewState, key: string): Outcome {
  if (before.prompt) return promptKey(before, before.prompt, key);
  const moved = before.panel && scrollPanel(before, key);
  if (moved) return [moved];
  const { state: pending, call } = pressKey(before.bindings, before.pending, key);
  const state = { ...before, pending, panel: undefined, message: undefined };
  if (key === "ctrl+c") return [state, { kind: "quit", status: INTERRUPTED }];
  if (!call && key === "ctrl+z") return [state, { kind: "suspend" }];
  if (!call) return key === "ctrl+l" ? [state, { kind: "repaint" }] : [state];
  if (before.panel?.content === "help" && call.name === "viewer.help") return [state];
  return reportRefusal(state, () => act(state, call));
}

function mouseEvent(state: ViewState, input: MouseInput): Outcome {
  const { action, column, row } = input, { drag, cells } = state;
  if (action === "press") {
    const pans = input.button !== 0 || input.modified;
    const cleared = { panel: undefined, message: undefined, pending: NO_KEYS };
    return [{ ...state, ...cleared, drag: { pans, column, row, moved: !!state.panel } }];
  }
  if (action === "release") {
    const ended = { ...state, drag: undefined }, y = pictureSize(cells)[1] - 2 * row - 1;
    return !drag || drag.moved || drag.pans || y < 0
      ? [ended]
      : [ended, { kind: "pick", x: column, y }];
  }
  if (action !== "drag") {
    const isUp = action === "wheel-up",
      moved = state.panel && scrollPanel(state, isUp ? "up" : "down");
    return moved ? [moved] : act(state, wheelCall(state.scene, isUp));
  }
  if (!drag || column === drag.column && row === drag.row) return [state];
  const call = dragCall(state, drag, column - drag.column, drag.row - row);
  return act({ ...state, drag: { ...drag, column, row, moved: true } }, call);
}

function outcomeOf(state: ViewState, event: ViewEvent): Outcome {
  switch (event.kind) {
    case "key":
      return keyEvent(state, event.key);
    case "mouse":
      return mouseEvent(state, event);
    case "paste":
      return [state.prompt ? { ...state, prompt: typeText(state.prompt, event.text) } : state];
    case "ready":
      return [state];
    case "resize":
      return [withWindow(state, event.cells), { kind: "repaint" }];
    case "loaded": {
      const message = state.message?.text.startsWith(READING) ? undefined : state.message;
      return [withModels({ ...state, message, stale: [] }, event.models)];
    }
    case "reloaded": {
      const { path } = event.model, stale = state.stale.filter((other) => other !== path);
      return [showMessage(withModel({ ...state, stale }, event.model), `reloaded ${path}`)];
    }
    case "unreadable": {
      const isShown = state.scene.objects.some(({ source }) => source === event.path);
      if (!isShown) return [logMessage(state, event.text, true)];
      const stale = [...new Set([...state.stale, event.path])];
      return [logMessage({ ...state, stale }, `keeping the old model: ${event.text}`, true)];
    }
    case "picked":
      return [{ ...state, scene: withTarget(state.scene, event.id ?? WORLD) }];
    case "scene":
      return [{ ...state, scene: event.scene }];
    case "note":
      return [showMessage(state, event.text)];
    case "output":
      return [showAnswer(state, event.text)];
    case "warning":
      return [logMessage(state, `warning: ${event.text}`, false)];
    case "error":
      return [logMessage(state, event.text, true)];
  }
}

/** The picture needs drawing again only if the state's `scene` is another object. */
export function update(state: ViewState, event: ViewEvent): Outcome {
  return reportRefusal(state, () => outcomeOf(state, event));
}
