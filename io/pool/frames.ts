/** Draws and encodes many pictures on every core. A worker runs this same module. */

import { withSource } from "../../core/error.ts";
import { warn, type Warning, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { codecNamed } from "../../formats/image/detect.ts";
import { writeImage } from "../../formats/image/read_write.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { createImage, type Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import type { Pass, Passes, PassRenderer } from "../../render/passes.ts";
import { Renderer } from "../../render/render.ts";
import { checkOptions, type RenderOptions } from "../../render/setup/options.ts";
import type { DrawOptions } from "../../scene/draw.ts";
import type { Scene } from "../../scene/scene.ts";
import { system } from "../system.ts";
import { unseenBytes } from "./mirror.ts";
import { deferringFailure, Pool, serve, type Service } from "./pool.ts";

export interface Encoding {
  readonly format: string;
  readonly quality?: number;
  /** The file that is blamed if the format cannot hold the picture. */
  readonly source?: string;
}

/** One picture to make: of geometry, or of a scene through the camera with this id. */
export interface Shot {
  readonly subject: Geom | { readonly scene: Scene; readonly camera: string };
  /** Their `onWarning` is not used. */
  readonly options: RenderOptions;
  readonly encoding?: Encoding;
  /** Asks for these arrays of geometry, and the camera, in place of an image. */
  readonly passes?: readonly Pass[];
}

/** What a shot gives: with an encoding, the bytes of a file. */
type Picture = Image | Uint8Array | Passes;

interface Print {
  readonly picture: Picture;
  readonly warnings: readonly Warning[];
}

/** A low guess at the milliseconds that a pixel takes, and a high one at the bytes of each sample. */
const PER_PIXEL = 1e-5, SAMPLE_BYTES = 12;
/** What a renderer keeps for each byte of geometry. */
const CACHED_BYTES = 4;
/** Unless told otherwise, no more threads are used than fit into this many bytes. */
const THREADS_MEMORY = 2 ** 31;
/** Shots that may wait, which show that a worker is worth starting, and the bytes that they may hold. */
const BACKLOG = 16, BACKLOG_BYTES = 1 << 24;
/** Pictures for each thread that may be made before their turn. */
const AHEAD = 1.5;

/** Whether a worker can write `format`: native codecs stay on the main thread. */
export function isPortableFormat(format: string): boolean {
  return !["webp", "avif"].includes(codecNamed(format, "encoder").name);
}

async function draw(
  subject: Shot["subject"],
  renderer: Renderer,
  options: RenderOptions,
): Promise<Image> {
  if (!("scene" in subject)) return renderer.draw(subject, options).image;
  const { drawScene } = await import("../../scene/draw.ts");
  return drawScene(subject.scene, subject.camera, renderer, options as DrawOptions).image;
}

/** Radiance holds only floats, which lose nothing of a byte. */
function encode(
  image: Image,
  { source, ...encoding }: Encoding,
  { onWarning }: WarningOptions,
): Promise<Uint8Array> {
  const floats = codecNamed(encoding.format, "encoder").types[0] === "float";
  const fitted = floats ? convertImage(image, { type: "float" }) : image;
  return writeImage(fitted, { ...encoding, onWarning })
    .catch((error) => Promise.reject(withSource(error, source)));
}

/** The buffer of `data`, if it holds nothing else. */
function ownBuffers({ buffer, byteLength }: ArrayBufferView): ArrayBuffer[] {
  return buffer instanceof ArrayBuffer && buffer.byteLength === byteLength ? [buffer] : [];
}

/** Frees the bytes of a file at once: dead frames would else pile up until a collection. */
export function release(bytes: ArrayBufferView): void {
  for (const buffer of ownBuffers(bytes)) buffer.transfer?.(0);
}

const FRAMES: Service<Shot, Print> = {
  name: "oogl frames",
  url: import.meta.url,
  open() {
    const renderer = new Renderer();
    let passRenderer: PassRenderer | undefined;
    return async ({ subject, options, encoding, passes }) => {
      const warnings: Warning[] = [], onWarning = (warning: Warning) => void warnings.push(warning);
      if (passes) {
        passRenderer ??= new (await import("../../render/passes.ts")).PassRenderer();
        const picture = passRenderer.draw(subject as Geom, passes, { ...options, onWarning });
        return { picture, warnings };
      }
      const image = await draw(subject, renderer, { ...options, onWarning, transient: !!encoding });
      return { picture: encoding ? await encode(image, encoding, { onWarning }) : image, warnings };
    };
  },
  buffersOf: ({ picture }) =>
    "arrays" in picture
      ? Object.values(picture.arrays).flatMap(({ values }) => ownBuffers(values))
      : ownBuffers("data" in picture ? picture.data : picture),
};

export interface StudioOptions extends WarningOptions {
  readonly jobs?: number;
  /** The number of shots that will be added, if that is known. */
  readonly count?: number;
}

/**
 * Takes shots, and gives their pictures and warnings in order. Each thread keeps one renderer, and is sent
 * geometry once for as long as it stays in the shots. Call `close` at the end.
 */
export class Studio<Result extends Picture = Image | Uint8Array> {
  readonly #options: StudioOptions;
  readonly #seen = new WeakSet<object>();
  /** For each waiting shot, the bytes that it brought. */
  readonly #sizes: number[] = [];
  #pool?: Pool<Shot, Print>;
  #threads = 1;
  #added = 0;

  constructor(options: StudioOptions) {
    this.#options = warningOnce(options);
  }

  /** The number of pictures that are still to be given. */
  get open(): number {
    return this.#sizes.length;
  }

  /** Whether a picture should be taken before another shot is added. */
  get isFull(): boolean {
    if (this.#threads === 1) return this.open > 0;
    const { size } = this.#pool!, bytes = this.#sizes.reduce((sum, size) => sum + size, 0);
    return this.open >= Math.max(BACKLOG, AHEAD * size) ||
      bytes > BACKLOG_BYTES && this.open > size;
  }

  add({ subject, options: { onWarning: _, ...options }, ...wanted }: Shot): void {
    const { size: [width, height] = [800, 600], samples = 4 } = checkOptions(options);
    const { jobs } = this.#options;
    const bytes = jobs === 1 ? 0 : unseenBytes(subject, this.#seen);
    if (!this.#pool) {
      const each = width * height * samples * SAMPLE_BYTES + bytes * CACHED_BYTES;
      this.#threads = jobs ?? Math.min(system().cores(), Math.ceil(THREADS_MEMORY / each) || 1);
      this.#pool = new Pool(FRAMES, { threads: this.#threads, ahead: AHEAD });
    }
    this.#pool.add([{ subject, options, ...wanted }], width * height * PER_PIXEL);
    this.#sizes.push(bytes);
    this.#added++;
  }

  /** The picture of the oldest shot. @throws {OoglError} If it cannot be drawn or encoded. */
  async next(): Promise<Result> {
    // With no count, a run that has filled the backlog is taken to go on as long again.
    const { count = this.isFull ? 2 * this.#added - this.open : this.#added } = this.#options;
    this.#sizes.shift();
    const { picture, warnings } = await this.#pool!.next(count - this.#added);
    for (const { kind, message } of warnings) warn(this.#options, kind, message);
    return ("data" in picture ? createImage(picture) : picture) as Result;
  }

  async close(): Promise<void> {
    await this.#pool?.close();
  }
}

/** The picture of each shot, in order. Only a few shots are asked for ahead. */
export async function* shootAll<Result extends Picture = Image | Uint8Array>(
  shots: Iterable<Shot> | AsyncIterable<Shot>,
  options: StudioOptions,
): AsyncGenerator<Result> {
  const studio = new Studio<Result>(options);
  const { items, rethrow } = deferringFailure(shots);
  try {
    for await (const shot of items) {
      studio.add(shot);
      while (studio.isFull) yield await studio.next();
    }
    while (studio.open > 0) yield await studio.next();
    rethrow();
  } finally {
    await studio.close();
  }
}

serve(FRAMES);
