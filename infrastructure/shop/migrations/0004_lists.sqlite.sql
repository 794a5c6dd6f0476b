-- Written by `migration new`.
-- It drops products.search_title (not safe: the previous build would not find it).
-- It adds products.selling_price (not safe: the previous build would not fill it).
-- It adds the index orders_by_placed_at.
-- It adds the index orders_by_customer_id_placed_at.
-- It adds the index fulfilments_by_step.
-- ladework: form "orders" "payment_details" 'a8f37b24'
-- ladework: form "customers" "notifications" '5317293d'
-- ladework: form "customers" "addresses" '906af111'

-- A stored row that breaks a rule stays as it is, for `check` to name.
PRAGMA ignore_check_constraints = ON;

-- SQLite cannot make this change in place, so products is copied.
CREATE TABLE "new_products" (
    "sku" TEXT NOT NULL PRIMARY KEY CHECK (length("sku") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "title" TEXT NOT NULL CHECK (length("title") BETWEEN 1 AND 255),
    "price" INTEGER NOT NULL CHECK ("price" >= 0),
    "discount_price" INTEGER CHECK ("discount_price" >= 0),
    "weight_value" TEXT CHECK (CAST("weight_value" AS REAL) >= 0),
    "weight_unit" TEXT CHECK ("weight_unit" = 'g' OR "weight_unit" = 'kg' OR "weight_unit" = 't' OR "weight_unit" = 'oz' OR "weight_unit" = 'lb') CHECK (("weight_unit" IS NULL) = ("weight_value" IS NULL)),
    "storage_temperature_value" TEXT,
    "storage_temperature_unit" TEXT CHECK ("storage_temperature_unit" = 'celsius' OR "storage_temperature_unit" = 'fahrenheit' OR "storage_temperature_unit" = 'kelvin') CHECK (("storage_temperature_unit" IS NULL) = ("storage_temperature_value" IS NULL)),
    "selling_price" INTEGER NOT NULL CHECK ("selling_price" >= 0)
) STRICT, WITHOUT ROWID;
INSERT INTO "new_products" ("sku", "version", "title", "price", "discount_price", "weight_value", "weight_unit", "storage_temperature_value", "storage_temperature_unit", "selling_price")
SELECT "sku", "version", "title", "price", "discount_price", "weight_value", "weight_unit", "storage_temperature_value", "storage_temperature_unit", coalesce(discount_price, price) FROM "products";
DROP TABLE "products";
ALTER TABLE "new_products" RENAME TO "products";

PRAGMA ignore_check_constraints = OFF;

CREATE INDEX "orders_by_placed_at" ON "orders" ("placed_at", "id") /* declared */;

CREATE INDEX "orders_by_customer_id_placed_at" ON "orders" ("customer_id", "placed_at", "id") /* declared */;

CREATE INDEX "fulfilments_by_step" ON "fulfilments" ("step", "id") /* declared */;

-- By hand: the declared indexes replace these.
DROP INDEX IF EXISTS orders_placed;
DROP INDEX IF EXISTS fulfilments_stuck;
