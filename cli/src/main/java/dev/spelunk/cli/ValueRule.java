package dev.spelunk.cli;

/** Says to {@link QuickParser} what a flag's own consumer of parameters does for picocli. */
public interface ValueRule {
    /** A regular expression for the words that the flag takes as its value. */
    String pattern();

    /** The flag's value if no such word follows; empty if that is an error. */
    String otherwise();

    /** Whether commas part the value into several. */
    boolean splits();
}
