#include <sqlite3.h>

/* From SQLite 3.38, and used where the library has them. Newer headers check these lines. */
int sqlite3_error_offset(sqlite3 *db);
int sqlite3_vtab_in(sqlite3_index_info *info, int constraint, int handle);
int sqlite3_vtab_in_first(sqlite3_value *list, sqlite3_value **value);
int sqlite3_vtab_in_next(sqlite3_value *list, sqlite3_value **value);

/* From SQLite 3.31. */
sqlite3_int64 sqlite3_hard_heap_limit64(sqlite3_int64 bytes);
