package dev.spelunk.sql;

/** A statement is malformed or not allowed, or SQLite failed while running it. What a source throws comes out as it is. */
public final class SqlException extends RuntimeException {
    /** With a message of one line. */
    public SqlException(String message) {
        super(message);
    }
}
