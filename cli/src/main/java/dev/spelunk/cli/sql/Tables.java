package dev.spelunk.cli.sql;

import dev.spelunk.cli.Output;
import dev.spelunk.cli.libc.ProcessesCommand;
import dev.spelunk.cli.systemd.JournalPlace;
import dev.spelunk.evdev.InputDevice;
import dev.spelunk.evdev.Recording;
import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Query;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.Seq;
import dev.spelunk.libc.Dir;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.fs.Fs;
import dev.spelunk.libc.fs.Mount;
import dev.spelunk.libc.net.SocketInfo;
import dev.spelunk.libc.system.User;
import dev.spelunk.libc.system.UserGroup;
import dev.spelunk.screen.Screen;
import dev.spelunk.sql.Database;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.login.Logins;
import dev.spelunk.systemd.unit.Units;
import dev.spelunk.udev.Udev;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The machine's tables. Each opens its library when a statement first names it. */
final class Tables implements AutoCloseable {
    private record Table(
            String name,
            Supplier<Query<?>> example,
            @Nullable String parameter,
            Function<Bytes, Query<?>> rows) {
        Table(String name, Supplier<Query<?>> rows) {
            this(name, rows, null, _ -> rows.get());
        }
    }

    private record Described(String table, String column, String type) {}

    private final List<Runnable> closers = new ArrayList<>();
    private final List<Table> all;
    private final Output out;

    Tables(JournalPlace place, Output out) {
        this.out = out;
        Function<Bytes, Query<?>> files =
                dir -> Dir.walk(dir, WalkOptions.defaults().onError(failure -> out.fail(failure.getMessage())));
        all = List.of(
                new Table(
                        "journal",
                        () -> kept(place.open(out, false), Journal::close).entries()),
                new Table("files", () -> files.apply(Bytes.of(".")), "dir", files),
                new Table("processes", () -> ProcessesCommand.others()),
                new Table("sockets", () -> SocketInfo.all()),
                new Table("mounts", () -> Mount.all()),
                new Table("users", () -> User.all()),
                new Table("groups", () -> UserGroup.all()),
                new Table("devices", () -> kept(Udev.open(), Udev::close).devices()),
                new Table("block_devices", () -> kept(Udev.open(), Udev::close).blockDevices()),
                new Table("inputs", () -> InputDevice.list()),
                new Table(
                        "events",
                        () -> InputDevice.merge(List.of()),
                        "file",
                        file -> Recording.read(Fs.path(file)).events()),
                new Table("screens", () -> Screen.outputs()),
                new Table("units", () -> kept(Units.system(), Units::close).list()),
                new Table("sessions", () -> Logins.sessions()));
    }

    private <T> T kept(T owner, Consumer<T> close) {
        closers.add(() -> close.accept(owner));
        return owner;
    }

    void addTo(Database database) {
        for (Table table : all) {
            if (table.parameter == null) {
                database.table(table.name, table.example);
            } else {
                database.table(
                        table.name,
                        List.of(table.parameter),
                        () -> table.example.get().fields(),
                        arguments -> {
                            Object path = arguments.getFirst();
                            return table.rows.apply(path instanceof Bytes bytes ? bytes : Bytes.of(path.toString()));
                        });
            }
        }
    }

    /** A row for each column. A table that this machine cannot open gets a warning, and one row. */
    Query<Row> columns() {
        RowFields<Described> fields = new RowFields<Described>()
                .with(RowField.text("table"), Described::table)
                .with(RowField.text("column"), Described::column)
                .with(RowField.text("type"), Described::type);
        return Query.of(Seq.from(all).flatMap(this::describe).map(fields::row), fields);
    }

    private List<Described> describe(Table table) {
        List<Described> columns = new ArrayList<>();
        if (table.parameter != null) {
            columns.add(new Described(table.name, table.parameter, "argument"));
        }
        try {
            for (RowField field : table.example.get().fields()) {
                String type = field.toString().substring(field.name().length() + ": ".length());
                String choices = field.choices().isEmpty() ? "" : ": " + String.join(", ", field.choices());
                columns.add(new Described(table.name, field.name(), type + choices));
            }
        } catch (ErrnoException unavailable) {
            out.warn("the table " + table.name + " cannot be read here: " + unavailable.getMessage());
            columns.add(new Described(table.name, "", "unavailable"));
        }
        return columns;
    }

    @Override
    public void close() {
        closers.forEach(Runnable::run);
    }
}
