/** The JDK's shapes and fonts as masks. It needs {@code java.desktop}. */
@NullMarked
package dev.spelunk.pixman.internal.outline;

import org.jspecify.annotations.NullMarked;
