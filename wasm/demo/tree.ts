// Merges the blocks of one or two commits into the tree that is drawn.

import type { Certificate, Commit } from "quorate";

/** How many of each bundle's newest blocks are drawn. */
const MAX_BLOCKS = 12;

export interface Block {
  readonly id: string;
  readonly round: bigint;
  readonly parent: string | null;
  qc: Certificate | undefined;
  /** `answer` is the block that a bundle commits, and `certified` one that comes after it. */
  state: "committed" | "answer" | "certified";
  /** 0 for the trunk, and -1 or 1 for the branch of the first or the second bundle. */
  lane: number;
}

function blocksOf(commit: Commit, lane: number): Block[] {
  const headers: Pick<Block, "id" | "round">[] = [
    ...commit.ancestors,
    commit,
    ...commit.descendants,
  ];
  const first = commit.certificates[0];
  // A bundle may start with the QC of a block that it leaves out.
  const startsWithQc = first && headers.every(({ round }) => round > first.round);
  if (startsWithQc && commit.origin) headers.unshift({ id: commit.origin, round: first.round });
  const qcs = new Map(commit.certificates.map((qc) => [qc.round, qc]));
  const origin = startsWithQc ? null : commit.origin;
  const blocks = headers.map(({ id, round }, i): Block => {
    const state =
      round < commit.round ? "committed" : round > commit.round ? "certified" : "answer";
    return { id, round, parent: headers[i - 1]?.id ?? origin, qc: qcs.get(round), state, lane };
  });
  return blocks.slice(-MAX_BLOCKS);
}

export function tree(a: Commit, b?: Commit): Block[] {
  const blocks = new Map(blocksOf(a, b ? -1 : 0).map((block) => [block.id, block]));
  for (const block of b ? blocksOf(b, 1) : []) {
    const twin = blocks.get(block.id);
    if (!twin) {
      blocks.set(block.id, block);
      continue;
    }
    twin.lane = 0;
    twin.qc ??= block.qc;
    if (twin.state === "certified" || block.state === "answer") twin.state = block.state;
  }

  // Even where only one bundle holds a block, it is trunk if both branches descend from it, and
  // committed if a committed block does.
  const newestFirst = [...blocks.values()].sort((x, y) => Number(y.round - x.round));
  for (const block of newestFirst) {
    const parent = blocks.get(block.parent ?? "");
    if (parent && parent.lane !== block.lane) parent.lane = 0;
    if (parent?.state === "certified" && block.state !== "certified") parent.state = "committed";
  }
  const forks = [-1, 1].every((lane) => newestFirst.some((block) => block.lane === lane));
  return newestFirst.reverse().map((block) => (forks ? block : { ...block, lane: 0 }));
}
