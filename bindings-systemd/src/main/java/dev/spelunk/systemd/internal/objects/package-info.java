/** Java interfaces as proxies and as exported objects. */
@NullMarked
package dev.spelunk.systemd.internal.objects;

import org.jspecify.annotations.NullMarked;
