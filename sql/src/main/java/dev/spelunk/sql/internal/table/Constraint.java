package dev.spelunk.sql.internal.table;

/** A test of a column that SQLite offers to a table. It compares text by its bytes. */
public record Constraint(int column, Operator operator) {
    /** The operand of {@code IN} is a list. */
    public enum Operator {
        EQUAL,
        IN,
        LESS,
        AT_MOST,
        GREATER,
        AT_LEAST,
        LIKE,
        GLOB,
        REGEXP
    }
}
