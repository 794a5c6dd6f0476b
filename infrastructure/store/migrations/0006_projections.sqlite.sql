-- A generation is one building of one version of a projection. Its id is never used again.
CREATE TABLE ladework_projections (
    id           INTEGER PRIMARY KEY AUTOINCREMENT,
    name         TEXT    NOT NULL,
    version      TEXT    NOT NULL,
    aggregate    TEXT    NOT NULL,
    -- 'building', then 'whole', then 'dropped' until its entries are deleted.
    state        TEXT    NOT NULL,
    -- The last subject that the building has reached, and how many that makes.
    through      TEXT,
    built        INTEGER NOT NULL DEFAULT 0,
    -- When an aggregate was first changed by a program that does not know this version.
    behind_since INTEGER
) STRICT;

CREATE UNIQUE INDEX ladework_projections_live ON ladework_projections (name, version, state)
WHERE state <> 'dropped';

CREATE TABLE ladework_sums (
    generation INTEGER NOT NULL,
    key        TEXT    NOT NULL,
    data       TEXT    NOT NULL,
    count      INTEGER NOT NULL,
    -- Whole numbers of up to 128 bits, as {1,2}.
    amounts    TEXT    NOT NULL,
    PRIMARY KEY (generation, key)
) STRICT, WITHOUT ROWID;

CREATE TABLE ladework_rows (
    generation INTEGER NOT NULL,
    key        TEXT    NOT NULL,
    subject    TEXT    NOT NULL,
    data       TEXT    NOT NULL,
    PRIMARY KEY (generation, key)
) STRICT, WITHOUT ROWID;

CREATE INDEX ladework_rows_subject ON ladework_rows (generation, subject);

-- What lists search, in upper case. A row is replaced, never updated.
CREATE TABLE ladework_texts (
    id         INTEGER PRIMARY KEY,
    generation INTEGER NOT NULL,
    subject    TEXT    NOT NULL,
    data       TEXT    NOT NULL
) STRICT;

CREATE UNIQUE INDEX ladework_texts_subject ON ladework_texts (generation, subject);

-- Which texts hold each three letters. It keeps no positions, so no text can be read from it.
CREATE VIRTUAL TABLE ladework_trigrams USING fts5 (
    data, content = 'ladework_texts', content_rowid = 'id',
    tokenize = 'trigram case_sensitive 1', detail = none, columnsize = 0);

CREATE TRIGGER ladework_texts_added AFTER INSERT ON ladework_texts
BEGIN INSERT INTO ladework_trigrams (rowid, data) VALUES (NEW.id, NEW.data); END;

CREATE TRIGGER ladework_texts_removed AFTER DELETE ON ladework_texts
BEGIN INSERT INTO ladework_trigrams (ladework_trigrams, rowid, data) VALUES ('delete', OLD.id, OLD.data); END;
