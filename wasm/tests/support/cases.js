// Holds the package to one case of a cases.json. It runs as it is in Node and in a browser.

const camel = (key) => key.replace(/_(.)/g, (_, letter) => letter.toUpperCase());

/** The entry point that a case needs. */
export function entryPoint({ network }) {
  if (network === "libra" || network === "diem") return "quorate/diem";
  return network === "open-libra" || network === "aptos" ? "quorate/aptos" : "quorate";
}

function same(what, found, wanted) {
  const [a, b] = [found, wanted].map((value) =>
    JSON.stringify(value, (_, inner) => (typeof inner === "bigint" ? `${inner}n` : inner)),
  );
  if (a !== b) throw new Error(`${what}: found ${a}, wanted ${b}`);
}

function sameCommit(found, wanted) {
  for (const [key, value] of Object.entries(wanted)) {
    const is64Bit = ["epoch", "round", "timestamp", "size"].includes(key);
    same(key, found[camel(key)], is64Bit ? BigInt(value) : value);
  }
}

/** The result, or nothing after the refusal that the case expects. */
async function settle(wanted, promise) {
  const { result, error } = await promise.then(
    (result) => ({ result }),
    (error) => ({ error }),
  );
  if (error && !(error instanceof Error && error.code)) throw error;
  same(`error (${error?.message})`, error?.code, wanted.error);
  return result;
}

/** The two that answer a wallet, with the same methods: a new client, and the plain calls. */
async function askers(quorate, anchor, { now = 1790000060 }) {
  const client = await quorate.LightClient.create({
    ...anchor,
    trustingPeriod: "none",
    now: BigInt(now),
  });
  const plain = { include: (proof) => quorate.include(proof, anchor) };
  for (const name of ["payment", "balance", "resource", "tableItem"]) {
    plain[name] = (...given) =>
      quorate[name](...given.slice(0, -1), { ...anchor, ...given.at(-1) });
  }
  return [client, plain];
}

const kinds = {
  async verify(quorate, wanted, anchor, read) {
    const commit = await settle(wanted, quorate.verify(await read(wanted.bundle), anchor));
    if (commit) sameCommit(commit, wanted.commit);
  },

  async compare(quorate, wanted, anchor, read) {
    const bundles = [await read(wanted.a), await read(wanted.b)];
    const found = await settle(wanted, quorate.compare(...bundles, anchor));
    if (!found) return;
    same("relation", found.relation, wanted.relation);
    same(
      "culprits",
      found.culprits.map(({ member }) => member),
      wanted.culprits,
    );
    if (wanted.kind) same("kind", found.kind, wanted.kind);
  },

  async inclusion(quorate, wanted, anchor, read) {
    const files = [await read(wanted.bundle), await read(wanted.proof)];
    const index = wanted.index === undefined ? undefined : BigInt(wanted.index);
    const found = await settle(wanted, quorate.include(...files, { ...anchor, index }));
    if (!found) return;
    if (wanted.entry) same("entry", found.entry, wanted.entry);
    for (const [key, value] of Object.entries(wanted.transaction ?? {})) {
      same(key, String(found.transaction[camel(key)]), String(value));
    }
  },

  async details(quorate, wanted, anchor, read) {
    const proof = await read(wanted.proof);
    for (const asker of await askers(quorate, anchor, wanted)) {
      const found = await settle(wanted, asker.include(proof));
      if (!found) continue;
      const { status, sender, call } = found.transaction;
      same("entry", [found.index, status], [BigInt(wanted.index), wanted.status]);
      same("sender", sender, wanted.body?.sender);
      const named = call && {
        arguments: call.arguments,
        function: call.function,
        type_arguments: call.typeArguments,
      };
      same("call", named, wanted.body?.call);
      const events = found.events?.map(({ data, type }) => ({ data, type }));
      same("events", events ?? null, wanted.events);
      for (const { to, asset, amount, paid } of wanted.payments) {
        const terms = { to, asset: asset ?? undefined, amount: BigInt(amount) };
        const payment = await asker.payment(proof, terms).catch(({ code }) => ({ paid: code }));
        same(`${amount} paid`, payment.paid, paid);
      }
    }
  },

  async answers(quorate, wanted, anchor, read) {
    const { kind, address, asset, type, group, handle, key } = wanted.question;
    const proof = await read(wanted.proof);
    const age = { now: BigInt(wanted.now), maxAge: wanted.max_age && BigInt(wanted.max_age) };
    const bytes = (hex) => Uint8Array.from(hex.match(/../g), (byte) => parseInt(byte, 16));
    for (const asker of await askers(quorate, anchor, wanted)) {
      const found = await settle(
        wanted,
        kind === "balance"
          ? asker.balance(address, proof, { ...age, asset: asset ?? undefined })
          : kind === "table_item"
            ? asker.tableItem(handle, bytes(key), proof, age)
            : asker.resource(address, type, proof, { ...age, group }),
      );
      if (!found) continue;
      same("balance", found.balance, wanted.balance && BigInt(wanted.balance));
      same("value", found.value, wanted.value);
      same("timestamp", found.commit.timestamp, BigInt(wanted.timestamp));
    }
  },

  async sync({ LightClient }, wanted, anchor, read) {
    const now = BigInt(wanted.now);
    const trustingPeriod = wanted.trusting_period;
    let client = await LightClient.create({ ...anchor, now, trustingPeriod });
    const updates = [];
    let refusal;
    for (const name of wanted.bundles) {
      const bundle = await read(name);
      try {
        updates.push((await client.update(bundle, { now })).outcome);
      } catch (error) {
        refusal = error;
      }
      client = await LightClient.import(await client.export(), anchor);
      if (refusal) break;
    }
    if (refusal && !refusal.code) throw refusal;
    same(`refused (${refusal?.message})`, Boolean(refusal), Boolean(wanted.refused));
    if (wanted.error) same("error", refusal.code, wanted.error);
    if (wanted.updates) same("updates", updates, wanted.updates);
    if (wanted.commit) sameCommit(client.latest, wanted.commit);
    if (wanted.status) same("status", await client.status({ now }), wanted.status);
    if (wanted.waypoint) same("waypoint", client.waypoint, wanted.waypoint);
  },
};

/** Every case in a parsed cases.json, with its kind and a name. */
export function listCases(json) {
  const cases = Object.entries(json).flatMap(([kind, list]) =>
    list.map((wanted, i) => ({ kind, wanted, name: `${kind} ${wanted.name ?? i}` })),
  );
  if (cases.length === 0) throw new Error("there are no cases");
  return cases;
}

/** Rejects unless `quorate` gives the case's outcome. `read` gets a file beside the cases. */
export async function runCase(quorate, { kind, wanted }, read) {
  const { trust, network } = wanted;
  const anchor = { trust, network, config: wanted.config && (await read(wanted.config)) };
  await kinds[kind](quorate, wanted, anchor, read);
}
