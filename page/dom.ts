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

/** Pixels between the numbers of a colour bar; twice as many are a line. */
const GAP = 8;

export function addColorBar(parent: HTMLElement, { label, ticks, colors }: PageColorBar): void {
  const figure = element(parent, "figure"), bar = element(figure, "div", "bar");
  const stops = Array.from(
    { length: colors.values.length / 3 },
    (_, i) => `rgb(${itemOf(colors, i)})`,
  );
  bar.style.background = `linear-gradient(var(--rising),${stops})`;
  const numbers = element(figure, "div", "ticks");
  numbers.style.setProperty("--letters", `${Math.max(...ticks.map(({ text }) => text.length))}`);
  const spans = ticks.map(({ fraction, text }) => {
    const span = element(numbers, "span", "", text);
    return span.style.setProperty("--at", `${100 * fraction}%`), span;
  });
  // Numbers that would run into the one before are left out.
  new ResizeObserver(() => {
    const { offsetWidth: width, offsetHeight: height } = bar;
    const widest = Math.max(...spans.map((span) => span.offsetWidth));
    const room = width > height ? (widest + GAP) / width : 2 * GAP / height;
    let last = -Infinity;
    ticks.forEach(({ fraction }, i) => {
      const fits = Math.abs(fraction - last) >= room;
      spans[i].style.visibility = fits ? "" : "hidden", last = fits ? fraction : last;
    });
  }).observe(bar);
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
    ["Read values", "click, tap, or Enter"],
    ...model === "ordinary" ? [["Centre a point", "double-click"]] : [],
    ["First view", "↺, Home or 0"],
  ]);
}

function fillList(list: HTMLElement, rows: readonly (readonly string[])[]): void {
  list.replaceChildren();
  for (const [term, text] of rows) {
    element(list, "dt", "", term);
    // A line could otherwise end at the minus of an exponent.
    const entry = element(list, "dd");
    for (const word of text.split(/( )/)) {
      word === " " ? entry.append(word) : element(entry, "span", "", word);
    }
  }
}

/** Down to the sixth digit of `size`, past which 32 bits say nothing; a whole number without one as it is. */
export function printed(value: number, size?: number): string {
  if (!Number.isFinite(value) || !value || !size && Number.isSafeInteger(value)) return `${value}`;
  const digits = 6 + Math.floor(Math.log10(Math.abs(value))) -
    Math.floor(Math.log10(size || Math.abs(value)));
  const rounded = digits < 1 ? 0 : +value.toPrecision(Math.min(digits, 17));
  return rounded && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : `${rounded}`;
}

/** A vector has its magnitude too, which is what colours it. */
export function reading(values: readonly number[]): string {
  const text = values.map((x) => printed(x)).join(", "), isVector = [2, 3].includes(values.length);
  return isVector ? `${text} (magnitude ${printed(Math.hypot(...values))})` : text;
}

export function showPicked(list: HTMLElement, picked: Picked | undefined): void {
  if (!picked) return fillList(list, []);
  const { name, position, size, fields } = picked;
  fillList(list, [
    ...name ? [["object", name]] : [],
    ["position", position.map((x) => printed(x, size)).join(", ")],
    ...fields.map(({ name, values }) => [name, reading(values)]),
  ]);
}
