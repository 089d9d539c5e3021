package dev.spelunk.systemd.internal.bus.wire;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static dev.spelunk.systemd.raw.LibSystemd.SD_BUS_MAXIMUM_SIGNATURE_LENGTH;

import java.util.ArrayList;
import java.util.List;

/** The grammar of D-Bus type signatures. */
public final class Signatures {
    private static final String BASIC = "ybnqiuxtdsogh";

    private Signatures() {}

    /** The complete types in a signature: {@code sa{sv}} has two. */
    public static List<String> split(String signature) {
        if (signature.length() > SD_BUS_MAXIMUM_SIGNATURE_LENGTH()) {
            throw new IllegalArgumentException("a D-Bus signature has at most 255 characters");
        }
        List<String> types = new ArrayList<>();
        for (int at = 0; at < signature.length(); at += types.getLast().length()) {
            types.add(signature.substring(at, end(signature, at)));
        }
        return types;
    }

    /** Whether a type can be a dictionary's key. */
    public static boolean isBasic(String type) {
        return type.length() == 1 && BASIC.contains(type);
    }

    private static int end(String signature, int at) {
        char code = codeAt(signature, at);
        if (code == 'v' || BASIC.indexOf(code) >= 0) {
            return at + 1;
        } else if (code == '(') {
            int next = end(signature, at + 1);
            while (codeAt(signature, next) != ')') {
                next = end(signature, next);
            }
            return next + 1;
        } else if (code == 'a' && codeAt(signature, at + 1) != '{') {
            return end(signature, at + 1);
        } else if (code == 'a' && BASIC.indexOf(codeAt(signature, at + 2)) >= 0) {
            int close = end(signature, at + 3);
            if (codeAt(signature, close) == '}') {
                return close + 1;
            }
        }
        throw malformed(signature);
    }

    private static char codeAt(String signature, int at) {
        if (at >= signature.length()) {
            throw malformed(signature);
        }
        return signature.charAt(at);
    }

    private static IllegalArgumentException malformed(String signature) {
        return new IllegalArgumentException("'" + signature + "' is not a D-Bus signature");
    }
}
