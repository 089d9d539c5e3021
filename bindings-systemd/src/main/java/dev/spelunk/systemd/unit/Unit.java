package dev.spelunk.systemd.unit;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A loaded unit, as it was when it was listed.
 *
 * @param name its name, such as {@code ssh.service}
 * @param load {@code loaded}, {@code not-found}, {@code masked} and so on
 * @param active its general state, such as {@code active}, {@code activating} or {@code failed}
 * @param sub the finer state that belongs to its type, such as {@code running}
 * @param description its {@code Description=}
 * @param job the kind of job that is queued for it, such as {@code start}
 */
public record Unit(String name, String load, String active, String sub, String description, Optional<String> job)
        implements Row {
    static final RowFields<Unit> FIELDS = new RowFields<Unit>()
            .with(RowField.text("name"), Unit::name)
            .with(RowField.text("type"), Unit::type)
            .with(RowField.text("load"), Unit::load)
            .with(RowField.text("active"), Unit::active)
            .with(RowField.text("sub"), Unit::sub)
            .with(RowField.text("job"), Unit::job)
            .with(RowField.text("description"), Unit::description);

    /** From an element of the reply to {@code ListUnits}. */
    static Unit of(List<?> columns) {
        return new Unit(
                (String) columns.get(0),
                (String) columns.get(2),
                (String) columns.get(3),
                (String) columns.get(4),
                (String) columns.get(1),
                Optional.of((String) columns.get(8)).filter(job -> !job.isEmpty()));
    }

    /** The end of its name, such as {@code service}. */
    public String type() {
        return name.substring(name.lastIndexOf('.') + 1);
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
