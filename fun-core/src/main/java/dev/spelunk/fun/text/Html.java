package dev.spelunk.fun.text;

import java.util.List;

/** Keeps text as text in a page. */
public final class Html {
    private static final String SPECIAL = "&<>\"'`";
    private static final List<String> ENTITIES = List.of("&amp;", "&lt;", "&gt;", "&quot;", "&#x27;", "&#x60;");

    private Html() {}

    /**
     * Replaces {@code & < > " ' `} by entities. That is safe between tags and in a quoted attribute, but not in a script,
     * a style or as a whole URL.
     */
    public static String escape(String text) {
        StringBuilder out = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            int special = SPECIAL.indexOf(text.charAt(i));
            if (special < 0) {
                out.append(text.charAt(i));
            } else {
                out.append(ENTITIES.get(special));
            }
        }
        return out.toString();
    }

    /** Undoes {@link #escape}, and leaves any other entity alone. */
    public static String unescape(String text) {
        String result = text;
        // The ampersand goes last, or "&amp;lt;" would be undone twice.
        for (int i = ENTITIES.size() - 1; i >= 0; i--) {
            result = result.replace(ENTITIES.get(i), SPECIAL.substring(i, i + 1));
        }
        return result;
    }
}
