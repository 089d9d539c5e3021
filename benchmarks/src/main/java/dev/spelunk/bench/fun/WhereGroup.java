package dev.spelunk.bench.fun;

import dev.spelunk.bench.Group;
import dev.spelunk.bench.Inputs;
import dev.spelunk.bench.Report;
import dev.spelunk.bench.Session;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Counts the rows that pass three conditions, given as text and as a Java lambda. The time is for one row. */
@State(Scope.Thread)
public class WhereGroup implements Group {
    record Entry(String name, String type, long size) implements Row {
        @Override
        public @Nullable Object field(String field) {
            return switch (field) {
                case "name" -> name;
                case "type" -> type;
                case "size" -> size;
                default -> null;
            };
        }

        @Override
        public List<String> fieldNames() {
            return List.of("name", "type", "size");
        }
    }

    private final int count = Inputs.size(20_000);
    private final Seq<Entry> rows = Seq.from(new ArrayList<>(Seq.times(
                    count,
                    i -> new Entry(
                            "file" + i + (i % 3 == 0 ? ".log" : ".txt"),
                            i % 10 == 0 ? "dir" : "file",
                            i * 7919L % 2_000_000))
            .toList()));

    @Override
    public void run(Session session, Report report) {
        report.within(
                "a where expression, per row",
                session.jmh("where", WhereGroup.class, "where").per(count),
                session.jmh("Java lambda", WhereGroup.class, "lambda").per(count),
                3,
                1.2);
    }

    @Benchmark
    public long where() {
        return Query.of(rows)
                .where("type == 'file' and size > 1000000 and name like '*.log'")
                .count();
    }

    @Benchmark
    public long lambda() {
        return rows.filter(e -> e.type().equals("file")
                        && e.size() > 1_000_000
                        && e.name().endsWith(".log"))
                .count();
    }
}
