/** Straight-line code on numbers, run a block of items at a time so that it stays in the cache. */

import type { NumberArray } from "../../core/lists.ts";
import { type Operation, OPERATIONS } from "./kernels.ts";

/** The number of a step, which stands for its result. */
export type Register = number;

type Step =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "load"; readonly input: number; readonly k: number; readonly width: number }
  | { readonly kind: "apply"; readonly operation: Operation; readonly args: readonly Register[] };

/**
 * Computes `count` items. There is an input for each variable and an output for each term, with the
 * components of an item side by side. An input that no term uses is not read.
 */
export type Run = (
  inputs: readonly (NumberArray | undefined)[],
  outputs: readonly NumberArray[],
  count: number,
) => void;

const BLOCK = 512, MOST_NUMBERS = 2 ** 20;

function load(to: Float64Array, from: NumberArray, at: number, stride: number, count: number) {
  if (stride === 1 && count > 32) to.set(from.subarray(at, at + count));
  else for (let i = 0; i < count; i++, at += stride) to[i] = from[at];
}

function store(from: Float64Array, to: NumberArray, at: number, stride: number, count: number) {
  for (let i = 0; i < count; i++, at += stride) to[at] = from[i];
}

/** Collects steps. What is constant is computed at once, and what is asked for twice, once. */
export class Assembler {
  #steps: Step[] = [];
  #known = new Map<string, Register>();

  #add(key: string, step: Step): Register {
    if (!this.#known.has(key)) this.#known.set(key, this.#steps.push(step) - 1);
    return this.#known.get(key)!;
  }

  constant(value: number): Register {
    return this.#add(Object.is(value, -0) ? "-0" : `${value}`, { kind: "constant", value });
  }

  /** Component `k` of an input that has `width` of them. */
  load(input: number, k: number, width: number): Register {
    return this.#add(`load ${input} ${k}`, { kind: "load", input, k, width });
  }

  #valueOf(register: Register): number | undefined {
    const step = this.#steps[register];
    return step.kind === "constant" ? step.value : undefined;
  }

  apply(name: string, ...args: Register[]): Register {
    const operation = OPERATIONS.get(name)!, values = args.map((arg) => this.#valueOf(arg));
    if (!values.includes(undefined)) {
      const [a, b, c] = values.map((value) => Float64Array.of(value!));
      operation.kernel(a, a, b, c, 1);
      return this.constant(a[0]);
    }
    const exponent = name === "^" ? values[1] ?? 0 : 0;
    if (Number.isInteger(exponent) && exponent >= 1 && exponent <= 16) {
      if (exponent === 1) return args[0];
      const factor = (n: number) => this.apply("^", args[0], this.constant(n));
      return this.apply("*", factor(exponent >> 1), factor(exponent - (exponent >> 1)));
    }
    return this.#add(`${name} ${args}`, { kind: "apply", operation, args });
  }

  /** The code that computes `results`, without the steps that they do not need. */
  link(results: readonly (readonly Register[])[]): Run {
    const steps = this.#steps, needed = new Set(results.flat());
    for (const register of needed) {
      const step = steps[register];
      if (step.kind === "apply") { for (const arg of step.args) needed.add(arg); }
    }
    const size = Math.max(1, Math.min(BLOCK, Math.floor(MOST_NUMBERS / needed.size)));
    const blocks: Float64Array[] = [];
    const code = steps.flatMap((step, register) => {
      if (!needed.has(register)) return [];
      const out = blocks[register] = new Float64Array(size);
      if (step.kind !== "constant") return [{ step, out }];
      out.fill(step.value);
      return [];
    });
    const loads = code.flatMap(({ step, out }) => step.kind === "load" ? [{ ...step, out }] : []);
    const calls = code.flatMap(({ step, out }) => {
      if (step.kind !== "apply") return [];
      const [a, b = a, c = a] = step.args.map((arg) => blocks[arg]);
      return [{ kernel: step.operation.kernel, out, a, b, c }];
    });
    const stores = results.flatMap((value, output) =>
      value.map((register, k) => ({ from: blocks[register], output, k, width: value.length }))
    );
    return (inputs, outputs, count) => {
      for (let first = 0; first < count; first += size) {
        const n = Math.min(size, count - first);
        for (const { out, input, k, width } of loads) {
          load(out, inputs[input]!, first * width + k, width, n);
        }
        for (const { kernel, out, a, b, c } of calls) kernel(out, a, b, c, n);
        for (const { from, output, k, width } of stores) {
          store(from, outputs[output], first * width + k, width, n);
        }
      }
    };
  }
}
