package dev.spelunk.systemd.unit;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An installed unit file, whether or not it is loaded.
 *
 * @param path where it is
 * @param state {@code enabled}, {@code disabled}, {@code static}, {@code masked} and so on
 */
public record UnitFile(String path, String state) implements Row {
    static final RowFields<UnitFile> FIELDS = new RowFields<UnitFile>()
            .with(RowField.text("name"), UnitFile::name)
            .with(RowField.text("state"), UnitFile::state)
            .with(RowField.text("path"), UnitFile::path);

    /** The name of its unit. */
    public String name() {
        return path.substring(path.lastIndexOf('/') + 1);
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
