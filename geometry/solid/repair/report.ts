/** Tells what a repair did. */

import { counted } from "../../../core/error.ts";
import { warn, type WarningOptions } from "../../../core/warnings.ts";

// deno-fmt-ignore
const STEPS = {
  dust: ["dropped", "small part", "small parts"],
  welded: ["welded", "vertex along a crack", "vertices along cracks"],
  joints: ["closed", "T-joint", "T-joints"],
  degenerate: ["removed", "degenerate face", "degenerate faces"],
  doubled: ["removed", "doubled face", "doubled faces"],
  fins: ["removed", "fin", "fins"],
  parted: ["split", "non-manifold vertex", "non-manifold vertices"],
  turned: ["turned", "triangle", "triangles"],
  holes: ["filled", "hole", "holes"],
  inverted: ["turned", "inverted shell", "inverted shells"],
  crossings: ["mended", "intersecting triangle", "intersecting triangles"],
  united: ["united", "overlapping shell", "overlapping shells"],
  sheets: ["thickened", "open sheet", "open sheets"],
  remeshed: ["remeshed", "part", "parts"],
} as const;

type Step = keyof typeof STEPS;

/** Counts the steps of a repair, and keeps the largest distance by which each moved the surface. */
export class Report {
  readonly #counts = new Map<Step, number>();
  readonly #moves = new Map<Step, number>();

  add(step: Step, count: number, moved: number = 0): void {
    if (count <= 0) return;
    this.#counts.set(step, (this.#counts.get(step) ?? 0) + count);
    this.#moves.set(step, Math.max(this.#moves.get(step) ?? 0, moved));
  }

  /** Distances are multiplied by `unit`; `size` is that of the model before that. */
  tell(options: WarningOptions, size: number, unit: number): void {
    const said = (Object.keys(STEPS) as Step[]).filter((step) => this.#counts.has(step));
    const phrase = (step: Step): string => {
      const [verb, one, many] = STEPS[step];
      return `${verb} ${counted(this.#counts.get(step)!, one, many)}`;
    };
    const distance = (step: Step): string => {
      const moved = this.#moves.get(step)!, brief = (x: number) => Number(x.toPrecision(2));
      return `by up to ${brief(moved * unit)} (${brief(100 * moved / size)}% of the diagonal)`;
    };
    const plain = said.filter((step) => step !== "sheets" && step !== "remeshed").map((step) =>
      this.#moves.get(step) ? `${phrase(step)}, moving the surface ${distance(step)}` : phrase(step)
    );
    if (plain.length > 0) warn(options, "repaired", plain.join("; "));
    if (said.length === 0) {
      warn(options, "repaired", "cut polygons into triangles that all have area");
    }
    if (said.includes("sheets")) {
      const text = `${phrase("sheets")} that enclosed nothing: each side moved`;
      warn(options, "thickened", `${text} ${distance("sheets")}`);
    }
    if (said.includes("remeshed")) {
      const text = `${phrase("remeshed")} that could not be mended in place: the surface moved`;
      warn(options, "remeshed", `${text} ${distance("remeshed")}`);
    }
  }
}
