/// <reference lib="dom" />
/** The page: files in, a picture and measures, a file out. docs/install.md says how to build it. */

import { listFormats, type Warning, write } from "../../mod.ts";
import { measuresOf, type Model, openModel } from "./model.ts";
import { View } from "./view.ts";

const find = (selector: string) => document.querySelector<HTMLElement>(selector)!;
const canvas = document.querySelector("canvas")!, formats = document.querySelector("select")!;
const chooser = document.querySelector("input")!, view = new View(canvas);
let model: Model | undefined, queue = Promise.resolve();

/** Names and messages come from files, so they enter the page only as text. */
function element(tag: string, textContent: string, className = ""): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent, className });
}

function tell(kind: "Warning" | "Error", text: string): void {
  const messages = find("#messages"), line = `${kind}: ${text}`;
  if ([...messages.children].some(({ textContent }) => textContent === line)) return;
  messages.append(element("p", line, kind.toLowerCase()));
}

const onWarning = ({ message }: Warning) => tell("Warning", message);

/** Jobs run one at a time, so a slow file cannot replace one that was dropped after it. */
function start(job: () => Promise<void>): void {
  queue = queue.then(async () => {
    find("main").ariaBusy = "true";
    find("#messages").replaceChildren();
    await job().catch((error) => tell("Error", error.message));
    find("main").ariaBusy = "false";
  });
}

function reveal(hasModel: boolean): void {
  find("#hint").hidden = hasModel;
  canvas.hidden = find("aside").hidden = !hasModel;
}

async function open(files: File[]): Promise<void> {
  try {
    model = await openModel(files, (text) => tell("Warning", text));
    const rows = measuresOf(model.geom, { onWarning });
    find("#name").textContent = model.names.join(", ");
    find("dl").replaceChildren(
      ...rows.flatMap(([label, value]) => [element("dt", label), element("dd", value)]),
    );
    reveal(true);
    view.show(model, { onWarning });
  } catch (error) {
    reveal(false);
    throw error;
  }
}

function download(name: string, bytes: Uint8Array): void {
  const href = URL.createObjectURL(
    new Blob([bytes as BlobPart], { type: "application/octet-stream" }),
  );
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function save({ geom, names }: Model, format: string): Promise<void> {
  const stem = names[0].replace(/(\.[^.]+)?(\.gz)?$/i, "") || "model";
  const { suffixes } = listFormats().find(({ name }) => name === format)!;
  download(stem + suffixes[0], await write(geom, { format, stem, onFile: download, onWarning }));
}

function take(list: FileList | null | undefined): void {
  const files = [...list ?? []];
  if (files.length > 0) start(() => open(files));
}

for (const { name, suffixes, write } of listFormats()) {
  if (write && suffixes.length > 0) {
    formats.add(new Option(`${name.toUpperCase()} (${suffixes[0]})`, name));
  }
}
formats.value = "stl";

find("form").onsubmit = (event) => {
  event.preventDefault();
  start(() => save(model!, formats.value));
};
find("#choose").onclick = () => chooser.click();
chooser.onchange = () => {
  take(chooser.files);
  chooser.value = ""; // Or choosing the same file again would do nothing.
};
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("over");
};
document.ondragleave = () => document.body.classList.remove("over");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("over");
  take(event.dataTransfer?.files);
};
