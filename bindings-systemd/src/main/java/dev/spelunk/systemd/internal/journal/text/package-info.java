/** Entries as text, in the export format or JSON: read from start to end, with no index. */
@NullMarked
package dev.spelunk.systemd.internal.journal.text;

import org.jspecify.annotations.NullMarked;
