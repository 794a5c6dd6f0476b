-- The tables are as `shop ddl` prints them. The indexes at the end are for the read model.
-- Amounts are in minor units.

CREATE TABLE "orders" (
    "id" text COLLATE "C" NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" bigint NOT NULL,
    "status" text NOT NULL CHECK ("status" IN ('placed', 'paid', 'shipped', 'delivered', 'cancelled')),
    "placed_at" timestamptz NOT NULL,
    "customer_id" text CHECK (length("customer_id") BETWEEN 1 AND 64),
    "email" text CHECK (length("email") BETWEEN 1 AND 254),
    "ship_to_line1" text CHECK (length("ship_to_line1") BETWEEN 1 AND 255),
    "ship_to_city" text CHECK (length("ship_to_city") BETWEEN 1 AND 255) CHECK (("ship_to_city" IS NULL) = ("ship_to_line1" IS NULL)),
    "ship_to_country" text CHECK (length("ship_to_country") = 2) CHECK (("ship_to_country" IS NULL) = ("ship_to_line1" IS NULL)),
    "ship_to_recipient" text CHECK (length("ship_to_recipient") BETWEEN 1 AND 255) CHECK ("ship_to_recipient" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_organization" text CHECK (length("ship_to_organization") BETWEEN 1 AND 255) CHECK ("ship_to_organization" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_line2" text CHECK (length("ship_to_line2") BETWEEN 1 AND 255) CHECK ("ship_to_line2" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_dependent_locality" text CHECK (length("ship_to_dependent_locality") BETWEEN 1 AND 255) CHECK ("ship_to_dependent_locality" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_region" text CHECK (length("ship_to_region") BETWEEN 1 AND 255) CHECK ("ship_to_region" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_postal_code" text CHECK (length("ship_to_postal_code") BETWEEN 1 AND 64) CHECK ("ship_to_postal_code" IS NULL OR "ship_to_line1" IS NOT NULL),
    "ship_to_sorting_code" text CHECK (length("ship_to_sorting_code") BETWEEN 1 AND 64) CHECK ("ship_to_sorting_code" IS NULL OR "ship_to_line1" IS NOT NULL),
    "shipping_fee_amount" bigint NOT NULL CHECK ("shipping_fee_amount" >= 0),
    "shipping_fee_currency" text NOT NULL CHECK (length("shipping_fee_currency") = 3),
    "discount_amount" bigint NOT NULL CHECK ("discount_amount" >= 0),
    "discount_currency" text NOT NULL CHECK (length("discount_currency") = 3),
    "tax_amount" bigint NOT NULL CHECK ("tax_amount" >= 0),
    "tax_currency" text NOT NULL CHECK (length("tax_currency") = 3),
    "tax_included" boolean NOT NULL,
    "coupon_code" text CHECK (length("coupon_code") BETWEEN 1 AND 255),
    "total_amount" bigint NOT NULL CHECK ("total_amount" >= 0),
    "total_currency" text NOT NULL CHECK (length("total_currency") = 3),
    "paid_at" timestamptz,
    "payment_method" text CHECK ("payment_method" IN ('card', 'bank_transfer', 'voucher')),
    "payment_details" jsonb CHECK (jsonb_typeof("payment_details") = 'object') CHECK (("payment_details" IS NULL) = ("payment_method" IS NULL)),
    "shipment_carrier" text CHECK (length("shipment_carrier") BETWEEN 1 AND 100),
    "shipment_tracking_number" text CHECK (length("shipment_tracking_number") BETWEEN 1 AND 64) CHECK ("shipment_tracking_number" IS NULL OR "shipment_carrier" IS NOT NULL),
    "shipment_shipped_at" timestamptz CHECK (("shipment_shipped_at" IS NULL) = ("shipment_carrier" IS NULL)),
    "delivered_at" timestamptz,
    "cancelled_at" timestamptz,
    "cancellation_reason" text CHECK (length("cancellation_reason") BETWEEN 1 AND 1000) CHECK ("cancellation_reason" IS NULL OR "cancelled_at" IS NOT NULL)
) WITH (fillfactor = 50);

CREATE TABLE "order_lines" (
    "order_id" text COLLATE "C" NOT NULL REFERENCES "orders" ON DELETE CASCADE,
    "position" bigint NOT NULL CHECK ("position" >= 0),
    "sku" text NOT NULL CHECK (length("sku") BETWEEN 1 AND 64),
    "name" text CHECK (length("name") BETWEEN 1 AND 500),
    "quantity" bigint NOT NULL CHECK ("quantity" BETWEEN 1 AND 4294967295),
    "unit_price_amount" bigint NOT NULL CHECK ("unit_price_amount" >= 0),
    "unit_price_currency" text NOT NULL CHECK (length("unit_price_currency") = 3),
    "discount_percent" numeric NOT NULL CHECK ("discount_percent" >= 0) CHECK ("discount_percent" <= 100),
    PRIMARY KEY ("order_id", "position")
);

CREATE FUNCTION "orders_status_guard"() RETURNS trigger LANGUAGE plpgsql AS $guard$
BEGIN RAISE check_violation USING MESSAGE = 'orders.status cannot change from ' || OLD."status" || ' to ' || NEW."status"; END
$guard$;
CREATE TRIGGER "orders_status_guard" AFTER UPDATE OF "status" ON "orders"
FOR EACH ROW WHEN (NOT (
    OLD."status" = NEW."status"
    OR OLD."status" = 'placed' AND NEW."status" = 'paid'
    OR OLD."status" = 'paid' AND NEW."status" = 'shipped'
    OR OLD."status" = 'shipped' AND NEW."status" = 'delivered'
    OR OLD."status" = 'placed' AND NEW."status" = 'cancelled'
    OR OLD."status" = 'paid' AND NEW."status" = 'cancelled'
))
EXECUTE FUNCTION "orders_status_guard"();

CREATE TABLE "invoices" (
    "id" text COLLATE "C" NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" bigint NOT NULL,
    "status" text NOT NULL CHECK ("status" IN ('draft', 'sent', 'overdue', 'paid', 'void', 'write_off')),
    "discount_amount" bigint NOT NULL CHECK ("discount_amount" >= 0),
    "discount_currency" text NOT NULL CHECK (length("discount_currency") = 3),
    "total_amount" bigint NOT NULL CHECK ("total_amount" >= 0),
    "total_currency" text NOT NULL CHECK (length("total_currency") = 3),
    "issued_at" timestamptz NOT NULL,
    "due_at" timestamptz
) WITH (fillfactor = 50);

CREATE TABLE "invoice_lines" (
    "invoice_id" text COLLATE "C" NOT NULL REFERENCES "invoices" ON DELETE CASCADE,
    "position" bigint NOT NULL CHECK ("position" >= 0),
    "label" text NOT NULL CHECK (length("label") BETWEEN 1 AND 500),
    "quantity" bigint NOT NULL CHECK ("quantity" BETWEEN 1 AND 4294967295),
    "unit_price_amount" bigint NOT NULL CHECK ("unit_price_amount" >= 0),
    "unit_price_currency" text NOT NULL CHECK (length("unit_price_currency") = 3),
    PRIMARY KEY ("invoice_id", "position")
);

CREATE FUNCTION "invoices_status_guard"() RETURNS trigger LANGUAGE plpgsql AS $guard$
BEGIN RAISE check_violation USING MESSAGE = 'invoices.status cannot change from ' || OLD."status" || ' to ' || NEW."status"; END
$guard$;
CREATE TRIGGER "invoices_status_guard" AFTER UPDATE OF "status" ON "invoices"
FOR EACH ROW WHEN (NOT (
    OLD."status" = NEW."status"
    OR OLD."status" = 'draft' AND NEW."status" = 'sent'
    OR OLD."status" = 'sent' AND NEW."status" = 'paid'
    OR OLD."status" = 'overdue' AND NEW."status" = 'paid'
    OR OLD."status" = 'sent' AND NEW."status" = 'overdue'
    OR OLD."status" = 'draft' AND NEW."status" = 'void'
    OR OLD."status" = 'sent' AND NEW."status" = 'void'
    OR OLD."status" = 'overdue' AND NEW."status" = 'void'
    OR OLD."status" = 'overdue' AND NEW."status" = 'write_off'
))
EXECUTE FUNCTION "invoices_status_guard"();

CREATE TABLE "customers" (
    "id" text COLLATE "C" NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" bigint NOT NULL,
    "email" text NOT NULL CHECK (length("email") BETWEEN 1 AND 254),
    "email_verified_at" timestamptz,
    "name_title" text CHECK (length("name_title") BETWEEN 1 AND 200) CHECK ("name_title" IS NULL OR "name_first" IS NOT NULL),
    "name_first" text CHECK (length("name_first") BETWEEN 1 AND 200),
    "name_middle" text CHECK (length("name_middle") BETWEEN 1 AND 200) CHECK ("name_middle" IS NULL OR "name_first" IS NOT NULL),
    "name_last" text CHECK (length("name_last") BETWEEN 1 AND 200) CHECK ("name_last" IS NULL OR "name_first" IS NOT NULL),
    "phone" text CHECK (length("phone") <= 16),
    "tax_id" text,
    "notifications" jsonb CHECK (jsonb_typeof("notifications") = 'object'),
    "addresses" jsonb NOT NULL CHECK (jsonb_typeof("addresses") = 'array'),
    CONSTRAINT "customers_email_unique" UNIQUE ("email")
) WITH (fillfactor = 50);

CREATE TABLE "categories" (
    "id" text COLLATE "C" NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" bigint NOT NULL,
    "name" text NOT NULL CHECK (length("name") BETWEEN 1 AND 200)
) WITH (fillfactor = 50);

CREATE TABLE "products" (
    "sku" text COLLATE "C" NOT NULL PRIMARY KEY CHECK (length("sku") BETWEEN 1 AND 64),
    "version" bigint NOT NULL,
    "title" text NOT NULL CHECK (length("title") BETWEEN 1 AND 255),
    "price" bigint NOT NULL CHECK ("price" >= 0),
    "discount_price" bigint CHECK ("discount_price" >= 0),
    "weight_value" numeric CHECK ("weight_value" >= 0),
    "weight_unit" text CHECK ("weight_unit" IN ('g', 'kg', 't', 'oz', 'lb')) CHECK (("weight_unit" IS NULL) = ("weight_value" IS NULL)),
    "storage_temperature_value" numeric,
    "storage_temperature_unit" text CHECK ("storage_temperature_unit" IN ('celsius', 'fahrenheit', 'kelvin')) CHECK (("storage_temperature_unit" IS NULL) = ("storage_temperature_value" IS NULL)),
    "search_title" text NOT NULL
) WITH (fillfactor = 50);

CREATE TABLE "product_categories" (
    "sku" text COLLATE "C" NOT NULL REFERENCES "products" ON DELETE CASCADE,
    "position" bigint NOT NULL CHECK ("position" >= 0),
    "category_id" text NOT NULL CHECK (length("category_id") BETWEEN 1 AND 64),
    PRIMARY KEY ("sku", "position")
);

CREATE TABLE "warehouses" (
    "id" text COLLATE "C" NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" bigint NOT NULL,
    "name" text NOT NULL CHECK (length("name") BETWEEN 1 AND 200),
    "latitude" double precision NOT NULL CHECK ("latitude" >= -90) CHECK ("latitude" <= 90),
    "longitude" double precision NOT NULL CHECK ("longitude" >= -180) CHECK ("longitude" <= 180)
) WITH (fillfactor = 50);

-- Neither column ever changes, so paying or shipping an order touches no index.
CREATE INDEX orders_placed ON orders (placed_at, id);

-- The nightly review reads only the invoices that await payment.
CREATE INDEX invoices_sent ON invoices (id, due_at) WHERE status = 'sent';
