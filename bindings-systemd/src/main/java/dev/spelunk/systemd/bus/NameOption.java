package dev.spelunk.systemd.bus;

/** How {@link Bus#requestName} deals with others who want the same name. */
public enum NameOption {
    /** Lets another take it away. */
    ALLOW_REPLACEMENT,
    /** Takes it from an owner who allows that. */
    REPLACE_EXISTING,
    /** Waits in line while another owns it, also after losing it. */
    QUEUE
}
