package quorate;

import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;

/**
 * A pointer that is freed exactly once: when it is closed, and the last call on it has returned.
 *
 * <p>One whose owner was collected unclosed is closed when the next is made. (Android has no
 * Cleaner before version 13.)
 */
final class Handle extends PhantomReference<Object> {
    interface Free {
        void free(long pointer);
    }

    interface Call<T, E extends Exception> {
        T on(long pointer) throws E;
    }

    private static final ReferenceQueue<Object> ABANDONED = new ReferenceQueue<>();
    /** A reference is queued only if it is itself still reachable. */
    private static final Set<Handle> OPEN = Collections.synchronizedSet(new HashSet<Handle>());

    private final String name;
    private final long pointer;
    private final Free free;
    private int calls;
    private boolean closed;

    Handle(Object owner, long pointer, Free free) {
        super(owner, ABANDONED);
        this.name = owner.getClass().getSimpleName();
        this.pointer = pointer;
        this.free = free;
        OPEN.add(this);
        for (Reference<?> old = ABANDONED.poll(); old != null; old = ABANDONED.poll()) {
            ((Handle) old).close();
        }
    }

    /** Keeps the pointer alive for the length of a call. */
    <T, E extends Exception> T use(Call<T, E> call) throws E {
        enter();
        try {
            return call.on(pointer);
        } finally {
            leave();
        }
    }

    /** As {@link #use}, for a call whose only refusal means that there is nothing to give. */
    <T> T orNull(ErrorCode none, Call<T, QuorateException> call) {
        try {
            return use(call);
        } catch (QuorateException refusal) {
            if (refusal.getCode() != none) {
                throw new IllegalStateException(refusal);
            }
            return null;
        }
    }

    /** Does not wait for calls in progress, and does nothing a second time. */
    synchronized void close() {
        if (!closed) {
            closed = true;
            OPEN.remove(this);
            freeIfDone();
        }
    }

    private synchronized void enter() {
        if (closed) {
            throw new IllegalStateException("this " + name + " is closed");
        }
        calls++;
    }

    private synchronized void leave() {
        calls--;
        freeIfDone();
    }

    private void freeIfDone() {
        if (closed && calls == 0) {
            free.free(pointer);
        }
    }
}
