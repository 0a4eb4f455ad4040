/// <reference lib="dom" />
/** Text at points of the scene, which hides behind what is opaque. */

import type { PageLabel } from "../render/page/types.ts";
import { element } from "./dom.ts";
import { type Frame, projected } from "./frame.ts";
import { Program } from "./program.ts";

const VERTEX = "uniform vec4 at;void main(){gl_Position=vec4(at.xyz,1);gl_PointSize=at.w;}";
const FRAGMENT = "out vec4 pixel;void main(){pixel=vec4(0);}";
/** A surface hides only what is this many pixels' widths behind it, so that a label may lie on it. */
const SLACK = 2;
/** In ems: the height of a capital, and about the width of a letter. */
const CAPITAL = 0.72, LETTER = 0.62;
/** In pixels. */
const LEAST_EM = 10;

/** The middle of a text, and its width. */
type Room = readonly [x: number, y: number, width: number];

function overlap(a: Room, b: Room, em: number): boolean {
  return Math.abs(a[0] - b[0]) < (a[2] + b[2]) / 2 && Math.abs(a[1] - b[1]) < 0.85 * em;
}

export class Labels {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: Program;
  readonly #items: { label: PageLabel; node: HTMLElement; query: WebGLQuery; isAsked: boolean }[];

  constructor(gl: WebGL2RenderingContext, labels: readonly PageLabel[], parent: HTMLElement) {
    this.#gl = gl, this.#program = new Program(gl, VERTEX, FRAGMENT);
    // The name of an axis counts for more than one of its numbers.
    const isNumber = ({ text }: PageLabel) => +/\d/.test(text);
    this.#items = labels.toSorted((a, b) => isNumber(a) - isNumber(b)).map((label) => {
      const node = element(parent, "div", label.centered ? "label centered" : "label");
      element(node, "span").textContent = label.text;
      node.style.visibility = "hidden";
      return { label, node, query: gl.createQuery(), isAsked: false };
    });
  }

  /** Puts each in its place, and asks the depths just drawn whether it shows. Returns whether all were asked. */
  place(frame: Frame): boolean {
    const gl = this.#gl, size = 3 * gl.drawingBufferWidth / frame.width;
    const { size: [width, height] } = frame.scene, taken: Room[] = [];
    const shrunk = Math.min(1, frame.width / width, frame.height / height);
    let areAllAsked = true;
    gl.bindVertexArray(null), gl.colorMask(false, false, false, false);
    for (const item of this.#items) {
      const { label, node, query } = item,
        { at, anchor } = label,
        m = frame.routes[anchor].projection;
      const clip = projected(at, anchor, frame), [x, y, z] = clip.map((part) => part / clip[3]);
      if (!placeAt(node, clip, frame)) continue;
      const em = Math.max(label.size * shrunk / CAPITAL, LEAST_EM);
      const room = [
        x * frame.width / 2,
        y * frame.height / 2,
        LETTER * em * label.text.length,
      ] as const;
      node.style.fontSize = `${em}px`;
      node.classList.toggle("left", x > 0 && room[0] + room[2] > frame.width / 2);
      // The number of an axis gives way to those before it.
      if (label.centered) node.hidden = taken.some((other) => overlap(room, other, em));
      if (label.centered && !node.hidden) taken.push(room);
      if (item.isAsked) {
        areAllAsked = false;
        continue;
      }
      const nearer = SLACK * Math.abs(m[10] - m[11] * z) * 2 / (m[5] * frame.height);
      this.#program.use({ at: [x, y, Math.max(-1, Math.min(z - nearer, 1)), size] });
      gl.beginQuery(gl.ANY_SAMPLES_PASSED, query);
      gl.drawArrays(gl.POINTS, 0, 1);
      gl.endQuery(gl.ANY_SAMPLES_PASSED), item.isAsked = true;
    }
    gl.colorMask(true, true, true, true), gl.depthMask(true);
    return areAllAsked;
  }

  /** Shows or hides those whose answers have come. Returns whether all have. */
  settle(): boolean {
    const gl = this.#gl;
    for (const item of this.#items) {
      if (!item.isAsked || !gl.getQueryParameter(item.query, gl.QUERY_RESULT_AVAILABLE)) continue;
      item.node.style.visibility = gl.getQueryParameter(item.query, gl.QUERY_RESULT)
        ? ""
        : "hidden";
      item.isAsked = false;
    }
    return this.#items.every(({ isAsked }) => !isAsked);
  }
}

/** Moves `node` to a point given as X, Y, Z, W, or hides it. Returns whether the point is in view. */
export function placeAt(
  node: HTMLElement,
  [x, y, , w]: readonly number[],
  { width, height }: Frame,
): boolean {
  node.hidden = !(Math.abs(x) < w && Math.abs(y) < w);
  node.style.translate = `${(1 + x / w) * width / 2}px ${(1 - y / w) * height / 2}px`;
  return !node.hidden;
}
