// A wallet that starts from a waypoint, and asks gateways that it does not trust.

import { LightClient, QuorateError } from "quorate/aptos";
import { type Failure, follow, GatewayError } from "quorate/gateway";

import { choices, explain } from "./dom.js";
import { download } from "./download.js";
import * as view from "./wallet-view.js";

/** What `quorate-gateways` says of the chain that it simulated. */
interface Facts {
  readonly waypoint: string;
  readonly time: number;
  readonly address: string;
  readonly payment: { readonly index: string; readonly amount: string };
}

const SCENES = [
  { tone: "good", title: "Honest", about: "It serves the chain as it is", names: ["honest"] },
  { tone: "refused", title: "Lying", about: "Ten times the money", names: ["lying"] },
  { tone: "good", title: "One of two lies", about: "The other serves", names: ["lying", "honest"] },
  { tone: "refused", title: "Withholding", about: "It hides two days", names: ["withholding"] },
  {
    tone: "fork",
    title: "Two histories",
    about: "Validators signed both",
    names: ["honest", "forking"],
  },
] as const;

/** State is proven at an epoch's end, and epochs last two hours. */
const MAX_AGE_SECONDS = 3 * 60 * 60;

const facts = download("chain/chain.json").then(
  (bytes) => JSON.parse(new TextDecoder().decode(bytes)) as Facts,
);

async function run(names: readonly string[], signal: AbortSignal): Promise<void> {
  // The simulated chain stands still, and so does the wallet's clock.
  const { waypoint, time: now, address, payment } = await facts;
  signal.throwIfAborted();
  view.start(address, names);
  const onFailure = ({ url, kind, message }: Failure) => {
    if (!signal.aborted) view.gateway(url.replace(/.*\//, ""), kind, message);
  };
  /** Shows what came of `call`, unless another scene has been picked. */
  const show = async <T>(place: view.Place, call: Promise<T>, draw: (answer: T) => void) => {
    try {
      const answer = await call;
      if (!signal.aborted) draw(answer);
    } catch (error) {
      if (!signal.aborted) view.unanswered(place, ...refusal(error));
    }
  };

  const client = await LightClient.create({ network: "aptos", trust: waypoint, now });
  const urls = names.map((name) => `chain/${name}`);
  const onProgress = (progress: view.Progress) => {
    if (!signal.aborted) view.progress(progress);
  };
  const chain = follow(client, urls, { now, signal, onProgress, onFailure });

  const balance = chain.then((chain) =>
    chain.balance(address, { maxAge: MAX_AGE_SECONDS, now, signal }),
  );
  await show("balance", balance, (answer) => {
    view.balance(answer, now);
  });
  const terms = { to: address, amount: BigInt(payment.amount), now, signal };
  const paid = chain.then((chain) => chain.payment(BigInt(payment.index), terms));
  await show("payment", paid, view.payment);

  const [status, evidence] = [await client.status({ now }), await client.evidence()];
  if (!signal.aborted) view.finish(status, evidence?.conflict);
}

function refusal(error: unknown): [title: string, detail: string] {
  if (error instanceof GatewayError) {
    const lied = error.failures.some(({ kind }) => kind === "invalid");
    return lied
      ? ["Refused", "The proof does not lead to the root that the validators signed."]
      : ["Not known", "No gateway has a proof of it."];
  }
  const code = error instanceof QuorateError ? error.code : undefined;
  if (code === "too_old")
    return ["Too old", "The proof is true, but of more than three hours ago."];
  if (code === "frozen")
    return ["No answer", "With two signed histories, neither can be believed."];
  return ["Not checked", explain(error)];
}

let running: AbortController | undefined;

choices("scenes", SCENES, ({ names }) => {
  running?.abort();
  const { signal } = (running = new AbortController());
  run(names, signal).catch((error: unknown) => {
    if (!signal.aborted) view.unanswered("balance", ...refusal(error));
  });
});
