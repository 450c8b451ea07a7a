package quorate;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.List;
import java.util.Locale;

/** Runs the oracle's script from standard input, and prints what tests/oracle/show.rs does. */
final class Replay {
    private final PrintStream out;
    private Anchor anchor;
    private LightClient client;
    private Entry entry;
    private Question<?> question;
    private long now;

    private Replay(PrintStream out) {
        this.out = out;
    }

    public static void main(String[] arguments) throws IOException {
        Replay replay = new Replay(new PrintStream(System.out, false, "UTF-8"));
        BufferedReader script = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String line = script.readLine(); line != null; line = script.readLine()) {
            replay.print("> %s", line);
            String[] words = line.split("\t");
            for (int i = 0; i < words.length; i++) {
                words[i] = words[i].equals("-") ? null : words[i];
            }
            try {
                replay.answer(words);
            } catch (QuorateException refusal) {
                replay.print("error %s: %s", refusal.getCode(), refusal.getMessage());
            }
        }
        replay.out.flush();
    }

    private static byte[] read(String path) throws IOException {
        return path == null ? null : Files.readAllBytes(Paths.get(path));
    }

    private static Long number(String word) {
        return word == null ? null : Long.parseUnsignedLong(word);
    }

    private void answer(String[] words) throws IOException, QuorateException {
        switch (words[0]) {
            case "anchor":
                Network network = words[1] == null ? Network.NATIVE : Network.named(words[1]);
                anchor = new Anchor(network, words[2], read(words[3]));
                if (words[3] != null) {
                    try (Epoch epoch = new Epoch(network, words[2], read(words[3]))) {
                        show(epoch);
                    }
                }
                break;
            case "verify":
                try (Commit commit = anchor.verify(read(words[1]));
                        Epoch epoch = commit.openEpoch();
                        Commit again = epoch.verify(read(words[1]))) {
                    show(commit);
                    show(epoch);
                    show(again);
                }
                break;
            case "compare":
                show(anchor.compare(read(words[1]), read(words[2])));
                break;
            case "include":
                try (Commit commit = anchor.verify(read(words[1]))) {
                    show(commit.include(read(words[2]), number(words[3])));
                }
                break;
            case "start":
                now = number(words[2]);
                client = new LightClient(anchor, words[1], now);
                showClient();
                break;
            case "update":
                print("update %s", client.update(read(words[1]), now));
                showClient();
                break;
            case "submit":
                show(client.submitEvidence(read(words[1]), read(words[2]), now));
                break;
            case "prove":
                show(client.include(read(words[1]), number(words[2]), now));
                break;
            case "prove-in":
                show(client.includeIn(read(words[1]), read(words[2]), number(words[3]), now));
                break;
            case "prove-at":
                Checkpoint at = client.getLatest();
                long round = at == null ? 0 : at.header.round;
                long number = at == null ? 0 : at.epoch;
                show(client.includeAt(number, round, read(words[1]), number(words[2]), now));
                break;
            case "paid":
                BigInteger amount = new BigInteger(words[4]).shiftLeft(64).or(new BigInteger(words[3]));
                print("paid %s", entry.paid(words[1], words[2], amount));
                break;
            case "received":
                show(entry.received(words[1], words[2]));
                break;
            case "question":
                question = pose(words);
                break;
            case "ask":
                showAnswer(ask(words[1], read(words[2]), number(words[3])));
                break;
            case "clock":
                now = number(words[1]);
                break;
            case "take-anchor":
                client.takeAnchor(anchor, now);
                showClient();
                break;
            case "period":
                client.setTrustingPeriod(words[1]);
                break;
            case "reopen":
                reopen();
                break;
            default:
                throw new AssertionError(words[0]);
        }
    }

    private static Question<?> pose(String[] words) throws IOException, QuorateException {
        switch (words[1]) {
            case "balance":
                return Question.balance(words[2], words[3]);
            case "resource":
                return Question.resource(words[2], words[3]);
            case "member":
                return Question.member(words[2], words[3], words[4]);
            default:
                return Question.tableItem(words[2], read(words[3]));
        }
    }

    private Object ask(String whom, byte[] proof, Long maxAge) throws QuorateException {
        Question<?> asked = maxAge == null ? question : question.maxAge(maxAge);
        if (whom.equals("commit")) {
            try (Commit commit = anchor.verify(proof)) {
                return commit.answer(asked, proof, now);
            }
        }
        return whom.equals("anchor") ? anchor.answer(asked, proof, now) : client.answer(asked, proof, now);
    }

    private void reopen() throws QuorateException {
        byte[] state = client.exportState();
        client.close();
        client = LightClient.importState(state);
        client.checkAnchor(anchor);
        show("state", state);
        showClient();
        Evidence evidence = client.getEvidence();
        if (evidence != null) {
            print("evidence trust=%s", evidence.trust);
            show(evidence.conflict);
            show("config", evidence.getConfig());
            show("a", evidence.getA());
            show("b", evidence.getB());
        }
    }

    /** Null is empty, a long is unsigned, and constants have the names that they have elsewhere. */
    private void print(String format, Object... values) {
        for (int i = 0; i < values.length; i++) {
            Object value = values[i];
            if (value == null) {
                values[i] = "";
            } else if (value instanceof Long) {
                values[i] = Long.toUnsignedString((Long) value);
            } else if (value instanceof Enum && !(value instanceof Comparison.Side)) {
                values[i] = value.toString().toLowerCase(Locale.ROOT);
            }
        }
        out.print(String.format(format, values) + "\n");
    }

    private static String hex(String text) {
        StringBuilder hex = new StringBuilder();
        for (byte b : text.getBytes(StandardCharsets.UTF_8)) {
            hex.append(String.format("%02x", b));
        }
        return hex.toString();
    }

    private void show(String label, byte[] bytes) {
        int sum = 0;
        for (byte b : bytes) {
            sum = sum * 31 + (b & 0xff);
        }
        print("%s len=%s sum=%s", label, bytes.length, Integer.toUnsignedString(sum));
    }

    private void show(Header h) {
        print("block round=%s timestamp=%s size=%s id=%s root=%s next=%s",
                h.round, h.timestamp, h.size, h.id, h.root, h.nextEpoch);
    }

    private void show(Checkpoint c) {
        print("checkpoint network=%s chain=%s epoch=%s basis=%s successor=%s",
                c.network, hex(c.chain), c.epoch, c.basis, c.successor);
        show(c.header);
    }

    private void show(Commit commit) {
        print("commit power=%s of %s", commit.power, commit.totalPower);
        show(commit.checkpoint);
        commit.getAncestors().forEach(this::show);
    }

    private void show(Member m) {
        print("member %s power=%s key=%s address=%s", m.index, m.power, m.key, m.address);
    }

    private void show(Epoch e) {
        print("epoch %s network=%s chain=%s trust=%s power=%s",
                e.number, e.network, hex(e.chain), e.trust, e.totalPower);
        e.getMembers().forEach(this::show);
        show("config", e.encode());
    }

    private void show(Comparison c) {
        print("relation=%s kind=%s side=%s round=%s committed=%s power=%s: %s",
                c.relation, c.kind, c.side, c.round, c.committedRound, c.power, c);
        c.culprits.forEach(this::show);
        c.missing.forEach(m -> print("missing %s %s %s", m.side, m.record, m.round));
    }

    private void show(Entry entry) {
        this.entry = entry;
        print("entry index=%s", entry.index);
        Transaction t = entry.transaction;
        if (t != null) {
            print("transaction hash=%s status=%s gas=%s abort=%s",
                    t.hash, t.status, t.gasUsed, t.abortCode);
        }
        Body body = entry.getBody();
        if (body != null) {
            print("body sender=%s function=%s", body.sender, body.function);
            body.typeArguments.forEach(type -> print("type %s", type));
            body.getArguments().forEach(argument -> show("argument", argument));
        }
        List<Event> events = entry.getEvents();
        if (events != null) {
            print("events %s", events.size());
            events.forEach(this::show);
        }
        show("bytes", entry.getBytes());
        show(entry.checkpoint);
    }

    private void show(Event e) {
        print("event %s account=%s creation=%s sequence=%s",
                e.type, e.account, e.creationNumber, e.sequenceNumber);
        show("data", e.getData());
    }

    private void show(BigInteger amount) {
        print("amount %s low=%s high=%s", amount, amount.longValue(), amount.shiftRight(64));
    }

    private void showAnswer(Object answer) {
        if (answer instanceof Balance) {
            Balance balance = (Balance) answer;
            show(balance.amount);
            print("at %s", balance.timestamp);
            show(balance.checkpoint);
            return;
        }
        Value value = (Value) answer;
        if (value.getData() == null) {
            print("absent");
        } else {
            show("value", value.getData());
        }
        print("at %s", value.timestamp);
        show(value.checkpoint);
    }

    private void showClient() {
        ClientInfo i = client.describe(now);
        long expires = i.expiresAt == null ? -1 : i.expiresAt;
        print("client status=%s network=%s epoch=%s expires=%s period=%s trust=%s waypoint=%s",
                i.status, i.network, i.epoch, expires, i.trustingPeriod, i.trust, i.waypoint);
        if (client.getLatest() != null) {
            show(client.getLatest());
        }
    }
}
