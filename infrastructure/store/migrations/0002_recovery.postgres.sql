-- Commands with these names wait. The name * stands for every command.
CREATE TABLE ladework_pauses (
    command text        PRIMARY KEY,
    since   timestamptz NOT NULL
);

-- Where a dead command stood in the queue, so that it is retried in its turn.
ALTER TABLE ladework_finished ADD COLUMN position bigint;

-- The mark changes when commits may have been undone: another server has taken over, or the tables
-- were restored. A lease stands only under the mark that it was given under.
CREATE VIEW ladework_history AS
SELECT ladework_micros(pg_postmaster_start_time()) || ' ' || pg_relation_filepath('ladework_workers')
       AS mark;
GRANT SELECT ON ladework_history TO PUBLIC;
ALTER TABLE ladework_workers ADD COLUMN history text;

-- Keeps the positions of events within 0.1 s of the clock, in microseconds. So a database that has
-- lost its last commits does not hand their positions out again.
CREATE FUNCTION ladework_follow_clock() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    positions regclass := quote_ident(TG_TABLE_SCHEMA) || '.ladework_events_position_seq';
    clock bigint := date_part('epoch', clock_timestamp()) * 1000000;
BEGIN
    IF coalesce(pg_sequence_last_value(positions), 0) < clock - 100000 THEN
        BEGIN
            -- One at a time, or a slower session could set the sequence back.
            PERFORM pg_advisory_xact_lock(positions::oid::bigint);
            IF coalesce(pg_sequence_last_value(positions), 0) < clock - 100000 THEN
                PERFORM setval(positions, clock);
            END IF;
            -- Rolling this block back frees the lock at once, and leaves the sequence as it is.
            RAISE SQLSTATE 'LW001';
        EXCEPTION WHEN SQLSTATE 'LW001' THEN
        END;
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER ladework_follow_clock BEFORE INSERT ON ladework_events
FOR EACH STATEMENT EXECUTE FUNCTION ladework_follow_clock();

DO $$
DECLARE
    home text := (SELECT relnamespace::regnamespace FROM pg_class
                  WHERE oid = 'ladework_queue'::regclass);
    granted record;
BEGIN
    -- A producer needs INSERT on ladework_enqueue and nothing else, and its own search_path plays
    -- no part.
    EXECUTE format('ALTER FUNCTION ladework_enqueue_insert() SECURITY DEFINER
                    SET search_path = %s, pg_temp', home);
    -- A role that may use the queue may use the pauses in the same ways.
    FOR granted IN SELECT privilege_type, grantee FROM pg_class, aclexplode(relacl)
                   WHERE oid = 'ladework_queue'::regclass LOOP
        EXECUTE format('GRANT %s ON ladework_pauses TO %s', granted.privilege_type,
                       CASE granted.grantee WHEN 0 THEN 'PUBLIC' ELSE granted.grantee::regrole::text END);
    END LOOP;
END $$;

-- A trigger fires without this right. With it, anyone could hang these on a table of their own.
REVOKE EXECUTE ON FUNCTION ladework_enqueue_insert(), ladework_follow_clock() FROM PUBLIC;
