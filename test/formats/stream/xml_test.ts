import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { toBytes } from "../../../formats/stream/text.ts";
import { escapeXml, fitsXml, XmlParser } from "../../../formats/stream/xml.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

function events(text, options) {
  const xml = new XmlParser(toBytes(text), options), seen = [];
  for (let event; (event = xml.next()) !== "end";) {
    if (event === "text") seen.push(xml.text());
    else if (event === "close") seen.push(`/${xml.name}`);
    else {
      const names = xml.attributeNames.slice(0, xml.attributeCount);
      seen.push([xml.name, ...names.flatMap((name) => [name, xml.attribute(name)])]);
    }
  }
  return seen;
}

const SAMPLE = `\ufeff<?xml version="1.0"?>\r\n<!DOCTYPE a><!-- <no> -->
<a x = '1>2' m:é="&lt;&#65;&#x42;\tc"> <b/>t &amp; u<![CDATA[<&>]]></a >\n`;

Deno.test("XmlParser gives elements, attributes and text, and passes over the rest", () => {
  deepEqual(events(SAMPLE), [["a", "x", "1>2", "m:é", "<AB c"], ["b"], "/b", "t & u", "<&>", "/a"]);
});

Deno.test("skip() moves to the end of the element", () => {
  const xml = new XmlParser(toBytes("<a><b><b/>x</b><c/></a>"));
  xml.next(), xml.next(), xml.skip();
  deepEqual([xml.next(), xml.name, xml.depth], ["open", "c", 2]);
});

Deno.test("what is not well formed is an error with its line and column", () => {
  for (
    const [text, message] of [
      ["<a>\r\n <b></c></a>", /f:2:5: expected <\/b>/],
      ["<a>\n<b>", /f:2:4: unexpected end of the file in <b>/],
      ['<a x="1" x="2"/>', /f:1:10: x is given twice/],
      ["<a x=1/>", /f:1:6: expected a value in quotes/],
      ['<a x="<"/>', /f:1:7: expected a closing quote/],
      ["<a>&b;</a>", /f:1:4: unknown entity/],
      ["<a>&#x110000;</a>", /unknown entity/],
      ["<a/><a/>", /f:1:5: expected the end of the file/],
      ['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', /DTD/],
      ["", /expected an XML element/],
    ]
  ) throws(() => events(text, { source: "f" }), message);
});

Deno.test("nesting stops at the depth limit", () => {
  const nested = (n) => "<a>".repeat(n) + "</a>".repeat(n);
  equal(events(nested(512)).length, 1024);
  throws(() => events(nested(513)), /limit of 512/);
  throws(() => events(nested(3), { limits: { depth: 2 } }), /limit of 2/);
});

Deno.test("escaped text reads back as it was", async () => {
  const text = fc.string({ unit: fc.constantFrom(..."<>&\"' \t\r\n;#a]é😀") });
  await fc.assert(
    fc.property(text, (s) => {
      deepEqual(events(`<a b="${escapeXml(s)}">.${escapeXml(s)}</a>`), [
        ["a", "b", s],
        `.${s}`,
        "/a",
      ]);
    }),
    { seed: 1 },
  );
  ok(!fitsXml("\x01") && fitsXml("😀"));
  equal(escapeXml("\x01\ud800"), "\ufffd\ufffd");
});

Deno.test("a document cut short is an OoglError", () => {
  for (let n = 0; n < SAMPLE.length - 1; n++) throws(() => events(SAMPLE.slice(0, n)), OoglError);
});
