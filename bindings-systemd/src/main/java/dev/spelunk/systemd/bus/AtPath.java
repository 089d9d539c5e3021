package dev.spelunk.systemd.bus;

/**
 * A signal or a change, with the object that it is about.
 *
 * @param path the object's path
 * @param value what it sent
 * @param <T> the type of that
 */
public record AtPath<T>(String path, T value) {}
