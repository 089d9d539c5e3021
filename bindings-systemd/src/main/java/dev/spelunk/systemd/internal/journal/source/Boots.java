package dev.spelunk.systemd.internal.journal.source;

import dev.spelunk.systemd.Boot;
import java.util.List;

/** The part of listing boots that is the same however they were found. */
public final class Boots {
    private Boots() {}

    /** Where the files of several machines are read as one, a whole boot can lie within another. Its date places it. */
    public static void insertByDate(List<Boot> boots, Boot boot) {
        int at = 0;
        while (at < boots.size() && !boots.get(at).first().isAfter(boot.first())) {
            at++;
        }
        boots.add(at, boot);
    }
}
