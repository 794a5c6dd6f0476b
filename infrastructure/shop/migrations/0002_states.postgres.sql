-- Each status holds its own data and no other, and an address may have no city.

-- The shop's commands never made a row that contradicts its status, but SQL by hand could. Such a
-- row keeps loading: a time that it lacks becomes the latest that it has, and what its status has no
-- place for is cleared. What it held before is kept here.
CREATE TABLE repaired_rows (kind text NOT NULL, id text NOT NULL, found jsonb NOT NULL);

INSERT INTO repaired_rows
SELECT 'order', id, jsonb_build_object(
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
SELECT 'invoice', id, jsonb_build_object('due_at', due_at)
FROM invoices WHERE status <> 'void' AND (status = 'draft') <> (due_at IS NULL);

-- The payment term is 30 days.
UPDATE invoices SET due_at = CASE WHEN status <> 'draft' THEN issued_at + interval '720 hours' END
WHERE id IN (SELECT id FROM repaired_rows WHERE kind = 'invoice');

ALTER TABLE "invoices" ADD CONSTRAINT "invoices_due_at_fits_status" CHECK (CASE WHEN "status" = 'sent' OR "status" = 'overdue' OR "status" = 'paid' OR "status" = 'write_off' THEN "due_at" IS NOT NULL WHEN "status" = 'void' THEN true ELSE "due_at" IS NULL END);

-- A shipment cannot be made up. An order that has shipped without one never loaded, and stays as it
-- is, so that constraint is NOT VALID: it holds for every write from now on.
ALTER TABLE "orders"
    DROP CONSTRAINT "orders_ship_to_city_check",
    ADD CONSTRAINT "orders_ship_to_city_check" CHECK (length("ship_to_city") <= 255),
    ADD CONSTRAINT "orders_paid_at_fits_status" CHECK (CASE WHEN "status" = 'paid' OR "status" = 'shipped' OR "status" = 'delivered' THEN "paid_at" IS NOT NULL WHEN "status" = 'cancelled' THEN true ELSE "paid_at" IS NULL END),
    ADD CONSTRAINT "orders_payment_fits_status" CHECK (CASE WHEN "status" = 'paid' OR "status" = 'shipped' OR "status" = 'delivered' OR "status" = 'cancelled' THEN true ELSE "payment_method" IS NULL END),
    ADD CONSTRAINT "orders_shipment_fits_status" CHECK (CASE WHEN "status" = 'shipped' OR "status" = 'delivered' THEN "shipment_carrier" IS NOT NULL ELSE "shipment_carrier" IS NULL END) NOT VALID,
    ADD CONSTRAINT "orders_delivered_at_fits_status" CHECK (CASE WHEN "status" = 'delivered' THEN "delivered_at" IS NOT NULL ELSE "delivered_at" IS NULL END),
    ADD CONSTRAINT "orders_cancellation_fits_status" CHECK (CASE WHEN "status" = 'cancelled' THEN "cancelled_at" IS NOT NULL ELSE "cancelled_at" IS NULL END);
