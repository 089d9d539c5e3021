package dev.spelunk.systemd.internal.journal.entry;

/** The journal's rule for the names of fields. */
public final class FieldNames {
    private static final int LONGEST = 64;
    private static final long NAME_CHARACTERS = ((1L << 10) - 1) | ((1L << 26) - 1) << ('A' - '0') | 1L << ('_' - '0');

    private FieldNames() {}

    /** Whether an entry can store a field of this name. */
    public static boolean isStorable(String name) {
        if (name.isEmpty() || name.length() > LONGEST || name.startsWith("__") || isDigit(name.charAt(0))) {
            return false;
        }
        for (int i = 0; i < name.length(); i++) {
            if (!isNameCharacter(name.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    /** Returns the name, or throws if no entry can store it. */
    public static String require(String name) {
        if (!isStorable(name)) {
            throw new IllegalArgumentException("'" + name + "' is not the name of a journal field: use 1 to " + LONGEST
                    + " of A-Z, 0-9 and _, with no digit or __ in front");
        }
        return name;
    }

    public static boolean isNameCharacter(int c) {
        // One bit for each character from '0' on, since a branch for each kind would often be mispredicted.
        return (c - '0') >>> 6 == 0 && (NAME_CHARACTERS >>> (c - '0') & 1) != 0;
    }

    private static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }
}
