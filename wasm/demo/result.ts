// Verifies one bundle or compares two, and shows what came of it.

import { type Commit, type Comparison, compare, Epoch, QuorateError, verify } from "quorate";

import { drawChain, type Scene } from "./chain.js";
import { explain, facts, hash, html, percent, share, visible } from "./dom.js";
import type { Sample } from "./samples.js";
import { tree } from "./tree.js";

/** How many validators are listed, besides any culprits. */
const MAX_LISTED = 10;

const SIGNS = { good: "✓", fork: "!", refused: "✕" };

function verdict(tone: Sample["tone"], title: string, detail: string): HTMLElement {
  const words = html("div", "", html("h2", "", title), html("p", "", detail));
  return html("div", `verdict ${tone}`, html("span", "sign", SIGNS[tone]), words);
}

function commitVerdict({ round, power, totalPower }: Commit): HTMLElement {
  const signed = percent(share(power, totalPower));
  const detail = `It starts three rounds in a row, and ${signed} of the power signed the third.`;
  return verdict("good", `Round ${String(round)} is committed`, detail);
}

function comparisonVerdict(found: Comparison): HTMLElement {
  const rounds = `rounds ${String(found.a.round)} and ${String(found.b.round)}`;
  switch (found.relation) {
    case "same":
      return verdict("good", "The same commit", `Both commit round ${String(found.a.round)}.`);
    case "extends":
      return verdict("good", "One chain", `Of ${rounds}, the later descends from the earlier.`);
    case "unlinked":
      return verdict("good", "No conflict in sight", `The records of ${rounds} do not meet.`);
    case "conflict": {
      const held = percent(share(found.power, found.a.totalPower));
      const title = found.culprits.length
        ? `A fork, caused by ${held} of the power`
        : "A fork, with no culprit shown";
      const detail = found.message.charAt(0).toUpperCase() + found.message.slice(1);
      return verdict("fork", title, `${visible(detail)}.`);
    }
  }
}

function chain(scene: Scene): HTMLElement {
  const figure = html("div", "chain");
  let drawnAt = 0;
  const observer = new ResizeObserver(() => {
    const width = figure.clientWidth;
    if (!figure.isConnected) observer.disconnect();
    else if (width !== drawnAt) figure.replaceChildren(drawChain(scene, (drawnAt = width)));
  });
  observer.observe(figure);
  return figure;
}

function legend({ culprits }: Scene): HTMLElement {
  return html(
    "ul",
    "legend",
    html("li", "vote", "A signer's share of the power"),
    ...(culprits.size ? [html("li", "blamed", "A culprit's")] : []),
    html("li", "quorum", "Two thirds"),
    html("li", "certified", "Certified, not yet committed"),
  );
}

function validators({ members, culprits, commit }: Scene): HTMLElement {
  const listed = members.filter(({ member }) => member < MAX_LISTED || culprits.has(member));
  const items = listed.map(({ member, key, power }) => {
    const blamed = culprits.has(member);
    const name = html("strong", "", `Member ${String(member)}`);
    const weight = html("span", "power", percent(share(power, commit.totalPower)));
    const note = blamed ? html("em", "", "Culprit") : "";
    return html("li", blamed ? "culprit" : "", name, weight, hash(key), note);
  });
  const rest = members.length - listed.length;
  return html("ul", "validators", ...items, rest ? html("li", "", `and ${String(rest)} more`) : "");
}

export function refusal(error: unknown): HTMLElement[] {
  if (!(error instanceof QuorateError)) return [verdict("refused", "Not checked", explain(error))];
  const title = error.side ? `Bundle ${error.side.toUpperCase()} is refused` : "Refused";
  return [
    verdict("refused", title, explain(error)),
    html("dl", "facts", ...facts({ Code: html("code", "", error.code) })),
    html("p", "aside", "Nothing from a refused bundle is drawn, since none of it can be believed."),
  ];
}

export async function check(
  bundles: readonly ArrayBuffer[],
  trust: string,
): Promise<HTMLElement[]> {
  const [first, second] = bundles;
  if (!first || bundles.length > 2)
    throw new Error("Give one bundle to verify, or two to compare.");
  const comparison = second && (await compare(first, second, { trust }));
  const commit = comparison?.a ?? (await verify(first, { trust }));
  // One of the two may leave the validator set out.
  const { members } = await Promise.any(bundles.map((config) => Epoch.prepare({ trust, config })));
  const culprits = new Set(comparison?.culprits.map(({ member }) => member));
  const scene = { blocks: tree(commit, comparison?.b), commit, members, culprits };

  const blocks = comparison
    ? { "A commits": hash(commit.id), "B commits": hash(comparison.b.id) }
    : { Block: hash(commit.id), "Log entries": String(commit.size) };
  const about = { Chain: html("bdi", "", visible(commit.chain)), Epoch: String(commit.epoch) };
  return [
    comparison ? comparisonVerdict(comparison) : commitVerdict(commit),
    chain(scene),
    legend(scene),
    validators(scene),
    html("dl", "facts", ...facts({ ...about, ...blocks })),
  ];
}
