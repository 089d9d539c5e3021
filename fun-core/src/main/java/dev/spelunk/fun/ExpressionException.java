package dev.spelunk.fun;

/** An expression that is malformed, or that cannot be evaluated: an overflow, or a division by zero. */
public final class ExpressionException extends IllegalArgumentException {
    /** Creates one. The message's first line says what is wrong; further lines may show where. */
    public ExpressionException(String message) {
        super(message);
    }
}
