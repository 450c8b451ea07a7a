// A light client that lives in the browser's storage, and so survives a reload.

import { LightClient, type Update } from "quorate";

import { explain, facts, find, hash, visible } from "./dom.js";
import { download } from "./download.js";
import { STORY, TRUST } from "./samples.js";

const KEY = "quorate.demo.client";

const NEWS = {
  advanced: "It moved on to a newer commit.",
  epoch_changed: "An epoch ended, and it now trusts the next validators.",
  known: "It had already seen that, or something newer.",
};

async function load(): Promise<LightClient | null> {
  const saved = localStorage.getItem(KEY);
  if (saved === null) return null;
  return LightClient.import(Uint8Array.from(atob(saved), (c) => c.charCodeAt(0)));
}

async function save(client: LightClient): Promise<void> {
  const text = Array.from(await client.export(), (byte) => String.fromCharCode(byte)).join("");
  localStorage.setItem(KEY, btoa(text));
}

/** The samples have fixed dates, so here trust never runs out. A wallet keeps the default period. */
async function open(trust: string): Promise<LightClient> {
  return (await load()) ?? LightClient.create({ trust, trustingPeriod: "none" });
}

async function take(client: LightClient, bundle: ArrayBuffer): Promise<Update["outcome"]> {
  const { outcome } = await client.update(bundle);
  await save(client);
  return outcome;
}

async function show(news: string): Promise<void> {
  const client = await load();
  const latest = client?.latest;
  const evidence = await client?.evidence();
  const pill = find("status", HTMLElement);
  pill.textContent = pill.dataset["status"] = (await client?.status()) ?? "not started";
  find("held", HTMLElement).replaceChildren(
    ...facts({
      Chain: latest ? visible(latest.chain) : "–",
      Epoch: String(latest?.epoch ?? "–"),
      Round: String(latest?.round ?? "–"),
      Block: latest ? hash(latest.id) : "–",
    }),
  );
  find("news", HTMLElement).textContent = evidence
    ? `Frozen for good by a ${visible(evidence.conflict.message)}.`
    : news;
}

let turn = Promise.resolve();

/** Runs one action at a time, each on the stored state, which another tab may have changed. */
function act(action: () => Promise<string> | string): void {
  turn = turn
    .then(action)
    .catch((error: unknown) => `Refused: ${explain(error)}.`)
    .then(show)
    .catch((error: unknown) => {
      // A state that does not open is left as it is: starting afresh would forget a freeze.
      const pill = find("status", HTMLElement);
      pill.textContent = pill.dataset["status"] = "unreadable";
      find("news", HTMLElement).textContent = explain(error);
    });
}

export function mountClient(shown: () => { bundles: readonly ArrayBuffer[]; trust: string }): void {
  const on = (id: string, action: () => Promise<string> | string) => {
    find(id, HTMLElement).addEventListener("click", () => {
      act(action);
    });
  };
  on("follow", async () => {
    const client = await open(TRUST);
    for (const url of STORY) {
      const outcome = await take(client, await download(url));
      if (outcome === "conflict") break;
      if (outcome !== "known") return NEWS[outcome];
    }
    return "That is the end of the sample chain.";
  });
  on("offer", async () => {
    const { bundles, trust } = shown();
    const client = await open(trust);
    let news = "There is no bundle to offer.";
    for (const bundle of bundles) {
      const outcome = await take(client, bundle);
      if (outcome === "conflict") break;
      news = NEWS[outcome];
    }
    return news;
  });
  on("forget", () => {
    localStorage.removeItem(KEY);
    return "Its state is erased.";
  });
  act(() => "It keeps its state in this browser, so it survives a reload.");
}
