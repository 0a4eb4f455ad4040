import { plot, type PlotOptions, readRange } from "../../geometry/plot/plot.ts";
import { type Command, type Flag, namesOf, takesValue, UsageError } from "../args/command.ts";
import { asUsage, finiteNumber } from "../args/values.ts";
import { libraryOptions, LIMIT_FLAG, QUIET_FLAG } from "../io/inputs.ts";
import { OUTPUT_FLAGS, type OutputFlags, writeGeometry, writeOptions } from "../io/outputs.ts";

type Flags = OutputFlags & Pick<PlotOptions, "x" | "y" | "z" | "u" | "v" | "t" | "tolerance">;

function rangeFlag(name: string, help: string): Flag {
  return { spec: `--${name} <a:b>`, help, parse: (text) => asUsage(() => readRange(text)) };
}

/** A formula may begin with a minus, as in -sin(t), and is then no flag. */
function arrange(args: string[]): string[] {
  const valued = command.flags.filter(takesValue).flatMap(({ spec }) => namesOf(spec));
  const at = args.findIndex((arg, i) =>
    /^-[^-a-z]|^-[a-np-z].*\W/.test(arg) && !valued.includes(args[i - 1])
  );
  return at < 0 || args.includes("--") ? args : [...args.toSpliced(at, 1), "--", args[at]];
}

export const command: Command<Flags> = {
  operands: "<formula>",
  details: "A formula is a graph (z=… in x and y, or y=… in x), an equation in x, y and perhaps " +
    "z, a surface (three terms in u and v) or a curve (two or three terms in t). It has pi, " +
    "+ - * / ^, comparisons, A ? B : C and the usual functions; so have the ends of a range. " +
    "Nothing is drawn where it is undefined or nan, or across a jump. Borders that meet are joined.",
  flags: [
    rangeFlag("x", "The range of x (default: -5:5); where x is computed, it trims the plot"),
    rangeFlag("y", "Likewise for y"),
    rangeFlag("z", "Likewise for z; it makes a surface of an equation in x and y"),
    rangeFlag("u", "The range of u (default: one turn if it is in a sin, cos or tan, else -1:1)"),
    rangeFlag("v", "Likewise for v"),
    rangeFlag("t", "Likewise for t"),
    {
      spec: "--tolerance <share>",
      help: "How far edges may stray, as a share of the size (default: 0.0005; curves 0.00005)",
      parse: finiteNumber,
    },
    ...OUTPUT_FLAGS,
    LIMIT_FLAG,
    QUIET_FLAG,
  ],
  examples: [
    "oogl plot 'z=sin(x)*cos(y)' --x -pi:pi --y -pi:pi -o waves.off",
    "oogl plot 'x^4+y^4+z^4=1' -o die.stl",
    "oogl plot '(2+cos(v))*cos(u), (2+cos(v))*sin(u), sin(v)' | oogl render -o torus.png",
    "oogl plot 'cos(t), sin(t), t/5' --t 0:6*pi | oogl tube -o spring.stl",
  ],
  arrange,
  async run(operands, flags) {
    if (operands.length !== 1) throw new UsageError("give one formula, in quotes");
    writeOptions(flags); // Bad usage is seen before the work is done.
    const { x, y, z, u, v, t, tolerance } = flags;
    const options = { ...libraryOptions(flags), x, y, z, u, v, t, tolerance };
    await writeGeometry(plot(operands[0], options), flags);
  },
};
