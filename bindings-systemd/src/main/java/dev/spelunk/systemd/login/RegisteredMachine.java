package dev.spelunk.systemd.login;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A container or virtual machine that is registered with machined, as it was when it was read.
 *
 * @param name its name
 * @param machineClass {@code container} or {@code vm}; the field {@code class}
 * @param interfaces the indexes of the host's network interfaces that lead to it
 */
public record RegisteredMachine(String name, Optional<String> machineClass, List<Integer> interfaces) implements Row {
    static final RowFields<RegisteredMachine> FIELDS = new RowFields<RegisteredMachine>()
            .with(RowField.text("name"), RegisteredMachine::name)
            .with(RowField.text("class"), RegisteredMachine::machineClass)
            .with(RowField.number("interfaces").repeated(), RegisteredMachine::interfaces);

    /** Copies the list. */
    public RegisteredMachine {
        interfaces = List.copyOf(interfaces);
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
