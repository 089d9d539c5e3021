package dev.spelunk.systemd.bus;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Chooses an unsigned or a path type, as in {@code List<@BusType("o") String>}; {@link BusInterface} lists them. A Java
 * type of the same width holds an unsigned number's bits, and a wider one holds its value.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE_USE)
public @interface BusType {
    /** The type's letter. */
    String value();
}
