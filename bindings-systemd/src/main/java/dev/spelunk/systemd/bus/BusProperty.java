package dev.spelunk.systemd.bus;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a property's getter, or its setter. The property's name is the method's, capitalised and without {@code get},
 * {@code is} or {@code set}. A proxy asks anew each time.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface BusProperty {}
