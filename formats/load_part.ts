import { prepareDeflate } from "../core/deflate.ts";
import type { Format } from "./format.ts";

/** To import a loaded module again would cost each job of a batch a turn of the event loop. */
const loaded = new Map<unknown, unknown>();

/** What `load`, which is the reader or the writer of `format`, gives; ready to be called. */
export async function loadPart<T>(format: Format, load: () => Promise<T>): Promise<T> {
  if (format.deflates) await prepareDeflate();
  if (!loaded.has(load)) loaded.set(load, await load());
  return loaded.get(load) as T;
}
