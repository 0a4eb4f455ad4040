// deno run -RW examples/scan.ts   writes scan.ply, a gourd with the faults of a scan, and peg.stl
import { hull } from "../geometry/solid/mod.ts";
import { type Mesh, save } from "../mod.ts";

const AROUND = 200, UP = 150;

/** A ribbed gourd, 60 high, that was never seen from below, nor in a few spots. */
function gourd(): Mesh {
  const positions: number[] = [], colors: number[] = [], indices: number[] = [];
  const spots = [[-1.9, 0.42, 0.085], [-1.15, 0.3, 0.05], [-1.4, 0.74, 0.05], [1, 0.5, 0.07]];
  for (let j = 0; j <= UP; j++) {
    for (let i = 0; i < AROUND; i++) {
      const turn = 2 * Math.PI * i / AROUND,
        v = 0.12 + 0.88 * j / UP,
        rib = j < UP ? Math.cos(10 * turn) : 0;
      const waist = 1 - 0.5 / (1 + Math.exp(18 * (0.56 - v)));
      const radius = j === UP ? 0 : 24 * Math.sin(Math.PI * v) * waist * (1 + 0.025 * rib);
      positions.push(
        radius * Math.cos(turn),
        radius * Math.sin(turn),
        30 - 30 * Math.cos(Math.PI * v),
      );
      const green = 1 / (1 + Math.exp(25 * (0.55 - v - 0.04 * rib)));
      colors.push(0.95 - 0.65 * green, 0.62 + 0.05 * rib - 0.1 * green, 0.15, 1);
      const isMissed = spots.some(([at, height, size]) =>
        Math.hypot(Math.sin((turn - at) / 2) / 2.2, v - height) <
          size * (1 + 0.15 * Math.sin(9 * turn + 40 * v))
      );
      const a = j * AROUND + i, b = j * AROUND + (i + 1) % AROUND;
      if (j < UP && !isMissed) indices.push(a, b, b + AROUND, a, b + AROUND, a + AROUND);
    }
  }
  const offsets = Uint32Array.from({ length: indices.length / 3 + 1 }, (_, face) => 3 * face);
  return {
    kind: "mesh",
    positions: Float32Array.from(positions),
    colors: Float32Array.from(colors),
    faces: { offsets, indices: Uint32Array.from(indices) },
  };
}

export const scan = gourd();

/** A rod through the gourd's head. */
export const peg = hull({
  kind: "quads",
  positions: Float64Array.from({ length: 3 * 96 }, (_, at) => {
    const i = Math.floor(at / 3), angle = i * Math.PI / 24;
    return [4 * Math.sin(angle), i < 48 ? -30 : 30, 48 + 4 * Math.cos(angle)][at % 3];
  }),
});

if (import.meta.main) await save("scan.ply", scan), await save("peg.stl", peg);
