import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Locale;
import quorate.*;

/** Calls every method of the release, and prints what c/program.c prints. Run it in samples/. */
final class Program {
    private static final long NOW = 1790000060;

    public static void main(String[] arguments) throws Exception {
        check(!Quorate.version().isEmpty() && Network.named("open-libra") == Network.OPEN_LIBRA);
        nativeFormat(new String(file("epoch.txt"), "UTF-8").trim());
        network(Network.DIEM);
        network(Network.APTOS);
        for (int i = 0; i < 24; i++) {
            print("code", i + 1, ErrorCode.values()[i].name().toLowerCase(Locale.ROOT));
        }
    }

    private static void nativeFormat(String trust) throws Exception {
        byte[] bundle = file("commit.cbor");
        byte[] proof = file("proof.cbor");
        try (Anchor anchor = new Anchor(trust)) {
            try (Commit commit = anchor.verify(bundle); Epoch epoch = commit.openEpoch()) {
                print("commit", commit.power, commit.totalPower, commit.getAncestors().size());
                show(commit.checkpoint);
                show(commit.getAncestors().get(0));
                show(epoch);
                show(commit.include(proof, null));
                check(commit.compare(commit).relation == Comparison.Relation.SAME);
                check(epoch.encode().length == file("config.cbor").length);
            }
            show(anchor.compare(bundle, file("broken-lock-compact.cbor")));
            try {
                anchor.verify(file("bad-quorum.cbor"));
            } catch (QuorateException refusal) {
                print("refused", refusal.getCode(), refusal.getCode().name().toLowerCase(Locale.ROOT));
            }

            try (LightClient client = LightClient.importState(file("saved.state"))) {
                client.checkAnchor(anchor);
                show(client.include(proof, null, NOW));
                show(client.includeAt(1, 5, proof, null, NOW));
                print("update", client.update(file("commit-later.cbor"), NOW));
                show(client.includeIn(bundle, proof, null, NOW));
                print("update", client.update(file("epoch-1-end.cbor"), NOW));
                client.setTrustingPeriod("12h");
                show(LightClient.importState(client.exportState()), NOW + 86400);
            }

            try (LightClient client = new LightClient(anchor, NOW - 60)) {
                print("update", client.update(bundle, NOW));
                show(client.submitEvidence(bundle, file("double-vote-b.cbor"), NOW));
                show(client, NOW);
                Evidence evidence = client.getEvidence();
                show(evidence.conflict);
                try (Epoch epoch = new Epoch(Network.NATIVE, evidence.trust, evidence.getConfig())) {
                    check(epoch.verify(evidence.getA()).checkpoint.header.round == 5);
                    print("evidence", epoch.verify(evidence.getB()).power);
                }
            }
        }
    }

    private static void network(Network network) throws Exception {
        byte[] genesis = file(network + "-genesis.bcs");
        show(new Epoch(network, null, genesis));
        try (LightClient client = new LightClient(new Anchor(network, null, genesis), "none", NOW)) {
            print("update", client.update(file(network + "-ledger-info.bcs"), NOW));
            show(client.include(file(network + "-transaction.proof"), 1L, NOW));
            show(client, NOW);
        }
    }

    private static byte[] file(String name) throws IOException {
        return Files.readAllBytes(Paths.get(name));
    }

    private static void check(boolean condition) {
        if (!condition) {
            throw new AssertionError();
        }
    }

    private static int number(Enum<?> constant) {
        return constant == null ? 0 : constant.ordinal() + 1;
    }

    private static void print(String label, Object... values) {
        StringBuilder line = new StringBuilder(label);
        for (Object value : values) {
            boolean isConstant = value instanceof Enum && !(value instanceof Network);
            line.append(' ').append(value == null ? "-" : isConstant ? number((Enum<?>) value) : value);
        }
        System.out.println(line);
    }

    private static void show(Header h) {
        print("block", h.round, h.timestamp, h.size, h.id, h.root, h.nextEpoch);
    }

    private static void show(Checkpoint c) {
        print("checkpoint", c.network, c.chain, c.epoch, c.basis, c.successor);
        show(c.header);
    }

    private static void show(Member m) {
        print("member", m.index, m.power, m.key, m.address);
    }

    private static void show(Epoch e) {
        print("epoch", e.network, e.chain, e.number, e.totalPower, e.getMembers().size(), e.trust);
        show(e.getMembers().get(1));
    }

    private static void show(Comparison c) {
        print("comparison", c.relation, number(c.kind), number(c.side), c.power, c.round, c.committedRound);
        c.culprits.forEach(Program::show);
        c.missing.forEach(missing -> print("missing", missing.side, missing.record, missing.round));
    }

    private static void show(Entry e) {
        print("entry", e.index, e.getBytes().length, e.checkpoint.header.round);
        Transaction t = e.transaction;
        if (t != null) {
            print("transaction", t.status, t.gasUsed, Long.toUnsignedString(t.abortCode), t.hash);
        }
    }

    private static void show(LightClient client, long now) {
        ClientInfo c = client.describe(now);
        String expiry = Long.toUnsignedString(c.expiresAt == null ? -1 : c.expiresAt);
        print("client", c.status, c.network, c.epoch, expiry, c.trustingPeriod, c.trust, c.waypoint);
        show(client.getLatest());
    }
}
