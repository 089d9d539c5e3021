package dev.spelunk.systemd.login;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A user as logind knew them when this was read.
 *
 * @param uid the user's id
 * @param state {@code offline}, {@code lingering}, {@code online}, {@code active} or {@code closing}
 * @param sessions the names of their sessions
 * @param seats the seats that those are on
 */
public record LoginUser(long uid, String state, List<String> sessions, List<String> seats) implements Row {
    static final RowFields<LoginUser> FIELDS = new RowFields<LoginUser>()
            .with(RowField.number("uid"), LoginUser::uid)
            .with(RowField.text("state"), LoginUser::state)
            .with(RowField.text("sessions").repeated(), LoginUser::sessions)
            .with(RowField.text("seats").repeated(), LoginUser::seats);

    /** Copies the lists. */
    public LoginUser {
        sessions = List.copyOf(sessions);
        seats = List.copyOf(seats);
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
