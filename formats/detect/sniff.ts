/** How each format begins. Kept apart from the readers, so that detection loads none of them. */

import type { Head, Verdict } from "../format.ts";
import { isPlainTable } from "./sniff_tables.ts";

/** A sniff that says yes to heads of text that match `pattern`. */
export function beginsWith(pattern: RegExp): (head: Head) => Verdict {
  return (head) => pattern.test(head.text) && !goesOnAsStl(head) ? "yes" : "no";
}

/** The text after leading blanks and `#` comments, with a line end added if no more will come. */
export function afterComments({ text, final }: Head): string {
  const skip = /[ \t\r\n\v\f]+|\xc2\xa0|#[^\r\n]*/y;
  let at = 0;
  while (skip.test(text)) at = skip.lastIndex;
  return text.slice(at, at + 256) + (final ? "\n" : "");
}

/**
 * Whether the head goes on as binary STL does, whatever its 80 free bytes say: a count where the
 * text has announced no binary data, and then a triangle.
 */
function goesOnAsStl({ bytes, text }: Head): boolean {
  return bytes[83] < 8 && bytes.subarray(96, 132).some((byte) => byte > 0) &&
    !/BINARY[ \t]*[#\r\n]|COMMENT\s|\sdata\s|end_header/.test(text.slice(0, 84));
}

/** What only OOGL's reader can explain: two numbers, GCL, an include, or a value. */
const OOGL_LIKE = /^([-+.\d][-+.,\deEdD]*(#|[\s\xc2]+[-+.\d#])|\(|<[^?!]|transform|camera|window)/;

const OOGL_KEYWORD = new RegExp(
  "^(?:(?:ST|[UCNZ4uvnEHS]){0,8}(?:QUAD|POLY|MESH|OFF\\d*|VECT|SKEL|BBP|BEZ\\d*|SPHERE|BBOX)(?:_ST)?" +
    "|COMMENT|INST|T?LIST|GROUP|DISCGRP|appearance|define|geom)[\\s#{}(<:@=\\xc2]",
);

export function sniffOogl(head: Head): Verdict {
  if (goesOnAsStl(head)) return "no";
  const text = afterComments(head);
  // JSON begins with a brace too, and XML with an angle bracket.
  if (OOGL_KEYWORD.test(text) || /^(\{\s*[^\s"]|[:=]|<\s)/.test(text)) return "yes";
  return OOGL_LIKE.test(text) && !(head.final && isPlainTable(head)) ? "maybe" : "no";
}

export function sniffStl(head: Head): Verdict {
  const { bytes, size } = head;
  if (bytes.length >= 84) {
    const count = new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true);
    if (size === 84 + 50 * count) return "yes";
  }
  if (/^(solid|facet\s+normal)/i.test(afterComments(head))) return "yes";
  // The count's last byte is 0 below 16 million triangles, and no text has that byte.
  return bytes.length >= 84 && bytes[83] < 8 ? "maybe" : "no";
}

export function sniffObj(head: Head): Verdict {
  if (goesOnAsStl(head)) return "no";
  const text = afterComments(head);
  if (/^(v[tn]?[ \t]+[-+.\d\\]|(mtllib|usemtl)\s)/.test(text)) return "yes";
  return /^[ogs]\s/.test(text) || /^v[ \t]+[-+.\d]/m.test(head.text) ? "maybe" : "no";
}

/** A sniff for VTK's XML files of some `types`. The reader explains a type that none is sure of. */
export function sniffXmlVtk(...types: string[]): (head: Head) => Verdict {
  return ({ text }) => {
    const root = /^\s*<(?!\s)/.test(text) && /<VTKFile\s[^<>]*/.exec(text)?.[0];
    if (!root) return "no";
    return types.includes(/\stype\s*=\s*["'](\w+)["']/.exec(root)?.[1] ?? "") ? "yes" : "maybe";
  };
}

export function sniffPcd(head: Head): Verdict {
  if (goesOnAsStl(head)) return "no";
  const begins = /^(VERSION[ \t]+[vV]?[.\d]+\s|(FIELDS|COLUMNS)[ \t]+\w)/.test(afterComments(head));
  return begins || /^#\s*\.PCD\s/.test(head.text) ? "yes" : "no";
}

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

/** An archive whose first entry is an array. */
export function sniffNpz({ bytes, text }: Head): Verdict {
  const name = text.startsWith(STARTS[0]) ? text.substr(30, bytes[26] + 256 * bytes[27]) : "";
  return name.endsWith(".npy") ? "yes" : "no";
}

/** A 3MF that shows none of its parts in the head is recognized by the reader of archives. */
export function sniffZip(head: Head): Verdict {
  if (!STARTS.some((start) => head.text.startsWith(start))) return "no";
  return head.final && sniff3mf(head) === "no" ? "yes" : "maybe";
}
