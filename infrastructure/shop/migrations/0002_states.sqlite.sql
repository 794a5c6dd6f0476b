-- Each status holds its own data and no other, and an address may have no city.

-- The shop's commands never made a row that contradicts its status, but SQL by hand could. Such a
-- row keeps loading: a time that it lacks becomes the latest that it has, and what its status has no
-- place for is cleared. What it held before is kept here.
CREATE TABLE repaired_rows (kind TEXT NOT NULL, id TEXT NOT NULL, found TEXT NOT NULL) STRICT;

INSERT INTO repaired_rows
SELECT 'order', id, json_object(
    'paid_at', paid_at, 'payment_method', payment_method, 'payment_details', payment_details,
    'delivered_at', delivered_at, 'cancelled_at', cancelled_at, 'cancellation_reason', cancellation_reason)
FROM orders
WHERE status = 'placed' AND (paid_at IS NOT NULL OR payment_method IS NOT NULL)
   OR status IN ('paid', 'shipped', 'delivered') AND paid_at IS NULL
   OR (status = 'delivered') = (delivered_at IS NULL)
   OR (status = 'cancelled') = (cancelled_at IS NULL);

UPDATE orders SET
    paid_at = CASE status WHEN 'placed' THEN NULL WHEN 'cancelled' THEN paid_at ELSE coalesce(paid_at, placed_at) END,
    payment_method = CASE WHEN status <> 'placed' THEN payment_method END,
    payment_details = CASE WHEN status <> 'placed' THEN payment_details END,
    delivered_at = CASE WHEN status = 'delivered' THEN coalesce(delivered_at, shipment_shipped_at, placed_at) END,
    cancelled_at = CASE WHEN status = 'cancelled' THEN coalesce(cancelled_at, paid_at, placed_at) END,
    cancellation_reason = CASE WHEN status = 'cancelled' THEN cancellation_reason END
WHERE id IN (SELECT id FROM repaired_rows WHERE kind = 'order');

INSERT INTO repaired_rows
SELECT 'invoice', id, json_object('due_at', due_at)
FROM invoices WHERE status <> 'void' AND (status = 'draft') <> (due_at IS NULL);

-- The payment term is 30 days.
UPDATE invoices SET due_at = CASE WHEN status <> 'draft' THEN issued_at + 30 * 86400000000 END
WHERE id IN (SELECT id FROM repaired_rows WHERE kind = 'invoice');

ALTER TABLE "invoices" ADD CONSTRAINT "invoices_due_at_fits_status" CHECK (CASE WHEN "status" = 'sent' OR "status" = 'overdue' OR "status" = 'paid' OR "status" = 'write_off' THEN "due_at" IS NOT NULL WHEN "status" = 'void' THEN true ELSE "due_at" IS NULL END);

-- SQLite cannot change a column's check, so the table is made again, with its columns in their order.
CREATE TABLE "new_orders" (
    "id" TEXT NOT NULL PRIMARY KEY CHECK (length("id") BETWEEN 1 AND 64),
    "version" INTEGER NOT NULL,
    "status" TEXT NOT NULL CHECK ("status" = 'placed' OR "status" = 'paid' OR "status" = 'shipped' OR "status" = 'delivered' OR "status" = 'cancelled'),
    "placed_at" INTEGER NOT NULL,
    "customer_id" TEXT CHECK (length("customer_id") BETWEEN 1 AND 64),
    "email" TEXT CHECK (length("email") BETWEEN 1 AND 254),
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
    "cancellation_reason" TEXT CHECK (length("cancellation_reason") BETWEEN 1 AND 1000) CHECK ("cancellation_reason" IS NULL OR "cancelled_at" IS NOT NULL),
    CONSTRAINT "orders_paid_at_fits_status" CHECK (CASE WHEN "status" = 'paid' OR "status" = 'shipped' OR "status" = 'delivered' THEN "paid_at" IS NOT NULL WHEN "status" = 'cancelled' THEN true ELSE "paid_at" IS NULL END),
    CONSTRAINT "orders_payment_fits_status" CHECK (CASE WHEN "status" = 'paid' OR "status" = 'shipped' OR "status" = 'delivered' OR "status" = 'cancelled' THEN true ELSE "payment_method" IS NULL END),
    CONSTRAINT "orders_shipment_fits_status" CHECK (CASE WHEN "status" = 'shipped' OR "status" = 'delivered' THEN "shipment_carrier" IS NOT NULL ELSE "shipment_carrier" IS NULL END),
    CONSTRAINT "orders_delivered_at_fits_status" CHECK (CASE WHEN "status" = 'delivered' THEN "delivered_at" IS NOT NULL ELSE "delivered_at" IS NULL END),
    CONSTRAINT "orders_cancellation_fits_status" CHECK (CASE WHEN "status" = 'cancelled' THEN "cancelled_at" IS NOT NULL ELSE "cancelled_at" IS NULL END)
) STRICT, WITHOUT ROWID;

-- A shipment cannot be made up. An order that has shipped without one never loaded, and stays as it is.
PRAGMA ignore_check_constraints = ON;
INSERT INTO "new_orders" SELECT * FROM "orders";
PRAGMA ignore_check_constraints = OFF;

DROP TABLE "orders";
ALTER TABLE "new_orders" RENAME TO "orders";
CREATE INDEX orders_placed ON orders (placed_at, id);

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
