package dev.spelunk.systemd.login;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A login session, as it was when it was read.
 *
 * @param name its id, such as {@code c1}
 * @param uid its user
 * @param state {@code online}, {@code active} or {@code closing}
 * @param type {@code tty}, {@code x11}, {@code wayland}, {@code mir} or {@code unspecified}
 * @param sessionClass {@code user}, {@code greeter}, {@code lock-screen} or {@code background}; the field {@code class}
 * @param seat the seat that it is attached to
 * @param tty its terminal
 * @param display its X11 display
 * @param desktop the desktop environment that it runs
 * @param service the PAM service that opened it
 * @param remote whether it comes from another machine
 * @param remoteHost that machine
 */
public record LoginSession(
        String name,
        long uid,
        String state,
        String type,
        String sessionClass,
        Optional<String> seat,
        Optional<String> tty,
        Optional<String> display,
        Optional<String> desktop,
        Optional<String> service,
        boolean remote,
        Optional<String> remoteHost)
        implements Row {
    static final RowFields<LoginSession> FIELDS = new RowFields<LoginSession>()
            .with(RowField.text("name"), LoginSession::name)
            .with(RowField.number("uid"), LoginSession::uid)
            .with(RowField.text("state"), LoginSession::state)
            .with(RowField.text("type"), LoginSession::type)
            .with(RowField.text("class"), LoginSession::sessionClass)
            .with(RowField.text("seat"), LoginSession::seat)
            .with(RowField.text("tty"), LoginSession::tty)
            .with(RowField.text("display"), LoginSession::display)
            .with(RowField.text("desktop"), LoginSession::desktop)
            .with(RowField.text("service"), LoginSession::service)
            .with(RowField.bool("remote"), LoginSession::remote)
            .with(RowField.text("remoteHost"), LoginSession::remoteHost);

    @Override
    public @Nullable Object field(String field) {
        return FIELDS.get(this, field);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }
}
