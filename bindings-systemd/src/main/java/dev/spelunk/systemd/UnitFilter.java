package dev.spelunk.systemd;

import static dev.spelunk.fun.Criterion.field;

import dev.spelunk.fun.Criterion;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.unit.UnitNames;
import java.util.ArrayList;
import java.util.List;

/** Picks a unit's own entries, and those that trusted senders wrote about it: the manager, and the core dump handler. */
final class UnitFilter {
    private static final String CORE_DUMP = "fc2e22bc6ee647b6b90729ab34a250b1";

    private UnitFilter() {}

    /** Only on the {@code local} machine is it known which users are the system's. */
    static Criterion of(List<String> system, List<String> user, boolean local) {
        List<Criterion> any = new ArrayList<>();
        if (!system.isEmpty() || user.isEmpty()) {
            Criterion fromManager =
                    field("_PID").equalTo("1").or(field("_SYSTEMD_CGROUP").equalTo("/init.scope"));
            Criterion coreDump =
                    unit("COREDUMP_UNIT", system).and(field("MESSAGE_ID").equalTo(CORE_DUMP));
            any.add(unit("_SYSTEMD_UNIT", system));
            any.add(unit("UNIT", system).and(fromManager));
            any.add(unit("OBJECT_SYSTEMD_UNIT", system).and(field("_UID").equalTo("0")));
            any.add(local ? coreDump.and(field("_UID").lessThan(1000)) : coreDump);
            any.add(unit("_SYSTEMD_SLICE", system));
        }
        if (!user.isEmpty()) {
            String uid = Integer.toUnsignedString(LibC.getuid());
            any.add(unit("_SYSTEMD_USER_UNIT", user)
                    .or(unit("USER_UNIT", user))
                    .or(unit("_SYSTEMD_USER_SLICE", user))
                    .and(field("_UID").equalTo(uid)));
            any.add(unit("COREDUMP_USER_UNIT", user)
                    .or(unit("OBJECT_SYSTEMD_USER_UNIT", user))
                    .and(field("_UID").in(List.of(uid, "0"))));
        }
        return Criterion.anyOf(any);
    }

    /** The test that a field names one of the units. */
    private static Criterion unit(String name, List<String> patterns) {
        List<Criterion> any = new ArrayList<>();
        for (String pattern : patterns) {
            if (pattern.contains("*") || pattern.contains("?") || pattern.contains("[")) {
                // In a unit's name a backslash is an ordinary character.
                any.add(field(name).like(pattern.replace("\\", "\\\\")));
            } else {
                any.add(field(name).equalTo(UnitNames.complete(pattern.startsWith("/") ? pattern : mangled(pattern))));
            }
        }
        return Criterion.anyOf(any);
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
