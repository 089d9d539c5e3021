package dev.spelunk.cli.bus;

import java.util.ArrayList;
import java.util.List;

/** Takes D-Bus type signatures apart. Unlike the library's check, this needs no libsystemd, which a build may lack. */
final class Signatures {
    private static final String BASIC = "ybnqiuxtdsogh";
    private static final int DEEPEST = 32;

    private Signatures() {}

    static boolean isOneType(String signature) {
        return end(signature, 0, 0) == signature.length();
    }

    /** The types inside the brackets of a struct, or of a dictionary's entry. */
    static List<String> inside(String type) {
        List<String> members = new ArrayList<>();
        for (int at = 1; at < type.length() - 1; at += members.getLast().length()) {
            members.add(type.substring(at, end(type, at, 0)));
        }
        return members;
    }

    /** Where the type ends that starts here; -1 if it is malformed. */
    private static int end(String signature, int at, int depth) {
        if (at < 0 || at >= signature.length() || depth > DEEPEST) {
            return -1;
        } else if (signature.startsWith("a{", at)) {
            int close = at + 2 < signature.length() && BASIC.indexOf(signature.charAt(at + 2)) >= 0
                    ? end(signature, at + 3, depth + 2)
                    : -1;
            return signature.startsWith("}", close) ? close + 1 : -1;
        } else if (signature.charAt(at) == 'a') {
            return end(signature, at + 1, depth + 1);
        } else if (signature.charAt(at) != '(') {
            return signature.charAt(at) == 'v' || BASIC.indexOf(signature.charAt(at)) >= 0 ? at + 1 : -1;
        }
        int next = end(signature, at + 1, depth + 1);
        for (int members = 1; next >= 0 && !signature.startsWith(")", next); members++) {
            next = members < IntrospectionReader.MOST_ARGUMENTS ? end(signature, next, depth + 1) : -1;
        }
        return next < 0 ? -1 : next + 1;
    }
}
