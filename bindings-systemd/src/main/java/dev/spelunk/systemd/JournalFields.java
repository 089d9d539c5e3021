package dev.spelunk.systemd;

import dev.spelunk.fun.RowField;
import dev.spelunk.fun.internal.query.Scalar;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.systemd.internal.journal.entry.MessagePattern;
import java.util.ArrayList;
import java.util.List;

/** What a query knows of the fields of entries. */
final class JournalFields {
    private static final String[] NUMBERS = {
        "_PID",
        "_UID",
        "_GID",
        "SYSLOG_FACILITY",
        "SYSLOG_PID",
        "ERRNO",
        "CODE_LINE",
        "TID",
        "_AUDIT_SESSION",
        "_AUDIT_LOGINUID",
        "_SYSTEMD_OWNER_UID",
        "_SOURCE_REALTIME_TIMESTAMP",
        "_SOURCE_MONOTONIC_TIMESTAMP"
    };
    private static final String[] TEXTS = {
        "MESSAGE",
        "SYSLOG_IDENTIFIER",
        "_SYSTEMD_UNIT",
        "_SYSTEMD_USER_UNIT",
        "UNIT",
        "USER_UNIT",
        "_COMM",
        "_EXE",
        "_CMDLINE",
        "_HOSTNAME",
        "_TRANSPORT",
        "_BOOT_ID",
        "_MACHINE_ID",
        "MESSAGE_ID",
        "_SYSTEMD_CGROUP",
        "_SYSTEMD_SLICE",
        "_SYSTEMD_INVOCATION_ID",
        "_KERNEL_DEVICE",
        "_KERNEL_SUBSYSTEM",
        "CODE_FILE",
        "CODE_FUNC",
        "__CURSOR"
    };

    // A writer can put any text where a number belongs, so any can be looked for.
    static final Schema SCHEMA =
            Schema.open(fields()).with(Scalar.NUMBER_OR_TEXT, NUMBERS).with(new PriorityDomain(), "PRIORITY");

    private JournalFields() {}

    private static List<RowField> fields() {
        List<RowField> fields = new ArrayList<>(List.of(RowField.time("time"), RowField.number("PRIORITY")));
        for (String name : TEXTS) {
            fields.add(RowField.text(name));
        }
        for (String name : NUMBERS) {
            fields.add(RowField.number(name));
        }
        fields.addAll(List.of(RowField.number("__REALTIME_TIMESTAMP"), RowField.number("__MONOTONIC_TIMESTAMP")));
        fields.add(RowField.text(MessagePattern.FIELD));
        return fields;
    }
}
