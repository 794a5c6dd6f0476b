-- Stock, and the process that fulfils an order.

CREATE TABLE "stocks" (
    "sku" TEXT NOT NULL PRIMARY KEY CHECK (length("sku") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "available" INTEGER NOT NULL CHECK ("available" >= 0),
    "reserved" INTEGER NOT NULL CHECK ("reserved" >= 0)
) STRICT, WITHOUT ROWID;

CREATE TABLE "fulfilments" (
    "id" TEXT NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "step" TEXT NOT NULL CHECK ("step" = 'reserving' OR "step" = 'buying' OR "step" = 'failed' OR "step" = 'shipped' OR "step" = 'voiding' OR "step" = 'void_unsure' OR "step" = 'purchase_unsure'),
    "key" TEXT,
    "ship_to_line1" TEXT CHECK (length("ship_to_line1") BETWEEN 1 AND 255),
    "ship_to_city" TEXT CHECK (length("ship_to_city") <= 255) CHECK (("ship_to_city" IS NULL) = ("ship_to_line1" IS NULL)),
    "ship_to_country" TEXT CHECK (length("ship_to_country") = 2) CHECK (("ship_to_country" IS NULL) = ("ship_to_line1" IS NULL)),
    "ship_to_recipient" TEXT CHECK (length("ship_to_recipient") BETWEEN 1 AND 255) CHECK ("ship_to_recipient" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_organization" TEXT CHECK (length("ship_to_organization") BETWEEN 1 AND 255) CHECK ("ship_to_organization" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_line2" TEXT CHECK (length("ship_to_line2") BETWEEN 1 AND 255) CHECK ("ship_to_line2" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_dependent_locality" TEXT CHECK (length("ship_to_dependent_locality") BETWEEN 1 AND 255) CHECK ("ship_to_dependent_locality" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_region" TEXT CHECK (length("ship_to_region") BETWEEN 1 AND 255) CHECK ("ship_to_region" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_postal_code" TEXT CHECK (length("ship_to_postal_code") BETWEEN 1 AND 64) CHECK ("ship_to_postal_code" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_sorting_code" TEXT CHECK (length("ship_to_sorting_code") BETWEEN 1 AND 64) CHECK ("ship_to_sorting_code" IS NULL OR "ship_to_line1" IS NOT NULL),
    "reason" TEXT,
    "label_id" TEXT CHECK (length("label_id") BETWEEN 1 AND 256),
    "trouble" TEXT,
    CONSTRAINT "fulfilments_key_fits_status" CHECK (CASE WHEN "step" = 'buying' OR "step" = 'voiding' OR "step" = 'void_unsure' OR "step" = 'purchase_unsure' THEN "key" IS NOT NULL ELSE "key" IS NULL END),
    CONSTRAINT "fulfilments_ship_to_fits_status" CHECK (CASE WHEN "step" = 'buying' OR "step" = 'purchase_unsure' THEN "ship_to_line1" IS NOT NULL ELSE "ship_to_line1" IS NULL END),
    CONSTRAINT "fulfilments_reason_fits_status" CHECK (CASE WHEN "step" = 'failed' OR "step" = 'voiding' OR "step" = 'void_unsure' THEN "reason" IS NOT NULL ELSE "reason" IS NULL END),
    CONSTRAINT "fulfilments_label_id_fits_status" CHECK (CASE WHEN "step" = 'shipped' OR "step" = 'voiding' OR "step" = 'void_unsure' THEN "label_id" IS NOT NULL ELSE "label_id" IS NULL END),
    CONSTRAINT "fulfilments_trouble_fits_status" CHECK (CASE WHEN "step" = 'void_unsure' OR "step" = 'purchase_unsure' THEN "trouble" IS NOT NULL ELSE "trouble" IS NULL END)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER "fulfilments_step_guard" BEFORE UPDATE OF "step" ON "fulfilments"
FOR EACH ROW WHEN NOT (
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
)
BEGIN SELECT RAISE(ABORT, 'fulfilments.step cannot change in a way that FulfilmentStep forbids'); END;

CREATE INDEX fulfilments_stuck ON fulfilments (id) WHERE step IN ('purchase_unsure', 'void_unsure');
