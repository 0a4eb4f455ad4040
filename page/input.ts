/// <reference lib="dom" />
/** The mouse, fingers and keys, as the moves of a navigator. */

import type { Navigator } from "./navigation.ts";

/** Degrees for a drag across half the shorter side. */
const TURN = 100;
/** A press that strays no more than this many pixels is a click. */
const CLICK = 5;
/** Seconds that a tap of a key counts for, and the most that a frame does. */
const TAP = 0.05, LONGEST = 0.25;

const ARROWS: Record<string, readonly [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
/** By their place on the keyboard: how the camera goes, to the right and ahead. */
const STEPS: Record<string, readonly [number, number]> = {
  KeyA: [-1, 0],
  KeyD: [1, 0],
  KeyW: [0, 1],
  KeyS: [0, -1],
};
const ZOOMS: Record<string, number> = { "+": 1, "=": 1, "-": -1 };

export interface Listener {
  moved(): void;
  /** In pixels from the view's top left; with no point, what a click showed is put away. */
  clicked(point?: readonly [number, number]): void;
  /** Asks to turn about what was clicked. */
  centered(): void;
}

export function listenToPointers(
  view: HTMLElement,
  navigator: Navigator,
  listener: Listener,
): void {
  const pointers = new Map<number, readonly [number, number]>();
  let strayed = 0;
  const half = () => Math.min(view.clientWidth, view.clientHeight) / 2;
  const placeOf = ({ offsetX, offsetY }: MouseEvent) =>
    [
      (offsetX - view.clientWidth / 2) / half(),
      (view.clientHeight / 2 - offsetY) / half(),
    ] as const;
  view.onpointerdown = (event) => {
    strayed = pointers.size > 0 || event.button !== 0 ? Infinity : 0;
    pointers.set(event.pointerId, placeOf(event));
    view.setPointerCapture(event.pointerId);
  };
  view.onpointermove = (event) => {
    const from = pointers.get(event.pointerId), [x, y] = placeOf(event);
    if (!from) return;
    const dx = x - from[0], dy = y - from[1];
    strayed = Math.max(strayed, half() * Math.hypot(dx, dy));
    if (strayed <= CLICK) return;
    pointers.set(event.pointerId, [x, y]);
    const [, other] = [...pointers].find(([id]) => id !== event.pointerId) ?? [];
    if (other) {
      const spread = Math.hypot(x - other[0], y - other[1]) /
        Math.hypot(from[0] - other[0], from[1] - other[1]);
      navigator.slide([dx / 2, dy / 2, 0]);
      if (spread > 0 && spread < Infinity) {
        navigator.zoom(spread, (x + other[0]) / 2, (y + other[1]) / 2);
      }
    } else if (event.shiftKey || event.buttons > 1) navigator.slide([dx, dy, 0]);
    else navigator.turn(TURN * dx, TURN * dy);
    listener.moved();
  };
  view.onpointerup = view.onpointercancel = (event) => {
    const isClick = pointers.delete(event.pointerId) && strayed <= CLICK &&
      event.type === "pointerup";
    if (isClick) listener.clicked([event.offsetX, event.offsetY]);
  };
  view.ondblclick = listener.centered;
  view.oncontextmenu = (event) => event.preventDefault();
  view.addEventListener("wheel", (event) => {
    // Until a view in a notebook is clicked, the wheel scrolls past it.
    if (parent !== self && !document.hasFocus() && !event.ctrlKey) return;
    // A pinch on a touchpad comes as small steps of the wheel with Ctrl.
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
    event.preventDefault();
    navigator.zoom(Math.exp(-Math.max(-400, Math.min(pixels, 400)) / 600), ...placeOf(event));
    listener.moved();
  }, { passive: false });
}

/**
 * Returns what moves the navigator by the keys that are held for some seconds, and says whether any is.
 * Where the page `flies`, W and S go ahead and back; else they go up and down.
 */
export function listenToKeys(
  view: HTMLElement,
  navigator: Navigator,
  flies: boolean,
  listener: Listener,
): (seconds: number) => boolean {
  const held = new Map<string, (seconds: number) => void>();
  const moveFor = ({ key, code, shiftKey }: KeyboardEvent): ((t: number) => void) | undefined => {
    const [x, y] = ARROWS[key] ?? STEPS[code] ?? [0, 0];
    if (ZOOMS[key]) return (t) => navigator.zoom(Math.exp(ZOOMS[key] * t));
    if (STEPS[code]) {
      return (t) => navigator.slide(flies ? [-x * t, 0, y * t] : [-x * t, -y * t, 0]);
    }
    if (!ARROWS[key]) return undefined;
    const turn = flies ? -TURN : TURN;
    return (t) =>
      shiftKey ? navigator.slide([x * t, y * t, 0]) : navigator.turn(turn * x * t, turn * y * t);
  };
  addEventListener("keydown", (event) => {
    // With Command down, macOS tells of no key's release.
    if (event.ctrlKey || event.metaKey || event.altKey) return held.clear();
    const move = moveFor(event);
    if (event.key === "Escape") listener.clicked();
    else if (event.key === "Enter" && event.target === view) {
      listener.clicked([view.clientWidth / 2, view.clientHeight / 2]);
    } else if (event.key === "Home" || event.key === "0") navigator.reset();
    else if (!move) return;
    else if (!event.repeat) move(TAP), held.set(event.code, move);
    event.preventDefault(), listener.moved();
  });
  addEventListener("keyup", ({ code }) => held.delete(code));
  addEventListener("blur", () => held.clear());
  return (seconds) => {
    for (const move of held.values()) move(Math.min(seconds, LONGEST));
    return held.size > 0;
  };
}
