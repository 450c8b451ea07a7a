package quorate;

import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the binding adds to the C library. Run it in fixtures/samples, with the path of quorate.h. */
final class Contract {
    private static final long NOW = 1790000060;

    private static String trust;
    private static byte[] bundle;
    private static byte[] config;

    private interface Action {
        void run() throws Exception;
    }

    public static void main(String[] arguments) throws Exception {
        trust = text("epoch.txt").trim();
        bundle = Files.readAllBytes(Paths.get("commit.cbor"));
        config = Files.readAllBytes(Paths.get("config.cbor"));
        constantsAreThoseOfTheHeader(text(arguments[0]));
        badArgumentsThrow();
        badQuestionsThrow();
        nothingWorksAfterClose();
        closingWaitsForNoCallAndFreesAfterTheLast();
        closingDuringNativeCallsIsSafe();
        whatIsNeverClosedIsFreed();
    }

    private static String text(String path) throws Exception {
        return new String(Files.readAllBytes(Paths.get(path)), StandardCharsets.UTF_8);
    }

    private static void check(boolean condition, Object what) {
        if (!condition) {
            throw new AssertionError(what);
        }
    }

    private static <E extends Exception> E thrown(Class<E> type, Action action) {
        try {
            action.run();
        } catch (Exception thrown) {
            return type.cast(thrown);
        }
        throw new AssertionError("no " + type.getSimpleName());
    }

    private static void refused(ErrorCode code, Action action) {
        QuorateException refusal = thrown(QuorateException.class, action);
        check(refusal.getCode() == code && !refusal.getMessage().isEmpty(), refusal);
    }

    private static void constantsAreThoseOfTheHeader(String header) {
        check(header.contains("QUORATE_VERSION \"" + Quorate.version() + "\""), "version");
        sameConstants(header, "ERROR", ErrorCode.values());
        sameConstants(header, "BASIS", Checkpoint.Basis.values());
        sameConstants(header, "RELATION", Comparison.Relation.values());
        sameConstants(header, "CONFLICT", Comparison.Kind.values());
        sameConstants(header, "SIDE", Comparison.Side.values());
        sameConstants(header, "RECORD", Comparison.Missing.Type.values());
        sameConstants(header, "TRANSACTION", Transaction.Status.values());
        sameConstants(header, "UPDATE", LightClient.Update.values());
        sameConstants(header, "STATUS", ClientInfo.Status.values());
        sameConstants(header, "ANSWER", Value.Kind.values());
        for (ErrorCode code : ErrorCode.values()) {
            String name = code.name().toLowerCase(Locale.ROOT);
            check(Native.resultName(code.ordinal() + 1).equals(name), code);
        }
        Exception listing = thrown(QuorateException.class, () -> Native.anchorNew("?", trust, null));
        String networks = Arrays.toString(Network.values()).replaceAll("[\\[\\],]", "");
        check(listing.getMessage().endsWith(": " + networks), listing);
    }

    private static void sameConstants(String header, String prefix, Enum<?>[] values) {
        String fromOneTo999 = "#define QUORATE_" + prefix + "_(\\w+) ([1-9]\\d?\\d?)\n";
        Matcher line = Pattern.compile(fromOneTo999).matcher(header);
        for (Enum<?> value : values) {
            check(line.find() && line.group(1).equals(value.name()), value);
            check(Struct.numbered(values, Integer.parseInt(line.group(2))) == value, value);
        }
        check(!line.find(), prefix);
    }

    private static void badArgumentsThrow() throws Exception {
        refused(ErrorCode.INVALID_ARGUMENT, () -> new Anchor(null));
        refused(ErrorCode.INVALID_ARGUMENT, () -> new Anchor(trust + "\0 and more"));
        refused(ErrorCode.MALFORMED, () -> new Anchor(Network.NATIVE, trust, new byte[0]));
        refused(ErrorCode.INVALID_STATE, () -> LightClient.importState(new byte[0]));
        thrown(NullPointerException.class, () -> new Anchor(null, trust, null));
        thrown(NullPointerException.class, () -> new Epoch(Network.NATIVE, trust, null));
        try (Anchor anchor = new Anchor(trust); LightClient client = new LightClient(anchor, NOW)) {
            refused(ErrorCode.MALFORMED, () -> anchor.verify(new byte[0]));
            refused(ErrorCode.TOO_LARGE, () -> anchor.verify(new byte[17 << 20]));
            refused(ErrorCode.INVALID_ARGUMENT, () -> client.setTrustingPeriod("\ud800"));
            thrown(NullPointerException.class, () -> anchor.verify(null));
            thrown(NullPointerException.class, () -> client.update(null, NOW));
            thrown(IllegalArgumentException.class, () -> client.update(bundle, -1));
        }
        String panic = thrown(IllegalStateException.class, Native::testPanic).getMessage();
        check(panic.equals("panic: quorate panicked: this is a test"), panic);
    }

