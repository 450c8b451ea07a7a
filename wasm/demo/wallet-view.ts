// Draws the wallet.

import type { Balance, Conflict, Payment, Status } from "quorate/aptos";
import type { Progress } from "quorate/gateway";

import { type Child, find, hash, html, share, visible } from "./dom.js";

export type { Progress };
export type Place = "balance" | "payment";

const DECIMALS = 8;

const part = (id: string) => find(id, HTMLElement);
const gateways = new Map<string, HTMLElement>();

function fill(place: Place, tone: string, figure: Child[], ...detail: Child[]): void {
  part(place).className = `holding ${tone}`;
  part(place).replaceChildren(html("strong", "", ...figure), html("p", "", ...detail));
}

function pill(element: HTMLElement, status: string): HTMLElement {
  element.textContent = element.dataset["status"] = status;
  return element;
}

function coins(amount: bigint, sign = ""): Child[] {
  const digits = String(amount).padStart(DECIMALS + 1, "0");
  const decimal = `${digits.slice(0, -DECIMALS)}.${digits.slice(-DECIMALS)}`.replace(/\.?0+$/, "");
  return [`${sign}${decimal} `, html("small", "", "APT")];
}

export function start(address: string, names: readonly string[]): void {
  part("account").replaceChildren(hash(address));
  pill(part("sync"), "syncing");
  progress({ first: 0n, epoch: 0n, target: 0n });
  for (const place of ["balance", "payment"] as const)
    fill(place, "", ["…"], "Waiting for a proof.");
  gateways.clear();
  for (const name of names) gateway(name, "no fault found", "");
}

export function progress({ first, epoch, target }: Progress): void {
  find("bar", HTMLProgressElement).value =
    target > first ? share(epoch - first, target - first) : 0;
  part("epochs").textContent = `${String(epoch - first)} epoch changes verified`;
}

export function gateway(name: string, status: string, message: string): void {
  const words = [html("code", "", `chain/${name}`), pill(html("span", "pill"), status)];
  gateways.set(name, html("li", "", ...words, html("span", "why", visible(message))));
  part("gateways").replaceChildren(...gateways.values());
}

export function balance({ balance, commit }: Balance, now: number): void {
  const minutes = Math.round((now - Number(commit.timestamp) / 1e6) / 60);
  const age = html("b", "", `${String(minutes)} minutes ago`);
  fill(
    "balance",
    "good",
    coins(balance),
    "True ",
    age,
    `, as signed in epoch ${String(commit.epoch)}.`,
  );
}

export function payment({ paid, received, index, transaction }: Payment): void {
  const from = ["From ", hash(transaction?.sender ?? ""), ` in transaction ${String(index)}, by `];
  const call = html("code", "", visible(transaction?.call?.function ?? "a script"));
  if (paid) fill("payment", "good", coins(received ?? 0n, "+"), ...from, call);
  else fill("payment", "refused", ["Not paid"], ...from, call);
}

export function unanswered(place: Place, title: string, detail: string): void {
  fill(place, "refused", [title], detail);
}

export function finish(status: Status, conflict: Conflict | undefined): void {
  pill(part("sync"), status);
  // Each history is signed by a quorum, so nothing tells which gateway has the true one.
  if (conflict) for (const name of gateways.keys()) gateway(name, "fork", conflict.message);
}
