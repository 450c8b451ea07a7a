package quorate;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;

/** A trusted validator set, prepared once for any number of bundles and threads. */
public final class Epoch implements AutoCloseable {
    /** Its number. */
    public final long number;
    /** The power of all the members together. */
    public final long totalPower;
    /** The chain's name, or else the network's. It may hold any characters. */
    public final String chain;
    /** The network whose format it reads. */
    public final Network network;
    /** The epoch hash or waypoint that names it. */
    public final String trust;

    private final int memberCount;
    private final Handle handle;

    /** As {@link Anchor#Anchor(Network, String, byte[])}, but {@code config} may not be null. */
    public Epoch(Network network, String trust, byte[] config) throws QuorateException {
        this(Native.epochNew(network.toString(), trust, requireNonNull(config)));
    }

    Epoch(long epoch) {
        handle = new Handle(this, epoch, Native::epochFree);
        Struct info = new Struct(handle.use(Native::epochDescribe));
        number = info.int64();
        totalPower = info.int64();
        memberCount = info.int32();
        chain = info.chain();
        network = Network.named(info.name());
        trust = info.trust();
    }

    /** Tells which block {@code bundle} commits. The bundle may leave the validator set out. */
    public Commit verify(byte[] bundle) throws QuorateException {
        return handle.use(epoch -> new Commit(Native.epochVerify(epoch, requireNonNull(bundle))));
    }

    /** The validators, in the order of their indices. */
    public List<Member> getMembers() {
        return handle.use(epoch -> {
            List<Member> members = new ArrayList<>();
            for (int i = 0; i < memberCount; i++) {
                members.add(new Member(new Struct(Native.epochMember(epoch, i))));
            }
            return members;
        });
    }

    /** The validator set, as the {@code config} that the constructor takes. */
    public byte[] encode() {
        return handle.use(Native::epochEncode);
    }

    @Override
    public void close() {
        handle.close();
    }
}
