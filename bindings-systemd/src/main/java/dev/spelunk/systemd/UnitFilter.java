package dev.spelunk.systemd;

import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.unit.UnitNames;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Picks a unit's own entries, and those that trusted senders wrote about it: the manager, and the core dump handler. */
final class UnitFilter {
    private static final String CORE_DUMP = "fc2e22bc6ee647b6b90729ab34a250b1";

    private final boolean local;
    private final List<Object> arguments = new ArrayList<>();

    /** Only on the local machine is it known which users are the system's. */
    UnitFilter(boolean local) {
        this.local = local;
    }

    JournalQuery apply(JournalQuery query, List<String> system, List<String> user) {
        StringJoiner any = new StringJoiner(" or ");
        if (!system.isEmpty() || user.isEmpty()) {
            any.add(unit("_SYSTEMD_UNIT", system))
                    .add("(" + unit("UNIT", system) + " and (_PID == '1' or _SYSTEMD_CGROUP == '/init.scope'))")
                    .add("(" + unit("OBJECT_SYSTEMD_UNIT", system) + " and _UID == '0')")
                    .add("(" + unit("COREDUMP_UNIT", system) + " and MESSAGE_ID == '" + CORE_DUMP
                            + (local ? "' and _UID < 1000)" : "')"))
                    .add(unit("_SYSTEMD_SLICE", system));
        }
        if (!user.isEmpty()) {
            String uid = "'" + Integer.toUnsignedString(LibC.getuid()) + "'";
            any.add("((" + unit("_SYSTEMD_USER_UNIT", user) + " or " + unit("USER_UNIT", user) + " or "
                            + unit("_SYSTEMD_USER_SLICE", user) + ") and _UID == " + uid + ")")
                    .add("((" + unit("COREDUMP_USER_UNIT", user) + " or " + unit("OBJECT_SYSTEMD_USER_UNIT", user)
                            + ") and _UID in [" + uid + ", '0'])");
        }
        return query.where(any.toString(), arguments.toArray());
    }

    /** The test that a field names one of the units. Its arguments are added to the others. */
    private String unit(String field, List<String> patterns) {
        List<String> names = new ArrayList<>();
        List<String> tests = new ArrayList<>();
        for (String pattern : patterns) {
            if (pattern.contains("*") || pattern.contains("?") || pattern.contains("[")) {
                tests.add(field + " like ?");
                // In a unit's name a backslash is an ordinary character.
                arguments.add(pattern.replace("\\", "\\\\"));
            } else {
                names.add(UnitNames.complete(pattern.startsWith("/") ? pattern : mangled(pattern)));
            }
        }
        if (!names.isEmpty() || tests.isEmpty()) {
            tests.add(field + " in ?");
            arguments.add(names);
        }
        return tests.size() == 1 ? tests.getFirst() : "(" + String.join(" or ", tests) + ")";
    }

    /** With an escape for each character that no name can have. */
    private static String mangled(String name) {
        StringBuilder valid = new StringBuilder();
        for (int at = 0; at < name.length(); at += Character.charCount(name.codePointAt(at))) {
            String each = Character.toString(name.codePointAt(at));
            valid.append("-.@\\".contains(each) ? each : UnitNames.escape(each));
        }
        return valid.toString();
    }
}
