package dev.spelunk.systemd.bus;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The name on the bus of a method, a property or a signal, where that is not its Java name.
 *
 * <p>On an exception class it is an error's name. A handler that throws one answers with that error, and a proxy throws
 * it for that error if the method declares it. It needs a constructor that takes the message.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface BusName {
    /** The name. */
    String value();
}
