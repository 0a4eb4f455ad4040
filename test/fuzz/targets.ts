/**
 * Every parser, with sound inputs for it. Formats, GCL commands and options come from their tables.
 * A seed is `{ text, parse }`: bytes as one character each, and what takes a changed copy of them.
 */

import { Buffer } from "node:buffer";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync, inflateRawSync } from "node:zlib";
import { readConfig } from "../../cli/args/config.ts";
import { crc32, prepareDeflate } from "../../core/deflate.ts";
import { OoglError } from "../../core/error.ts";
import { concatenate } from "../../core/lists.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import { IMAGE_CODECS } from "../../formats/image/table.ts";
import * as formats from "../../formats/mod.ts";
import { FORMATS } from "../../formats/table.ts";
import { zipChunks } from "../../formats/zip/directory.ts";
import { checkImage } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import { describe } from "../../mod.ts";
import { ROWS } from "../../options/schema.ts";
import { optionValue } from "../../options/settings.ts";
import { formatValue, parseValue } from "../../options/values.ts";
import { COMMAND_LIST } from "../../scene/gcl/table.ts";
import { createScene, runGcl } from "../../scene/mod.ts";
import { painted, ramp } from "../formats/image/painted.ts";
import * as samples from "./seeds.ts";

const bytesOf = (text) => new Uint8Array(Buffer.from(text, "latin1"));
const textOf = (bytes) => Buffer.from(bytes).toString("latin1");
const seedsOf = (texts, parse) => texts.map((text) => ({ text, parse }));

/** For what is done with a result, to show that it is sound. Reading has the default limits. */
const SMALL = { limits: { elements: 20_000 } };
const FOLDERS = { home: "/home", cwd: "/" };
const ROOT = new URL("../../", import.meta.url);

/** The samples by hand, and the project's small examples and fixtures, that have such a suffix. */
function filesWith(suffixes) {
  const fits = (name) => suffixes.includes(suffixOf(name));
  const saved = ["examples/", "test/"].flatMap((folder) =>
    readdirSync(new URL(folder, ROOT), { recursive: true }).filter(fits).sort()
      .map((name) => textOf(readFileSync(new URL(folder + name, ROOT))))
  );
  const written = Object.keys(samples.HANDWRITTEN).filter(fits);
  return [
    ...written.map((name) => samples.HANDWRITTEN[name]),
    ...saved.filter((t) => t.length < 2e4),
  ];
}

/** One seed for each of `files`, in which that one changes and the others stay sound. */
function eachOf(files, parse) {
  return Object.entries(files).map(([name, text]) => ({
    text,
    parse: (changed) => parse({ ...files, [name]: changed }),
  }));
}

/** Reads `files.main`; by its length, as a whole or in chunks, and as `format` or by detection. */
async function readFiles(files, format) {
  const bytes = bytesOf(files.main),
    { length } = bytes,
    cuts = [0, length >> 2, length >> 1, length];
  const data = length % 2 ? bytes : [1, 2, 3].map((i) => bytes.slice(cuts[i - 1], cuts[i]));
  const resolve = (name) => Object.hasOwn(files, name) ? bytesOf(files[name]) : undefined;
  describe(await formats.read(data, { format: length % 3 ? format : undefined, resolve }), SMALL);
}

const zip = (files) =>
  textOf(
    concatenate([
      ...zipChunks(Object.entries(files).map(([name, text]) => [name, bytesOf(text)])),
    ]),
  );

function unzip(text) {
  const file = Buffer.from(text, "latin1"), files = {};
  for (let at = file.readUInt32LE(file.length - 6); text.startsWith("PK\x01\x02", at);) {
    const name = text.slice(at + 46, at + 46 + file.readUInt16LE(at + 28));
    const local = file.readUInt32LE(at + 42);
    files[name] = textOf(inflateRawSync(file.subarray(local + 30 + name.length)));
    at += 46 + name.length;
  }
  return files;
}

/** The files that `format` makes of each model, in each encoding. */
async function* writtenFiles({ name: format, writer, encodings }) {
  const packings = format === "pcd" ? [{ compress: true }] : [];
  const ways = [...encodings.map((encoding) => ({ binary: encoding === "binary" })), ...packings];
  for (const [source, text] of writer ? Object.entries(samples.MODELS) : []) {
    const geom = await formats.read(text, { source });
    for (const way of ways) {
      const files = {}, onFile = (name, bytes) => files[name] = textOf(bytes);
      try {
        files.main = textOf(await formats.write(geom, { ...way, format, dice: 2, onFile }));
        yield files;
      } catch (error) {
        if (!(error instanceof OoglError)) throw error; // Not every format holds every model.
      }
    }
  }
}

async function geometrySeeds(format) {
  const parse = (files) => readFiles(files, format.name);
  const all = filesWith(format.suffixes).map((main) => ({ main }));
  for await (const files of writtenFiles(format)) all.push(files);
  if (format.name in samples.LISTS) all.push(samples.LISTS[format.name]);
  if (format.name === "zip") all.push({ main: zip(samples.MODELS) });
  // A checksum would refuse every change to an archive, so its entries are changed too.
  const inside = all.filter(({ main }) => main.startsWith("PK"))
    .flatMap(({ main }) => eachOf(unzip(main), (entries) => parse({ main: zip(entries) })));
  return [...all.flatMap((files) => eachOf(files, parse)), ...inside];
}

