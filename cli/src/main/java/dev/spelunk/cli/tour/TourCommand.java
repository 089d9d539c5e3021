package dev.spelunk.cli.tour;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.Style;
import dev.spelunk.cli.Subcommand;
import dev.spelunk.cli.render.Scene;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.InputEvent;
import dev.spelunk.evdev.Recording;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.DirEntry;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.process.ProcessInfo;
import dev.spelunk.sql.Database;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.JournalEntry;
import dev.spelunk.udev.Device;
import dev.spelunk.udev.Udev;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import picocli.CommandLine.Command;

/** Real data from each of the libraries, beside the chain that produced it. */
@Command(name = "tour", description = "Show this machine through each of the libraries.", footer = "  spelunk tour")
public final class TourCommand extends Subcommand {
    private static final Duration INPUT_PATIENCE = Duration.ofSeconds(2);

    private final Page page = new Page(new PrintStream(System.out, true, UTF_8), Style.ofStandardOutput());

    @Override
    protected void run(Output out) throws IOException {
        files();
        devices();
        input();
        journal();
        sql();
        picture();
        page.out().println();
    }

    private void files() {
        page.section("libc", "the largest files under /usr/lib");
        page.code("Dir.walk(usrLib, skipUnreadable).where(\"type == 'file'\").top(5, comparingLong(DirEntry::size))");
        WalkOptions skipUnreadable = WalkOptions.defaults().onError(_ -> {});
        List<DirEntry> largest = Dir.walk(Path.of("/usr/lib"), skipUnreadable)
                .where("type == 'file'")
                .top(5, comparingLong(DirEntry::size));
        largest.forEach(file -> page.bar(
                Style.size(file.size()),
                (double) file.size() / largest.getFirst().size(),
                file.toString()));
    }

    private void devices() {
        page.section("libudev", "this machine's devices by subsystem");
        page.code("udev.devices().countBy(Device::subsystem)");
        try (Udev udev = Udev.open()) {
            Map<String, Long> counts = udev.devices().countBy(Device::subsystem);
            var most = Seq.from(counts.entrySet()).top(6, Map.Entry.comparingByValue());
            most.forEach(each -> page.bar(
                    each.getValue().toString(),
                    (double) each.getValue() / most.getFirst().getValue(),
                    each.getKey()));
            page.note(Seq.from(counts.values()).reduce(0L, Long::sum) + " devices in " + counts.size() + " subsystems");
        }
    }

    private void input() throws IOException {
        page.section("libevdev", "input events");
        page.code("source.events().where(\"type not in ['EV_SYN', 'EV_MSC']\").take(6)");
        if (!liveInput()) {
            Samples.with("typing.events", file -> show(Recording.read(file).events()));
        }
    }

    private boolean liveInput() {
        Path folder = Path.of("/dev/input");
        Seq<DirEntry> nodes =
                Files.isReadable(folder) ? Dir.walk(folder).where("depth == 1 and name like 'event*'") : Seq.of();
        for (DirEntry node : nodes.toList()) {
            try (InputDevice device = InputDevice.open(node.path())) {
                page.note("Listening to " + node + " for two seconds.");
                if (show(device.events(INPUT_PATIENCE))) {
                    return true;
                }
                page.note("Nothing came, so this is a sample recording.");
                return false;
            } catch (ErrnoException unreadable) {
                // Most users may not read input devices; the next one, or the sample, will do.
            }
        }
        page.note("No readable input device here, so this is a sample recording.");
        return false;
    }

    private boolean show(Query<InputEvent> source) {
        List<InputEvent> events =
                source.where("type not in ['EV_SYN', 'EV_MSC']").take(6).toList();
        events.forEach(
                event -> page.line("%-8s %-14s %d".formatted(event.typeName(), event.codeName(), event.value())));
        return !events.isEmpty();
    }

    private void journal() throws IOException {
        page.section("libsystemd", "the latest journal entries");
        page.code("journal.entriesBackwards().take(5).toList().reversed()");
        try (Journal local = Journal.open()) {
            if (show(local)) {
                return;
            }
        }
        page.note("No readable journal here, so this is a sample journal.");
        Samples.with("sample.journal.gz", file -> {
            try (Journal sample = Journal.openFiles(file)) {
                show(sample);
            }
        });
    }

    private boolean show(Journal journal) {
        List<JournalEntry> latest = journal.entriesBackwards().take(5).toList().reversed();
        latest.forEach(entry -> page.line(
                "%-16s %.100s".formatted(requireNonNullElse(entry.field("SYSLOG_IDENTIFIER"), "-"), entry.message())));
        return !latest.isEmpty();
    }

    private void sql() {
        String statement = "select name, sum(rss) as bytes from processes group by 1 order by 2 desc limit 5";
        page.section("SQLite", "what takes the memory");
        page.code("db.table(\"processes\", ProcessInfo.all()).query(\"" + statement + "\")");
        try (Database db = Database.open()) {
            List<Row> rows =
                    db.table("processes", ProcessInfo.all()).query(statement).toList();
            ToLongFunction<Row> bytes = row -> (Long) requireNonNull(row.field("bytes"));
            rows.forEach(row -> page.bar(
                    Style.size(bytes.applyAsLong(row)),
                    (double) bytes.applyAsLong(row) / bytes.applyAsLong(rows.getFirst()),
                    String.valueOf(row.field("name"))));
        }
    }

    private void picture() throws IOException {
        page.section("pixman", "conical gradients");
        page.code("canvas.composite(Operator.OVER, Image.gradient(new Gradient.Conical(centre, angle, stops)), box)");
        Path file = Files.createTempFile("spelunk-conical-", ".png");
        Scene.named("conical").save(file);
        page.line("Saved " + file);
    }
}
