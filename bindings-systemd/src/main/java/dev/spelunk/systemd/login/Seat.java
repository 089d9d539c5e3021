package dev.spelunk.systemd.login;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A set of devices for one person, as it was when it was read.
 *
 * @param name its id, such as {@code seat0}
 * @param activeSession the session in the foreground
 * @param sessions all sessions on it
 * @param graphical whether it can show a graphical session
 * @param tty whether it has text consoles
 */
public record Seat(String name, Optional<String> activeSession, List<String> sessions, boolean graphical, boolean tty)
        implements Row {
    static final RowFields<Seat> FIELDS = new RowFields<Seat>()
            .with(RowField.text("name"), Seat::name)
            .with(RowField.text("activeSession"), Seat::activeSession)
            .with(RowField.text("sessions").repeated(), Seat::sessions)
            .with(RowField.bool("graphical"), Seat::graphical)
            .with(RowField.bool("tty"), Seat::tty);

    /** Copies the list. */
    public Seat {
        sessions = List.copyOf(sessions);
    }

    @Override
    public @Nullable Object field(String field) {
        return FIELDS.get(this, field);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }
}
