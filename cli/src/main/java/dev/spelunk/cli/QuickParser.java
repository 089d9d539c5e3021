package dev.spelunk.cli;

import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.fs.Fs;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads an ordinary command line from a table that the build has made of the flags' annotations. picocli takes longer to
 * read those than a short command takes to run. Whatever is unusual or wrong is left to {@link FullParser}.
 */
final class QuickParser {
    /** The types of value that are read here. A list has one of them. */
    enum Type {
        BOOLEAN,
        STRING,
        INT,
        LONG,
        PATH,
        BYTES
    }

    /**
     * A line of the table, with tabs between the components.
     *
     * @param member the names of the mixins' fields and then of the flag's own, with dots between them
     * @param pattern what a value has to match; empty for any word that does not look like a flag
     * @param otherwise the value if none is given; empty if one is required
     */
    record Flag(String member, Type type, boolean splits, String pattern, String otherwise) {
        String line() {
            return String.join("\t", member, type.name(), Boolean.toString(splits), pattern, otherwise);
        }

        static Flag of(String line) {
            String[] cells = line.split("\t", -1);
            return new Flag(cells[0], Type.valueOf(cells[1]), Boolean.parseBoolean(cells[2]), cells[3], cells[4]);
        }

        boolean takes(String word) {
            return pattern.isEmpty() ? !looksLikeAFlag(word) : word.matches(pattern);
        }
    }

    /** In the table, a positional parameter is named by this and its index, or this alone if it takes all the words. */
    static final String POSITION = "#";

    static final String TEXT = "TEXT";

    private final String table;
    private final String[] words;
    private final Subcommand command;
    private int next = 1;
    private int positions;

    private QuickParser(String table, String[] words, Subcommand command) {
        this.table = table;
        this.words = words;
        this.command = command;
    }

    /**
     * The generated class whose constant {@link #TEXT} is a command's table. A class is in the JVM's start-up cache, whereas a
     * resource is not. The table's first line has the command's class and the least number of positional parameters.
     */
    static String tableClass(String command) {
        return QuickParser.class.getPackageName().concat(".flags.Table_").concat(command);
    }

    /** The command with its flags set, or null if the words are for picocli. */
    static @Nullable Subcommand parse(String... words) {
        try {
            String table = (String) Class.forName(tableClass(words.length == 0 ? "" : words[0]))
                    .getField(TEXT)
                    .get(null);
            String[] heading = table.substring(0, table.indexOf('\n')).split("\t", -1);
            Subcommand command = Class.forName(heading[0])
                    .asSubclass(Subcommand.class)
                    .getConstructor()
                    .newInstance();
            QuickParser parser = new QuickParser(table, words, command);
            return parser.readAll() && parser.positions >= Integer.parseInt(heading[1]) ? command : null;
        } catch (ReflectiveOperationException | IllegalArgumentException | NoClassDefFoundError forPicocli) {
            return null;
        }
    }

    private static boolean looksLikeAFlag(String word) {
        return word.length() > 1 && word.charAt(0) == '-';
    }

    private @Nullable Flag find(String name) {
        int at = name.contains("\t") || name.contains("\n") ? -1 : table.indexOf("\n" + name + "\t");
        return at < 0 ? null : Flag.of(table.substring(at + name.length() + 2, table.indexOf('\n', at + 1)));
    }

    private boolean readAll() throws ReflectiveOperationException {
        while (next < words.length) {
            String word = words[next++];
            if (!(word.startsWith("--")
                    ? readLong(word)
                    : looksLikeAFlag(word) ? readCluster(word) : readPositional(word))) {
                return false;
            }
        }
        return true;
    }

    private boolean readPositional(String word) throws ReflectiveOperationException {
        Flag flag = find(POSITION + positions++);
        flag = flag != null ? flag : find(POSITION);
        return flag != null && !word.isEmpty() && !word.equals("-") && store(flag, word);
    }

    private boolean readLong(String word) throws ReflectiveOperationException {
        int equals = word.indexOf('=');
        Flag flag = find(equals < 0 ? word : word.substring(0, equals));
        if (flag == null || flag.type == Type.BOOLEAN) {
            return flag != null && equals < 0 && store(flag, "");
        }
        return equals < 0 ? readValue(flag) : readAttached(flag, word.substring(equals + 1));
    }

    /** Several short flags in one word, of which the last may have a value: {@code -xeu ssh}, {@code -n10}. */
    private boolean readCluster(String word) throws ReflectiveOperationException {
        for (int at = 1; at < word.length(); at++) {
            Flag flag = find("-" + word.charAt(at));
            if (flag == null) {
                return false;
            } else if (flag.type != Type.BOOLEAN) {
                return at + 1 == word.length() ? readValue(flag) : readAttached(flag, word.substring(at + 1));
            }
            store(flag, "");
        }
        return true;
    }

    private boolean readAttached(Flag flag, String value) throws ReflectiveOperationException {
        return !value.isEmpty()
                && !value.startsWith("=")
                && !value.equals("-")
                && flag.takes(value)
                && store(flag, value);
    }

    private boolean readValue(Flag flag) throws ReflectiveOperationException {
        if (next < words.length && flag.takes(words[next])) {
            return store(flag, words[next++]);
        }
        return !flag.otherwise.isEmpty() && store(flag, flag.otherwise);
    }

    private boolean store(Flag flag, String text) throws ReflectiveOperationException {
        Object owner = command;
        String[] names = flag.member.split("\\.", -1);
        for (int i = 0; i < names.length - 1; i++) {
            owner = requireNonNull(field(owner, names[i]).get(owner));
        }
        Field field = field(owner, names[names.length - 1]);
        if (field.getType() != List.class) {
            field.set(owner, convert(flag.type, text));
            return true;
        }
        List<@Nullable Object> values = new ArrayList<>((List<?>) requireNonNull(field.get(owner)));
        for (String part : flag.splits ? text.split(",", -1) : new String[] {text}) {
            // picocli has rules of its own for these.
            if (flag.splits && (part.isEmpty() || part.contains("\""))) {
                return false;
            }
            values.add(convert(flag.type, part));
        }
        field.set(owner, values);
        return true;
    }

    private static Field field(Object owner, String name) throws NoSuchFieldException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }

    private static Object convert(Type type, String text) {
        return switch (type) {
            case BOOLEAN -> true;
            case STRING -> text;
            case INT -> Integer.valueOf(text);
            case LONG -> Long.valueOf(text);
            case PATH -> Fs.path(Arguments.bytes(text));
            case BYTES -> Arguments.bytes(text);
        };
    }
}
