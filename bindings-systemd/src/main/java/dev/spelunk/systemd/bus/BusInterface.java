package dev.spelunk.systemd.bus;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Makes a Java interface a D-Bus interface, for {@link Bus#proxy} and {@link Bus#export}. Each abstract method is a D-Bus
 * method under its Java name, capitalised; default and static methods stay local. One that returns a {@code
 * CompletableFuture} does not wait in a proxy, and in an exported object answers when that completes.
 *
 * <table>
 *   <caption>Java types on the bus</caption>
 *   <tr><th>Java<th>D-Bus<th>with {@link BusType}
 *   <tr><td>{@code boolean}, {@code byte}, {@code double}<td>{@code b}, {@code y}, {@code d}<td>
 *   <tr><td>{@code short}<td>{@code n}<td>{@code q}
 *   <tr><td>{@code int}<td>{@code i}<td>{@code y q u}
 *   <tr><td>{@code long}<td>{@code x}<td>{@code u t}
 *   <tr><td>{@code BigInteger}<td>{@code t}<td>
 *   <tr><td>{@code String}<td>{@code s}<td>{@code o g}
 *   <tr><td>{@code Fd}<td>{@code h}<td>
 *   <tr><td>{@code Bytes}, {@code byte[]}<td>{@code ay}<td>
 *   <tr><td>{@code List}, {@code Set}, an array<td>an array<td>
 *   <tr><td>{@code Map}<td>a dictionary<td>
 *   <tr><td>a record<td>a struct<td>
 *   <tr><td>{@link Variant}; {@code Object} for just the value inside<td>{@code v}<td>
 * </table>
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface BusInterface {
    /** Its name on the bus, such as {@code org.example.Shop}. */
    String value();
}
