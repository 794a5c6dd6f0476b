-- Written by `migration new`.
-- It drops products.search_title (not safe: the previous build would not find it).
-- It adds products.selling_price (not safe: the previous build would not fill it).
-- It adds the index orders_by_placed_at.
-- It adds the index orders_by_customer_id_placed_at.
-- It adds the index fulfilments_by_step.
-- ladework: form "orders" "payment_details" 'a8f37b24'
-- ladework: form "customers" "notifications" '5317293d'
-- ladework: form "customers" "addresses" '906af111'

ALTER TABLE "products" ADD COLUMN "selling_price" bigint;
UPDATE "products" SET "selling_price" = coalesce(discount_price, price);
ALTER TABLE "products" ALTER COLUMN "selling_price" SET NOT NULL;
ALTER TABLE "products" DROP COLUMN "search_title";
ALTER TABLE "products" ADD CONSTRAINT "products_selling_price_check" CHECK ("selling_price" >= 0) NOT VALID;

CREATE INDEX "orders_by_placed_at" ON "orders" ("placed_at", "id" COLLATE "C") /* declared */;

CREATE INDEX "orders_by_customer_id_placed_at" ON "orders" ("customer_id", "placed_at", "id" COLLATE "C") /* declared */;

CREATE INDEX "fulfilments_by_step" ON "fulfilments" ("step", "id" COLLATE "C") /* declared */;

-- By hand: the declared indexes replace these.
DROP INDEX IF EXISTS orders_placed;
DROP INDEX IF EXISTS fulfilments_stuck;
