package quorate;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** What a transaction asked for. Names are a stranger's text: never show them as markup. */
public final class Body {
    /** The sender's address, or null unless the transaction is a user's. */
    public final String sender;
    /**
     * The function called, such as "0x1::coin::transfer". It is null if the call was not read: a
     * script, say, is proven all the same, and may have done anything.
     */
    public final String function;
    /** The call's type arguments. */
    public final List<String> typeArguments;

    private final List<byte[]> arguments = new ArrayList<>();

    /** Reads the handle, and frees it. */
    Body(long body) {
        try {
            Struct info = new Struct(Native.bodyDescribe(body));
            List<String> types = new ArrayList<>();
            for (int i = 0, count = info.int32(); i < count; i++) {
                types.add(Native.bodyTypeArgument(body, i));
            }
            typeArguments = Collections.unmodifiableList(types);
            for (int i = 0, count = info.int32(); i < count; i++) {
                arguments.add(Native.bodyArgument(body, i));
            }
            function = info.bool() ? Native.bodyFunction(body) : null;
            info.bytes(7);
            sender = info.address();
        } finally {
            Native.bodyFree(body);
        }
    }

    /** The call's arguments, each in BCS. */
    public List<byte[]> getArguments() {
        List<byte[]> copies = new ArrayList<>();
        for (byte[] argument : arguments) {
            copies.add(argument.clone());
        }
        return copies;
    }
}
