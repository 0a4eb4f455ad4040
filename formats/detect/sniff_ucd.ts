import type { Head, Verdict } from "../format.ts";
import { afterComments } from "./sniff.ts";

/** Five counts on a line, then a node's id and three coordinates. A table has five again. */
export function sniffUcd(head: Head): Verdict {
  const text = afterComments(head).replace(/#[^\r\n]*/g, "").replace(/\xc2\xa0/g, " ");
  if (/^\d+\s+(data|geom|data_geom)\s+step1\s/.test(text)) return "yes"; // To be refused by name.
  const counts = /^(\d+)(?:[ \t]+\d+){4}[ \t]*[\r\n]\s*/.exec(text);
  if (!counts) return "no";
  const rest = text.slice(counts[0].length);
  if (Number(counts[1]) === 0) return rest === "" ? "maybe" : "no";
  if (/^[-+]?\d+([ \t]+\S+){3}[ \t]*[\r\n]/.test(rest)) return "yes";
  return rest === "" || /^\S+([ \t]+\S+){4}/.test(rest) ? "no" : "maybe";
}
