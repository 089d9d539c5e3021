package dev.spelunk.systemd.internal.bus.objects;

import dev.spelunk.libc.Fd;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A record as the row of its components. */
final class Struct {
    private final Tuple members;
    private final List<Method> accessors;
    private final Constructor<?> constructor;

    Struct(Class<?> type, Set<Class<?>> enclosing) {
        Set<Class<?>> within = new HashSet<>(enclosing);
        if (!type.isRecord() || !within.add(type)) {
            throw new IllegalArgumentException(
                    type.getSimpleName() + (type.isRecord() ? " contains itself" : " is not a record"));
        }
        List<RecordComponent> components = List.of(type.getRecordComponents());
        members = Tuple.of(
                components.stream().map(RecordComponent::getName).toList(),
                components.stream()
                        .map(each -> Codec.of(each.getAnnotatedType(), within))
                        .toList());
        accessors = components.stream()
                .map(each -> Reflect.open(each.getAccessor()))
                .toList();
        constructor = Reflect.constructor(
                type, components.stream().map(RecordComponent::getType).toArray(Class<?>[]::new));
    }

    Tuple members() {
        return members;
    }

    List<Object> write(Object record, List<Fd> descriptors) {
        return members.write(
                accessors.stream().map(each -> Reflect.invoke(each, record)).toArray(), descriptors);
    }

    Object read(List<?> values) {
        return Reflect.create(constructor, members.read(values));
    }
}
