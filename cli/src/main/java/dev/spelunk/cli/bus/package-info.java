/** Makes Java interfaces from the XML that describes D-Bus services. */
@NullMarked
package dev.spelunk.cli.bus;

import org.jspecify.annotations.NullMarked;
