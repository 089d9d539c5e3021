package dev.spelunk.fun.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

record EnumDomain(Class<? extends Enum<?>> type) implements Domain {
    @Override
    public List<?> read(Object constant, boolean ordering) {
        List<String> names = Arrays.stream(type.getEnumConstants())
                .map(each -> each.name().toLowerCase(Locale.ROOT))
                .toList();
        String name = constant.toString().toLowerCase(Locale.ROOT);
        if (ordering ? constant instanceof String : names.contains(name)) {
            return List.of(name);
        }
        throw Domain.mismatch("one of " + String.join(", ", names), constant);
    }
}
