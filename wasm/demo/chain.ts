// Draws a tree of blocks. The ring around each is its QC: one arc for each signer's power.

import type { Commit, Member } from "quorate";

import { percent, share, svg } from "./dom.js";
import type { Block } from "./tree.js";

const RADIUS = 25;

/** With more signers than this, their arcs would be too thin to tell apart. */
const MAX_ARCS = 24;

export interface Scene {
  readonly blocks: readonly Block[];
  readonly commit: Commit;
  readonly members: readonly Member[];
  readonly culprits: ReadonlySet<number>;
}

function arc(start: number, length: number, className: string): SVGElement {
  return svg("circle", {
    class: className,
    r: RADIUS,
    pathLength: 1,
    "stroke-dasharray": `${String(length)} 1`,
    transform: `rotate(${String(360 * start - 90)})`,
  });
}

function ring({ qc, lane }: Block, { commit, members, culprits }: Scene): SVGElement[] {
  if (!qc) return [svg("circle", { class: "no-qc", r: RADIUS })];
  const powerOf = (signers: readonly number[]) =>
    share(
      signers.reduce((sum, i) => sum + (members[i]?.power ?? 0n), 0n),
      commit.totalPower,
    );
  const blamed = qc.signers.filter((i) => lane !== 0 && culprits.has(i));
  const others = qc.signers.filter((i) => !blamed.includes(i));
  const groups =
    qc.signers.length > MAX_ARCS ? [blamed, others] : [...blamed, ...others].map((i) => [i]);
  let start = 0;
  const arcs = groups.map((group) => {
    const length = powerOf(group);
    start += length;
    const className = group.some((i) => blamed.includes(i)) ? "vote blamed" : "vote";
    return arc(start - length, Math.max(length - 0.012, length / 2), className);
  });
  const quorum = svg("path", {
    class: "quorum",
    d: `M0 ${String(-RADIUS - 7)}v12`,
    transform: "rotate(240)",
  });
  return [svg("circle", { class: "track", r: RADIUS }), ...arcs, quorum];
}

function node(block: Block, scene: Scene, upright: boolean): SVGElement[] {
  const round = String(block.round);
  const signed = block.qc ? percent(share(block.qc.power, scene.commit.totalPower)) : "no QC";
  // Upright, the labels stand beside the ring, on the outer side.
  const side = block.lane < 0 ? -1 : 1;
  const label = (className: string, text: string, beside: number, below: number) =>
    svg(
      "text",
      upright
        ? { class: className, x: side * 39, y: beside, "text-anchor": side < 0 ? "end" : "start" }
        : { class: className, y: below, "text-anchor": "middle" },
      text,
    );
  const answer = block.state === "answer";
  const flag = block.lane === 0 ? "COMMITTED" : `${block.lane < 0 ? "A" : "B"} COMMITS`;
  return [
    svg("title", {}, `Round ${round}, block ${block.id}`),
    svg("circle", { class: "halo", r: RADIUS + 5 }),
    ...ring(block, scene),
    svg("circle", { class: "core", r: RADIUS - 7 }),
    svg("text", { class: "round", y: 5 }, round.length > 3 ? `…${round.slice(-2)}` : round),
    label("signed", signed, answer ? 5 : -2, 47),
    label("id", block.id.slice(0, 6), answer ? 20 : 14, 62),
    ...(answer ? [label("flag", flag, -12, -38)] : []),
  ];
}

/** Time runs to the right, or downwards where `width` is that of a phone. */
export function drawChain(scene: Scene, width: number): SVGElement {
  const rounds = [...new Set(scene.blocks.map(({ round }) => round))];
  const forks = scene.blocks.some(({ lane }) => lane !== 0);
  const upright = width < 70 * rounds.length + 30;
  const step = upright ? 74 : Math.min(140, (width - 30) / rounds.length);
  const height = upright ? step * rounds.length + 10 : forks ? 270 : 160;
  const place = ({ round, lane }: Block, back = 0): [number, number] => {
    const along = step * (rounds.indexOf(round) - (rounds.length - 1) / 2 - back);
    if (upright) return [width / 2 + (forks ? 36 * lane : -30), height / 2 + along];
    return [width / 2 + along, height / 2 - 8 + 64 * lane];
  };

  const links = scene.blocks.flatMap((block) => {
    if (!block.parent) return [];
    const parent = scene.blocks.find(({ id }) => id === block.parent);
    const [x, y] = place(block);
    const [fromX, fromY] = parent ? place(parent) : place(block, 0.7);
    // A branch turns into its lane at once, and so keeps clear of the other's blocks.
    const [turnX, turnY] = upright
      ? [x, Math.min(y, fromY + step)]
      : [Math.min(x, fromX + step), y];
    const bend = upright
      ? [fromX, (fromY + turnY) / 2, x, (fromY + turnY) / 2]
      : [(fromX + turnX) / 2, fromY, (fromX + turnX) / 2, y];
    const d = ["M", fromX, fromY, "C", ...bend, turnX, turnY, "L", x, y].join(" ");
    return [svg("path", { class: `link ${parent ? block.state : "unknown"}`, d })];
  });
  const nodes = scene.blocks.map((block) => {
    const transform = `translate(${place(block).join(" ")})`;
    return svg("g", { class: `block ${block.state}`, transform }, ...node(block, scene, upright));
  });
  const label = `The blocks of rounds ${rounds.join(", ")}`;
  const viewBox = [0, 0, width, height].join(" ");
  return svg("svg", { viewBox, role: "img", "aria-label": label }, ...links, ...nodes);
}
