-- Stock, and the process that fulfils an order.

CREATE TABLE "stocks" (
    "sku" text COLLATE "C" NOT NULL PRIMARY KEY CHECK (length("sku") BETWEEN 1 AND 64),
    "version" bigint NOT NULL,
    "available" bigint NOT NULL CHECK ("available" >= 0),
    "reserved" bigint NOT NULL CHECK ("reserved" >= 0)
) WITH (fillfactor = 50);

CREATE TABLE "fulfilments" (
    "id" text COLLATE "C" NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" bigint NOT NULL,
    "step" text NOT NULL CHECK ("step" IN ('reserving', 'buying', 'failed', 'shipped', 'voiding', 'void_unsure', 'purchase_unsure')),
    "key" text,
    "ship_to_line1" text CHECK (length("ship_to_line1") BETWEEN 1 AND 255),
    "ship_to_city" text CHECK (length("ship_to_city") <= 255) CHECK (("ship_to_city" IS NULL) = ("ship_to_line1" IS NULL)),
    "ship_to_country" text CHECK (length("ship_to_country") = 2) CHECK (("ship_to_country" IS NULL) = ("ship_to_line1" IS NULL)),
    "ship_to_recipient" text CHECK (length("ship_to_recipient") BETWEEN 1 AND 255) CHECK ("ship_to_recipient" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_organization" text CHECK (length("ship_to_organization") BETWEEN 1 AND 255) CHECK ("ship_to_organization" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_line2" text CHECK (length("ship_to_line2") BETWEEN 1 AND 255) CHECK ("ship_to_line2" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_dependent_locality" text CHECK (length("ship_to_dependent_locality") BETWEEN 1 AND 255) CHECK ("ship_to_dependent_locality" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_region" text CHECK (length("ship_to_region") BETWEEN 1 AND 255) CHECK ("ship_to_region" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_postal_code" text CHECK (length("ship_to_postal_code") BETWEEN 1 AND 64) CHECK ("ship_to_postal_code" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_sorting_code" text CHECK (length("ship_to_sorting_code") BETWEEN 1 AND 64) CHECK ("ship_to_sorting_code" IS NULL OR "ship_to_line1" IS NOT NULL),
    "reason" text,
    "label_id" text CHECK (length("label_id") BETWEEN 1 AND 256),
    "trouble" text,
    CONSTRAINT "fulfilments_key_fits_status" CHECK (CASE WHEN "step" = 'buying' OR "step" = 'voiding' OR "step" = 'void_unsure' OR "step" = 'purchase_unsure' THEN "key" IS NOT NULL ELSE "key" IS NULL END),
    CONSTRAINT "fulfilments_ship_to_fits_status" CHECK (CASE WHEN "step" = 'buying' OR "step" = 'purchase_unsure' THEN "ship_to_line1" IS NOT NULL ELSE "ship_to_line1" IS NULL END),
    CONSTRAINT "fulfilments_reason_fits_status" CHECK (CASE WHEN "step" = 'failed' OR "step" = 'voiding' OR "step" = 'void_unsure' THEN "reason" IS NOT NULL ELSE "reason" IS NULL END),
    CONSTRAINT "fulfilments_label_id_fits_status" CHECK (CASE WHEN "step" = 'shipped' OR "step" = 'voiding' OR "step" = 'void_unsure' THEN "label_id" IS NOT NULL ELSE "label_id" IS NULL END),
    CONSTRAINT "fulfilments_trouble_fits_status" CHECK (CASE WHEN "step" = 'void_unsure' OR "step" = 'purchase_unsure' THEN "trouble" IS NOT NULL ELSE "trouble" IS NULL END)
) WITH (fillfactor = 50);

CREATE FUNCTION "fulfilments_step_guard"() RETURNS trigger LANGUAGE plpgsql AS $guard$
BEGIN RAISE check_violation USING MESSAGE = 'fulfilments.step cannot change from ' || OLD."step" || ' to ' || NEW."step"; END
$guard$;
CREATE TRIGGER "fulfilments_step_guard" AFTER UPDATE OF "step" ON "fulfilments"
FOR EACH ROW WHEN (NOT (
    OLD."step" = NEW."step"
    OR OLD."step" = 'reserving' AND NEW."step" = 'buying'
    OR OLD."step" = 'reserving' AND NEW."step" = 'failed'
    OR OLD."step" = 'buying' AND NEW."step" = 'shipped'
    OR OLD."step" = 'buying' AND NEW."step" = 'failed'
    OR OLD."step" = 'buying' AND NEW."step" = 'voiding'
    OR OLD."step" = 'voiding' AND NEW."step" = 'failed'
    OR OLD."step" = 'void_unsure' AND NEW."step" = 'failed'
    OR OLD."step" = 'buying' AND NEW."step" = 'purchase_unsure'
    OR OLD."step" = 'voiding' AND NEW."step" = 'void_unsure'
    OR OLD."step" = 'purchase_unsure' AND NEW."step" = 'buying'
    OR OLD."step" = 'void_unsure' AND NEW."step" = 'voiding'
    OR OLD."step" = 'failed' AND NEW."step" = 'reserving'
))
EXECUTE FUNCTION "fulfilments_step_guard"();

CREATE INDEX fulfilments_stuck ON fulfilments (id) WHERE step IN ('purchase_unsure', 'void_unsure');
