package dev.spelunk.cli.bus;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Gives out the Java names of one scope, each once. Whatever it is given, a name has only ASCII letters and digits. */
final class JavaNames {
    /** A file's name has room for 255 bytes, and that of a nested class holds two names. */
    private static final int LONGEST = 100;

    private static final String KEYWORDS =
            "abstract assert boolean break byte case catch char class const continue default do double else enum"
                    + " extends false final finally float for goto if implements import instanceof int interface long native new null package"
                    + " private protected public return short static strictfp super switch synchronized this throw throws transient true try void"
                    + " volatile while yield";
    private static final String METHODS_OF_OBJECT =
            "clone equals finalize getClass hashCode notify notifyAll toString wait";
    private static final String TYPES_IN_USE =
            "Boolean BusEvent BusInterface BusName BusProperty BusResults BusType Bytes Deprecated Double Fd Integer"
                    + " List Long Map Object Record Short String Variant";

    private final Set<String> taken = new HashSet<>();
    private final boolean ofTypes;

    private JavaNames(boolean ofTypes, String reserved) {
        this.ofTypes = ofTypes;
        List.of(reserved.split(" ", -1)).forEach(this::take);
    }

    static JavaNames forMembers() {
        return new JavaNames(false, KEYWORDS + " " + METHODS_OF_OBJECT);
    }

    static JavaNames forTypes() {
        return new JavaNames(true, TYPES_IN_USE);
    }

    static boolean isPackage(String name) {
        return Stream.of(name.split("\\.", -1))
                .allMatch(word -> word.matches("[A-Za-z]\\w*+")
                        && !List.of(KEYWORDS.split(" ", -1)).contains(word));
    }

    /** Types become files, and some file systems ignore case. */
    boolean take(String name) {
        return taken.add(ofTypes ? name.toLowerCase(Locale.ROOT) : name);
    }

    /** The first of these that is free, once it is in Java's style; or else the last one with a number. */
    String choose(String... wishes) {
        String name = "";
        for (String wish : wishes) {
            name = ofTypes ? upper(wish) : lower(upper(wish));
            if (take(name)) {
                return name;
            }
        }
        int number = 2;
        while (!take(name + number)) {
            number++;
        }
        return name + number;
    }

    /** {@code connection_id} and {@code connection-id} become {@code ConnectionId}. */
    static String upper(String words) {
        StringBuilder name = new StringBuilder();
        for (String word : words.split("[^A-Za-z0-9]+", -1)) {
            name.append(word.isEmpty() ? "" : Character.toUpperCase(word.charAt(0)) + word.substring(1));
        }
        name.insert(0, name.isEmpty() || Character.isDigit(name.charAt(0)) ? "Value" : "");
        return name.substring(0, Math.min(name.length(), LONGEST));
    }

    /** {@code CPUWeight} becomes {@code cpuWeight}, and {@code UUIDs} becomes {@code uuids}. */
    private static String lower(String name) {
        int capitals = 0;
        while (capitals < name.length() && Character.isUpperCase(name.charAt(capitals))) {
            capitals++;
        }
        String rest = name.substring(capitals);
        boolean lastStartsAWord = capitals > 1 && rest.matches("[a-z].*") && !rest.matches("(s|v\\d)([A-Z].*)?");
        int end = lastStartsAWord ? capitals - 1 : capitals;
        return name.substring(0, end).toLowerCase(Locale.ROOT) + name.substring(end);
    }

    /** The name of one element of what has this name. */
    static String singular(String name) {
        return name.endsWith("ies")
                ? name.replaceFirst("ies$", "y")
                : name.matches(".*(ss|ch|x)es")
                        ? name.replaceFirst("es$", "")
                        : name.matches(".*[^su]s") ? name.replaceFirst("s$", "") : name + "Entry";
    }
}
