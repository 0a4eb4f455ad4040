/** Follows one line of a vector field, by its length. */

import { List } from "../../core/lists.ts";
import type { Vec3 } from "../math/matrix.ts";
import { dotAt, norm } from "../math/packed.ts";

/**
 * The pair RK5(4)7M of Dormand and Prince, "A family of embedded Runge-Kutta formulae", 1980. The
 * last stage is at the end of the step, and so is the first of the next.
 */
const STAGES = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
/** The weights of fifth order less those of fourth. */
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];

/** Radians that a line may turn in a step, so that its chords look smooth and have its length. */
const MOST_TURN = 0.05;
/** Steps shorter than this share of the longest make no headway. */
const LEAST_STEP = 1e-9;
/** Beyond those that its length needs. A line that takes more is circling a point. */
const SPARE_STEPS = 20_000;

/** Why a line stops: past the data, at a value that is NaN, where nothing moves, or as asked. */
export type Ending = "edge" | "gap" | "rest" | "length" | "steps";

export interface Stepping {
  readonly length: number;
  readonly longestStep: number;
  /** How far a step may stray. */
  readonly tolerance: number;
}

/** One line, which asks for the field at a position at a time, so that many can be asked at once. */
export class Tracer {
  /** x, y, z and the time of travel: where the field is wanted next. */
  readonly wanted: Float64Array = new Float64Array(4);
  /** The same four numbers for each point of the line. */
  readonly points: List<Float64Array> = new List(Float64Array, 64);
  ending?: Ending;
  readonly #stepping: Stepping;
  readonly #sense: number;
  readonly #start = new Float64Array(4);
  /** For each stage, the direction and the reciprocal of the speed. */
  readonly #slopes = new Float64Array(4 * ERROR.length);
  #stage = 0;
  #step: number;
  #travelled = 0;
  #stepsLeft: number;
  /** How far the line has gone and turned since its last point but one. */
  #run = Infinity;
  #turn = 0;

  /** `sense` is 1 with the flow, and −1 against it. */
  constructor(seed: Vec3, sense: number, stepping: Stepping) {
    this.wanted.set(seed), this.#start.set(seed);
    this.#stepping = stepping;
    this.#sense = sense;
    this.#step = Math.min(stepping.longestStep, stepping.length);
    this.#stepsLeft = SPARE_STEPS + 20 * stepping.length / stepping.longestStep;
  }

  /** Takes the field at `wanted`, which is `vector` if that is `inside` the data. */
  answer(inside: boolean, vector: Float64Array): void {
    const speed = norm(vector[0], vector[1], vector[2]), slopes = this.#slopes;
    const obstacle = !inside ? "edge" : !(speed < Infinity) ? "gap" : speed ? undefined : "rest";
    if (obstacle) return this.#stage ? this.#begin(0.5, obstacle) : void (this.ending = obstacle);
    const at = 4 * this.#stage, scale = this.#sense / speed;
    for (let k = 0; k < 3; k++) slopes[at + k] = vector[k] * scale;
    slopes[at + 3] = scale;
    if (this.#stage === 0) this.points.append(this.#start);
    if (this.#stage < STAGES.length) this.#advance();
    else this.#judge();
  }

  #advance(): void {
    const weights = STAGES[this.#stage++], slopes = this.#slopes;
    for (let k = 0; k < 4; k++) {
      let sum = 0;
      for (let j = 0; j < weights.length; j++) sum += weights[j] * slopes[4 * j + k];
      this.wanted[k] = this.#start[k] + this.#step * sum;
    }
  }

  /** Starts a step `factor` times as long as the last. If that is too short, `obstacle` ends the line. */
  #begin(factor: number, obstacle: Ending): void {
    const { length, longestStep } = this.#stepping,
      least = LEAST_STEP * Math.min(longestStep, length);
    const left = length - this.#travelled;
    this.#step = Math.min(this.#step * factor, longestStep, left);
    this.#stage = 0;
    if (left < least) this.ending = "length";
    else if (this.#step < least) this.ending = obstacle;
    else if (--this.#stepsLeft < 0) this.ending = "steps";
    else this.#advance();
  }

  #judge(): void {
    const slopes = this.#slopes,
      last = 4 * STAGES.length,
      { longestStep, tolerance } = this.#stepping;
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      let error = 0;
      for (let j = 0; j < ERROR.length; j++) error += ERROR[j] * slopes[4 * j + k];
      squared += error * error;
    }
    const step = this.#step, turn = Math.acos(Math.min(1, dotAt(slopes, 0, slopes, last)) || 0);
    // A kink stays one at any scale, so a short step may turn up to a right angle. One that turns
    // back has passed a point of rest.
    const allowed = step > tolerance ? MOST_TURN : Math.PI / 2;
    const slack = Math.min((tolerance / (step * Math.sqrt(squared))) ** 0.2, allowed / turn);
    if (slack >= 1) {
      // Steps crowd at walls and at the faces of cells; their points merge while the line is straight.
      const merges = this.#run < longestStep / 4 && this.#turn < MOST_TURN / 4 ||
        step < longestStep / 1000 && this.#run < longestStep * 2 &&
          this.#turn + turn < 2 * MOST_TURN;
      if (merges) this.points.length -= 4;
      this.#run = (merges ? this.#run : 0) + step, this.#turn = (merges ? this.#turn : 0) + turn;
      this.points.append(this.wanted);
      this.#start.set(this.wanted);
      slopes.copyWithin(0, last);
      this.#travelled += step;
    }
    this.#begin(Math.max(0.2, Math.min(0.9 * slack || 0, 2)), "rest");
  }
}
