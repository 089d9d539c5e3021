package dev.spelunk.systemd.internal.journal.format;

/** Where things are in a journal file, as systemd's description of the format has it. Numbers are little-endian. */
final class Format {
    /** "LPKSHHRH". */
    static final long SIGNATURE = 0x4852_4848_534B_504CL;

    static final int INCOMPATIBLE_FLAGS = 12;
    static final int STATE = 16;
    static final int FILE_ID = 24;
    static final int MACHINE_ID = 40;
    static final int SEQNUM_ID = 72;
    static final int HEADER_SIZE = 88;
    static final int ARENA_SIZE = 96;
    static final int DATA_TABLE = 104;
    static final int FIELD_TABLE = 120;
    static final int ENTRY_COUNT = 152;
    static final int ENTRY_ARRAY = 176;
    static final int SMALLEST_HEADER = 208;

    /** The three compressions, the keyed hash, and compact. */
    static final int KNOWN_FLAGS = 31;

    static final int KEYED_HASH = 4;
    static final int COMPACT = 16;
    static final int ONLINE = 1;
    static final int ARCHIVED = 2;

    static final int DATA = 1;
    static final int FIELD = 2;
    static final int ENTRY = 3;
    static final int ARRAY = 6;
    static final int LAST_TYPE = 7;

    static final int OBJECT_FLAGS = 1;
    static final int OBJECT_SIZE = 8;
    static final int OBJECT_HEADER = 16;

    /** In data and field objects alike. */
    static final int HASH = 16;

    static final int NEXT_IN_BUCKET = 24;
    static final int BUCKET_SIZE = 16;

    static final int DATA_NEXT_OF_FIELD = 32;
    static final int DATA_FIRST_ENTRY = 40;
    static final int DATA_ENTRY_ARRAY = 48;
    static final int DATA_ENTRY_COUNT = 56;
    static final int DATA_PAYLOAD = 64;
    static final int COMPACT_DATA_PAYLOAD = 72;

    static final int FIELD_FIRST_DATA = 32;
    static final int FIELD_NAME = 40;

    static final int ENTRY_SEQNUM = 16;
    static final int ENTRY_REALTIME = 24;
    static final int ENTRY_MONOTONIC = 32;
    static final int ENTRY_BOOT = 40;
    static final int ENTRY_HASH = 56;
    static final int ENTRY_ITEMS = 64;

    static final int ARRAY_NEXT = 16;
    static final int ARRAY_ITEMS = 24;

    private Format() {}
}
