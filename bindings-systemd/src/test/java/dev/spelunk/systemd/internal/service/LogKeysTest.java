package dev.spelunk.systemd.internal.service;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Keys from outside the program keep out of the fields that systemd gives a meaning. */
class LogKeysTest {
    @ParameterizedTest
    @CsvSource({
        "messageId, ID:broker-1-42, CONTEXT_MESSAGE_ID",
        "messageId, fc2e22bc6ee647b6b90729ab34a250b1, MESSAGE_ID",
        "errno, broken, CONTEXT_ERRNO",
        "errno, 2, ERRNO",
        "tid, 7f-3a, CONTEXT_TID",
        "coredumpExe, /bin/sh, CONTEXT_COREDUMP_EXE",
        "objectId, 7, OBJECT_ID"
    })
    void aKeyBecomesSuchAFieldOnlyIfItsValueFits(String key, String value, String field) {
        assertThat(LogEntry.fieldName(key, value)).isEqualTo(field);
    }
}
