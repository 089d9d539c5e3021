package dev.spelunk.systemd;

/** The syslog levels, most urgent first. */
public enum Priority {
    /** 0, {@code emerg}: the system is unusable. */
    EMERGENCY("emerg"),
    /** 1, {@code alert}: someone has to act at once. */
    ALERT("alert"),
    /** 2, {@code crit}. */
    CRITICAL("crit"),
    /** 3, {@code err}. */
    ERROR("err"),
    /** 4, {@code warning}. */
    WARNING("warning"),
    /** 5, {@code notice}: normal, but worth attention. */
    NOTICE("notice"),
    /** 6, {@code info}. */
    INFO("info"),
    /** 7, {@code debug}. */
    DEBUG("debug");

    private final String keyword;

    Priority(String keyword) {
        this.keyword = keyword;
    }

    /** The number in the {@code PRIORITY} field. */
    @SuppressWarnings("EnumOrdinal") // syslog has fixed this order
    public int level() {
        return ordinal();
    }

    boolean isCalled(String word) {
        return word.equalsIgnoreCase(keyword) || word.equalsIgnoreCase(name());
    }

    /**
     * The priority of a number or a keyword, such as {@code 3} or {@code err}.
     *
     * @throws IllegalArgumentException for any other text
     */
    public static Priority parse(String text) {
        for (Priority each : values()) {
            if (text.equals(each.keyword) || text.equals(Integer.toString(each.level()))) {
                return each;
            }
        }
        throw new IllegalArgumentException("'" + text
                + "' is not a priority: use 0 to 7, or emerg, alert, crit, err, warning, notice, info or debug");
    }
}
