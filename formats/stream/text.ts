/** Text from bytes: UTF-8 where that is valid, else Latin-1, as older files have it. */
export function decodeText(bytes: Uint8Array): string {
  let text = "";
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] > 127 || i > 64) return decodeLongText(bytes);
    text += String.fromCharCode(bytes[i]);
  }
  return text;
}

function decodeLongText(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return latin1(bytes);
  }
}

/** One character a byte. */
export function latin1(bytes: Uint8Array): string {
  if (bytes.length > 4096) {
    // The decoder is far quicker on ASCII. Any other byte shortens its text or is replaced.
    const ascii = new TextDecoder().decode(bytes);
    if (ascii.length === bytes.length && !ascii.includes("\ufffd")) return ascii;
  }
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 8192));
  }
  return text;
}

/** Bytes as they are, and text as UTF-8. */
export function toBytes(data: string | Uint8Array | ArrayBuffer): Uint8Array {
  if (typeof data === "string") return new TextEncoder().encode(data);
  return data instanceof Uint8Array ? data : new Uint8Array(data);
}

/** The decoder for input that begins with a UTF-16 byte order mark, else `undefined`. */
export function utf16Decoder(bytes: Uint8Array): TextDecoder | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le");
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be");
  return undefined;
}

/** Undoes `%XX`. */
export function percentDecoded(text: string): string {
  if (!text.includes("%")) return text;
  const bytes = latin1(toBytes(text))
    .replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return decodeText(Uint8Array.from(bytes, (character) => character.charCodeAt(0)));
}

/** The shortest text that reads back as `value`. */
export function formatNumber(value: number): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? "-0" : String(value);
  return value > 0 ? "inf" : value < 0 ? "-inf" : "nan";
}

/** Takes `wish`, or else it with the first free number from 2. `taken` has the last number given to each name. */
export function uniqueName(
  taken: Map<string, number>,
  wish: string,
  numbered: (number: number) => string = (number) => `${wish}_${number}`,
): string {
  let name = wish, number = taken.get(wish) ?? 1;
  while (taken.has(name)) name = numbered(++number);
  taken.set(name, 1).set(wish, number);
  return name;
}
