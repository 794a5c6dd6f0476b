-- The last aggregate that was removed under each key.
CREATE TABLE ladework_removed (
    subject  text COLLATE "C" PRIMARY KEY,
    -- The next one counts on from here.
    version  bigint NOT NULL,
    -- Its events are those up to this position, and those of this command.
    position bigint,
    command  uuid
);

-- A role that may use the queue may use this in the same ways.
DO $$
DECLARE
    granted record;
BEGIN
    FOR granted IN SELECT privilege_type, grantee FROM pg_class, aclexplode(relacl)
                   WHERE oid = 'ladework_queue'::regclass LOOP
        EXECUTE format('GRANT %s ON ladework_removed TO %s', granted.privilege_type,
                       CASE granted.grantee WHEN 0 THEN 'PUBLIC' ELSE granted.grantee::regrole::text END);
    END LOOP;
END $$;
