-- Commands with these names wait. The name * stands for every command.
CREATE TABLE ladework_pauses (
    command TEXT    NOT NULL PRIMARY KEY,
    since   INTEGER NOT NULL
) STRICT;

-- Where a dead command stood in the queue, so that it is retried in its turn.
ALTER TABLE ladework_finished ADD COLUMN position INTEGER;

-- A lease stands only under the mark that it was given under, which a restore changes.
ALTER TABLE ladework_workers ADD COLUMN history TEXT;
