package dev.spelunk.sql;

import dev.spelunk.rigs.RawLayerContract;
import dev.spelunk.sql.raw.Sqlite;

class RawLayerTest extends RawLayerContract {
    RawLayerTest() {
        super(Sqlite.class);
    }
}
