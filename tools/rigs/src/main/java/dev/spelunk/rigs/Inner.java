package dev.spelunk.rigs;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/**
 * Marks a test class that runs only in a {@link Guest} or under {@link InnerTests#isolated}, and never on the host. Do
 * not end its name in {@code Test}, or the host's run reports it as skipped.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfSystemProperty(named = InnerTests.INSIDE, matches = "true")
public @interface Inner {}
