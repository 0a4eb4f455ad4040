/** The directives that colour what follows them. */

import { saturate } from "../../geometry/math/packed.ts";
import { colorOfHue } from "../../options/color.ts";
import { argsOf, type Expression, isNumber, type Term } from "./expressions.ts";
import type { Source } from "./source.ts";

/** Red, green, blue, and perhaps alpha. */
export type Color = readonly number[];

export interface Paint {
  readonly color?: Color;
  readonly opacity?: number;
}

export interface Style extends Paint {
  /** What `FaceForm` set, which wins on faces; `null` if they are not drawn. */
  readonly face?: Paint | null;
}

// deno-fmt-ignore
const NAMED = new Map<string, Color>(Object.entries({
  Red: [1, 0, 0], Green: [0, 1, 0], Blue: [0, 0, 1], Black: [0, 0, 0], White: [1, 1, 1],
  Gray: [0.5, 0.5, 0.5], Cyan: [0, 1, 1], Magenta: [1, 0, 1], Yellow: [1, 1, 0],
  Brown: [0.6, 0.4, 0.2], Orange: [1, 0.5, 0], Pink: [1, 0.5, 0.5], Purple: [0.5, 0, 0.5],
  LightRed: [1, 0.85, 0.85], LightGreen: [0.88, 1, 0.88], LightBlue: [0.87, 0.94, 1],
  LightGray: [0.85, 0.85, 0.85], LightCyan: [0.9, 1, 1], LightMagenta: [1, 0.9, 1],
  LightYellow: [1, 1, 0.85], LightBrown: [0.94, 0.91, 0.88], LightOrange: [1, 0.9, 0.8],
  LightPink: [1, 0.925, 0.925], LightPurple: [0.94, 0.88, 0.94], Transparent: [0, 0, 0, 0],
}));

function hueColor(hue: number, [saturation = 1, brightness = 1, ...alpha]: number[]): Color {
  return [
    ...colorOfHue(hue - Math.floor(hue), brightness * (1 - saturation), brightness),
    ...alpha,
  ];
}

/** The colour that `head[numbers]` stands for, if any. */
export function colorFrom(head: string, numbers: readonly number[]): Color | undefined {
  const unit = numbers.map(saturate), count = unit.length;
  if (head === "RGBColor" && (count === 3 || count === 4)) return unit;
  if (head === "GrayLevel" && (count === 1 || count === 2)) return [unit[0], unit[0], ...unit];
  if (head === "Hue" && count >= 1 && count <= 4) return hueColor(numbers[0], unit.slice(1));
  if (head !== "CMYKColor" || count < 3 || count > 5) return undefined;
  return [...unit.slice(0, 3).map((ink) => (1 - ink) * (1 - (unit[3] ?? 0))), ...unit.slice(4)];
}

/** The colour that an expression stands for, if any. */
export function colorOf(expression: Expression | undefined): Color | undefined {
  if (typeof expression !== "object") return undefined;
  const { head, args } = expression;
  if (!args) return NAMED.get(head);
  if (head === "Lighter" || head === "Darker") {
    const part = args[1] ?? 1 / 3, goal = head === "Lighter" ? 1 : 0;
    if (!isNumber(part)) return undefined;
    return colorOf(args[0])?.map((x, k) => k < 3 ? saturate(x + (goal - x) * part) : x);
  }
  const numbers = args.length === 1 && argsOf(args[0]) || args;
  return numbers.every(isNumber) ? colorFrom(head, numbers) : undefined;
}

/** Four numbers, or none if nothing was set. An opacity alone applies to `plain`. */
export function rgbaOf({ color, opacity }: Paint, plain: Color): Color | undefined {
  if (!color && opacity === undefined) return undefined;
  const [red, green, blue, alpha] = color ?? plain;
  return [red, green, blue, alpha ?? opacity ?? 1];
}

function isNothing(args: readonly Expression[]): boolean {
  const [first] = args;
  return first === undefined ||
    !isNumber(first) && (first.head === "None" || argsOf(first)?.length === 0);
}

/** The style after each of `directives`, which may be in lists. */
export function styledBy(style: Style, directives: readonly Expression[], source: Source): Style {
  for (const directive of directives) {
    if (isNumber(directive)) continue; // A font size.
    const items = argsOf(directive), option = argsOf(directive, "Rule")?.[0];
    const next = items ? styledBy(style, items, source) : styled(style, directive, source);
    if (next) style = next;
    else source.unknown((typeof option === "object" ? option : directive).head, directive.at);
  }
  return style;
}

/** The style after `term`, if that is a directive that is understood. */
function styled(style: Style, term: Term, source: Source): Style | undefined {
  const { head, args } = term, color = colorOf(term);
  if (color) return { ...style, color };
  if (!args) return undefined;
  if (head === "Directive") return styledBy(style, args, source);
  if (head === "SurfaceColor") return styledBy(style, args.slice(0, 1), source);
  if (head === "EdgeForm") return isNothing(args) ? style : undefined;
  if (head === "Opacity" && isNumber(args[0])) {
    return { ...styledBy(style, args.slice(1), source), opacity: saturate(args[0]) };
  }
  if (head !== "FaceForm") return undefined;
  if (args.length > 1) source.unknown("FaceForm for back faces", term.at);
  const face = isNothing(args) ? null : styledBy(style.face ?? {}, args.slice(0, 1), source);
  return { ...style, face };
}
