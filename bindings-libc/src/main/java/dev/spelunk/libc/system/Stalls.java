package dev.spelunk.libc.system;

import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.system.PressureMonitor.Resource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** One reading of a pressure file, whose lines are like {@code some avg10=0.12 avg60=0.00 avg300=0.00 total=1234}. */
record Stalls(Resource resource, String text) {
    static final String HINT = "it needs Linux 4.20 with pressure stall information, which psi=1 switches on at boot";
    static final RowFields<Stalls> FIELDS = fields();

    private static RowFields<Stalls> fields() {
        RowFields<Stalls> fields =
                new RowFields<Stalls>().with(RowField.oneOf("resource", Resource.class), Stalls::resource);
        for (String line : List.of("some", "full")) {
            for (int seconds : List.of(10, 60, 300)) {
                fields = fields.with(RowField.number(line + "_" + seconds), stalls -> stalls.percent(line, seconds));
            }
            fields = fields.with(
                    RowField.number(line + "_total"),
                    stalls -> stalls.micros(line).map(micros -> micros / 1e6));
        }
        return fields;
    }

    static Stalls ofMachine(Resource resource) {
        String path = "/proc/pressure/" + resource.fileName();
        String text = ProcFiles.read(path);
        if (text == null) {
            throw new ErrnoException("openat", path, LibC.ENOENT(), HINT);
        }
        return new Stalls(resource, text);
    }

    Optional<Double> percent(String line, int seconds) {
        return value(line, "avg" + seconds + "=").map(Double::valueOf);
    }

    Optional<Long> micros(String line) {
        return value(line, "total=").map(Long::valueOf);
    }

    private Optional<String> value(String line, String key) {
        return text.lines()
                .filter(each -> each.startsWith(line))
                .flatMap(each -> Stream.of(each.split(" ", -1)))
                .filter(word -> word.startsWith(key))
                .map(word -> word.substring(key.length()))
                .findFirst();
    }

    @Override
    public String toString() {
        return FIELDS.row(this).toMap().toString();
    }
}
