package dev.spelunk.systemd.internal.bus.connection;

import dev.spelunk.systemd.internal.bus.wire.Body;
import dev.spelunk.systemd.internal.bus.wire.Header;
import dev.spelunk.systemd.internal.bus.wire.Signatures;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A match rule, to tell which of a connection's subscriptions a signal is for. The bus judges its syntax. It passes on a
 * signal that is addressed to us whatever our rules say, so nothing that a rule tests may be taken on trust here.
 */
final class MatchRule {
    private static final Pattern ARGUMENT = Pattern.compile("arg(\\d{1,2})(path|namespace|)");

    private record ArgumentTest(int index, String kind, String wanted) {
        boolean passes(List<String> types, List<Object> values) {
            if (index >= values.size() || !(values.get(index) instanceof String value)) {
                return false;
            }
            boolean isText = types.get(index).equals("s");
            return switch (kind) {
                case "path" ->
                    (isText || types.get(index).equals("o")) && (covers(wanted, value) || covers(value, wanted));
                case "namespace" -> isText && (value.equals(wanted) || value.startsWith(wanted + "."));
                default -> isText && value.equals(wanted);
            };
        }

        private static boolean covers(String folder, String path) {
            return folder.equals(path) || (folder.endsWith("/") && path.startsWith(folder));
        }
    }

    private final Map<String, String> keys = new HashMap<>();
    private final List<ArgumentTest> arguments = new ArrayList<>();

    MatchRule(String rule) {
        for (int at = 0, equals; (equals = rule.indexOf('=', at)) >= 0; at++) {
            String key = rule.substring(at, equals).strip();
            StringBuilder value = new StringBuilder();
            boolean quoted = false;
            for (at = equals + 1; at < rule.length() && (quoted || rule.charAt(at) != ','); at++) {
                if (rule.charAt(at) == '\'') {
                    quoted = !quoted;
                } else {
                    value.append(rule.charAt(!quoted && rule.startsWith("\\'", at) ? ++at : at));
                }
            }
            Matcher argument = ARGUMENT.matcher(key);
            if (argument.matches()) {
                arguments.add(
                        new ArgumentTest(Integer.parseInt(argument.group(1)), argument.group(2), value.toString()));
            } else {
                keys.put(key, value.toString());
            }
        }
    }

    /** The name that the sender must own, or empty. */
    String sender() {
        return keys.getOrDefault("sender", "");
    }

    /** Tests all of a signal but its sender and its arguments. */
    boolean passes(Header signal, String destination) {
        String above = keys.getOrDefault("path_namespace", "/");
        return is("type", "signal")
                && is("path", signal.path())
                && is("interface", signal.interfaceName())
                && is("member", signal.member())
                && is("destination", destination)
                && (above.equals("/")
                        || signal.path().equals(above)
                        || signal.path().startsWith(above + "/"));
    }

    boolean passes(Body body) {
        return arguments.stream().allMatch(test -> test.passes(Signatures.split(body.signature()), body.values()));
    }

    private boolean is(String key, String value) {
        return keys.getOrDefault(key, value).equals(value);
    }
}
