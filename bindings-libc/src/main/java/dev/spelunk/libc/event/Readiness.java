package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;

/** What a descriptor is ready for. {@link #ERROR} and {@link #HANG_UP} are reported without being asked for. */
public enum Readiness {
    /** A read would not wait. */
    READ(POLLIN(), EPOLLIN()),
    /** A write would not wait. */
    WRITE(POLLOUT(), EPOLLOUT()),
    /** There is urgent data, or a sysfs attribute has changed. */
    PRIORITY(POLLPRI(), EPOLLPRI()),
    /** The peer has stopped sending. */
    PEER_CLOSED(POLLRDHUP(), EPOLLRDHUP()),
    /** The other end has gone. */
    HANG_UP(POLLHUP(), EPOLLHUP()),
    /** The next call will fail. */
    ERROR(POLLERR(), EPOLLERR());

    final int poll;
    final int epoll;

    Readiness(int poll, int epoll) {
        this.poll = poll;
        this.epoll = epoll;
    }
}
