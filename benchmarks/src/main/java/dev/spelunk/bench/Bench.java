package dev.spelunk.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.spelunk.bench.cli.GrowthGroup;
import dev.spelunk.bench.cli.StartGroup;
import dev.spelunk.bench.evdev.EventsGroup;
import dev.spelunk.bench.evdev.LatencyGroup;
import dev.spelunk.bench.fun.SeqGroup;
import dev.spelunk.bench.fun.WhereGroup;
import dev.spelunk.bench.libc.CallGroup;
import dev.spelunk.bench.libc.DatagramsGroup;
import dev.spelunk.bench.libc.FeedFilterGroup;
import dev.spelunk.bench.libc.ProcessesGroup;
import dev.spelunk.bench.libc.ReadsGroup;
import dev.spelunk.bench.libc.WalkGroup;
import dev.spelunk.bench.pixman.BandsGroup;
import dev.spelunk.bench.pixman.CompositeGroup;
import dev.spelunk.bench.pixman.PanelGroup;
import dev.spelunk.bench.pixman.PhotoGroup;
import dev.spelunk.bench.pixman.PixelsGroup;
import dev.spelunk.bench.pixman.ScreenGroup;
import dev.spelunk.bench.systemd.BusGroup;
import dev.spelunk.bench.systemd.JournalGroup;
import dev.spelunk.bench.systemd.JournalGrowthGroup;
import dev.spelunk.bench.systemd.JournalStartGroup;
import dev.spelunk.bench.systemd.JournalStreamGroup;
import dev.spelunk.bench.systemd.JournalWriteGroup;
import dev.spelunk.bench.systemd.JournalctlGroup;
import dev.spelunk.bench.systemd.SqlGroup;
import dev.spelunk.bench.udev.DevicesGroup;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.function.Supplier;

/** The program behind {@code bin/bench}. */
public final class Bench {
    static final SequencedMap<String, Supplier<Group>> GROUPS = new LinkedHashMap<>();

    static {
        // The functional core.
        GROUPS.put("seq", SeqGroup::new);
        GROUPS.put("where", WhereGroup::new);

        // libc.
        GROUPS.put("call", CallGroup::new);
        GROUPS.put("feed", FeedFilterGroup::new);
        GROUPS.put("reads", ReadsGroup::new);
        GROUPS.put("datagrams", DatagramsGroup::new);
        GROUPS.put("walk", WalkGroup::new);
        GROUPS.put("processes", ProcessesGroup::new);

        // udev.
        GROUPS.put("devices", DevicesGroup::new);

        // evdev.
        GROUPS.put("events", EventsGroup::new);
        GROUPS.put("latency", LatencyGroup::new);

        // systemd.
        GROUPS.put("journal", JournalGroup::new);
        GROUPS.put("journalctl", () -> new JournalctlGroup(false));
        GROUPS.put("journalctl-overlap", () -> new JournalctlGroup(true));
        GROUPS.put("journal-start", JournalStartGroup::new);
        GROUPS.put("journal-stream", JournalStreamGroup::new);
        GROUPS.put("journal-growth", JournalGrowthGroup::new);
        GROUPS.put("journal-write", JournalWriteGroup::new);
        GROUPS.put("bus", BusGroup::new);

        // SQL.
        GROUPS.put("sql", SqlGroup::new);

        // pixman.
        GROUPS.put("composite", CompositeGroup::new);
        GROUPS.put("pixels", PixelsGroup::new);
        GROUPS.put("bands", BandsGroup::new);
        GROUPS.put("photo", PhotoGroup::new);
        GROUPS.put("panel", PanelGroup::new);
        GROUPS.put("screen", ScreenGroup::new);

        // The command.
        GROUPS.put("start", StartGroup::new);
        GROUPS.put("growth", GrowthGroup::new);
    }

    private Bench() {}

    public static void main(String[] args) {
        List<String> names = new ArrayList<>(List.of(args));
        Effort effort = names.remove("--quick") ? Effort.QUICK : Effort.FULL;
        int flag = names.indexOf("--chart");
        Path chart = flag >= 0 && flag + 1 < names.size() ? Path.of(names.remove(flag + 1)) : null;
        if (chart != null) {
            names.remove(flag);
        }
        if (!GROUPS.keySet().containsAll(names)) {
            System.err.println("usage: bin/bench [--quick] [--chart FILE.png] [NAME...]\nnames: "
                    + String.join(" ", GROUPS.keySet()));
            System.exit(names.contains("--help") ? 0 : 2);
        }
        List<String> chosen = names.isEmpty() ? List.copyOf(GROUPS.keySet()) : names;
        Report report = new Report();
        for (int i = 0; i < chosen.size(); i++) {
            System.err.println("[" + (i + 1) + "/" + chosen.size() + "] " + chosen.get(i));
            requireNonNull(GROUPS.get(chosen.get(i))).get().run(new Session(effort), report);
        }
        new PrintStream(System.out, true, UTF_8).print("\n" + report.table());
        if (chart != null) {
            Chart.draw(report, chart);
        }
    }
}
