import { compile, evaluateConstant } from "../../../geometry/expression/compile.ts";
import { namesIn, parseExpression, parseFormula } from "../../../geometry/expression/parse.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

const VALUES = {
  U: [1, 2, 2],
  T: [1, 2, 3, 4, 5, 6, 7, 8, 10],
  S: [1, 2, 3, 4, 5, 6],
  'wall "shear"': [3, 4],
  U_2: [7],
  ρ: [2],
};

function evaluate(text, values = VALUES) {
  const variables = Object.entries(values).map(([name, v]) => ({ name, components: v.length }));
  const { widths, run } = compile([parseExpression(text)], variables);
  const out = new Float64Array(widths[0]);
  run(Object.values(values).map((v) => Float64Array.from(v)), [out], 1);
  return out.length === 1 ? out[0] : [...out];
}

function expectValues(cases) {
  for (const [text, value] of Object.entries(cases)) deepEqual(evaluate(text), value, text);
}

Deno.test("operators bind as in mathematics", () => {
  expectValues({
    "-2^2": -4,
    "2^3^2": 512,
    "2^-1*4": 2,
    "-ρ**5": -32,
    "8/4/2 - 1 - 1": -1,
    "1 + 2×3 − .5e1": 2,
    "-7 % 3": 2,
    "1 < 2 == 2": 1,
    "3 > ρ > 1": 1,
    "0 < 3 < ρ": 0,
    "1 || 0 && 0": 1,
    "!0 + 1": 2,
    "0 ? 1 : 0 ? 2 : 3": 3,
    "max(1, ρ, 5, 3) + clamp(9, 0, 1) + round(-2.5)": 3,
  });
});

Deno.test("NaN is never taken for false, unless the answer does not depend on it", () => {
  for (const text of ["nan < 1", "nan != 1", "!nan", "nan ? 1 : 2", "1 && nan", "min(nan, 1)"]) {
    equal(evaluate(text), NaN, text);
  }
  expectValues({ "0 && nan": 0, "nan || 2": 1, "isnan(nan) ? 4 : nan": 4 });
});

Deno.test("vectors and tensors follow their algebra", () => {
  expectValues({
    "mag(U)": 3,
    "2*U - [1, 1, 1]": [1, 3, 3],
    "cross((1, 0, 0), [0, 1])": [0, 0, 1],
    "dot(U, U)": 9,
    "dot(T, U)": [11, 26, 43],
    "dot(U, T)": [23, 28, 35],
    "trace(dot(T, transpose(T)))": 304,
    "det(T)": -3,
    "[T_xy, T_yx, S_xz, S_zy, trace(S)]": [2, 4, 6, 5, 6],
    "[U_0, U_y, U_2, (U)_2, unit([3, 4])_1]": [1, 2, 7, 2, 0.8],
    [`"wall ""shear"""_1 + mag('wall "shear"')`]: 9,
  });
  equal(evaluate("e", { e: [5] }), 5);
});

Deno.test("a program gives each item its own result, across blocks and types of array", () => {
  const count = 1300, U = Float32Array.from({ length: 3 * count }, (_, i) => i % 17 - 8);
  const t = Int16Array.from({ length: count }, (_, i) => i - 600);
  const { terms } = parseFormula("t^3 - sin(t), t < 0 ? U : -t*U");
  const { widths, run } = compile(terms, [{ name: "U", components: 3 }, { name: "t" }]);
  const outputs = widths.map((width) => new Float64Array(width * count));
  run([U, t], outputs, count);
  deepEqual(outputs[0], Float64Array.from(t, (t) => t * t * t - Math.sin(t)));
  const scale = (t) => t < 0 ? 1 : -t;
  deepEqual(outputs[1], Float64Array.from(U, (u, i) => scale(t[Math.floor(i / 3)]) * u));
});

Deno.test("an equation has a left side, and its names can be listed", () => {
  const { left, terms } = parseFormula("z = sin(x)*y + pi");
  deepEqual([...namesIn([left, ...terms])].sort(), ["pi", "x", "y", "z"]);
  equal(evaluateConstant("-2*π"), -2 * Math.PI);
  throws(() => evaluateConstant("[1, 2, 3]"), /expected a number, found a vector/);
});

Deno.test("a mistake is named and pointed at", () => {
  const cases = [
    ["sin(U*2", 4, /no "\)" closes the bracket at character 4 of "sin▸\(U\*2"/],
    ["2U", 2, /a product is written with "\*"/],
    ["ρ(1)", 1, /a product/],
    ["1 +", 4, /found the end/],
    ["", 1, /found the end/],
    ["1)", 2, /expected the end/],
    ["1 ? 2", 6, /":"/],
    ["(ρ = 1)", 4, /"=="/],
    ["a.b", 2, /in quotes/],
    ['"a', 1, /quote is not closed/],
    ["2*pressure", 3, /unknown name "pressure".*"U", "T"/],
    ["u", 1, /did you mean "U"\? The names/],
    ["sqr(2)", 1, /did you mean "sqrt"/],
    ["sin", 1, /lacks its brackets/],
    ["atan2(1)", 1, /takes 2 arguments, not 1/],
    ["U_3", 1, /no component _3 of a vector.*_0 to _2/],
    ["U + T", 3, /a vector with a tensor/],
    ["cross(U, ρ)", 1, /two vectors, not a vector and a scalar/],
  ];
  for (const [text, column, message] of cases) {
    throws(() => evaluate(text), { name: "OoglError", column, message }, text);
  }
});

Deno.test("JavaScript's own names mean nothing", () => {
  for (const name of ["constructor", "__proto__", "toString", "eval", "globalThis"]) {
    throws(() => evaluate(name), /unknown name/);
    throws(() => evaluate(`${name}(1)`), /unknown function/);
  }
});

Deno.test("nesting is limited before the stack is, and long formulas below the limit work", () => {
  const nested = (open, close, n) => `${open.repeat(n)}ρ${close.repeat(n)}`;
  const ways = [["(", ")"], ["-", ""], ["abs(", ")"], ["", "+1"], ["1^", ""], ["[", "]"]];
  for (const [open, close] of ways) {
    throws(() => evaluate(nested(open, close, 20000)), { name: "OoglError", message: /deep/ });
    ok(Number.isFinite(evaluate(nested(open, close, 998))));
  }
  equal(evaluate(nested("(0<", "<3)", 300)), 1);
});
