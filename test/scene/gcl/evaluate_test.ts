import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { decodeText, toBytes } from "../../../formats/stream/text.ts";
import { bounds } from "../../../geometry/model/extent.ts";
import { CommandReader } from "../../../scene/gcl/reader.ts";
import { evaluateGcl, runGcl } from "../../../scene/gcl/run.ts";
import { createState } from "../../../scene/gcl/state.ts";
import { COMMAND_LIST, COMMANDS } from "../../../scene/gcl/table.ts";
import { createScene } from "../../../scene/scene.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

const asText = (data) => typeof data === "string" ? data : decodeText(data);

/** Runs `text` as the file `main`, among `files`. */
function run(text, files = {}) {
  const running = evaluateGcl(createScene(), text, { source: "main" });
  const seen = { output: "", errors: [], sleeps: [], written: {} };
  let step = running.next();
  while (!step.done) {
    const effect = step.value, { type, name } = effect;
    if (type === "print") seen.output += asText(effect.data);
    if (type === "error") seen.errors.push(effect.error.message);
    if (type === "sleep") seen.sleeps.push(effect.seconds);
    if (type === "write") seen.written[name] = Array.from(effect.chunks, asText).join("");
    const found = type === "file" && Object.hasOwn(files, name);
    step = running.next(found ? { source: name, bytes: toBytes(files[name]) } : undefined);
  }
  return { ...seen, ...step.value };
}

function prints(text, expected, files) {
  const { output, errors } = run(text, files);
  deepEqual({ output, errors }, { output: expected, errors: [] });
}

/** One error that matches `pattern`, after which the next command runs. */
function failsOnce(text, pattern, files) {
  const { output, errors } = run(`${text} (echo next)`, files);
  equal(errors.length, 1, errors.join("\n"));
  ok(pattern.test(errors[0]), errors[0]);
  equal(output, "next");
}

const TRIANGLE = "{ OFF 3 1 0  0 0 0  1 0 0  0 1 0  3 0 1 2 }";

Deno.test("words, strings and comments are told apart", () => {
  prints(`# )\n(echo 'a (b)' "\\102\\t" c#d 2.50 "x"y) (echo)`, "a (b) B\t c#d 2.50 x y\n");
});

Deno.test("arithmetic is real, and remainders and truncation go toward zero", () => {
  prints("(echo (/ 1 8) (mod -7 3) (truncate -2.9) (- 0) (* 4000 5000))", "0.125 -1 -2 0 20000000");
  failsOnce("(/ 1 0)", /\/: division by zero/);
  failsOnce("(mod 1.5 2)", /mod: expected a whole number for A, found "1.5"/);
});

Deno.test("only nil is false, however it is written", () => {
  prints(`(echo (if nil 1 2) (if () 1 2) (if 0 1 2) (if "nil" 1 2) (and) (or))`, "2 2 1 1 t nil");
});

Deno.test("scope is dynamic, and a binding ends with its function", () => {
  prints("(setq x 1) (defun f () x) (defun g (x) (setq x (+ x 1)) (f)) (echo (g 5) (f))", "6 1");
  prints("(echo (let ((a 1) b) (cons a b)) a)", "(1) a");
});

Deno.test("functions take optional and remaining arguments", () => {
  const define = "(defun f (a &optional b &rest c) (cons a (cons (eval b) c)))";
  prints(`${define} (echo (f 1) (f 1 2 3 4))`, "(1 nil) (1 2 3 4)");
  failsOnce(`${define} (f)`, /f: expected at least 1 argument, found 0/);
  prints("(setq twice (lambda (x) (* x 2))) (echo (twice 4))", "8");
});

Deno.test("a hidden command is still reached as -builtin-NAME-", () => {
  prints("(defun + (a b c) (-builtin-+- a (-builtin-+- b c))) (echo (+ 1 2 3))", "6");
});

Deno.test("an error names its file, line and command", () => {
  failsOnce("\n(progn\n  (car 1 2))", /^main:3:3: car: /);
  failsOnce("(nosuch 1 (2))", /^main:1:1: unknown command "nosuch"/);
  failsOnce("(load inner)", /^inner:2:1: set-clock: TIME is missing/, { inner: "\n(set-clock)" });
  failsOnce("(load absent)", /load: cannot find the file "absent"/);
});

