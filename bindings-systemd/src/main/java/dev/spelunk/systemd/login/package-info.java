/** Sessions, seats, users and machines. Start at {@link dev.spelunk.systemd.login.Logins}. */
@NullMarked
package dev.spelunk.systemd.login;

import org.jspecify.annotations.NullMarked;
