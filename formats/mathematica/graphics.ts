/** What a `Graphics3D[...]` expression draws. */

import { CELL, cellType } from "../../geometry/volume/cell_types.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { argsOf, type Expression, isNumber, type Term } from "./expressions.ts";
import { BLACK, Shapes, type Vertex, WHITE } from "./shapes.ts";
import type { Source } from "./source.ts";
import { type Color, colorOf, rgbaOf, type Style, styledBy } from "./style.ts";

/** The points of a `GraphicsComplex`, and the values of the options that go with them. */
interface Complex {
  readonly points: readonly Expression[];
  readonly options: Options;
  /** The vertices made so far, by opacity and then by index. */
  readonly made: Map<number | undefined, Map<number, Vertex>>;
}

type Options = ReadonlyMap<string, Expression>;

interface Context {
  readonly source: Source;
  readonly shapes: Shapes;
  readonly complex?: Complex;
}

/** A primitive, its arguments other than rules, and those rules. */
interface Call {
  readonly term: Term;
  readonly args: readonly Expression[];
  readonly options: Options;
}

/** Heads that draw their first argument. */
const WRAPPERS = new Set(
  ("Graphics3D GraphicsGroup Annotation Tooltip Legended Labeled StatusArea Mouseover Hyperlink " +
    "Button").split(" "),
);

function callOf(term: Term, source: Source): Call {
  const args: Expression[] = [], options = new Map<string, Expression>();
  for (const arg of term.args!) {
    const [name, value] = argsOf(arg, "Rule") ?? [];
    if (typeof name !== "object" || name.args) args.push(arg);
    else if (!isNumber(value) && /^(None|Automatic)$/.test(value.head)) options.set(name.head, 0);
    else if (/^Vertex(Colors|Normals)$/.test(name.head) && argsOf(value)) {
      options.set(name.head, value);
    } else source.unknown(name.head, name.at);
  }
  return { term, args, options };
}

/** Three numbers; nothing, with a note, if they are not known. */
function tripleOf(item: Expression, term: Term, source: Source): readonly number[] | undefined {
  if (isNumber(item)) {
    throw source.error(`expected a point in ${term.head}, found ${item}`, term.at);
  }
  const numbers = argsOf(item);
  if (numbers?.every(isNumber)) {
    if (numbers.length === 3) return numbers;
    throw source.error(`a point needs 3 coordinates, but has ${numbers.length}`, item.at);
  }
  const { head, at } = numbers?.find((x): x is Term => !isNumber(x)) ?? item;
  source.unknown(`${term.head} with ${head}`, at);
}

/** `vertex` with what the options say of item `index`. */
function decorated(
  vertex: Vertex,
  options: Options,
  index: number,
  opacity: number | undefined,
  source: Source,
): Vertex {
  for (const [name, list] of options) {
    const item = argsOf(list)?.[index], isColor = name === "VertexColors";
    if (isNumber(list)) {
      if (isColor) vertex = { ...vertex, color: undefined };
    } else if (item === undefined) throw source.error(`${name} has too few items`, list.at);
    else if (!isColor) vertex = { ...vertex, normal: tripleOf(item, list, source) };
    else {
      const color = colorOf(argsOf(item) ? { ...item as Term, head: "RGBColor" } : item);
      const paint = color ? { color } : styledBy({}, [item], source);
      vertex = { ...vertex, color: rgbaOf({ opacity, ...paint }, WHITE) };
    }
  }
  return vertex;
}

function vertexOf(
  point: Expression,
  term: Term,
  opacity: number | undefined,
  { complex, source }: Context,
): Vertex | undefined {
  if (!isNumber(point) || !complex) {
    const position = tripleOf(point, term, source);
    return position && { position };
  }
  if (!complex.made.has(opacity)) complex.made.set(opacity, new Map());
  const made = complex.made.get(opacity)!, item = complex.points[point - 1];
  if (made.has(point)) return made.get(point);
  if (item === undefined) {
    const rule = `a whole number from 1 to ${complex.points.length}`;
    throw source.error(`an index in ${term.head} must be ${rule}, but is ${point}`, term.at);
  }
  const position = tripleOf(item, term, source);
  if (position) {
    made.set(point, decorated({ position }, complex.options, point - 1, opacity, source));
  }
  return made.get(point);
}

