package dev.spelunk.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The table: each job against each peer. A comparison of contestants that saw different data is refused. */
public final class Report {
    /** For a comparison that has no target, or no further aim. */
    public static final double NONE = Double.NaN;

    private static final List<String> HEADINGS =
            List.of("job", "ours", "peer", "theirs", "ratio", "target", "aim", "result");

    /** One line of the table; {@code speedup} is the peer's time over ours. */
    record Line(String job, String peer, double speedup, List<String> cells) {}

    final List<Line> lines = new ArrayList<>();

    /** Ours must be at least {@code target} times as fast as the peer. */
    public void faster(String job, Measurement ours, Measurement peer, double target, double aim) {
        double ratio = peer.nanos() / ours.nanos();
        add(job, ours, peer, "%s× as fast", ratio, "≥ ", target, aim, ratio >= target);
    }

    /** Ours may take at most {@code target} times the peer's time. */
    public void within(String job, Measurement ours, Measurement peer, double target, double aim) {
        double ratio = ours.nanos() / peer.nanos();
        add(job, ours, peer, "%s× the time", ratio, "≤ ", target, aim, ratio <= target);
    }

    /** Any other figure with an upper limit, such as bytes allocated or growth. */
    public void atMost(String job, double value, String unit, double limit) {
        lines.add(new Line(
                job,
                "",
                NONE,
                List.of(
                        job,
                        number(value) + unit,
                        "",
                        "",
                        "",
                        "≤ " + number(limit) + unit,
                        "",
                        value <= limit ? "met" : "MISSED")));
    }

    private void add(
            String job,
            Measurement ours,
            Measurement peer,
            String form,
            double ratio,
            String bound,
            double target,
            double aim,
            boolean met) {
        if (ours.checksum() != peer.checksum()) {
            throw new IllegalStateException(job + ": " + ours + " and " + peer + " did not see the same data");
        }
        List<String> cells = List.of(
                job,
                time(ours),
                peer.label(),
                time(peer),
                form.formatted(number(ratio)),
                Double.isNaN(target) ? "" : bound + number(target),
                Double.isNaN(aim) ? "" : bound + number(aim),
                Double.isNaN(target) ? "" : met ? "met" : "MISSED");
        lines.add(new Line(job, peer.label(), peer.nanos() / ours.nanos(), cells));
    }

    /** With the CPU time, where more than one core was at work. */
    private static String time(Measurement measured) {
        return time(measured.nanos())
                + (measured.cpuNanos() > 1.1 * measured.nanos() ? " (CPU " + time(measured.cpuNanos()) + ")" : "");
    }

    private static String time(double nanos) {
        int power = Math.clamp((long) Math.floor(Math.log10(nanos) / 3), 0, 3);
        return number(nanos / Math.pow(1000, power)) + " "
                + List.of("ns", "µs", "ms", "s").get(power);
    }

    static String number(double value) {
        return Double.isFinite(value)
                ? new BigDecimal(value, new MathContext(3)).stripTrailingZeros().toPlainString()
                : "-";
    }

    /** The table in Markdown, aligned so that it reads well as text too. */
    String table() {
        List<List<String>> rows = new ArrayList<>(List.of(HEADINGS, Collections.nCopies(HEADINGS.size(), "---")));
        lines.forEach(line -> rows.add(line.cells()));
        int[] widths = new int[HEADINGS.size()];
        rows.forEach(row ->
                Arrays.setAll(widths, i -> Math.max(widths[i], row.get(i).length())));
        StringBuilder table = new StringBuilder();
        for (List<String> row : rows) {
            for (int i = 0; i < widths.length; i++) {
                table.append("| ")
                        .append(row.get(i))
                        .repeat(' ', widths[i] - row.get(i).length() + 1);
            }
            table.append("|\n");
        }
        return table.toString();
    }
}
