// Bundles from fixtures/samples. The build puts each beside the page, and gives its address.

import badQuorum from "../../fixtures/samples/bad-quorum.cbor";
import badSignature from "../../fixtures/samples/bad-signature.cbor";
import brokenLockA from "../../fixtures/samples/broken-lock-a.cbor";
import brokenLockB from "../../fixtures/samples/broken-lock-b.cbor";
import { verify as cases } from "../../fixtures/samples/cases.json";
import compact from "../../fixtures/samples/commit-compact.cbor";
import later from "../../fixtures/samples/commit-later.cbor";
import commit from "../../fixtures/samples/commit.cbor";
import doubleVoteA from "../../fixtures/samples/double-vote-a.cbor";
import doubleVoteB from "../../fixtures/samples/double-vote-b.cbor";
import firstEnding from "../../fixtures/samples/epoch-1-end.cbor";
import secondEnding from "../../fixtures/samples/epoch-2-end.cbor";
import thirdEpoch from "../../fixtures/samples/epoch-3-commit.cbor";
import hostileName from "../../fixtures/samples/hostile-name.cbor";

export interface Sample {
  readonly title: string;
  readonly about: string;
  readonly tone: "good" | "fork" | "refused";
  readonly urls: readonly string[];
  readonly trust: string;
}

const trustOf = (name: string) => cases.find((found) => found.name === name)?.trust ?? "";

/** The hash of the sample chain's first epoch. */
export const TRUST = trustOf("commit");

/** The sample chain, in order, through three epochs. */
export const STORY = [commit, later, firstEnding, secondEnding, thirdEpoch];

function sample(tone: Sample["tone"], title: string, about: string, ...urls: string[]): Sample {
  return { tone, title, about, urls, trust: TRUST };
}

export const SAMPLES: readonly Sample[] = [
  sample("good", "A commit", "Three rounds in a row", commit),
  sample("good", "Compact", "The same, from one QC", compact),
  sample("good", "Two that agree", "One extends the other", commit, later),
  sample("fork", "Double vote", "Two blocks in one round", doubleVoteA, doubleVoteB),
  sample("fork", "Broken lock", "A fork around a commit", brokenLockA, brokenLockB),
  sample("refused", "No quorum", "Too little power signed", badQuorum),
  sample("refused", "Forged vote", "One bit is flipped", badSignature),
  {
    ...sample("good", "Hostile name", "Markup stays text", hostileName),
    trust: trustOf("hostile-name"),
  },
];
