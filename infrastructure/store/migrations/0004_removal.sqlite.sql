-- The last aggregate that was removed under each key.
CREATE TABLE ladework_removed (
    subject  TEXT    NOT NULL PRIMARY KEY,
    -- The next one counts on from here.
    version  INTEGER NOT NULL,
    -- Its events are those up to this position, and those of this command.
    position INTEGER,
    command  BLOB
) STRICT, WITHOUT ROWID;
