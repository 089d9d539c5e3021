package dev.spelunk.systemd;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.unit.UnitNames;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Picks a unit's own entries, and those that trusted senders wrote about it: the manager, and the core dump handler. */
final class UnitFilter {
    private static final String CORE_DUMP = "fc2e22bc6ee647b6b90729ab34a250b1";

    private final List<String> names = new ArrayList<>();
    private final List<String> globs = new ArrayList<>();
    private final List<Object> arguments = new ArrayList<>();

    UnitFilter(String... patterns) {
        for (String pattern : patterns) {
            if (pattern.contains("*") || pattern.contains("?") || pattern.contains("[")) {
                // In a unit's name a backslash is an ordinary character.
                globs.add(pattern.replace("\\", "\\\\"));
            } else {
                names.add(UnitNames.complete(pattern));
            }
        }
    }

    JournalQuery system(JournalQuery query) {
        String expression = unit("_SYSTEMD_UNIT")
                + " or (" + unit("UNIT") + " and _PID == '1')"
                + " or (" + unit("OBJECT_SYSTEMD_UNIT") + " and _UID == '0')"
                + " or (" + unit("COREDUMP_UNIT") + " and _UID == '0' and MESSAGE_ID == '" + CORE_DUMP + "')"
                + " or " + unit("_SYSTEMD_SLICE");
        return query.where(expression, arguments.toArray());
    }

    JournalQuery user(JournalQuery query) {
        String uid = "'" + Integer.toUnsignedString(LibC.getuid()) + "'";
        String expression =
                "((" + unit("_SYSTEMD_USER_UNIT") + " or " + unit("USER_UNIT") + " or " + unit("_SYSTEMD_USER_SLICE")
                        + ") and _UID == " + uid + ")"
                        + " or ((" + unit("COREDUMP_USER_UNIT") + " or " + unit("OBJECT_SYSTEMD_USER_UNIT")
                        + ") and _UID in [" + uid + ", '0'])";
        return query.where(expression, arguments.toArray());
    }

    /** The test that a field names one of the units. Its arguments are added to the others. */
    private String unit(String field) {
        StringJoiner any = new StringJoiner(" or ", globs.isEmpty() ? "" : "(", globs.isEmpty() ? "" : ")");
        if (!names.isEmpty() || globs.isEmpty()) {
            any.add(field + " in ?");
            arguments.add(names);
        }
        for (String glob : globs) {
            any.add(field + " like ?");
            arguments.add(glob);
        }
        return any.toString();
    }
}
