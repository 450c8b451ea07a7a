package quorate;

/** A refusal. Programs branch on the code; the message says where and why. */
public final class QuorateException extends Exception {
    private static final long serialVersionUID = 1;

    private final ErrorCode code;

    QuorateException(ErrorCode code, String message) {
        super(message);
        this.code = code;
    }

    /** The kind of refusal. */
    public ErrorCode getCode() {
        return code;
    }
}