Deno.test("after an error in reading, the rest of that command is skipped", () => {
  failsOnce(`(progn (geometry a { OFF 3 x ")" }) (echo no))`, /^main:1:\d+: geometry: expected/);
  failsOnce("stray ) text\nmore", /expected "\(" to begin a command/);
  deepEqual(run("(echo\n(+ 1 2)").errors, ["main:1:1: echo: this parenthesis is never closed"]);
});

Deno.test("deep nesting, runaway recursion and cycles of files are refused", () => {
  failsOnce("(".repeat(50000) + ")".repeat(50000), /nested lists exceed the limit of 512/);
  failsOnce("(defun f () (f) (f)) (f)", /nested calls exceed the limit of 512/);
  failsOnce("(setq x (quote (progn (eval x) (eval x)))) (eval x)", /nested calls exceed/);
  failsOnce("(load a)", /cycle: .*"a" -> "b" -> "a"/, { a: "(load b)", b: "(load a)" });
  const nest = "(setq i 0) (while (< i 20000) (setq i (+ i 1)) (setq x (cons x ())))";
  failsOnce(`${nest} (echo x)`, /nested lists exceed/);
  prints("(defun sum (n) (if (= n 0) 0 (+ n (sum (- n 1))))) (echo (sum 400))", "80200");
});

Deno.test("exit stops everything, even inside a loop or a file", () => {
  prints("(while t (echo a) (load f) (echo b)) (echo c)", "a", { f: "(quit) (echo d)" });
});

Deno.test("read defines as it is read, hdefine when it runs, and references follow", () => {
  const top = (text) => bounds(run(text).scene.objects[0].geom).max[2];
  const at = (z) => `QUAD 0 0 ${z} 1 0 ${z} 1 1 ${z} 0 1 ${z}`;
  equal(top(`(geometry a : s) (if nil (read geometry { define s ${at(2)} }))`), 2);
  equal(top(`(progn (hdefine geometry s { ${at(3)} }) (geometry a { LIST { : s } }))`), 3);
  equal(top(`(defun f () (geometry a { : s })) (read geometry { define s ${at(4)} }) (f)`), 4);
  const many = Array.from({ length: 20 }, (_, i) => `{ define s${i} ${at(i)} }`).join(" ");
  equal(top(`(geometry a : s7) (read geometry { LIST ${many} })`), 7);
  equal(top(`(read geometry { LIST ${many} }) (geometry a : s9)`), 9);
});

Deno.test("load tells commands, geometry and cameras apart, and follows the load path", () => {
  const files = { "d/t.off": TRIANGLE, view: "camera { fov 20 }", s: "# c\n(echo hi)" };
  const text = "(set-load-path (d)) (load t.off) (load view) (load s) (geometry b < t.off)";
  prints(`${text} (echo (all geometry) (all camera))`, 'hi("t.off" "b") ("Camera" "view")', files);
  prints("(set-load-path (scene)) (set-load-path (+ b)) (echo (load-path))", '("scene" "b")');
  prints("(echo (cdr (+ a)) (cdr (cdr (a b c))))", "(a) (c)");
  prints("(setenv F s) (read command { (echo a) < $F })", "ahi", files);
});

Deno.test("command sends its answers to the file that it names", () => {
  const { output, written } = run("(command in out) (echo b)", {
    in: "(echo a) (write-sexpr - 1)",
  });
  deepEqual({ output, written }, { output: "b", written: { out: "a1\n" } });
});

Deno.test("an interest reports the calls that fit it, until it is undone", () => {
  prints(
    "(interest (setenv a nil)) (setenv a 1) (setenv b 1) (uninterest (setenv a nil)) (setenv a 2)",
    '(setenv "a" nil)\n',
  );
  prints(`(geometry a ${TRIANGLE}) (interest (delete a)) (delete g1)`, '(delete "g1")\n');
});

Deno.test("time-interests stamps only reports that are far enough apart", () => {
  prints(
    `(interest (sgi)) (time-interests 1 "<%g>" "[%.1f" "]") (sgi) (sgi) (sleep-for 2) (sgi)`,
    "<0>(sgi)\n(sgi)\n[2.0(sgi)]\n",
  );
});

Deno.test("the clock advances by sleeping alone", () => {
  const { output, sleeps } = run(
    "(set-clock 10) (sleep-for 2) (sleep-until 15) (sleep-until 1) (echo (clock))",
  );
  deepEqual({ output, sleeps }, { output: "15", sleeps: [2, 3] });
});

