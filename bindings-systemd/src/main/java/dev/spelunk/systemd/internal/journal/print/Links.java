package dev.spelunk.systemd.internal.journal.print;

import dev.spelunk.libc.system.Machine;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Links that a terminal lets the user click. */
final class Links {
    private static final Pattern DOCUMENTATION = Pattern.compile("(?m)^Documentation:[ \\t]*+(\\S++)");
    private static final Pattern URL = Pattern.compile("(https?://|file:/|info:|man:)[ -~]++");

    private Links() {}

    /** A sign that leads to the documentation that an entry or its explanation names, and a space; or nothing. */
    static String toDocumentation(@Nullable Field own, RawEntry entry, Catalog catalog) {
        return Optional.ofNullable(own)
                .map(Printable::bytes)
                .filter(url -> url.length() < Lines.LONG && URL.matcher(url).matches())
                .or(() -> catalog.explain(entry)
                        .map(DOCUMENTATION::matcher)
                        .filter(Matcher::find)
                        .map(line -> line.group(1)))
                .filter(URL.asMatchPredicate())
                .map(url -> link(url, Glyphs.of("[🡕]", "[LNK]")) + " ")
                .orElse("");
    }

    static String toFile(String path) {
        return path.matches("/[ -~]*+") ? link("file://" + Machine.uname().host() + path, path) : path;
    }

    private static String link(String url, String text) {
        return "\033]8;;" + url + "\033\\" + text + "\033]8;;\033\\";
    }
}