    private static void badQuestionsThrow() throws Exception {
        refused(ErrorCode.INVALID_ARGUMENT, () -> Question.balance("0x1\0"));
        refused(ErrorCode.INVALID_ARGUMENT, () -> Question.resource("0x1", "0x1::m::\u00e9"));
        thrown(NullPointerException.class, () -> Question.balance(null));
        thrown(NullPointerException.class, () -> Question.member("0x1", null, "0x1::m::T"));
        thrown(IllegalArgumentException.class, () -> Question.balance("0x1").maxAge(-1));
        try (Anchor anchor = new Anchor(trust); Commit commit = anchor.verify(bundle)) {
            thrown(NullPointerException.class, () -> anchor.answer(Question.balance("0x1"), null, NOW));
            Entry entry = commit.include(Files.readAllBytes(Paths.get("proof.cbor")), null);
            // Cut to 128 bits, these would be other amounts.
            for (BigInteger amount : Arrays.asList(BigInteger.valueOf(-1), BigInteger.ONE.setBit(128))) {
                thrown(IllegalArgumentException.class, () -> entry.paid("0x1", null, amount));
            }
            refused(ErrorCode.INVALID_ARGUMENT, () -> entry.paid("0x1", null, BigInteger.ONE));
        }
    }

    private static void nothingWorksAfterClose() throws Exception {
        Anchor anchor = new Anchor(trust);
        Commit commit = anchor.verify(bundle);
        Epoch epoch = commit.openEpoch();
        LightClient client = new LightClient(anchor, NOW);
        try (Commit open = anchor.verify(bundle)) {
            for (AutoCloseable handle : Arrays.asList(anchor, commit, epoch, client)) {
                handle.close();
                handle.close();
            }
            List<Action> uses = Arrays.asList(
                    () -> anchor.verify(bundle), () -> new LightClient(anchor, NOW),
                    commit::getAncestors, commit::openEpoch, () -> open.compare(commit),
                    () -> epoch.verify(bundle), epoch::getMembers, epoch::encode,
                    () -> client.update(bundle, NOW), client::exportState, client::getLatest);
            for (Action use : uses) {
                check(thrown(IllegalStateException.class, use).getMessage().endsWith("is closed"), use);
            }
            check(open.compare(open).relation == Comparison.Relation.SAME, "the others live on");
        }
    }

    private static void closingWaitsForNoCallAndFreesAfterTheLast() throws Exception {
        AtomicInteger frees = new AtomicInteger();
        Handle handle = new Handle(frees, 1, pointer -> frees.incrementAndGet());
        handle.use(outer -> {
            handle.use(inner -> {
                Thread closer = new Thread(handle::close);
                closer.start();
                closer.join();
                return thrown(IllegalStateException.class, () -> handle.use(late -> null));
            });
            check(frees.get() == 0, "freed during a call");
            return null;
        });
        handle.close();
        check(frees.get() == 1, frees);
    }

    private static void closingDuringNativeCallsIsSafe() throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(4);
        try {
            for (int round = 0; round < 50; round++) {
                Epoch epoch = new Epoch(Network.NATIVE, trust, config);
                CountDownLatch busy = new CountDownLatch(4);
                List<Future<?>> workers = new ArrayList<>();
                for (int i = 0; i < 4; i++) {
                    workers.add(threads.submit(() -> thrown(IllegalStateException.class, () -> {
                        while (true) {
                            busy.countDown();
                            try (Commit commit = epoch.verify(bundle)) {
                                check(commit.checkpoint.header.round == 5, "another answer");
                            }
                        }
                    })));
                }
                busy.await();
                epoch.close();
                for (Future<?> worker : workers) {
                    worker.get();
                }
            }
        } finally {
            threads.shutdown();
        }
    }

    private static void whatIsNeverClosedIsFreed() throws Exception {
        AtomicInteger frees = new AtomicInteger();
        new Handle(new Object(), 1, pointer -> frees.incrementAndGet());
        for (int tries = 0; frees.get() == 0 && tries < 1000; tries++) {
            System.gc();
            Thread.sleep(10);
            new Anchor(trust).close();
        }
        check(frees.get() == 1, frees);
    }
}
