package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import org.jspecify.annotations.Nullable;

/** What a short line starts with. */
public interface Timing {
    /** The text for an entry that is shown with this date. The next call may write over it. */
    byte[] of(Stamp stamp, long micros);

    static Timing date(Dates.Form form, boolean precise, Look look) {
        Dates dates = new Dates(form, precise, look.zone());
        return (_, micros) -> dates.of(micros);
    }

    static Timing unix() {
        return (_, micros) -> seconds(micros, 10).getBytes(ISO_8859_1);
    }

    static Timing monotonic() {
        return (stamp, micros) -> ("[" + seconds(sinceBoot(stamp, micros), 5) + "]").getBytes(ISO_8859_1);
    }

    /** Also the time since the line before. A star marks one that spans boots, and so rests on the wall clock. */
    static Timing delta() {
        return new Timing() {
            private @Nullable Id128 boot;
            private long monotonic;
            private long realtime;

            @Override
            public byte[] of(Stamp stamp, long micros) {
                long now = sinceBoot(stamp, micros);
                boolean sameBoot = stamp.boot().equals(boot);
                long delta = Math.max(0, sameBoot ? now - monotonic : micros - realtime);
                String rest = boot == null ? " ".repeat(16) : " <" + seconds(delta, 5) + (sameBoot ? " >" : "*>");
                boot = stamp.boot();
                monotonic = now;
                realtime = micros;
                return ("[" + seconds(now, 5) + rest + "]").getBytes(ISO_8859_1);
            }
        };
    }

    private static long sinceBoot(Stamp stamp, long micros) {
        return Math.max(0, stamp.monotonic() + micros - stamp.realtime());
    }

    private static String seconds(long micros, int width) {
        String whole = Long.toString(micros / 1_000_000);
        return " ".repeat(Math.max(0, width - whole.length())) + whole + "."
                + Long.toString(1_000_000 + micros % 1_000_000).substring(1);
    }
}
