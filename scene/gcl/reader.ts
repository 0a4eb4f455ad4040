/** Reads commands one at a time. Where a command expects OOGL, its readers take over the bytes. */

import { isStackOverflow, OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import type { Warning } from "../../core/warnings.ts";
import { ENDS_WORD, readAtom, skipLists, skipStrayText } from "../../formats/gcl/tokens.ts";
import {
  isList,
  isWord,
  type List,
  type Literal,
  type Mention,
  numberOf,
  textOf,
  type Value,
  word,
} from "../../formats/gcl/values.ts";
import type { InputOptions } from "../../formats/stream/input.ts";
import {
  Context,
  type Definition,
  type Kind,
  type ValueReader,
} from "../../formats/oogl/read/context.ts";
import type { Named } from "../../formats/oogl/read/handles.ts";
import { readAppearance } from "../../formats/oogl/read/appearance.ts";
import { readCamera, readWindow } from "../../formats/oogl/values.ts";
import { readImage } from "../../formats/oogl/read/image.ts";
import { readObject } from "../../formats/oogl/read/reader.ts";
import { readNTransform, readTransform } from "../../formats/oogl/read/matrices.ts";
import {
  CLOSE_PAREN,
  closeBrace,
  COLON,
  isCloser,
  LESS_THAN,
  OPEN_BRACE,
  OPEN_PAREN,
  readName,
} from "../../formats/oogl/read/words.ts";
import type { Parsing } from "../../formats/stream/parsing.ts";
import { END, Scanner } from "../../formats/stream/scanner.ts";
import { type Defined, definedValue, handleKey } from "./literals.ts";
import { type Command, type Parameter, parametersOf } from "./command.ts";
import { type Effect, relay } from "./effects.ts";
import { findFile } from "./files.ts";
import type { State } from "./state.ts";
import { readVariable } from "./variables.ts";

const READERS: ReadonlyMap<string, ValueReader<Named>> = new Map<Kind, ValueReader<Named>>([
  ["geometry", readObject],
  ["camera", readCamera],
  ["transform", readTransform],
  ["ntransform", readNTransform],
  ["appearance", readAppearance],
  ["window", readWindow],
  ["image", readImage],
]);

/** One top-level command as it was read. */
export interface Statement {
  /** Nil if it could not be read. */
  readonly expression: Value;
  /** For each OOGL value in it, the handles to which `define` gave values. */
  readonly definitions: readonly Defined[];
  readonly warnings: readonly Warning[];
  readonly error?: OoglError;
}

/** A step of reading. `bytes` is answered by the next chunk, or by `undefined` at the end. */
export type Reading<T> = Generator<
  Extract<Effect, { type: "file" }> | { readonly type: "bytes" },
  T,
  unknown
>;

/** What reading needs to know. */
export interface ReaderContext {
  readonly commands: ReadonlyMap<string, Command>;
  /** The state now: other channels may change it while this one waits for bytes. */
  readonly state: () => State;
}

/** The commands of one input. */
export class CommandReader {
  readonly scan: Scanner;
  readonly #context: ReaderContext;
  #warnings: Warning[] = [];
  #definitions: Defined[] = [];
  /** What the present command has defined so far, which the scene gets once all of it is read. */
  readonly #pending = new Map<string, Definition["value"]>();
  /** The names of the lists that are open, outermost first. */
  #open: (string | undefined)[] = [];
  /** The words that the present command may have made variables. */
  #parameters = new Set<string>();
  #inStrayText = false;

  constructor(options: Omit<InputOptions, "onWarning">, context: ReaderContext) {
    this.#context = context;
    const onWarning = (warning: Warning): void => {
      // A later command may well define the name.
      if (warning.kind !== "undefined-name") this.#warnings.push(warning);
    };
    this.scan = new Scanner({ ...options, onWarning });
  }

  /** The next command, as soon as its `)` is there, or `undefined` at the end of the input. */
  next(): Reading<Statement | undefined> {
    return this.#statement(this.#command());
  }

  /** The OOGL value of `kind` that comes next, as if it were a command. */
  nextValue(kind: Kind): Reading<Statement> {
    return this.#statement(this.#literal(kind)) as Reading<Statement>;
  }

  *#statement(parsing: Parsing<Value | undefined>): Reading<Statement | undefined> {
    const warnings = this.#warnings = [], definitions = this.#definitions = [];
    this.#open = [];
    this.#parameters.clear();
    this.#pending.clear();
    try {
      const expression = yield* this.#withFiles(parsing);
      return expression === undefined ? undefined : { expression, definitions, warnings };
    } catch (thrown) {
      const error = this.#named(thrown);
      this.scan.binary = false;
      yield* this.#withFiles(skipLists(this.scan, this.#open.length));
      return { expression: false, definitions, warnings, error };
    }
  }

  #named(error: unknown): OoglError {
    if (isStackOverflow(error)) {
      return this.scan.error("the lists are nested too deeply to be read");
    }
    if (!(error instanceof OoglError)) throw error;
    const name = this.#open.findLast((name) => this.#context.commands.has(name ?? ""));
    const location = error.line ?? error.offset ? error : this.scan.location();
    return new OoglError(name ? `${name}: ${error.reason}` : error.reason, location);
  }

  /** Seeks included files along the load path. */
  #withFiles<T>(parsing: Parsing<T>): Reading<T> {
    const { state } = this.#context;
    return relay(parsing, function* (request): Reading<unknown> {
      if (request.type === "bytes") return yield request;
      if (request.type !== "file") return;
      return yield* findFile(state(), request.name, request.from, request.unpack) as Reading<
        unknown
      >;
    });
  }

  *#command(): Parsing<Value | undefined> {
    const { scan } = this;
    for (let byte; (byte = yield* scan.peek()) !== OPEN_PAREN;) {
      if (byte === END) return undefined;
      const error = this.#inStrayText ? undefined : scan.expected('"(" to begin a command');
      this.#inStrayText = true;
      yield* skipStrayText(scan);
      if (error) throw error;
    }
    this.#inStrayText = false;
    return yield* this.#list(false);
  }

  *#expression(asData: boolean): Parsing<Value> {
    if ((yield* this.scan.peek()) === OPEN_PAREN) return yield* this.#list(asData);
    return yield* readAtom(this.scan);
  }

  *#list(asData: boolean): Parsing<List> {
    const { scan } = this, location = scan.location(), items: Value[] = [];
    scan.pos++;
    if (this.#open.push(undefined) > limitOf(scan.options, "depth")) {
      throw limitError(scan.options, "depth", "the nested lists", location);
    }
    let command: Command | undefined;
    while (!(yield* this.#closes(location))) {
      if (items.length === 0) {
        items.push(yield* this.#expression(asData));
        command = this.#commandOf(items[0]);
        if (!asData) this.#open[this.#open.length - 1] = command?.name;
      } else if (!asData && command?.name === "read" && textOf(items[1]) === "command") {
        items.splice(0, 2, word("progn"), yield* this.#commandBlock());
        command = undefined;
      } else {
        const parameter = command && parameterAt(command, items.length - 1);
        items.push(yield* this.#argument(parameter, items, asData));
      }
    }
    this.#open.pop();
    return Object.defineProperty(items, "place", { value: location });
  }

  #commandOf(head: Value): Command | undefined {
    if (!isWord(head) || this.#context.state().functions.has(head.word)) return undefined;
    return this.#context.commands.get(commandName(head.word));
  }

  *#closes(opening: SourceLocation): Parsing<boolean> {
    const byte = yield* this.scan.peek();
    if (byte === END) throw new OoglError("this parenthesis is never closed", opening);
    if (byte === CLOSE_PAREN) this.scan.pos++;
    return byte === CLOSE_PAREN;
  }

  *#argument(parameter: Parameter | undefined, items: List, asData: boolean): Parsing<Value> {
    const type = parameter?.type ?? "value";
    const kind = type === "oogl" ? textOf(items[1]) ?? "" : type;
    if (READERS.has(kind) && (yield* this.#startsLiteral(asData))) {
      return yield* this.#literal(kind as Kind);
    }
    if (type === "oogl" && !asData && (yield* this.scan.peek()) === OPEN_BRACE) {
      throw this.scan.error(`${quoted(kind)} is not one of ${[...READERS.keys()].join(", ")}`);
    }
    const value = yield* this.#expression(asData || type === "data" || type === "list");
    if (type === "data") this.#noteParameters(value);
    return value;
  }

  #noteParameters(value: Value): void {
    for (const item of isList(value) ? value : [value]) {
      const name = isList(item) ? item[0] : item;
      if (isWord(name) && numberOf(name) === undefined) this.#parameters.add(name.word);
    }
  }

  /** A call or a variable may stand for OOGL. In mere data, only a sign or a brace begins it. */
  *#startsLiteral(asData: boolean): Parsing<boolean> {
    const byte = yield* this.scan.peek();
    if (byte === OPEN_BRACE || byte === COLON || byte === LESS_THAN) return true;
    if (asData || byte === OPEN_PAREN) return false;
    const name = yield* this.scan.peekWord();
    return !this.#parameters.has(name) && readVariable(this.#context.state(), name) === undefined;
  }

  *#literal(kind: Kind): Parsing<Literal> {
    const mentions: Mention[] = [];
    const oogl = new Context((kind, name) => {
      const value = this.#pending.get(handleKey({ kind, name })) ??
        definedValue(this.#context.state(), { kind, name });
      mentions.push({ kind, name, value });
      return value as never;
    });
    const value = yield* oogl.complete(this.scan, READERS.get(kind)!);
    const { definitions } = oogl;
    this.#definitions.push({ definitions, mentions });
    for (const each of definitions) this.#pending.set(handleKey(each), each.value);
    return { kind, value, mentions: [...mentions, ...definitions] } as Literal;
  }

  /** What follows `read command`: commands in braces, a file, or one command. */
  *#commandBlock(): Parsing<Value> {
    const { scan } = this, location = scan.location(), block: Value[] = [word("progn")];
    const braced = yield* scan.accept("{");
    do {
      if (yield* scan.accept("<")) {
        const load = [word("load"), yield* readName(scan, "a file name"), "command"];
        block.push(Object.defineProperty(load, "place", { value: location }));
      } else if ((yield* scan.peek()) === OPEN_PAREN) block.push(yield* this.#list(false));
      else if (!braced || (yield* scan.peekWord(ENDS_WORD)) !== "}") {
        throw scan.expected("a command");
      }
    } while (braced && !isCloser(yield* scan.peek()));
    if (braced) yield* closeBrace(scan, location);
    return block;
  }
}

function parameterAt(command: Command, index: number): Parameter | undefined {
  const parameters = parametersOf(command), last = parameters.at(-1);
  return parameters[index] ?? (last?.rest ? last : undefined);
}

/** `-builtin-NAME-` reaches a command that `defun` has hidden. */
export function commandName(text: string): string {
  return text.startsWith("-builtin-") && text.endsWith("-") ? text.slice(9, -1) : text;
}
