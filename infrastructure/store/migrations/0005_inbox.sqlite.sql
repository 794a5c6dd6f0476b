-- How far this context has read the event log of each that it subscribes to.
CREATE TABLE ladework_bookmarks (
    source   TEXT    NOT NULL PRIMARY KEY,
    position INTEGER NOT NULL
) STRICT;

-- Takes a command that a bus has checked, from a transaction of the application's own.
CREATE VIEW ladework_accepted AS
SELECT id, command, version, subject, payload, key, fingerprint, priority, run_at, caller,
       correlation, causation, accepted_at
FROM ladework_queue WHERE 0;

CREATE TRIGGER ladework_accepted_insert INSTEAD OF INSERT ON ladework_accepted
BEGIN
    -- A fingerprint in braces is sealed, and only the bus can compare it.
    SELECT RAISE(ABORT, 'key_reused: another command has this key and another payload')
    FROM ladework_keys WHERE key = NEW.key AND fingerprint <> NEW.fingerprint
     AND fingerprint NOT LIKE '{%' AND NEW.fingerprint NOT LIKE '{%';

    SELECT RAISE(IGNORE) FROM ladework_keys WHERE key = NEW.key;

    INSERT INTO ladework_keys (key, command_id, fingerprint)
    SELECT NEW.key, NEW.id, NEW.fingerprint WHERE NEW.key IS NOT NULL;

    INSERT INTO ladework_queue (id, command, version, subject, payload, key, fingerprint, priority,
                                caller, correlation, causation, accepted_at)
    SELECT NEW.id, NEW.command, NEW.version, NEW.subject, NEW.payload, NEW.key, NEW.fingerprint,
           NEW.priority, NEW.caller, NEW.correlation, NEW.causation, NEW.accepted_at
    WHERE NEW.run_at IS NULL;

    INSERT INTO ladework_scheduled (id, command, version, subject, payload, key, fingerprint,
                                    priority, caller, correlation, causation, accepted_at, run_at)
    SELECT NEW.id, NEW.command, NEW.version, NEW.subject, NEW.payload, NEW.key, NEW.fingerprint,
           NEW.priority, NEW.caller, NEW.correlation, NEW.causation, NEW.accepted_at, NEW.run_at
    WHERE NEW.run_at IS NOT NULL;
END;
