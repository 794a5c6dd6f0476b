-- Commands with these names wait. The name * stands for every command.
CREATE TABLE ladework_pauses (
    command TEXT    NOT NULL PRIMARY KEY,
    since   INTEGER NOT NULL
) STRICT;

-- Where a dead command stood in the queue, so that it is retried in its turn.
ALTER TABLE ladework_finished ADD COLUMN position INTEGER;

-- The mark changes when commits may have been undone: every way that SQLite has to restore a file
-- raises the schema's version. A lease stands only under the mark that it was given under.
CREATE VIEW ladework_history AS
SELECT CAST(schema_version AS TEXT) AS mark FROM pragma_schema_version;
ALTER TABLE ladework_workers ADD COLUMN history TEXT;