/** A PNG with the checksums of its chunks made right. */
function resealed(bytes) {
  const view = new DataView(bytes.buffer);
  for (let at = 8, end; at + 12 <= bytes.length; at = end + 4) {
    if ((end = at + 8 + view.getUint32(at)) + 4 > bytes.length) break;
    view.setUint32(end, crc32(bytes.subarray(at + 4, end)));
  }
  return bytes;
}

/** The decoder is called itself, since `readImage` turns whatever it throws into an `OoglError`. */
async function imageSeeds(codec) {
  const decode = await codec.decoder(), texts = filesWith(codec.suffixes);
  for (const { name: format, types, channels } of [codec, ...codec.kinds ?? []]) {
    for (const [type, count] of types.flatMap((type) => channels.map((count) => [type, count]))) {
      const image = convertImage(
        painted(9, 4, count, format === "pbm" ? (x) => x % 2 * 255 : ramp),
        { type },
      );
      texts.push(textOf(await formats.writeImage({ ...image, metadata: { a: "b" } }, { format })));
    }
  }
  const seal = codec.name === "png" ? resealed : (bytes) => bytes;
  return seedsOf(texts, async (text) => checkImage(await decode(seal(bytesOf(text)), {})));
}

function gclSeeds() {
  const call = ({ name, args }, variant) => {
    const words = Object.values(args).map((type) => type.replace(/\?$|\.\.\.$/, ""))
      .map((type) => samples.GCL_ARGUMENTS[type] ?? type.split("|"))
      .map((choices) => choices[variant % choices.length]);
    return `(${[name, ...words].join(" ")})\n`;
  };
  // A script may loop for as long as it likes.
  const calls = COMMAND_LIST.filter(({ name }) => name !== "while")
    .flatMap((command) => [call(command, 0), call(command, 1)]);
  const scripts = filesWith([".gcl"]);
  for (let i = 0; i < calls.length; i += 6) scripts.push(calls.slice(i, i + 6).join(""));
  const perform = (effect) => {
    if (effect.type === "error" && isDisguised(effect.error)) throw effect.error;
    if (/^(print|error|warning)$/.test(effect.type)) return;
    throw new OoglError("there is no system");
  };
  const start = bytesOf("(geometry ball { QUAD 0 0 0  1 0 0  1 1 0  0 1 0 })");
  return seedsOf(
    scripts,
    (text) => runGcl(createScene(), concatenate([start, bytesOf(text)]), { ...SMALL, perform }),
  );
}

function optionSeeds() {
  const typed = Object.entries(samples.OPTION_TEXTS).flatMap(([type, texts]) => [
    ...seedsOf(texts, (text) => formatValue(type, parseValue(type, text, FOLDERS))),
    ...seedsOf([`${texts[0]},${texts[0]}`], (text) => parseValue(`vector<${type}>`, text, FOLDERS)),
  ]);
  const named = Object.entries(ROWS).flatMap(([name, { type, choices }]) => {
    const texts = choices ?? samples.OPTION_TEXTS[type] ?? ["4,3"];
    return seedsOf([String(texts[0])], (text) => optionValue(name, text, FOLDERS));
  });
  return [...typed, ...named];
}

const valueSeeds = (text, read) => () => seedsOf([text], (changed) => read(bytesOf(changed)));

/** For each parser's name, a function that makes its seeds. It is given a folder for files. */
const TARGETS = {
  ...Object.fromEntries([
    ...FORMATS.filter(({ reader }) => reader).map((row) => [row.name, () => geometrySeeds(row)]),
    ...IMAGE_CODECS.filter(({ decoder }) => decoder).map((
      row,
    ) => [row.name, () => imageSeeds(row)]),
  ]),
  gzip: () =>
    seedsOf([textOf(gzipSync(samples.MODELS["scene.list"]))], (main) => readFiles({ main })),
  mtl: () =>
    seedsOf([samples.MATERIALS], (text) =>
      readFiles({
        main: "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1\n",
        "a.mtl": text,
        "a.ppm": samples.HANDWRITTEN["words.ppm"],
      })),
  appearance: valueSeeds(samples.APPEARANCE, formats.readAppearance),
  camera: valueSeeds(samples.CAMERA, formats.readCamera),
  window: valueSeeds(samples.WINDOW, formats.readWindow),
  transform: valueSeeds(samples.TRANSFORM, formats.readTransform),
  ntransform: valueSeeds(samples.NTRANSFORM, formats.readNTransform),
  gcl: gclSeeds,
  options: optionSeeds,
  configuration: (folder) =>
    seedsOf([samples.CONFIGURATION], (text) => {
      writeFileSync(`${folder}/oogl.json`, bytesOf(text));
      return readConfig(`${folder}/oogl.json`, "convert", FOLDERS);
    }),
};

export const TARGET_NAMES = Object.keys(TARGETS);

export async function seedsFor(name, folder) {
  await prepareDeflate();
  return await TARGETS[name](folder);
}

/** Whether an `OoglError` only wraps a slip in the code. */
export function isDisguised({ cause }) {
  return cause instanceof TypeError || cause instanceof RangeError ||
    cause instanceof OoglError && isDisguised(cause);
}
