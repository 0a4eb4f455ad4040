/** Draws and encodes the pictures of `snapshot`: at once, or on every core while the script runs on. */

import { OoglError } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import { type Warning, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import { NATIVE_CODECS } from "../../formats/image/native.ts";
import { writeImage } from "../../formats/image/read_write.ts";
import { unlessFailing } from "../../io/failure.ts";
import { isPortableFormat, release, type Shot, Studio } from "../../io/pool/frames.ts";
import { paths, statOf, system } from "../../io/system.ts";
import { sceneToRender } from "../../scene/draw.ts";
import type { Effect } from "../../scene/gcl/effects.ts";
import { checkImageFormat, documentNamed, DOCUMENTS } from "../io/documents.ts";
import { SceneTextures } from "./textures.ts";

type Snapshot = Extract<Effect, { type: "snapshot" }>;

export interface SnapshotOptions extends LimitOptions, WarningOptions {
  /** Samples a pixel in snapshots; if absent, as the scene says. */
  readonly samples?: number;
  /** The most threads that draw. Default: one for each core. */
  readonly jobs?: number;
  readonly onError: (error: OoglError) => void;
}

/** A snapshot whose command has ended before its file is written. */
interface Pending extends Pick<Snapshot, "place"> {
  readonly path: string;
  /** Of its textures, held back so that they come after those of earlier pictures. */
  readonly warnings: readonly Warning[];
}

function formatOf({ file, format }: Snapshot): string {
  return format ?? (!file.startsWith("|") && suffixOf(file) || "ppm");
}

/** What all the spellings of a file's name have in common, where case does not count. */
function nameOf(path: string): string {
  return paths().basename(path).toLowerCase().replace(/\.gz$/, "");
}

export class Snapshots {
  readonly #options: SnapshotOptions;
  readonly #write: (path: string, chunks: Iterable<Uint8Array>) => Promise<void>;
  readonly #studio: Studio;
  readonly #textures: SceneTextures;
  readonly #pending: Pending[] = [];
  readonly #textureWarnings: Warning[] = [];
  /** Those of the studio's last picture, which come after a failure to write the one before. */
  readonly #pictureWarnings: Warning[] = [];
  #writing = Promise.resolve();
  /** The first of `#pending`, if it is being written while the next is drawn. It gives what was thrown. */
  #outgoing: Promise<unknown> | undefined;

  constructor(
    { limits, onWarning, onError, samples, jobs }: SnapshotOptions,
    write: (path: string, chunks: Iterable<Uint8Array>) => Promise<void>,
  ) {
    this.#options = warningOnce({ limits, onWarning, onError, samples, jobs });
    this.#write = write;
    this.#studio = new Studio({
      jobs,
      onWarning: (warning) => void this.#pictureWarnings.push(warning),
    });
    const hold = (warning: Warning): void => void this.#textureWarnings.push(warning);
    this.#textures = new SceneTextures({ limits, onWarning: hold });
  }

  /** The bytes of the file, once those of earlier snapshots are written. */
  async take(snapshot: Snapshot): Promise<Uint8Array> {
    await this.settle();
    const document = documentNamed(formatOf(snapshot));
    if (document) return await this.#document(snapshot, document);
    checkImageFormat(formatOf(snapshot), Object.keys(DOCUMENTS));
    this.#studio.add(await this.#shot(snapshot));
    this.#warn(this.#textureWarnings.splice(0));
    const picture = await this.#studio.next()
      .finally(() => this.#warn(this.#pictureWarnings.splice(0)));
    if (!("data" in picture)) return picture;
    const options = { ...this.#options, format: formatOf(snapshot), codecs: NATIVE_CODECS };
    return await writeImage(picture, options);
  }

  /** Whether the snapshot can wait: `path` is a plain file that is unlikely to be refused. */
  canQueue(snapshot: Snapshot, path: string): boolean {
    const isPlain = (): boolean =>
      isPortableFormat(formatOf(snapshot)) && (system().lstat(path)?.kind ?? "file") === "file";
    return statOf(paths().dirname(path))?.kind === "folder" && !!unlessFailing(isPlain);
  }

  /** Has the picture written to `path` by the next `settle`, which reports a failure. */
  async queue(snapshot: Snapshot, path: string): Promise<void> {
    this.#studio.add(await this.#shot(snapshot));
    this.#pending.push({ path, place: snapshot.place, warnings: this.#textureWarnings.splice(0) });
    await this.#inTurn(async () => {
      while (this.#unsent > 0 && this.#studio.isFull) await this.#sendOldest();
    });
  }

  /** Whether `path` may be, or lead to, a file that is still to be written. */
  mayWrite(path: string): boolean {
    if (this.#pending.length === 0) return false;
    const target = unlessFailing(() => system().realPath(path));
    if (target === undefined) return true;
    const names = [nameOf(path), nameOf(target)];
    return this.#pending.some((pending) => names.includes(nameOf(pending.path)));
  }

  /** Writes all that is queued. */
  settle(): Promise<void> | void {
    if (this.#pending.length === 0) return;
    return this.#inTurn(async () => {
      while (this.#unsent > 0) await this.#sendOldest();
      await this.#finishOutgoing();
    });
  }

  async close(): Promise<void> {
    await this.#outgoing;
    await this.#studio.close();
  }

  get #unsent(): number {
    return this.#pending.length - (this.#outgoing ? 1 : 0);
  }

  #warn(warnings: readonly Warning[]): void {
    for (const warning of warnings) this.#options.onWarning?.(warning);
  }

  async #document({ scene, camera, width, height }: Snapshot, format: string): Promise<Uint8Array> {
    const { limits, onWarning } = this.#options, decoded = await this.#textures.decoded(scene);
    this.#warn(this.#textureWarnings.splice(0));
    const [geom, options] = sceneToRender(decoded, camera, { size: [width, height], onWarning });
    return await DOCUMENTS[format](geom, { ...options, limits });
  }

  async #shot(snapshot: Snapshot): Promise<Shot> {
    const { camera, width, height } = snapshot, { limits, samples } = this.#options;
    const format = formatOf(snapshot), encoding = isPortableFormat(format) ? { format } : undefined;
    const scene = await this.#textures.decoded(snapshot.scene);
    const options = { limits, samples, size: [width, height] };
    return { subject: { scene, camera }, options, encoding };
  }

  /** One caller at a time, since inputs are read side by side. */
  #inTurn(work: () => Promise<void>): Promise<void> {
    return this.#writing = this.#writing.then(work);
  }

  /** Takes the studio's oldest picture, and begins to write it once the file before it is in place. */
  async #sendOldest(): Promise<void> {
    const picture = this.#studio.next() as Promise<Uint8Array>;
    await picture.catch(() => {}); // It is reported in its turn.
    await this.#finishOutgoing();
    const { path, warnings } = this.#pending[0];
    this.#warn([...warnings, ...this.#pictureWarnings.splice(0)]);
    this.#outgoing = picture
      .then((bytes) => this.#write(path, [bytes]).then(() => release(bytes)))
      .catch((cause) => cause);
  }

  async #finishOutgoing(): Promise<void> {
    if (!this.#outgoing) return;
    const cause = await this.#outgoing, { place } = this.#pending.shift()!;
    this.#outgoing = undefined;
    if (cause === undefined) return;
    if (!(cause instanceof OoglError)) throw cause;
    this.#options.onError(new OoglError(`snapshot: ${cause.message}`, place, { cause }));
  }
}
