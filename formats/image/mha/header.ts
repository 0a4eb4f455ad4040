/** The header of a MetaImage: lines of `Key = Value`, the last of which is `ElementDataFile`. */
import { OoglError, quoted } from "../../../core/error.ts";
import { decodeText } from "../../stream/text.ts";

export interface MetaHeader {
  readonly fields: ReadonlyMap<string, { readonly value: string; readonly offset: number }>;
  /** The offset of what follows it. */
  readonly end: number;
}

export function readMetaHeader(bytes: Uint8Array): MetaHeader {
  const fields = new Map<string, { value: string; offset: number }>();
  let offset = 0;
  while (!fields.has("ElementDataFile")) {
    if (offset >= bytes.length) {
      throw new OoglError("the header ends without an ElementDataFile", { offset: bytes.length });
    }
    const end = bytes.indexOf(10, offset) + 1 || bytes.length;
    if (end - offset > 1 << 20) throw new OoglError("this is too long for a field", { offset });
    const line = decodeText(bytes.subarray(offset, end)).trim(), split = line.search(/[=:]/);
    if (split > 0) {
      fields.set(line.slice(0, split).trim(), { value: line.slice(split + 1).trim(), offset });
    } else if (line !== "" && !line.startsWith("#")) {
      throw new OoglError(`expected "Key = Value", found ${quoted(line)}`, { offset });
    }
    offset = end;
  }
  return { fields, end: offset };
}

/** The error for a field that is missing, or is not the `expected` thing. */
export function fieldError({ fields, end }: MetaHeader, key: string, expected: string): OoglError {
  const field = fields.get(key);
  if (!field) return new OoglError(`the header has no ${key}`, { offset: end });
  const reason = `${key} must be ${expected}, not ${quoted(field.value)}`;
  return new OoglError(reason, { offset: field.offset });
}

export function textField(header: MetaHeader, key: string): string | undefined {
  return header.fields.get(key)?.value;
}

export function flagField(header: MetaHeader, key: string): boolean | undefined {
  const value = textField(header, key);
  if (value === undefined) return undefined;
  if (!/^(t|true|1|f|false|0)$/i.test(value)) throw fieldError(header, key, "True or False");
  return /^[t1]/i.test(value);
}

/** Exactly `count` integers, each `least` or more. */
export function integerFields(
  header: MetaHeader,
  key: string,
  count: number,
  least: number,
): number[] {
  const words = textField(header, key)?.split(/\s+/) ?? [];
  const valid = (word: string): boolean => /^[-+]?\d{1,15}$/.test(word) && Number(word) >= least;
  if (words.length === count && words.every(valid)) return words.map(Number);
  const what = count === 1 ? "an integer" : `${count} integers`;
  throw fieldError(header, key, `${what} of at least ${least}`);
}

export function integerField(header: MetaHeader, key: string, least: number): number | undefined {
  return header.fields.has(key) ? integerFields(header, key, 1, least)[0] : undefined;
}
