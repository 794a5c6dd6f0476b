-- The tables are as `shop ddl` prints them. The indexes at the end are for the read model.
-- Amounts are in minor units, and times are microseconds since 1970.

CREATE TABLE "orders" (
    "id" TEXT NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "status" TEXT NOT NULL CHECK ("status" = 'placed' OR "status" = 'paid' OR "status" = 'shipped' OR "status" = 'delivered' OR "status" = 'cancelled'),
    "placed_at" INTEGER NOT NULL,
    "customer_id" TEXT CHECK (length("customer_id") BETWEEN 1 AND 64),
    "email" TEXT CHECK (length("email") BETWEEN 1 AND 254),
    "ship_to_line1" TEXT CHECK (length("ship_to_line1") BETWEEN 1 AND 255),
    "ship_to_city" TEXT CHECK (length("ship_to_city") BETWEEN 1 AND 255) CHECK (("ship_to_city" IS NULL) = ("ship_to_line1" IS NULL)),
    "ship_to_country" TEXT CHECK (length("ship_to_country") = 2) CHECK (("ship_to_country" IS NULL) = ("ship_to_line1" IS NULL)),
    "ship_to_recipient" TEXT CHECK (length("ship_to_recipient") BETWEEN 1 AND 255) CHECK ("ship_to_recipient" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_organization" TEXT CHECK (length("ship_to_organization") BETWEEN 1 AND 255) CHECK ("ship_to_organization" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_line2" TEXT CHECK (length("ship_to_line2") BETWEEN 1 AND 255) CHECK ("ship_to_line2" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_dependent_locality" TEXT CHECK (length("ship_to_dependent_locality") BETWEEN 1 AND 255) CHECK ("ship_to_dependent_locality" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_region" TEXT CHECK (length("ship_to_region") BETWEEN 1 AND 255) CHECK ("ship_to_region" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_postal_code" TEXT CHECK (length("ship_to_postal_code") BETWEEN 1 AND 64) CHECK ("ship_to_postal_code" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_sorting_code" TEXT CHECK (length("ship_to_sorting_code") BETWEEN 1 AND 64) CHECK ("ship_to_sorting_code" IS NULL OR "ship_to_line1" IS NOT NULL),
    "shipping_fee_amount" INTEGER NOT NULL CHECK ("shipping_fee_amount" >= 0),
    "shipping_fee_currency" TEXT NOT NULL CHECK (length("shipping_fee_currency") = 3),
    "discount_amount" INTEGER NOT NULL CHECK ("discount_amount" >= 0),
    "discount_currency" TEXT NOT NULL CHECK (length("discount_currency") = 3),
    "tax_amount" INTEGER NOT NULL CHECK ("tax_amount" >= 0),
    "tax_currency" TEXT NOT NULL CHECK (length("tax_currency") = 3),
    "tax_included" INTEGER NOT NULL CHECK ("tax_included" IN (0, 1)),
    "coupon_code" TEXT CHECK (length("coupon_code") BETWEEN 1 AND 255),
    "total_amount" INTEGER NOT NULL CHECK ("total_amount" >= 0),
    "total_currency" TEXT NOT NULL CHECK (length("total_currency") = 3),
    "paid_at" INTEGER,
    "payment_method" TEXT CHECK ("payment_method" = 'card' OR "payment_method" = 'bank_transfer' OR "payment_method" = 'voucher'),
    "payment_details" TEXT CHECK ("payment_details" IS NULL OR json_valid("payment_details")) CHECK (json_type("payment_details") = 'object') CHECK (("payment_details" IS NULL) = ("payment_method" IS NULL)),
    "shipment_carrier" TEXT CHECK (length("shipment_carrier") BETWEEN 1 AND 100),
    "shipment_tracking_number" TEXT CHECK (length("shipment_tracking_number") BETWEEN 1 AND 64) CHECK ("shipment_tracking_number" IS NULL OR "shipment_carrier" IS NOT NULL),
    "shipment_shipped_at" INTEGER CHECK (("shipment_shipped_at" IS NULL) = ("shipment_carrier" IS NULL)),
    "delivered_at" INTEGER,
    "cancelled_at" INTEGER,
    "cancellation_reason" TEXT CHECK (length("cancellation_reason") BETWEEN 1 AND 1000) CHECK ("cancellation_reason" IS NULL OR "cancelled_at" IS NOT NULL)
) STRICT, WITHOUT ROWID;

CREATE TABLE "order_lines" (
    "order_id" TEXT NOT NULL REFERENCES "orders" ON DELETE CASCADE,
    "position" INTEGER NOT NULL CHECK ("position" >= 0),
    "sku" TEXT NOT NULL CHECK (length("sku") BETWEEN 1 AND 64),
    "name" TEXT CHECK (length("name") BETWEEN 1 AND 500),
    "quantity" INTEGER NOT NULL CHECK ("quantity" BETWEEN 1 AND 4294967295),
    "unit_price_amount" INTEGER NOT NULL CHECK ("unit_price_amount" >= 0),
    "unit_price_currency" TEXT NOT NULL CHECK (length("unit_price_currency") = 3),
    "discount_percent" TEXT NOT NULL CHECK (CAST("discount_percent" AS REAL) >= 0) CHECK (CAST("discount_percent" AS REAL) <= 100),
    PRIMARY KEY ("order_id", "position")
) STRICT, WITHOUT ROWID;

CREATE TRIGGER "orders_status_guard" BEFORE UPDATE OF "status" ON "orders"
FOR EACH ROW WHEN NOT (
    OLD."status" = NEW."status"
    OR OLD."status" = 'placed' AND NEW."status" = 'paid'
    OR OLD."status" = 'paid' AND NEW."status" = 'shipped'
    OR OLD."status" = 'shipped' AND NEW."status" = 'delivered'
    OR OLD."status" = 'placed' AND NEW."status" = 'cancelled'
    OR OLD."status" = 'paid' AND NEW."status" = 'cancelled'
)
BEGIN SELECT RAISE(ABORT, 'orders.status cannot change in a way that OrderStatus forbids'); END;

CREATE TABLE "invoices" (
    "id" TEXT NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "status" TEXT NOT NULL CHECK ("status" = 'draft' OR "status" = 'sent' OR "status" = 'overdue' OR "status" = 'paid' OR "status" = 'void' OR "status" = 'write_off'),
    "discount_amount" INTEGER NOT NULL CHECK ("discount_amount" >= 0),
    "discount_currency" TEXT NOT NULL CHECK (length("discount_currency") = 3),
    "total_amount" INTEGER NOT NULL CHECK ("total_amount" >= 0),
    "total_currency" TEXT NOT NULL CHECK (length("total_currency") = 3),
    "issued_at" INTEGER NOT NULL,
    "due_at" INTEGER
) STRICT, WITHOUT ROWID;

CREATE TABLE "invoice_lines" (
    "invoice_id" TEXT NOT NULL REFERENCES "invoices" ON DELETE CASCADE,
    "position" INTEGER NOT NULL CHECK ("position" >= 0),
    "label" TEXT NOT NULL CHECK (length("label") BETWEEN 1 AND 500),
    "quantity" INTEGER NOT NULL CHECK ("quantity" BETWEEN 1 AND 4294967295),
    "unit_price_amount" INTEGER NOT NULL CHECK ("unit_price_amount" >= 0),
    "unit_price_currency" TEXT NOT NULL CHECK (length("unit_price_currency") = 3),
    PRIMARY KEY ("invoice_id", "position")
) STRICT, WITHOUT ROWID;

CREATE TRIGGER "invoices_status_guard" BEFORE UPDATE OF "status" ON "invoices"
FOR EACH ROW WHEN NOT (
    OLD."status" = NEW."status"
    OR OLD."status" = 'draft' AND NEW."status" = 'sent'
    OR OLD."status" = 'sent' AND NEW."status" = 'paid'
    OR OLD."status" = 'overdue' AND NEW."status" = 'paid'
    OR OLD."status" = 'sent' AND NEW."status" = 'overdue'
    OR OLD."status" = 'draft' AND NEW."status" = 'void'
    OR OLD."status" = 'sent' AND NEW."status" = 'void'
    OR OLD."status" = 'overdue' AND NEW."status" = 'void'
    OR OLD."status" = 'overdue' AND NEW."status" = 'write_off'
)
BEGIN SELECT RAISE(ABORT, 'invoices.status cannot change in a way that InvoiceStatus forbids'); END;

CREATE TABLE "customers" (
    "id" TEXT NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "email" TEXT NOT NULL CHECK (length("email") BETWEEN 1 AND 254),
    "email_verified_at" INTEGER,
    "name_title" TEXT CHECK (length("name_title") BETWEEN 1 AND 200) CHECK ("name_title" IS NULL OR "name_first" IS NOT NULL),
    "name_first" TEXT CHECK (length("name_first") BETWEEN 1 AND 200),
    "name_middle" TEXT CHECK (length("name_middle") BETWEEN 1 AND 200) CHECK ("name_middle" IS NULL OR "name_first" IS NOT NULL),
    "name_last" TEXT CHECK (length("name_last") BETWEEN 1 AND 200) CHECK ("name_last" IS NULL OR "name_first" IS NOT NULL),
    "phone" TEXT CHECK (length("phone") <= 16),
    "tax_id" TEXT,
    "notifications" TEXT CHECK ("notifications" IS NULL OR json_valid("notifications")) CHECK (json_type("notifications") = 'object'),
    "addresses" TEXT NOT NULL CHECK ("addresses" IS NULL OR json_valid("addresses")) CHECK (json_type("addresses") = 'array'),
    CONSTRAINT "customers_email_unique" UNIQUE ("email")
) STRICT, WITHOUT ROWID;

CREATE TABLE "categories" (
    "id" TEXT NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "name" TEXT NOT NULL CHECK (length("name") BETWEEN 1 AND 200)
) STRICT, WITHOUT ROWID;

CREATE TABLE "products" (
    "sku" TEXT NOT NULL PRIMARY KEY CHECK (length("sku") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "title" TEXT NOT NULL CHECK (length("title") BETWEEN 1 AND 255),
    "price" INTEGER NOT NULL CHECK ("price" >= 0),
    "discount_price" INTEGER CHECK ("discount_price" >= 0),
    "weight_value" TEXT CHECK (CAST("weight_value" AS REAL) >= 0),
    "weight_unit" TEXT CHECK ("weight_unit" = 'g' OR "weight_unit" = 'kg' OR "weight_unit" = 't' OR "weight_unit" = 'oz' OR "weight_unit" = 'lb') CHECK (("weight_unit" IS NULL) = ("weight_value" IS NULL)),
    "storage_temperature_value" TEXT,
    "storage_temperature_unit" TEXT CHECK ("storage_temperature_unit" = 'celsius' OR "storage_temperature_unit" = 'fahrenheit' OR "storage_temperature_unit" = 'kelvin') CHECK (("storage_temperature_unit" IS NULL) = ("storage_temperature_value" IS NULL)),
    "search_title" TEXT NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE "product_categories" (
    "sku" TEXT NOT NULL REFERENCES "products" ON DELETE CASCADE,
    "position" INTEGER NOT NULL CHECK ("position" >= 0),
    "category_id" TEXT NOT NULL CHECK (length("category_id") BETWEEN 1 AND 64),
    PRIMARY KEY ("sku", "position")
) STRICT, WITHOUT ROWID;

CREATE TABLE "warehouses" (
    "id" TEXT NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "name" TEXT NOT NULL CHECK (length("name") BETWEEN 1 AND 200),
    "latitude" REAL NOT NULL CHECK ("latitude" >= -90) CHECK ("latitude" <= 90),
    "longitude" REAL NOT NULL CHECK ("longitude" >= -180) CHECK ("longitude" <= 180)
) STRICT, WITHOUT ROWID;

-- Neither column ever changes, so paying or shipping an order touches no index.
CREATE INDEX orders_placed ON orders (placed_at, id);

-- The nightly review reads only the invoices that await payment.
CREATE INDEX invoices_sent ON invoices (id, due_at) WHERE status = 'sent';
