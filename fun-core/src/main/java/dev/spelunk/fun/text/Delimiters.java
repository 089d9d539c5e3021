package dev.spelunk.fun.text;

import dev.spelunk.fun.Seq;

/**
 * What opens and closes each kind of tag in a {@link Template}. Where two openings match, the longer wins.
 *
 * @param raw around a value that is inserted as it is
 * @param escaped around a value that is inserted with HTML escaped
 * @param statement around {@code if}, {@code else}, {@code for} and {@code end}
 */
public record Delimiters(Tag raw, Tag escaped, Tag statement) {
    /** <code>&lt;%= raw %&gt;</code>, <code>&lt;%- escaped %&gt;</code> and <code>&lt;% statement %&gt;</code>. */
    public static final Delimiters ANGLES =
            new Delimiters(new Tag("<%=", "%>"), new Tag("<%-", "%>"), new Tag("<%", "%>"));

    /** <code>{{{ raw }}}</code>, <code>{{ escaped }}</code> and <code>{% statement %}</code>. */
    public static final Delimiters BRACES =
            new Delimiters(new Tag("{{{", "}}}"), new Tag("{{", "}}"), new Tag("{%", "%}"));

    /** The text before and after one kind of tag. */
    public record Tag(String open, String close) {
        /** Refuses a delimiter that is empty, or has white space at either end. */
        public Tag {
            if (open.isEmpty() || close.isEmpty() || !open.equals(open.strip()) || !close.equals(close.strip())) {
                throw new IllegalArgumentException("a delimiter must not be empty, or start or end with white space");
            }
        }
    }

    /** Refuses two kinds with the same opening. */
    public Delimiters {
        if (Seq.of(raw.open(), escaped.open(), statement.open()).distinct().count() < 3) {
            throw new IllegalArgumentException("each kind of tag needs an opening of its own");
        }
    }
}
