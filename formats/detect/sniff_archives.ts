/** Zip archives, and the formats that are stored in one. */

import type { Head, Verdict } from "../format.ts";

/** An entry, the end of an empty archive, or the mark of one that might have been split. */
const STARTS = ["PK\x03\x04", "PK\x05\x06", "PK\x07\x08", "PK00PK"];
const PART_OF_3MF = /^\/?(3D\/.*\.model|\[Content_Types\]\.xml|_rels\/\.rels)$/i;

/** Goes from entry to entry while their sizes are given: a stored entry may itself be a 3MF. */
export function sniff3mf({ bytes, text }: Head): Verdict {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at + 30 <= bytes.length && text.startsWith(STARTS[0], at);) {
    const end = at + 30 + view.getUint16(at + 26, true);
    if (end <= bytes.length && PART_OF_3MF.test(text.slice(at + 30, end))) return "yes";
    at = end + view.getUint16(at + 28, true) + view.getUint32(at + 18, true);
  }
  return "no";
}

/** A 3MF that shows none of its parts in the head is recognized by the reader of archives. */
export function sniffZip(head: Head): Verdict {
  if (!STARTS.some((start) => head.text.startsWith(start))) return "no";
  return head.final && sniff3mf(head) === "no" ? "yes" : "maybe";
}
