package dev.spelunk.systemd.bus;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Opens a method, or a property's setter, to all whom the bus's policy lets through. Without it only root and the
 * service's own user may call, except on {@link Bus#user()}. Anyone may read a property. For a rule of your own, add
 * this and look at {@link BusCaller#current()}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Unprivileged {}
