/// <reference lib="dom" />
/** The parts of the page around the canvas. What comes from a file is only ever set as text. */

import type { PageColorBar, PageScene } from "../render/page/types.ts";
import { itemOf } from "./conformal.ts";
import type { Picked } from "./pick.ts";

export function element<T extends keyof HTMLElementTagNameMap>(
  parent: HTMLElement,
  tag: T,
  className: string = "",
  text: string = "",
): HTMLElementTagNameMap[T] {
  return parent.appendChild(
    Object.assign(document.createElement(tag), { className, textContent: text }),
  );
}

export function addColorBar(parent: HTMLElement, { label, ticks, colors }: PageColorBar): void {
  const figure = element(parent, "figure"), bar = element(figure, "div", "bar");
  const stops = Array.from(
    { length: colors.values.length / 3 },
    (_, i) => `rgb(${itemOf(colors, i)})`,
  );
  bar.style.background = `linear-gradient(var(--rising),${stops})`;
  const numbers = element(figure, "div", "ticks");
  numbers.style.setProperty("--letters", `${Math.max(...ticks.map(({ text }) => text.length))}`);
  for (const { fraction, text } of ticks) {
    element(numbers, "span", "", text).style.setProperty("--at", `${100 * fraction}%`);
  }
  element(figure, "figcaption", label.length > 1 ? "long" : "", label);
}

export function addControls(
  parent: HTMLElement,
  { model, symmetries }: PageScene,
  reset: () => void,
): void {
  const isInside = model === "virtual", controls = element(parent, "div", "controls");
  const named = (name: string) => ({ ariaLabel: name, title: name });
  Object.assign(element(controls, "button", "", "↺"), named("First view"), { onclick: reset });
  const details = element(controls, "details");
  Object.assign(element(details, "summary", "", "?"), named("Help"));
  fillList(element(details, "dl"), [
    [isInside && symmetries ? "Look around" : "Turn", "drag, or arrow keys"],
    [
      model === "ordinary" ? "Pan" : "Move through the space",
      "right or Shift drag, two fingers, or W A S D",
    ],
    [isInside ? "Fly" : "Zoom", "wheel, pinch, or + and −"],
    ["Position and values", "click, tap, or Enter"],
    ...model === "ordinary" ? [["Turn about a point", "double-click it"]] : [],
    ["First view", "↺, Home or 0"],
  ]);
}

function fillList(list: HTMLElement, rows: readonly (readonly string[])[]): void {
  list.replaceChildren();
  for (const [term, text] of rows) element(list, "dt", "", term), element(list, "dd", "", text);
}

/** Down to the sixth digit of `size`, past which 32 bits say nothing; a whole number without one as it is. */
export function printed(value: number, size?: number): string {
  if (!Number.isFinite(value) || !value || !size && Number.isSafeInteger(value)) return `${value}`;
  const digits = 6 + Math.floor(Math.log10(Math.abs(value))) -
    Math.floor(Math.log10(size || Math.abs(value)));
  return digits < 1 ? "0" : `${+value.toPrecision(Math.min(digits, 17))}`;
}

export function showPicked(list: HTMLElement, picked: Picked | undefined): void {
  if (!picked) return fillList(list, []);
  const { name, position, size, fields } = picked;
  fillList(list, [
    ...name ? [["object", name]] : [],
    ["position", position.map((x) => printed(x, size)).join(", ")],
    ...fields.map(({ name, values }) => [name, values.map((x) => printed(x)).join(", ")]),
  ]);
}
