-- How far this context has read the event log of each that it subscribes to.
CREATE TABLE ladework_bookmarks (
    source   text   PRIMARY KEY,
    position bigint NOT NULL
);

-- With the outbox's index, this orders the whole log for subscribers. It costs a commit nothing.
CREATE INDEX ladework_events_relayed ON ladework_events (position) WHERE relayed;

-- Takes a command that a bus has checked, from a transaction of the application's own.
CREATE VIEW ladework_accepted AS
SELECT id, command, version, subject, payload, key, fingerprint, priority, run_at, caller,
       correlation, causation, accepted_at
FROM ladework_queue WHERE false;

CREATE FUNCTION ladework_accepted_insert() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER AS $$
BEGIN
    IF NEW.key IS NOT NULL THEN
        INSERT INTO ladework_keys (key, command_id, fingerprint)
        VALUES (NEW.key, NEW.id, NEW.fingerprint) ON CONFLICT DO NOTHING;
        IF NOT FOUND THEN
            -- A fingerprint in braces is sealed, and only the bus can compare it.
            PERFORM FROM ladework_keys WHERE key = NEW.key AND fingerprint <> NEW.fingerprint
                AND fingerprint NOT LIKE '{%' AND NEW.fingerprint NOT LIKE '{%';
            IF FOUND THEN
                RAISE 'key_reused: another command has this key and another payload';
            END IF;
            RETURN NULL;
        END IF;
    END IF;
    IF NEW.run_at IS NULL THEN
        INSERT INTO ladework_queue (id, command, version, subject, payload, key, fingerprint,
                                    priority, run_at, caller, correlation, causation, accepted_at)
        SELECT NEW.*;
        NOTIFY ladework_queue;
    ELSE
        INSERT INTO ladework_scheduled (id, command, version, subject, payload, key, fingerprint,
                                        priority, run_at, caller, correlation, causation, accepted_at)
        SELECT NEW.*;
    END IF;
    RETURN NEW;
END $$;

CREATE TRIGGER ladework_accepted_insert INSTEAD OF INSERT ON ladework_accepted
FOR EACH ROW EXECUTE FUNCTION ladework_accepted_insert();

DO $$
DECLARE
    home text := (SELECT relnamespace::regnamespace FROM pg_class
                  WHERE oid = 'ladework_queue'::regclass);
    granted record;
BEGIN
    EXECUTE format('ALTER FUNCTION ladework_accepted_insert() SET search_path = %s, pg_temp', home);
    -- A role that may use the queue may use these in the same ways.
    FOR granted IN SELECT privilege_type, grantee FROM pg_class, aclexplode(relacl)
                   WHERE oid = 'ladework_queue'::regclass LOOP
        EXECUTE format('GRANT %s ON ladework_bookmarks, ladework_accepted TO %s', granted.privilege_type,
                       CASE granted.grantee WHEN 0 THEN 'PUBLIC' ELSE granted.grantee::regrole::text END);
    END LOOP;
END $$;

REVOKE EXECUTE ON FUNCTION ladework_accepted_insert() FROM PUBLIC;