Deno.test("help answers from the table", () => {
  prints("(? cons)", "(cons ITEM LIST)\n");
  prints("(help sleep*)", "sleep-for sleep-until\n");
  ok(run("(?? quit)").output.includes(COMMANDS.get("exit").help));
});

Deno.test("a command is complete at its parenthesis, in chunks of any size", async () => {
  const floats = new DataView(new ArrayBuffer(52));
  floats.setInt32(0, 1);
  floats.setUint32(4, 0x4029227d); // Its bytes spell @)"}
  const bytes = Uint8Array.of(
    ...toBytes("(geometry 'a b' { QUAD BINARY\n"),
    ...new Uint8Array(floats.buffer),
    ...toBytes("})"),
  );
  const state = createState(createScene());
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), (size) => {
      const reading = new CommandReader({}, { commands: COMMANDS, state: () => state }).next();
      let step = reading.next();
      for (let at = 0; at < bytes.length; at += size) {
        step = reading.next(bytes.subarray(at, at + size));
      }
      ok(step.done);
      equal(bounds(step.value.expression[2].value).max[0], floats.getFloat32(4));
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("a damaged script gives errors, never an exception", async () => {
  const script = `(defun f (a &rest b) (let ((c a)) (echo c b))) (f 1 "x") (geometry g ${TRIANGLE})
    (read transform { define m 1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 }) (interest (car *)) (car (a))`;
  const edit = fc.tuple(fc.nat(script.length), fc.nat(6), fc.constantFrom(..."(){}\"'<:# \\0", ""));
  await fc.assert(
    fc.property(fc.array(edit, { maxLength: 4 }), (edits) => {
      const text = edits.reduce(
        (s, [at, n, put]) => s.slice(0, at) + put + s.slice(at + n),
        script,
      );
      for (const message of run(text).errors) ok(message.startsWith("main:"), message);
    }),
    { seed: 1, numRuns: 400 },
  );
});

Deno.test("runGcl() goes on from an earlier state, and a refused effect fails one command", async () => {
  const errors = [];
  const perform = (effect) => {
    if (effect.type === "error") errors.push(effect.error.reason);
    else return Promise.reject(new OoglError("not here"));
  };
  const { scene, state } = await runGcl(createScene(), "(shell ls) (setq x 4)", { perform });
  equal((await runGcl(scene, "(* x x)", { state, perform })).value, 16);
  deepEqual(errors, ["shell: not here"]);
});

const NAMES = `! * + - / < = > ? ?? | ND-axes ND-color ND-xform ND-xform-get ND-xform-set NeXT
  all and ap-override backcolor background-image bbox-color bbox-draw camera camera-draw
  camera-prop camera-reset car cdr clock command cons copy cull-backface cursor cursor-still
  cursor-twitch defun delete dice dimension dither draw dump-handles dump-pools echo
  emodule-clear emodule-define emodule-defined emodule-isrunning emodule-path emodule-run
  emodule-sort emodule-start emodule-transmit escale eval event-keys event-mode event-pick evert
  exit ezoom freeze geometry geomview-version hdefine hdelete help hmodel hsphere-draw if
  inhibit-warning input-translator interest lambda let lines-closer load load-path look
  look-encompass look-encompass-size look-recenter look-toward merge merge-ap merge-base-ap
  merge-baseap mod morehelp name-object new-alien new-camera new-center new-geometry new-reset
  normalization not or pick pick-invisible pickable position position-at position-toward
  process-events progn quit quote rawevent rawpick read real-id redraw regtable
  rehash-emodule-path replace-geometry scale scene set-clock set-conformal-refine
  set-emodule-path set-load-path set-motionscale setenv setq sgi shell sleep-for sleep-until
  sleep_for snapshot soft-shader space stereowin time-interests transform transform-incr
  transform-set truncate ui-cam-focus ui-center ui-center-origin ui-emotion-program
  ui-emotion-run ui-freeze ui-html-browser ui-motion ui-panel ui-pdf-viewer ui-target uninterest
  update update-draw while window winenter write write-comments write-handle write-sexpr xform
  xform-incr xform-set zoom`;

Deno.test("the table has each of Geomview's commands, and no name twice", () => {
  deepEqual(NAMES.split(/\s+/).filter((name) => !COMMANDS.has(name)), []);
  equal(COMMANDS.size, COMMAND_LIST.flatMap(({ name, aliases = [] }) => [name, ...aliases]).length);
});
