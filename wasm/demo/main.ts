// Wires the part about bundles: the samples, dropped files, and the trusted hash.

import { mountClient } from "./client.js";
import { choices, find } from "./dom.js";
import { download } from "./download.js";
import { check, refusal } from "./result.js";
import { SAMPLES } from "./samples.js";

const result = find("result", HTMLElement);
const trust = find("trust", HTMLInputElement);
const files = find("files", HTMLInputElement);

let bundles: readonly ArrayBuffer[] = [];
let requests = 0;

/** Shows the outcome for these bundles, unless others have been asked for in the meantime. */
async function show(loading: readonly (Promise<ArrayBuffer> | ArrayBuffer)[]): Promise<void> {
  const request = ++requests;
  result.ariaBusy = "true";
  let loaded: ArrayBuffer[] = [];
  let view: HTMLElement[];
  try {
    loaded = await Promise.all(loading.map((bundle) => Promise.resolve(bundle)));
    view = await check(loaded, trust.value);
  } catch (error) {
    view = refusal(error);
  }
  if (request !== requests) return;
  bundles = loaded;
  result.replaceChildren(...view);
  result.ariaBusy = "false";
}

const deselect = choices("samples", SAMPLES, (sample) => {
  trust.value = sample.trust;
  void show(sample.urls.map(download));
});

function take(list: FileList | null | undefined): void {
  if (!list?.length) return;
  deselect();
  void show(Array.from(list, (file) => file.arrayBuffer()));
  result.scrollIntoView({ block: "nearest", behavior: "smooth" });
}

files.addEventListener("change", () => {
  take(files.files);
  files.value = "";
});
trust.addEventListener("input", () => void show(bundles));

// Files may be dropped anywhere. Left to itself, the browser would navigate to them.
for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") take(event.dataTransfer.files);
  });
}

mountClient(() => ({ bundles, trust: trust.value }));
