/** Java interfaces as proxies and as exported objects. */
@NullMarked
package dev.spelunk.systemd.internal.bus.objects;

import org.jspecify.annotations.NullMarked;
