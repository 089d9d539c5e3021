package dev.spelunk.systemd;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Fn;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.read.Store;
import dev.spelunk.systemd.unit.UnitNames;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Picks a unit's own entries, and those that trusted senders wrote about it: the manager, and the core dump handler. */
record UnitFilter(Store store, List<String> patterns) {
    private static final String CORE_DUMP = "fc2e22bc6ee647b6b90729ab34a250b1";

    JournalQuery system(JournalQuery query) {
        List<String> units = names("_SYSTEMD_UNIT", "UNIT", "COREDUMP_UNIT", "OBJECT_SYSTEMD_UNIT", "_SYSTEMD_SLICE");
        return query.where(
                "_SYSTEMD_UNIT in ? or (UNIT in ? and _PID == '1') or (OBJECT_SYSTEMD_UNIT in ? and _UID == '0')"
                        + " or (COREDUMP_UNIT in ? and _UID == '0' and MESSAGE_ID == ?) or _SYSTEMD_SLICE in ?",
                units,
                units,
                units,
                units,
                CORE_DUMP,
                units);
    }

    JournalQuery user(JournalQuery query) {
        List<String> units = names(
                "_SYSTEMD_USER_UNIT",
                "USER_UNIT",
                "COREDUMP_USER_UNIT",
                "OBJECT_SYSTEMD_USER_UNIT",
                "_SYSTEMD_USER_SLICE");
        String uid = Integer.toUnsignedString(LibC.getuid());
        return query.where(
                "(_UID == ? and (_SYSTEMD_USER_UNIT in ? or USER_UNIT in ? or _SYSTEMD_USER_SLICE in ?))"
                        + " or (_UID in [?, '0'] and (COREDUMP_USER_UNIT in ? or OBJECT_SYSTEMD_USER_UNIT in ?))",
                uid,
                units,
                units,
                units,
                uid,
                units,
                units);
    }

    private List<String> names(String... fields) {
        Set<String> names = new LinkedHashSet<>();
        for (String pattern : patterns) {
            if (pattern.chars().noneMatch(c -> c == '*' || c == '?' || c == '[')) {
                names.add(UnitNames.complete(pattern));
                continue;
            }
            // In a unit's name a backslash is an ordinary character.
            String glob = pattern.replace("\\", "\\\\");
            Fn like = Fn.lambda("|name, glob| name like glob");
            for (String field : fields) {
                store.values(field)
                        .map(Bytes::toString)
                        .filter(name -> Objects.equals(like.call(name, glob), true))
                        .forEach(names::add);
            }
        }
        return List.copyOf(names);
    }
}