/** Whether `item` is a list of points, not a point. In a complex, numbers are indices. */
function isRun(item: Expression | undefined, { complex }: Context): boolean {
  const items = argsOf(item);
  if (!items) return false;
  if (items.length === 0 || argsOf(items[0])) return true;
  return !!complex && items.every(Number.isInteger);
}

/** The runs of vertices of a primitive that takes one list of points, or a list of such lists. */
function runsOf({ term, args, options }: Call, context: Context, opacity?: number): Vertex[][] {
  const { source } = context, [first] = args;
  if (first === undefined) throw source.error(`${term.head} needs points`, term.at);
  const loose = /^(Point|Sphere|Ball)$/.test(term.head);
  const items = loose && !isRun(first, context) ? [first] : argsOf(first);
  if (!items) {
    if (isNumber(first)) throw source.error(`${term.head} needs a list of points`, term.at);
    source.unknown(`${term.head} with ${first.head === "Rule" ? "holes" : first.head}`, first.at);
    return [];
  }
  const several = !loose && isRun(items[0], context), runs: Vertex[][] = [];
  (several ? items : [first]).forEach((run, index) => {
    const own = several ? optionsOfRun(options, index) : options;
    const vertices = (several ? argsOf(run) ?? [run] : items).map((point, k) => {
      const vertex = vertexOf(point, term, opacity, context);
      return vertex && decorated(vertex, own, k, opacity, source);
    });
    if (vertices.every((vertex) => vertex !== undefined)) runs.push(vertices);
  });
  return runs;
}

/** For several runs, an option has a list for each, or one list for all. */
function optionsOfRun(options: Options, index: number): Options {
  if (options.size === 0) return options;
  return new Map([...options].map(([name, list]) => {
    const items = argsOf(list), nested = items && argsOf(items[0])?.some((x) => !isNumber(x));
    return [name, nested ? items[index] ?? { ...list as Term, args: [] } : list];
  }));
}

function drawSpheres(call: Call, color: Color | undefined, context: Context): void {
  const { term, args } = call, { source, shapes } = context, size = args[1] ?? 1;
  const centres = args.length ? runsOf(call, context).flat() : [{ position: [0, 0, 0] }];
  const [red, green, blue, alpha] = color ?? WHITE, diffuse = [red, green, blue] as const;
  const appearance = alpha < 1
    ? { transparent: true, material: { diffuse, alpha } }
    : { material: { diffuse } };
  centres.forEach(({ position: [x, y, z] }, i) => {
    const radius = argsOf(size)?.[i] ?? size;
    if (!isNumber(radius)) return source.unknown(`${term.head} with ${radius.head}`, radius.at);
    if (radius < 0) throw source.error(`a radius cannot be ${radius}`, term.at);
    shapes.others.push({ kind: "sphere", radius, center: [x, y, z], ...color && { appearance } });
  });
}

function drawCuboid({ term, args }: Call, color: Color | undefined, context: Context): void {
  const given = args.map((point) => vertexOf(point, term, undefined, context)?.position);
  if (given.includes(undefined)) return;
  const [a = [0, 0, 0], b = a.map((x) => x + 1)] = given;
  const corners = Array.from({ length: 8 }, (_, corner) => ({
    position: a.map((x, k) => corner >> k & 1 ? Math.max(x, b[k]) : Math.min(x, b[k])),
  }));
  for (const face of cellType(CELL.voxel).faces) {
    context.shapes.polygon(face.corners.map((k) => corners[k]), color);
  }
}

