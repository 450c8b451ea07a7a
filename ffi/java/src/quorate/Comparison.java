package quorate;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** How two commits relate, and who is to blame if they conflict. */
public final class Comparison {
    /** The answer. */
    public enum Relation {
        /** The two cannot both come from an epoch with at most a third of its power faulty. */
        CONFLICT,
        /** Both commit one block. */
        SAME,
        /** The higher commit descends from the lower. */
        EXTENDS,
        /** The records do not meet, as is usual for commits far apart. */
        UNLINKED,
    }

    /** The ways to conflict. */
    public enum Kind {
        /** One round has two blocks. */
        DOUBLE_VOTE,
        /** A later block goes around a committed one. */
        BROKEN_LOCK,
        /** The higher commit's time, log or hand-over cannot come after the lower one's. */
        DIVERGED,
    }

    /** One of the two commits. A client held A, and was offered B. */
    public enum Side { A, B }

    /** A record that one side left out, and that would name the culprits. */
    public static final class Missing {
        /** The kinds of record. */
        public enum Type { QC, BLOCK }

        /** Whose chain it belongs to. */
        public final Side side;
        /** Its kind. */
        public final Type record;
        /** Its round. */
        public final long round;

        Missing(Struct missing) {
            side = missing.constant(Side.values());
            record = missing.constant(Type.values());
            round = missing.int64();
        }
    }

    /** The answer. */
    public final Relation relation;
    /** For a conflict, its kind; else null. */
    public final Kind kind;
    /** The side that extends the other, or has the block that breaks the lock; else null. */
    public final Side side;
    /** The members who are proven guilty: either over a third of the power, or none. */
    public final List<Member> culprits;
    /** Their power together. */
    public final long power;
    /** The round that has two blocks, or of the block that breaks the lock; else 0. */
    public final long round;
    /** For a broken lock, the round that the other side commits; else 0. */
    public final long committedRound;
    /** With no culprits, the records that would name them, where those are known. */
    public final List<Missing> missing;

    private final String message;

    /** Reads the handle, and frees it. */
    Comparison(long comparison) {
        try {
            Struct info = new Struct(Native.comparisonDescribe(comparison));
            relation = info.constant(Relation.values());
            kind = info.constant(Kind.values());
            side = info.constant(Side.values());
            List<Member> members = new ArrayList<>();
            for (int i = 0, count = info.int32(); i < count; i++) {
                members.add(new Member(new Struct(Native.comparisonCulprit(comparison, i))));
            }
            culprits = Collections.unmodifiableList(members);
            power = info.int64();
            round = info.int64();
            committedRound = info.int64();
            List<Missing> records = new ArrayList<>();
            for (int i = 0, count = info.int32(); i < count; i++) {
                records.add(new Missing(new Struct(Native.comparisonMissing(comparison, i))));
            }
            missing = Collections.unmodifiableList(records);
            message = new String(Native.comparisonMessage(comparison), StandardCharsets.UTF_8);
        } finally {
            Native.comparisonFree(comparison);
        }
    }

    /** The answer in one line, for people. */
    @Override
    public String toString() {
        return message;
    }
}
