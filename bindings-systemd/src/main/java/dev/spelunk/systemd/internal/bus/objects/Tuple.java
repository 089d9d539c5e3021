package dev.spelunk.systemd.internal.bus.objects;

import dev.spelunk.libc.Fd;
import dev.spelunk.systemd.internal.bus.wire.Signatures;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Several values in a row: arguments, results, or the members of a struct.
 *
 * @param names for introspection; empty where the class file has none
 */
record Tuple(List<String> names, List<Codec> codecs, String signature) {
    // A bus drops the connection of a client that goes past 32 of either arrays or structs.
    private static final int DEEPEST = 32;

    static Tuple of(List<String> names, List<Codec> codecs) {
        String signature = codecs.stream().map(Codec::signature).collect(Collectors.joining());
        Signatures.split(signature);
        if (signature.contains("a".repeat(DEEPEST + 1))) {
            throw new IllegalArgumentException("D-Bus values nest at most " + DEEPEST + " deep");
        }
        return new Tuple(names, codecs, signature);
    }

    static Tuple ofParameters(Method method) {
        List<Parameter> all = List.of(method.getParameters());
        return of(
                all.stream()
                        .map(each -> each.isNamePresent() ? each.getName() : "")
                        .toList(),
                all.stream().map(each -> Codec.of(each.getAnnotatedType())).toList());
    }

    List<Object> write(@Nullable Object[] values, List<Fd> descriptors) {
        List<Object> written = new ArrayList<>(values.length);
        for (int i = 0; i < values.length; i++) {
            written.add(codecs.get(i).write(values[i], descriptors));
        }
        return written;
    }

    Object[] read(List<?> values) {
        Object[] read = new Object[codecs.size()];
        Arrays.setAll(read, i -> codecs.get(i).read(values.get(i)));
        return read;
    }
}
