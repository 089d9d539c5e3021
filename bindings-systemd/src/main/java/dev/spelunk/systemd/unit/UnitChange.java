package dev.spelunk.systemd.unit;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A state that a unit has entered.
 *
 * @param name the unit
 * @param active as {@link Unit#active()}
 * @param sub as {@link Unit#sub()}
 */
public record UnitChange(String name, String active, String sub) implements Row {
    private static final RowFields<UnitChange> FIELDS = new RowFields<UnitChange>()
            .with(RowField.text("name"), UnitChange::name)
            .with(RowField.text("active"), UnitChange::active)
            .with(RowField.text("sub"), UnitChange::sub);

    @Override
    public @Nullable Object field(String field) {
        return FIELDS.get(this, field);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }
}
