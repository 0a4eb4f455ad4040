/** Seeded damage to a file. Bytes are handled as text of one character each. */

/** Whole numbers below `count`, by Marsaglia's xorshift. */
export function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return (count) => {
    state ^= state << 13, state ^= state >>> 17, state ^= state << 5;
    return Math.floor((Math.imul(state, 0x85ebca6b) >>> 0) / 2 ** 32 * count);
  };
}

const pick = (random, items) => items[random(items.length)];

const NUMBERS = ("0 -0 1 -1 2 3 4 7 0.5 255 256 65535 65536 1000000 150000000 2147483647 " +
  "2147483648 4294967295 4294967296 -2147483649 1e19 1e39 1e308 1e999 1e-320 nan inf").split(" ");
const WORDS = ['""', "null", "true", "[]", "{}", "()", "__proto__", "constructor", "%zz", "&#x0;"];
const MARKS = [..."{}[]()<>\"'#:=,;/\\-+.e@$%& \t\r\n\0\xff", "\xef\xbb\xbf", "\xc3"];
const INTEGERS = ["\0", "\x01", "\x7f", "\x80", "\xff", "\0\0", "\xff\xff", "\0\0\0\0"]
  .concat("\xff\xff\xff\xff", "\xff\xff\xff\x7f", "\x7f\xff\xff\xff", "\0\0\0\x80", "\0\0\xc0\x7f");

const NUMBER = /-?\d[\d.]*(e[-+]?\d+)?/g, WORD = /[A-Za-z_][\w-]*/g, LINE = /.*\n/g;
const VALUE = /"[^"]*"|\[[^[\]]*\]|\{[^{}]*\}|\([^()]*\)|<[^<>]*>/g;

const splice = (text, at, length, piece) => text.slice(0, at) + piece + text.slice(at + length);
const overwrite = (text, at, piece) => splice(text, at, piece.length, piece);
/** Half the time near the start, where headers are. */
const placeIn = (text, random) => random(random(2) ? Math.min(text.length, 128) : text.length);
const matchIn = (text, pattern, random) => pick(random, [...text.matchAll(pattern)]);

/** Replaces one match of `pattern`. */
const replacing = (pattern, make) => (text, random, other) => {
  const found = matchIn(text, pattern, random);
  if (!found) return overwrite(text, placeIn(text, random), pick(random, INTEGERS));
  return splice(text, found.index, found[0].length, make(random, found[0], other));
};
const borrowing = (pattern) =>
  replacing(pattern, (random, _, other) => matchIn(other, pattern, random)?.[0] ?? "");

const MUTATIONS = [
  (text, random) => overwrite(text, placeIn(text, random), String.fromCharCode(random(256))),
  (text, random) => overwrite(text, placeIn(text, random), String.fromCharCode(random(17))),
  (text, random) => overwrite(text, placeIn(text, random), pick(random, INTEGERS)),
  (text, random) => splice(text, random(text.length), random(2), pick(random, MARKS)),
  (text, random) => splice(text, random(text.length), 1 + random(16), ""),
  (text, random) => text.slice(0, random(text.length)),
  (text, random, other) => text.slice(0, random(text.length)) + other.slice(random(other.length)),
  (text, random) => {
    const at = random(text.length), piece = text.slice(at, at + 1 + random(12));
    return splice(text, at, 0, piece.repeat(pick(random, [1, 2, 40, 5000])));
  },
  replacing(NUMBER, (random) => pick(random, NUMBERS)),
  replacing(NUMBER, (random) => pick(random, NUMBERS)),
  replacing(NUMBER, (random, old) => String(Number(old) + random(5) - 2)),
  replacing(WORD, (random) => pick(random, WORDS)),
  replacing(VALUE, (random) => pick(random, [...WORDS, ...NUMBERS.slice(0, 4), ""])),
  replacing(LINE, (random, old) => old.repeat(random(3))),
  ...[WORD, VALUE, LINE].map(borrowing),
];

/** `text` after one to three changes. `other` is a file of its kind, to borrow pieces from. */
export function mutate(text, other, random) {
  for (let left = 1 + random(3); left > 0; left--) {
    text = pick(random, MUTATIONS)(text, random, other);
  }
  return text;
}