function complexOf({ term, args, options }: Call, source: Source): Complex {
  const points = argsOf(args[0]);
  if (!points) throw source.error(`${term.head} needs a list of points`, term.at);
  return { points, options, made: new Map() };
}

function drawComplex(call: Call, style: Style, { source, shapes: outer }: Context): void {
  const shapes = new Shapes(), complex = complexOf(call, source);
  drawAll(call.args.slice(1, 2), style, { source, shapes, complex });
  for (const geom of shapes.toGeoms()) outer.others.push(geom);
}

function drawLines(call: Call, style: Style, context: Context): void {
  const color = rgbaOf(style, BLACK), runs = runsOf(call, context, style.opacity);
  const lines = call.term.head === "Point" ? runs.flat().map((vertex) => [vertex]) : runs;
  for (const line of lines) context.shapes.line(line, color);
}

/** A primitive that has faces. `Polygon[points, indices]` is a small complex. */
function drawFaces(call: Call, style: Style, context: Context): void {
  if (style.face === null) return;
  const paint = { ...style, ...style.face }, color = rgbaOf(paint, WHITE), { head } = call.term;
  if (head === "Sphere" || head === "Ball") return drawSpheres(call, color, context);
  if (head === "Cuboid") return drawCuboid(call, color, context);
  if (call.args.length > 1) {
    context = { ...context, complex: complexOf(call, context.source) };
    call = { ...call, args: call.args.slice(1), options: new Map() };
  }
  for (const run of runsOf(call, context, paint.opacity)) context.shapes.polygon(run, color);
}

const PRIMITIVES = new Map(Object.entries({
  GraphicsComplex: drawComplex,
  Line: drawLines,
  Point: drawLines,
  Polygon: drawFaces,
  Polyhedron: drawFaces,
  Triangle: drawFaces,
  Sphere: drawFaces,
  Ball: drawFaces,
  Cuboid: drawFaces,
}));

/** Of the options of a graphic, only this one changes the shape that Mathematica shows. */
function noteBoxRatios(options: readonly Expression[], source: Source): void {
  for (const option of options.flatMap((item) => argsOf(item) ?? [item])) {
    const [name, value] = argsOf(option, "Rule") ?? [];
    if (typeof name === "object" && name.head === "BoxRatios" && argsOf(value)) {
      source.unknown(name.head, name.at);
    }
  }
}

/** A directive holds to the end of its list. */
function drawAll(items: readonly Expression[], style: Style, context: Context): void {
  const { source } = context;
  for (const term of items) {
    if (isNumber(term)) continue;
    const { head, args } = term, draw = args && PRIMITIVES.get(head);
    if (args && head === "Graphics3D") noteBoxRatios(args.slice(1), source);
    if (draw) draw(callOf(term, source), style, context);
    else if (args && head === "List") drawAll(args, style, context);
    else if (args && WRAPPERS.has(head)) drawAll(args.slice(0, 1), style, context);
    else if (args && head === "Show") {
      noteBoxRatios(args, source);
      drawAll(args.filter((arg) => !argsOf(arg, "Rule")), style, context);
    } else if (args && head === "Style") {
      drawAll(args.slice(0, 1), styledBy(style, args.slice(1), source), context);
    } else if (head !== "Null") style = styledBy(style, [term], source);
  }
}

function hasGraphics(expression: Expression, depth = 4): boolean {
  if (isNumber(expression) || !expression.args || depth === 0) return false;
  return expression.head === "Graphics3D" || PRIMITIVES.has(expression.head) ||
    expression.args.some((arg) => hasGraphics(arg, depth - 1));
}

/** The shapes that top-level expressions draw. The options of `Graphics3D` set only the view. */
export function drawGraphics(expressions: readonly Expression[], source: Source): Geom[] {
  if (!expressions.some((expression) => hasGraphics(expression))) {
    source.at = 0;
    source.peek();
    throw source.expected("Graphics3D");
  }
  const shapes = new Shapes();
  drawAll(expressions, {}, { source, shapes });
  return shapes.toGeoms();
}
