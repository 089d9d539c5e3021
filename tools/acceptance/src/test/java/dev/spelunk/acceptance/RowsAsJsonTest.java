package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.libc.process.ProcessInfo;
import dev.spelunk.rigs.Command;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.udev.Device;
import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RowsAsJsonTest {
    @Test
    void jacksonWritesTheRowsOfEverySource() {
        Sandbox.around(Command.inside(RowsAsJsonTest.class, "writeEachSource")).succeed();
    }

    static void writeEachSource() throws IOException {
        ObjectMapper mapper = new ObjectMapper();
        Set<Class<?>> written = new HashSet<>();
        for (Subject subject : Sandbox.furnish()) {
            if (subject instanceof Listing listing && listing.source().first().orElseThrow() instanceof Row row) {
                JsonNode json = mapper.readTree(mapper.writeValueAsString(row.toMap()));
                assertThat(Seq.from(json.fieldNames()).toList())
                        .as(listing.name())
                        .containsAll(row.fieldNames());
                for (String name : row.fieldNames()) {
                    if (row.field(name) instanceof String || row.field(name) instanceof Instant) {
                        assertThat(json.get(name).asText()).isEqualTo(String.valueOf(row.field(name)));
                    }
                }
                written.add(row.getClass());
            }
        }
        assertThat(written).contains(Device.class, ProcessInfo.class, JournalEntry.class, DirEntry.class);
    }
}
