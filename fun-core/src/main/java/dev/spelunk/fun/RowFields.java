package dev.spelunk.fun;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.internal.expr.Values;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a class, each with its getter. It is immutable.
 *
 * {@snippet :
 * record Book(String title, int pages) {}
 *
 * RowFields<Book> fields = new RowFields<Book>()
 *         .with(RowField.text("title"), Book::title)
 *         .with(RowField.number("pages"), Book::pages);
 * Query<Row> query = Query.of(books.map(fields::row), fields);
 * }
 *
 * A class that is a {@link Row} itself answers with {@link #get} and {@link #names}.
 *
 * @param <T> the class that has the fields
 */
public final class RowFields<T> {
    private final List<RowField> fields;
    private final List<String> names;
    private final Map<String, Function<? super T, ? extends @Nullable Object>> getters;

    /** No fields yet. */
    public RowFields() {
        this(List.of(), List.of(), Map.of());
    }

    private RowFields(
            List<RowField> fields,
            List<String> names,
            Map<String, Function<? super T, ? extends @Nullable Object>> getters) {
        this.fields = fields;
        this.names = names;
        this.getters = getters;
    }

    /**
     * These fields and one more. Its getter may also give an {@code Optional}, a {@code Path}, any collection, an enum
     * constant, which becomes its name in lower case, or any of the JDK's dates and times, which is local without a zone.
     *
     * @throws IllegalArgumentException if the name is taken
     */
    public RowFields<T> with(RowField field, Function<? super T, ? extends @Nullable Object> getter) {
        Map<String, Function<? super T, ? extends @Nullable Object>> all = new HashMap<>(getters);
        if (all.put(field.name(), requireNonNull(getter)) != null) {
            throw new IllegalArgumentException("there is a field '" + field.name() + "' already");
        }
        return new RowFields<>(plus(fields, field), field.isCostly() ? names : plus(names, field.name()), all);
    }

    private static <E> List<E> plus(List<E> list, E last) {
        List<E> all = new ArrayList<>(list);
        all.add(last);
        return List.copyOf(all);
    }

    /** The fields in their order. */
    public List<RowField> list() {
        return fields;
    }

    /** The names of those that are not {@link RowField#costly() costly}, for {@link Row#fieldNames()}. */
    public List<String> names() {
        return names;
    }

    /** One field of a value, for {@link Row#field}. */
    public @Nullable Object get(T value, String name) {
        Function<? super T, ? extends @Nullable Object> getter = getters.get(requireNonNull(name));
        Object got = getter == null ? null : getter.apply(value);
        return got instanceof String || got instanceof Long ? got : plain(got);
    }

    private static @Nullable Object plain(@Nullable Object value) {
        return switch (value) {
            case Optional<?> optional -> plain(optional.orElse(null));
            case Enum<?> constant -> RowField.choice(constant);
            case Path path -> path.toString();
            case FileTime _, ZonedDateTime _, OffsetDateTime _, LocalDate _, LocalDateTime _, Date _ ->
                Values.instant(value);
            case Collection<?> values -> {
                List<@Nullable Object> all = new ArrayList<>();
                values.forEach(each -> all.add(plain(each)));
                yield Collections.unmodifiableList(all);
            }
            case null, default -> value;
        };
    }

    /** A value as a row with these fields. */
    public Row row(T value) {
        return new View<>(this, requireNonNull(value));
    }

    private record View<T>(RowFields<T> fields, T value) implements Row {
        @Override
        public @Nullable Object field(String name) {
            return fields.get(value, name);
        }

        @Override
        public List<String> fieldNames() {
            return fields.names;
        }

        @Override
        public String toString() {
            return value.toString();
        }
    }
}
