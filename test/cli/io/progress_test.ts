import * as fc from "npm:fast-check@^5";
import { aboveProgress, Progress, progressLine, withProgress } from "../../../cli/io/progress.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

/** A terminal that knows carriage returns and line feeds, with a clock set by hand. */
function terminal(columns = 80) {
  const screen = {
    time: 0,
    written: "",
    now: () => screen.time,
    columns: () => columns,
    write: (text) => void (screen.written += text),
    lines: () =>
      screen.written.split("\n").map((line) =>
        line.split("\r").reduce((under, over) => over + under.slice(over.length)).trimEnd()
      ),
  };
  return screen;
}

Deno.test("the bar gives the share, the rate and the time left", () => {
  equal(
    progressLine({ total: 300, unit: "files" }, 100, 50, 79),
    "[##########--------------------]  33%  100/300 files  2.0/s  1:40 left",
  );
  equal(
    progressLine({ total: 4e9, unit: "bytes" }, 2e9, 4000, 64),
    "[#######-------]  50%  2000.0/4000.0 MB  0.50 MB/s  1:06:40 left",
  );
});

Deno.test("the bar fits any width, and shows only numbers", async () => {
  const cases = fc.tuple(fc.nat(1e9), fc.nat(1e9), fc.integer({ min: 1, max: 1e5 }), fc.nat(200));
  await fc.assert(
    fc.property(cases, ([total, done, seconds, width]) => {
      const line = progressLine({ total, unit: "frames" }, done, seconds, width);
      ok(line.length <= width && !/NaN|Infinity/.test(line), line);
    }),
    { seed: 1 },
  );
});

Deno.test("nothing is written in the first half second, in a pipe, or when quiet", () => {
  for (const [columns, time, quiet] of [[80, 499, false], [0, 9000, false], [80, 9000, true]]) {
    const screen = terminal(columns);
    const progress = new Progress({ total: 9, unit: "files", quiet, screen });
    screen.time = time;
    progress.advance(1);
    progress.finish();
    equal(screen.written, "");
  }
});

Deno.test("lines stand whole above the bar, which leaves no trace", () => {
  const screen = terminal(), options = { total: 4, unit: "files", screen };
  const progress = new Progress(options);
  screen.time = 1000;
  progress.advance(1);
  progress.log("one");
  aboveProgress(() => screen.write("two\n"));
  const during = screen.lines();
  progress.finish();
  deepEqual(during, ["one", "two", progressLine(options, 1, 1, 79)]);
  deepEqual(screen.lines(), ["one", "two", ""]);
});

Deno.test("the bar is drawn at most ten times a second", () => {
  const screen = terminal(), progress = new Progress({ total: 9999, unit: "files", screen });
  for (; screen.time < 1500; screen.time++) progress.advance(1);
  equal(screen.written.split("\r").length - 1, 10);
  progress.finish();
});

Deno.test("a job within a job draws nothing, and a failure takes the bar away", () => {
  const screen = terminal();
  throws(() => {
    for (const item of withProgress([1, 2, 3], { total: 3, unit: "files", screen })) {
      for (const _ of withProgress([1, 2], { total: 2, unit: "frames", screen })) {
        screen.time += 600;
      }
      if (item === 2) throw new Error("bad");
    }
  }, /bad/);
  ok(screen.written.includes("1/3 files") && !screen.written.includes("frames"));
  deepEqual(screen.lines(), [""]);
});
