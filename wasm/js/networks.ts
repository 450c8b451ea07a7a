import type { Network } from "./types.js";

/** The smallest entry point that has each network. */
export const ENTRY_POINTS: Readonly<Record<Network, string>> = {
  native: "quorate",
  libra: "quorate/diem",
  diem: "quorate/diem",
  "open-libra": "quorate/aptos",
  aptos: "quorate/aptos",
};

export const NETWORKS = Object.keys(ENTRY_POINTS) as readonly Network[];
