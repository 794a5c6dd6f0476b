-- Times are microseconds since 1970, and ids are UUIDs of 16 bytes.
-- A command has the same first thirteen columns in the scheduled, queue and finished tables.

CREATE TABLE ladework_scheduled (
    id          BLOB    NOT NULL UNIQUE,
    command     TEXT    NOT NULL,
    version     INTEGER NOT NULL,
    subject     TEXT    NOT NULL,
    payload     TEXT    NOT NULL,
    key         TEXT,
    fingerprint TEXT,
    priority    INTEGER NOT NULL,
    run_at      INTEGER NOT NULL,
    caller      TEXT,
    correlation BLOB, -- NULL where it is the command's own id
    causation   BLOB,
    accepted_at INTEGER NOT NULL,
    position    INTEGER PRIMARY KEY
) STRICT;
CREATE INDEX ladework_scheduled_due ON ladework_scheduled (run_at);

CREATE TABLE ladework_queue (
    id          BLOB    NOT NULL UNIQUE,
    command     TEXT    NOT NULL,
    version     INTEGER NOT NULL,
    subject     TEXT    NOT NULL,
    payload     TEXT    NOT NULL,
    key         TEXT,
    fingerprint TEXT,
    priority    INTEGER NOT NULL,
    run_at      INTEGER,
    caller      TEXT,
    correlation BLOB,
    causation   BLOB,
    accepted_at INTEGER NOT NULL,
    -- Never reused: a worker may still hold the position of a command that has just ended.
    position    INTEGER PRIMARY KEY AUTOINCREMENT,
    errors      TEXT, -- a JSON list, one for each failed attempt
    suspicions  INTEGER NOT NULL DEFAULT 0,
    held_until  INTEGER,
    is_unknown  INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX ladework_queue_subject ON ladework_queue (subject);
CREATE INDEX ladework_queue_urgent ON ladework_queue (priority DESC) WHERE priority > 0;
CREATE INDEX ladework_queue_held ON ladework_queue (held_until) WHERE held_until IS NOT NULL;

CREATE TABLE ladework_finished (
    id          BLOB    NOT NULL UNIQUE,
    command     TEXT    NOT NULL,
    version     INTEGER NOT NULL,
    subject     TEXT    NOT NULL,
    payload     TEXT    NOT NULL, -- empty for a done command
    key         TEXT,
    fingerprint TEXT,
    priority    INTEGER NOT NULL,
    run_at      INTEGER,
    caller      TEXT,
    correlation BLOB,
    causation   BLOB,
    accepted_at INTEGER NOT NULL,
    outcome     TEXT    NOT NULL, -- done, rejected or dead
    result      TEXT,             -- the reply or the problem
    errors      TEXT,
    finished_at INTEGER NOT NULL
) STRICT;
CREATE INDEX ladework_finished_at ON ladework_finished (finished_at);
CREATE INDEX ladework_finished_refused ON ladework_finished (outcome, id) WHERE outcome <> 'done';

-- The keys of scheduled, pending and done commands.
CREATE TABLE ladework_keys (
    key         TEXT NOT NULL PRIMARY KEY,
    command_id  BLOB NOT NULL,
    fingerprint TEXT
) STRICT, WITHOUT ROWID;

CREATE TABLE ladework_events (
    position    INTEGER PRIMARY KEY,
    id          BLOB    NOT NULL,
    subject     TEXT    NOT NULL,
    name        TEXT    NOT NULL,
    version     INTEGER NOT NULL,
    payload     TEXT    NOT NULL,
    correlation BLOB    NOT NULL,
    causation   BLOB    NOT NULL,
    recorded_at INTEGER NOT NULL,
    relayed     INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX ladework_events_subject ON ladework_events (subject);
CREATE INDEX ladework_events_outbox ON ladework_events (position) WHERE NOT relayed;

CREATE TABLE ladework_workers (
    id         BLOB    NOT NULL PRIMARY KEY,
    lanes      INTEGER NOT NULL, -- one bit for each of the 64 lanes
    knows      TEXT    NOT NULL,
    expires_at INTEGER NOT NULL,
    revoked    INTEGER NOT NULL
) STRICT;

CREATE TABLE ladework_schedules (
    name    TEXT    NOT NULL PRIMARY KEY,
    cron    TEXT    NOT NULL,
    next_at INTEGER NOT NULL
) STRICT;

-- The time and a UUID v7, in SQL that any client from SQLite 3.37 on can run. Those have no
-- unhex(), so each byte of the time is cut from a list of all bytes.
CREATE VIEW ladework_fresh AS
SELECT ms * 1000 AS now,
       CAST(substr(bytes, 1 + (ms >> 40 & 255), 1) || substr(bytes, 1 + (ms >> 32 & 255), 1)
         || substr(bytes, 1 + (ms >> 24 & 255), 1) || substr(bytes, 1 + (ms >> 16 & 255), 1)
         || substr(bytes, 1 + (ms >> 8 & 255), 1) || substr(bytes, 1 + (ms & 255), 1)
         || x'70' || randomblob(1) || x'80' || randomblob(7) AS BLOB) AS id
FROM (SELECT CAST(round((julianday('now') - 2440587.5) * 86400000) AS INTEGER) AS ms,
        CAST(x'000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f'
          || x'202122232425262728292a2b2c2d2e2f303132333435363738393a3b3c3d3e3f'
          || x'404142434445464748494a4b4c4d4e4f505152535455565758595a5b5c5d5e5f'
          || x'606162636465666768696a6b6c6d6e6f707172737475767778797a7b7c7d7e7f'
          || x'808182838485868788898a8b8c8d8e8f909192939495969798999a9b9c9d9e9f'
          || x'a0a1a2a3a4a5a6a7a8a9aaabacadaeafb0b1b2b3b4b5b6b7b8b9babbbcbdbebf'
          || x'c0c1c2c3c4c5c6c7c8c9cacbcccdcecfd0d1d2d3d4d5d6d7d8d9dadbdcdddedf'
          || x'e0e1e2e3e4e5e6e7e8e9eaebecedeeeff0f1f2f3f4f5f6f7f8f9fafbfcfdfeff' AS BLOB) AS bytes);

-- Insert into this view to enqueue a command inside a transaction of your own.
CREATE VIEW ladework_enqueue (command, subject, payload, key, priority, run_at) AS
SELECT NULL, NULL, NULL, NULL, NULL, NULL WHERE 0;

CREATE TRIGGER ladework_enqueue_insert INSTEAD OF INSERT ON ladework_enqueue
WHEN NOT EXISTS (SELECT 1 FROM ladework_keys WHERE key = NEW.key)
BEGIN
    SELECT RAISE(ABORT, 'run_at must be a time such as 2030-01-31T09:00:00Z')
    WHERE NEW.run_at IS NOT NULL AND julianday(NEW.run_at) IS NULL;

    INSERT INTO ladework_keys (key, command_id)
    SELECT NEW.key, id FROM ladework_fresh WHERE NEW.key IS NOT NULL;

    INSERT INTO ladework_queue (id, command, version, subject, payload, key, priority, accepted_at)
    SELECT coalesce((SELECT command_id FROM ladework_keys WHERE key = NEW.key), id),
           NEW.command, 0, NEW.subject, NEW.payload, NEW.key, coalesce(NEW.priority, 0), now
    FROM ladework_fresh WHERE NEW.run_at IS NULL;

    INSERT INTO ladework_scheduled
           (id, command, version, subject, payload, key, priority, accepted_at, run_at)
    SELECT coalesce((SELECT command_id FROM ladework_keys WHERE key = NEW.key), id),
           NEW.command, 0, NEW.subject, NEW.payload, NEW.key, coalesce(NEW.priority, 0), now,
           CAST(round((julianday(NEW.run_at) - 2440587.5) * 86400000) AS INTEGER) * 1000
    FROM ladework_fresh WHERE NEW.run_at IS NOT NULL;
END;
