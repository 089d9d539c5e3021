package dev.spelunk.systemd.bus;

/** What {@link Bus#track} tells of a service's objects. */
public sealed interface ObjectChange {
    /** An object has come, or was there at the start. */
    record Added(BusObject object) implements ObjectChange {}

    /** An object has gained or lost an interface, or has other values in its properties. */
    record Changed(BusObject before, BusObject object) implements ObjectChange {}

    /** An object has lost its last interface, or its service has stopped. It is given as it last was. */
    record Removed(BusObject object) implements ObjectChange {}

    /** The service is not running. If it ran before, all its objects have just been removed. */
    record ServiceStopped() implements ObjectChange {}

    /** The service runs again, on the connection with this unique name. Its objects follow. */
    record ServiceStarted(String owner) implements ObjectChange {}
}
