SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE FUNCTION public.invoices_status_guard() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN RAISE check_violation USING MESSAGE = 'invoices.status cannot change from ' || OLD."status" || ' to ' || NEW."status"; END
$$;
CREATE FUNCTION public.ladework_enqueue_insert() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    AS $$
DECLARE
    accepted timestamptz := clock_timestamp();
    -- A UUID v7: the time in milliseconds and the version, over the start of a random one.
    fresh uuid := overlay(replace(gen_random_uuid()::text, '-', '')
                  PLACING lpad(to_hex(ladework_micros(accepted) / 1000), 12, '0') || '7' FROM 1);
BEGIN
    IF NEW.key IS NOT NULL THEN
        INSERT INTO ladework_keys (key, command_id) VALUES (NEW.key, fresh) ON CONFLICT DO NOTHING;
        IF NOT FOUND THEN
            RETURN NULL;
        END IF;
    END IF;
    IF NEW.run_at IS NULL THEN
        INSERT INTO ladework_queue (id, command, version, subject, payload, key, priority, accepted_at)
        VALUES (fresh, NEW.command, 0, NEW.subject, NEW.payload, NEW.key,
                coalesce(NEW.priority, 0), accepted);
        -- PostgreSQL folds equal notifications of one transaction into one.
        NOTIFY ladework_queue;
    ELSE
        INSERT INTO ladework_scheduled
               (id, command, version, subject, payload, key, priority, accepted_at, run_at)
        VALUES (fresh, NEW.command, 0, NEW.subject, NEW.payload, NEW.key,
                coalesce(NEW.priority, 0), accepted, NEW.run_at);
    END IF;
    RETURN NEW;
END $$;
CREATE FUNCTION public.ladework_lane(subject text) RETURNS integer
    LANGUAGE sql IMMUTABLE
    RETURN (hashtext(subject) & 63);
CREATE FUNCTION public.ladework_later(micros bigint) RETURNS timestamp with time zone
    LANGUAGE sql STABLE
    RETURN (statement_timestamp() + ((micros)::double precision * '00:00:00.000001'::interval));
CREATE FUNCTION public.ladework_micros(instant timestamp with time zone) RETURNS bigint
    LANGUAGE sql STABLE
    RETURN ((EXTRACT(epoch FROM instant) * (1000000)::numeric))::bigint;
CREATE FUNCTION public.ladework_now() RETURNS timestamp with time zone
    LANGUAGE sql STABLE
    RETURN statement_timestamp();
CREATE FUNCTION public.orders_status_guard() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN RAISE check_violation USING MESSAGE = 'orders.status cannot change from ' || OLD."status" || ' to ' || NEW."status"; END
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.categories (
    id text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    name text NOT NULL,
    CONSTRAINT categories_id_check CHECK (((length(id) >= 1) AND (length(id) <= 64))),
    CONSTRAINT categories_name_check CHECK (((length(name) >= 1) AND (length(name) <= 200)))
)
WITH (fillfactor='50');
CREATE TABLE public.customers (
    id text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    email text NOT NULL,
    email_verified_at timestamp with time zone,
    name_title text,
    name_first text,
    name_middle text,
    name_last text,
    phone text,
    tax_id text,
    notifications jsonb,
    addresses jsonb NOT NULL,
    CONSTRAINT customers_addresses_check CHECK ((jsonb_typeof(addresses) = 'array'::text)),
    CONSTRAINT customers_check CHECK (((name_title IS NULL) OR (name_first IS NOT NULL))),
    CONSTRAINT customers_check1 CHECK (((name_middle IS NULL) OR (name_first IS NOT NULL))),
    CONSTRAINT customers_check2 CHECK (((name_last IS NULL) OR (name_first IS NOT NULL))),
    CONSTRAINT customers_email_check CHECK (((length(email) >= 1) AND (length(email) <= 254))),
    CONSTRAINT customers_id_check CHECK (((length(id) >= 1) AND (length(id) <= 64))),
    CONSTRAINT customers_name_first_check CHECK (((length(name_first) >= 1) AND (length(name_first) <= 200))),
    CONSTRAINT customers_name_last_check CHECK (((length(name_last) >= 1) AND (length(name_last) <= 200))),
    CONSTRAINT customers_name_middle_check CHECK (((length(name_middle) >= 1) AND (length(name_middle) <= 200))),
    CONSTRAINT customers_name_title_check CHECK (((length(name_title) >= 1) AND (length(name_title) <= 200))),
    CONSTRAINT customers_notifications_check CHECK ((jsonb_typeof(notifications) = 'object'::text)),
    CONSTRAINT customers_phone_check CHECK ((length(phone) <= 16))
)
WITH (fillfactor='50');
CREATE TABLE public.invoice_lines (
    invoice_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    label text NOT NULL,
    quantity bigint NOT NULL,
    unit_price_amount bigint NOT NULL,
    unit_price_currency text NOT NULL,
    CONSTRAINT invoice_lines_label_check CHECK (((length(label) >= 1) AND (length(label) <= 500))),
    CONSTRAINT invoice_lines_position_check CHECK (("position" >= 0)),
    CONSTRAINT invoice_lines_quantity_check CHECK (((quantity >= 1) AND (quantity <= '4294967295'::bigint))),
    CONSTRAINT invoice_lines_unit_price_amount_check CHECK ((unit_price_amount >= 0)),
    CONSTRAINT invoice_lines_unit_price_currency_check CHECK ((length(unit_price_currency) = 3))
);
CREATE TABLE public.invoices (
    id text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    status text NOT NULL,
    discount_amount bigint NOT NULL,
    discount_currency text NOT NULL,
    total_amount bigint NOT NULL,
    total_currency text NOT NULL,
    issued_at timestamp with time zone NOT NULL,
    due_at timestamp with time zone,
    CONSTRAINT invoices_discount_amount_check CHECK ((discount_amount >= 0)),
    CONSTRAINT invoices_discount_currency_check CHECK ((length(discount_currency) = 3)),
    CONSTRAINT invoices_id_check CHECK (((length(id) >= 1) AND (length(id) <= 64))),
    CONSTRAINT invoices_status_check CHECK ((status = ANY (ARRAY['draft'::text, 'sent'::text, 'overdue'::text, 'paid'::text, 'void'::text, 'write_off'::text]))),
    CONSTRAINT invoices_total_amount_check CHECK ((total_amount >= 0)),
    CONSTRAINT invoices_total_currency_check CHECK ((length(total_currency) = 3))
)
WITH (fillfactor='50');
CREATE VIEW public.ladework_enqueue AS
 SELECT NULL::text AS command,
    NULL::text AS subject,
    NULL::text AS payload,
    NULL::text AS key,
    NULL::smallint AS priority,
    NULL::timestamp with time zone AS run_at
  WHERE false;
CREATE TABLE public.ladework_events (
    "position" bigint NOT NULL,
    id uuid NOT NULL,
    subject text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL,
    version integer NOT NULL,
    payload text NOT NULL,
    correlation uuid NOT NULL,
    causation uuid NOT NULL,
    recorded_at timestamp with time zone NOT NULL,
    relayed boolean DEFAULT false NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0.05');
ALTER TABLE public.ladework_events ALTER COLUMN "position" ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.ladework_events_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.ladework_finished (
    id uuid NOT NULL,
    command text NOT NULL,
    version integer NOT NULL,
    subject text NOT NULL COLLATE pg_catalog."C",
    payload text NOT NULL,
    key text COLLATE pg_catalog."C",
    fingerprint text,
    priority smallint NOT NULL,
    run_at timestamp with time zone,
    caller text,
    correlation uuid,
    causation uuid,
    accepted_at timestamp with time zone NOT NULL,
    outcome text NOT NULL,
    result text,
    errors text,
    finished_at timestamp with time zone NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0.05');
CREATE TABLE public.ladework_keys (
    key text NOT NULL COLLATE pg_catalog."C",
    command_id uuid NOT NULL,
    fingerprint text
)
WITH (autovacuum_vacuum_scale_factor='0.05');
CREATE TABLE public.ladework_migrations (
    context text NOT NULL,
    version bigint NOT NULL,
    name text NOT NULL,
    checksum text NOT NULL
);
CREATE TABLE public.ladework_queue (
    id uuid NOT NULL,
    command text NOT NULL,
    version integer NOT NULL,
    subject text NOT NULL COLLATE pg_catalog."C",
    payload text NOT NULL,
    key text COLLATE pg_catalog."C",
    fingerprint text,
    priority smallint NOT NULL,
    run_at timestamp with time zone,
    caller text,
    correlation uuid,
    causation uuid,
    accepted_at timestamp with time zone NOT NULL,
    "position" bigint NOT NULL,
    errors text,
    suspicions integer DEFAULT 0 NOT NULL,
    held_until timestamp with time zone,
    is_unknown boolean DEFAULT false NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0', autovacuum_vacuum_threshold='10000', autovacuum_vacuum_cost_delay='0', vacuum_index_cleanup='on', vacuum_truncate=off);
ALTER TABLE public.ladework_queue ALTER COLUMN "position" ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.ladework_queue_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.ladework_scheduled (
    id uuid NOT NULL,
    command text NOT NULL,
    version integer NOT NULL,
    subject text NOT NULL COLLATE pg_catalog."C",
    payload text NOT NULL,
    key text COLLATE pg_catalog."C",
    fingerprint text,
    priority smallint NOT NULL,
    run_at timestamp with time zone NOT NULL,
    caller text,
    correlation uuid,
    causation uuid,
    accepted_at timestamp with time zone NOT NULL,
    "position" bigint NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0.02', autovacuum_vacuum_threshold='10000', autovacuum_vacuum_cost_delay='0', vacuum_index_cleanup='on', vacuum_truncate=off);
ALTER TABLE public.ladework_scheduled ALTER COLUMN "position" ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.ladework_scheduled_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.ladework_schedules (
    name text NOT NULL,
    cron text NOT NULL,
    next_at timestamp with time zone NOT NULL
);
CREATE TABLE public.ladework_workers (
    id uuid NOT NULL,
    lanes bigint NOT NULL,
    knows text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    revoked boolean NOT NULL
)
WITH (autovacuum_vacuum_threshold='100', fillfactor='50');
CREATE TABLE public.order_lines (
    order_id text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    sku text NOT NULL,
    name text,
    quantity bigint NOT NULL,
    unit_price_amount bigint NOT NULL,
    unit_price_currency text NOT NULL,
    discount_percent numeric NOT NULL,
    CONSTRAINT order_lines_discount_percent_check CHECK ((discount_percent >= (0)::numeric)),
    CONSTRAINT order_lines_discount_percent_check1 CHECK ((discount_percent <= (100)::numeric)),
    CONSTRAINT order_lines_name_check CHECK (((length(name) >= 1) AND (length(name) <= 500))),
    CONSTRAINT order_lines_position_check CHECK (("position" >= 0)),
    CONSTRAINT order_lines_quantity_check CHECK (((quantity >= 1) AND (quantity <= '4294967295'::bigint))),
    CONSTRAINT order_lines_sku_check CHECK (((length(sku) >= 1) AND (length(sku) <= 64))),
    CONSTRAINT order_lines_unit_price_amount_check CHECK ((unit_price_amount >= 0)),
    CONSTRAINT order_lines_unit_price_currency_check CHECK ((length(unit_price_currency) = 3))
);
CREATE TABLE public.orders (
    id text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    status text NOT NULL,
    placed_at timestamp with time zone NOT NULL,
    customer_id text,
    email text,
    ship_to_line1 text,
    ship_to_city text,
    ship_to_country text,
    ship_to_recipient text,
    ship_to_organization text,
    ship_to_line2 text,
    ship_to_dependent_locality text,
    ship_to_region text,
    ship_to_postal_code text,
    ship_to_sorting_code text,
    shipping_fee_amount bigint NOT NULL,
    shipping_fee_currency text NOT NULL,
    discount_amount bigint NOT NULL,
    discount_currency text NOT NULL,
    tax_amount bigint NOT NULL,
    tax_currency text NOT NULL,
    tax_included boolean NOT NULL,
    coupon_code text,
    total_amount bigint NOT NULL,
    total_currency text NOT NULL,
    paid_at timestamp with time zone,
    payment_method text,
    payment_details jsonb,
    shipment_carrier text,
    shipment_tracking_number text,
    shipment_shipped_at timestamp with time zone,
    delivered_at timestamp with time zone,
    cancelled_at timestamp with time zone,
    cancellation_reason text,
    CONSTRAINT orders_cancellation_reason_check CHECK (((length(cancellation_reason) >= 1) AND (length(cancellation_reason) <= 1000))),
    CONSTRAINT orders_check CHECK (((ship_to_city IS NULL) = (ship_to_line1 IS NULL))),
    CONSTRAINT orders_check1 CHECK (((ship_to_country IS NULL) = (ship_to_line1 IS NULL))),
    CONSTRAINT orders_check10 CHECK (((shipment_tracking_number IS NULL) OR (shipment_carrier IS NOT NULL))),
    CONSTRAINT orders_check11 CHECK (((shipment_shipped_at IS NULL) = (shipment_carrier IS NULL))),
    CONSTRAINT orders_check12 CHECK (((cancellation_reason IS NULL) OR (cancelled_at IS NOT NULL))),
    CONSTRAINT orders_check2 CHECK (((ship_to_recipient IS NULL) OR (ship_to_line1 IS NOT NULL))),
    CONSTRAINT orders_check3 CHECK (((ship_to_organization IS NULL) OR (ship_to_line1 IS NOT NULL))),
    CONSTRAINT orders_check4 CHECK (((ship_to_line2 IS NULL) OR (ship_to_line1 IS NOT NULL))),
    CONSTRAINT orders_check5 CHECK (((ship_to_dependent_locality IS NULL) OR (ship_to_line1 IS NOT NULL))),
    CONSTRAINT orders_check6 CHECK (((ship_to_region IS NULL) OR (ship_to_line1 IS NOT NULL))),
    CONSTRAINT orders_check7 CHECK (((ship_to_postal_code IS NULL) OR (ship_to_line1 IS NOT NULL))),
    CONSTRAINT orders_check8 CHECK (((ship_to_sorting_code IS NULL) OR (ship_to_line1 IS NOT NULL))),
    CONSTRAINT orders_check9 CHECK (((payment_details IS NULL) = (payment_method IS NULL))),
    CONSTRAINT orders_coupon_code_check CHECK (((length(coupon_code) >= 1) AND (length(coupon_code) <= 255))),
    CONSTRAINT orders_customer_id_check CHECK (((length(customer_id) >= 1) AND (length(customer_id) <= 64))),
    CONSTRAINT orders_discount_amount_check CHECK ((discount_amount >= 0)),
    CONSTRAINT orders_discount_currency_check CHECK ((length(discount_currency) = 3)),
    CONSTRAINT orders_email_check CHECK (((length(email) >= 1) AND (length(email) <= 254))),
    CONSTRAINT orders_id_check CHECK (((length(id) >= 1) AND (length(id) <= 64))),
    CONSTRAINT orders_payment_details_check CHECK ((jsonb_typeof(payment_details) = 'object'::text)),
    CONSTRAINT orders_payment_method_check CHECK ((payment_method = ANY (ARRAY['card'::text, 'bank_transfer'::text, 'voucher'::text]))),
    CONSTRAINT orders_ship_to_city_check CHECK (((length(ship_to_city) >= 1) AND (length(ship_to_city) <= 255))),
    CONSTRAINT orders_ship_to_country_check CHECK ((length(ship_to_country) = 2)),
    CONSTRAINT orders_ship_to_dependent_locality_check CHECK (((length(ship_to_dependent_locality) >= 1) AND (length(ship_to_dependent_locality) <= 255))),
    CONSTRAINT orders_ship_to_line1_check CHECK (((length(ship_to_line1) >= 1) AND (length(ship_to_line1) <= 255))),
    CONSTRAINT orders_ship_to_line2_check CHECK (((length(ship_to_line2) >= 1) AND (length(ship_to_line2) <= 255))),
    CONSTRAINT orders_ship_to_organization_check CHECK (((length(ship_to_organization) >= 1) AND (length(ship_to_organization) <= 255))),
    CONSTRAINT orders_ship_to_postal_code_check CHECK (((length(ship_to_postal_code) >= 1) AND (length(ship_to_postal_code) <= 64))),
    CONSTRAINT orders_ship_to_recipient_check CHECK (((length(ship_to_recipient) >= 1) AND (length(ship_to_recipient) <= 255))),
    CONSTRAINT orders_ship_to_region_check CHECK (((length(ship_to_region) >= 1) AND (length(ship_to_region) <= 255))),
    CONSTRAINT orders_ship_to_sorting_code_check CHECK (((length(ship_to_sorting_code) >= 1) AND (length(ship_to_sorting_code) <= 64))),
    CONSTRAINT orders_shipment_carrier_check CHECK (((length(shipment_carrier) >= 1) AND (length(shipment_carrier) <= 100))),
    CONSTRAINT orders_shipment_tracking_number_check CHECK (((length(shipment_tracking_number) >= 1) AND (length(shipment_tracking_number) <= 64))),
    CONSTRAINT orders_shipping_fee_amount_check CHECK ((shipping_fee_amount >= 0)),
    CONSTRAINT orders_shipping_fee_currency_check CHECK ((length(shipping_fee_currency) = 3)),
    CONSTRAINT orders_status_check CHECK ((status = ANY (ARRAY['placed'::text, 'paid'::text, 'shipped'::text, 'delivered'::text, 'cancelled'::text]))),
    CONSTRAINT orders_tax_amount_check CHECK ((tax_amount >= 0)),
    CONSTRAINT orders_tax_currency_check CHECK ((length(tax_currency) = 3)),
    CONSTRAINT orders_total_amount_check CHECK ((total_amount >= 0)),
    CONSTRAINT orders_total_currency_check CHECK ((length(total_currency) = 3))
)
WITH (fillfactor='50');
CREATE TABLE public.product_categories (
    sku text NOT NULL COLLATE pg_catalog."C",
    "position" bigint NOT NULL,
    category_id text NOT NULL,
    CONSTRAINT product_categories_category_id_check CHECK (((length(category_id) >= 1) AND (length(category_id) <= 64))),
    CONSTRAINT product_categories_position_check CHECK (("position" >= 0))
);
CREATE TABLE public.products (
    sku text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    title text NOT NULL,
    price bigint NOT NULL,
    discount_price bigint,
    weight_value numeric,
    weight_unit text,
    storage_temperature_value numeric,
    storage_temperature_unit text,
    search_title text NOT NULL,
    CONSTRAINT products_check CHECK (((weight_unit IS NULL) = (weight_value IS NULL))),
    CONSTRAINT products_check1 CHECK (((storage_temperature_unit IS NULL) = (storage_temperature_value IS NULL))),
    CONSTRAINT products_discount_price_check CHECK ((discount_price >= 0)),
    CONSTRAINT products_price_check CHECK ((price >= 0)),
    CONSTRAINT products_sku_check CHECK (((length(sku) >= 1) AND (length(sku) <= 64))),
    CONSTRAINT products_storage_temperature_unit_check CHECK ((storage_temperature_unit = ANY (ARRAY['celsius'::text, 'fahrenheit'::text, 'kelvin'::text]))),
    CONSTRAINT products_title_check CHECK (((length(title) >= 1) AND (length(title) <= 255))),
    CONSTRAINT products_weight_unit_check CHECK ((weight_unit = ANY (ARRAY['g'::text, 'kg'::text, 't'::text, 'oz'::text, 'lb'::text]))),
    CONSTRAINT products_weight_value_check CHECK ((weight_value >= (0)::numeric))
)
WITH (fillfactor='50');
CREATE TABLE public.warehouses (
    id text NOT NULL COLLATE pg_catalog."C",
    version bigint NOT NULL,
    name text NOT NULL,
    latitude double precision NOT NULL,
    longitude double precision NOT NULL,
    CONSTRAINT warehouses_id_check CHECK (((length(id) >= 1) AND (length(id) <= 64))),
    CONSTRAINT warehouses_latitude_check CHECK ((latitude >= ('-90'::integer)::double precision)),
    CONSTRAINT warehouses_latitude_check1 CHECK ((latitude <= (90)::double precision)),
    CONSTRAINT warehouses_longitude_check CHECK ((longitude >= ('-180'::integer)::double precision)),
    CONSTRAINT warehouses_longitude_check1 CHECK ((longitude <= (180)::double precision)),
    CONSTRAINT warehouses_name_check CHECK (((length(name) >= 1) AND (length(name) <= 200)))
)
WITH (fillfactor='50');
INSERT INTO public.customers VALUES ('C1', 1, 'c1@example.com', NULL, NULL, NULL, NULL, NULL, NULL, 'k04de7d21:UwE7BRuYrJT7NAmcprrq4xzx46BV0rEEuvQOM_QilFlYoiuWmBdSxvDB7inrwJv-dLuGEzZzVz8BtgNwBUu1H9srtOzh', '{"time": "09:00:00", "infos": false, "alerts": true}', '[]');
INSERT INTO public.invoice_lines VALUES ('1001', 0, 'Sencha, 250 g', 4, 1250, 'EUR');
INSERT INTO public.invoice_lines VALUES ('1001', 1, 'Stoneware teapot', 2, 2900, 'EUR');
INSERT INTO public.invoice_lines VALUES ('1001', 2, 'Shipping', 1, 695, 'EUR');
INSERT INTO public.invoice_lines VALUES ('1002', 0, 'Assam, 100 g', 3, 314, 'USD');
INSERT INTO public.invoice_lines VALUES ('1002', 1, 'Tea strainer', 5, 229, 'USD');
INSERT INTO public.invoices VALUES ('1001', 1, 'draft', 580, 'EUR', 10915, 'EUR', '2026-12-21 12:57:26.809854+00', NULL);
INSERT INTO public.invoices VALUES ('1002', 1, 'draft', 0, 'USD', 2087, 'USD', '2026-12-21 12:57:26.810248+00', NULL);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (1, '01a298ad-a5db-7006-bf16-75ff7a353a15', 'order:1004', 'OrderPlaced', 1, '{"order_id":"1004","customer_id":null,"total":{"amount":"73.50","currency":"EUR"},"placed_at":"2025-03-10T12:21:00Z"}', '01a298ad-a594-76c9-a272-7b3974ccfe4d', '01a298ad-a594-76c9-a272-7b3974ccfe4d', '2026-12-21 12:57:26.747101+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (2, '01a298ad-a5db-7006-bf16-7600e6595972', 'order:1004', 'ShippingAddressChanged', 1, '{"order_id":"1004","ship_to":{"line1":"3 Dock Road","city":"Galway","country":"IE","recipient":null,"organization":"Quayside Guesthouse","line2":null,"dependent_locality":null,"region":null,"postal_code":null,"sorting_code":null}}', '01a298ad-a594-76c9-a272-7b3a035d2916', '01a298ad-a594-76c9-a272-7b3a035d2916', '2026-12-21 12:57:26.747502+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (3, '01a298ad-a5db-7006-bf16-76011fe1317a', 'order:1004', 'OrderPaid', 1, '{"order_id":"1004","total":{"amount":"73.50","currency":"EUR"},"paid_at":"2025-03-10T13:00:00Z"}', '01a298ad-a594-76c9-a272-7b3beae34d28', '01a298ad-a594-76c9-a272-7b3beae34d28', '2026-12-21 12:57:26.74772+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (4, '01a298ad-a5dc-7417-9bb4-39abbe06d371', 'order:1002', 'OrderPlaced', 1, '{"order_id":"1002","customer_id":null,"total":{"amount":"14.00","currency":"USD"},"placed_at":"2025-03-10T09:40:00Z"}', '01a298ad-a593-7546-9f13-688c711a1b1e', '01a298ad-a593-7546-9f13-688c711a1b1e', '2026-12-21 12:57:26.748414+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (5, '01a298ad-a5dc-7417-9bb4-39ac78cc1943', 'order:1002', 'OrderItemQuantityIncreased', 1, '{"order_id":"1002","sku":"STRAINER","by":3,"quantity":5,"total":{"amount":"20.87","currency":"USD"}}', '01a298ad-a593-7546-9f13-688d9f6e5240', '01a298ad-a593-7546-9f13-688d9f6e5240', '2026-12-21 12:57:26.748592+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (6, '01a298ad-a5dc-7417-9bb4-39ad878bb7c1', 'order:1002', 'OrderPaid', 1, '{"order_id":"1002","total":{"amount":"20.87","currency":"USD"},"paid_at":"2025-03-10T09:52:00Z"}', '01a298ad-a593-7546-9f13-688e900501e0', '01a298ad-a593-7546-9f13-688e900501e0', '2026-12-21 12:57:26.748785+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (7, '01a298ad-a5dc-7417-9bb4-39ae22e105fc', 'order:1002', 'OrderShipped', 1, '{"order_id":"1002","shipment":{"carrier":"UPS","tracking_number":"1Z999AA10123456784","shipped_at":"2025-03-10T14:05:00Z"}}', '01a298ad-a594-76c9-a272-7b3d50e6e2c5', '01a298ad-a594-76c9-a272-7b3d50e6e2c5', '2026-12-21 12:57:26.748932+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (8, '01a298ad-a5dd-750f-94c2-fea37bd75250', 'order:1003', 'OrderPlaced', 1, '{"order_id":"1003","customer_id":null,"total":{"amount":"64.00","currency":"EUR"},"placed_at":"2025-03-10T10:05:00Z"}', '01a298ad-a593-7546-9f13-688f5b0e2ffd', '01a298ad-a593-7546-9f13-688f5b0e2ffd', '2026-12-21 12:57:26.749446+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (9, '01a298ad-a5dd-750f-94c2-fea4dbf1ccb6', 'order:1003', 'OrderPaid', 1, '{"order_id":"1003","total":{"amount":"64.00","currency":"EUR"},"paid_at":"2025-03-10T10:06:00Z"}', '01a298ad-a594-76c9-a272-7b377f2820f4', '01a298ad-a594-76c9-a272-7b377f2820f4', '2026-12-21 12:57:26.749581+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (10, '01a298ad-a5dd-750f-94c2-fea5bc51d50c', 'order:1003', 'OrderCancelled', 1, '{"order_id":"1003","reason":"Ordered the wrong size","cancelled_at":"2025-03-10T11:30:00Z"}', '01a298ad-a594-76c9-a272-7b38c2fc1d12', '01a298ad-a594-76c9-a272-7b38c2fc1d12', '2026-12-21 12:57:26.74969+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (11, '01a298ad-a5d1-7333-acda-a8dbff9e4b93', 'order:1001', 'OrderPlaced', 1, '{"order_id":"1001","customer_id":null,"total":{"amount":"109.15","currency":"EUR"},"placed_at":"2025-03-10T08:12:00Z"}', '01a298ad-a593-7546-9f13-688a6170cb27', '01a298ad-a593-7546-9f13-688a6170cb27', '2026-12-21 12:57:26.737332+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (12, '01a298ad-a5d1-7333-acda-a8dc35e8cd8f', 'order:1001', 'OrderPaid', 1, '{"order_id":"1001","total":{"amount":"109.15","currency":"EUR"},"paid_at":"2025-03-10T08:13:00Z"}', '01a298ad-a593-7546-9f13-688bc2a4d120', '01a298ad-a593-7546-9f13-688bc2a4d120', '2026-12-21 12:57:26.73768+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (13, '01a298ad-a5d1-7333-acda-a8dd61e53930', 'order:1001', 'OrderShipped', 1, '{"order_id":"1001","shipment":{"carrier":"DHL","tracking_number":"1234567891","shipped_at":"2025-03-10T14:00:00Z"}}', '01a298ad-a594-76c9-a272-7b3c2936ef4c', '01a298ad-a594-76c9-a272-7b3c2936ef4c', '2026-12-21 12:57:26.737832+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (14, '01a298ad-a5d1-7333-acda-a8dff1ce502e', 'order:1001', 'OrderDelivered', 1, '{"order_id":"1001","delivered_at":"2025-03-10T18:45:00Z"}', '01a298ad-a594-76c9-a272-7b3fd9ba744a', '01a298ad-a594-76c9-a272-7b3fd9ba744a', '2026-12-21 12:57:26.737939+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (15, '01a298ad-a61a-700c-9ff6-16e1882bd51d', 'invoice:1001', 'InvoiceIssued', 1, '{"order_id":"1001","total":{"amount":"109.15","currency":"EUR"},"issued_at":"2026-12-21T12:57:26.809854Z"}', '01a298ad-a594-76c9-a272-7b3c2936ef4c', '01a298ad-a5d1-7333-acda-a8ded964acf4', '2026-12-21 12:57:26.809854+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (16, '01a298ad-a61a-700c-9ff6-16e2b96a7c97', 'invoice:1002', 'InvoiceIssued', 1, '{"order_id":"1002","total":{"amount":"20.87","currency":"USD"},"issued_at":"2026-12-21T12:57:26.810248Z"}', '01a298ad-a594-76c9-a272-7b3d50e6e2c5', '01a298ad-a5dd-750f-94c2-fea2e5ac70b7', '2026-12-21 12:57:26.810248+00', false);
INSERT INTO public.ladework_events OVERRIDING SYSTEM VALUE VALUES (17, '01a298ad-a6b3-72b6-92ec-be9ad584e045', 'customer:C1', 'CustomerRegistered', 1, '{"customer_id":"C1","email":"c1@example.com"}', '01a298ad-a6a3-7778-937c-3c72e128d4b1', '01a298ad-a6a3-7778-937c-3c72e128d4b1', '2026-12-21 12:57:26.962837+00', false);
INSERT INTO public.ladework_finished VALUES ('01a298ad-a594-76c9-a272-7b3974ccfe4d', 'PlaceOrder', 1, 'order:1004', '', 'line:388c5b19416a8fe4d14aa8a0:000000009', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.676103+00', 'done', '{"order_id":"1004","total":{"amount":"73.50","currency":"EUR"}}', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a594-76c9-a272-7b3a035d2916', 'ChangeShippingAddress', 1, 'order:1004', '', 'line:388c5b19416a8fe4d14aa8a0:000000010', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.676216+00', 'done', 'null', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a594-76c9-a272-7b3beae34d28', 'PayOrder', 1, 'order:1004', '', 'line:388c5b19416a8fe4d14aa8a0:000000011', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.676273+00', 'done', 'null', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a593-7546-9f13-688c711a1b1e', 'PlaceOrder', 1, 'order:1002', '', 'line:388c5b19416a8fe4d14aa8a0:000000003', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.675667+00', 'done', '{"order_id":"1002","total":{"amount":"14.00","currency":"USD"}}', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a593-7546-9f13-688d9f6e5240', 'IncreaseOrderItemQuantity', 1, 'order:1002', '', 'line:388c5b19416a8fe4d14aa8a0:000000004', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.675811+00', 'done', '{"order_id":"1002","total":{"amount":"20.87","currency":"USD"}}', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a593-7546-9f13-688e900501e0', 'PayOrder', 1, 'order:1002', '', 'line:388c5b19416a8fe4d14aa8a0:000000005', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.675851+00', 'done', 'null', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a594-76c9-a272-7b3d50e6e2c5', 'ShipOrder', 1, 'order:1002', '', 'line:388c5b19416a8fe4d14aa8a0:000000013', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.67638+00', 'done', 'null', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a593-7546-9f13-688f5b0e2ffd', 'PlaceOrder', 1, 'order:1003', '', 'line:388c5b19416a8fe4d14aa8a0:000000006', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.675908+00', 'done', '{"order_id":"1003","total":{"amount":"64.00","currency":"EUR"}}', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a594-76c9-a272-7b377f2820f4', 'PayOrder', 1, 'order:1003', '', 'line:388c5b19416a8fe4d14aa8a0:000000007', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.676029+00', 'done', 'null', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a594-76c9-a272-7b38c2fc1d12', 'CancelOrder', 1, 'order:1003', '', 'line:388c5b19416a8fe4d14aa8a0:000000008', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.67606+00', 'done', 'null', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a594-76c9-a272-7b3e254c8fd2', 'ShipOrder', 1, 'order:1003', '{"order_id":"1003","carrier":"DHL","tracking_number":null,"shipped_at":"2025-03-10T14:10:00Z"}', 'line:388c5b19416a8fe4d14aa8a0:000000014', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.676424+00', 'rejected', '{"title":"Illegal transition","code":"illegal_transition","detail":"order 1003 is cancelled and cannot be shipped; only a paid order can"}', NULL, '2026-12-21 12:57:26.773427+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a593-7546-9f13-688a6170cb27', 'PlaceOrder', 1, 'order:1001', '', 'line:388c5b19416a8fe4d14aa8a0:000000001', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.674827+00', 'done', '{"order_id":"1001","total":{"amount":"109.15","currency":"EUR"}}', NULL, '2026-12-21 12:57:26.777478+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a593-7546-9f13-688bc2a4d120', 'PayOrder', 1, 'order:1001', '', 'line:388c5b19416a8fe4d14aa8a0:000000002', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.675513+00', 'done', 'null', NULL, '2026-12-21 12:57:26.777478+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a594-76c9-a272-7b3c2936ef4c', 'ShipOrder', 1, 'order:1001', '', 'line:388c5b19416a8fe4d14aa8a0:000000012', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.676315+00', 'done', 'null', NULL, '2026-12-21 12:57:26.777478+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a594-76c9-a272-7b3fd9ba744a', 'DeliverOrder', 1, 'order:1001', '', 'line:388c5b19416a8fe4d14aa8a0:000000015', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.676447+00', 'done', 'null', NULL, '2026-12-21 12:57:26.777478+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a5d1-7333-acda-a8ded964acf4', 'IssueInvoice', 1, 'order:1001', '', NULL, NULL, 0, NULL, NULL, '01a298ad-a594-76c9-a272-7b3c2936ef4c', '01a298ad-a594-76c9-a272-7b3c2936ef4c', '2026-12-21 12:57:26.737832+00', 'done', 'null', NULL, '2026-12-21 12:57:26.825306+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a5dd-750f-94c2-fea2e5ac70b7', 'IssueInvoice', 1, 'order:1002', '', NULL, NULL, 0, NULL, NULL, '01a298ad-a594-76c9-a272-7b3d50e6e2c5', '01a298ad-a594-76c9-a272-7b3d50e6e2c5', '2026-12-21 12:57:26.748932+00', 'done', 'null', NULL, '2026-12-21 12:57:26.825306+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a6a3-7778-937c-3c72e128d4b1', 'RegisterCustomer', 1, 'customer:C1', '', 'register-c1', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:26.94731+00', 'done', 'null', NULL, '2026-12-21 12:57:26.967075+00');
INSERT INTO public.ladework_finished VALUES ('01a298ad-a77e-7612-aac0-371c20539f50', 'ShipOrder', 1, 'order:1004', '{"order_id":"1004","carrier":"DHL","tracking_number":null,"shipped_at":"2025-03-11T09:00:00Z"}', 'line:33ff03897d8f8799bdde8d50:000000001', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:27.165771+00', 'dead', NULL, '["table orders, key 1004, column total_amount, total_currency: /total: is 73.51 EUR, but the lines and charges come to 73.50 EUR"]', '2026-12-21 12:57:27.244092+00');
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000001', '01a298ad-a593-7546-9f13-688a6170cb27', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000002', '01a298ad-a593-7546-9f13-688bc2a4d120', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000003', '01a298ad-a593-7546-9f13-688c711a1b1e', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000004', '01a298ad-a593-7546-9f13-688d9f6e5240', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000005', '01a298ad-a593-7546-9f13-688e900501e0', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000006', '01a298ad-a593-7546-9f13-688f5b0e2ffd', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000007', '01a298ad-a594-76c9-a272-7b377f2820f4', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000008', '01a298ad-a594-76c9-a272-7b38c2fc1d12', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000009', '01a298ad-a594-76c9-a272-7b3974ccfe4d', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000010', '01a298ad-a594-76c9-a272-7b3a035d2916', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000011', '01a298ad-a594-76c9-a272-7b3beae34d28', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000012', '01a298ad-a594-76c9-a272-7b3c2936ef4c', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000013', '01a298ad-a594-76c9-a272-7b3d50e6e2c5', NULL);
INSERT INTO public.ladework_keys VALUES ('line:388c5b19416a8fe4d14aa8a0:000000015', '01a298ad-a594-76c9-a272-7b3fd9ba744a', NULL);
INSERT INTO public.ladework_keys VALUES ('register-c1', '01a298ad-a6a3-7778-937c-3c72e128d4b1', '{"$sealed":"k04de7d21:krcmjcXHb4TozKDYoiEUQuAXu-_lExABaoI0_c-fDfuVIpGDl_qgQO6HDr4D7yArHz8iErkVnkDdX99JcGTgCe669KDvbxgS"}');
INSERT INTO public.ladework_keys VALUES ('line:acd69cdd80ae494d3f4b414c:000000001', '01a298ad-a89c-7058-9c4f-cc10a92c49ab', NULL);
INSERT INTO public.ladework_keys VALUES ('line:acd69cdd80ae494d3f4b414c:000000002', '01a298ad-a89c-7058-9c4f-cc11c4940ec8', NULL);
INSERT INTO public.ladework_keys VALUES ('pay-2001', '01a298ad-a89c-7058-9c4f-cc12c6741a44', '6ea9ac962da8ee520b64223abc3822cd');
INSERT INTO public.ladework_keys VALUES ('line:acd69cdd80ae494d3f4b414c:000000004', '01a298ad-a89c-7058-9c4f-cc13672c5a7e', NULL);
INSERT INTO public.ladework_keys VALUES ('line:acd69cdd80ae494d3f4b414c:000000005', '01a298ad-a89d-732f-bba8-980a59d32c75', NULL);
INSERT INTO public.ladework_migrations VALUES ('ladework', 1, 'queue', 'ee42addbeb89a4d1');
INSERT INTO public.ladework_migrations VALUES ('shop', 1, 'shop', '27589c265526d9b3');
INSERT INTO public.ladework_queue OVERRIDING SYSTEM VALUE VALUES ('01a298ad-a89c-7058-9c4f-cc10a92c49ab', 'RegisterCustomer', 1, 'customer:C2', '{"customer_id":"C2","email":"c2@example.com","name":null,"phone":null,"tax_id":{"$sealed":"k04de7d21:J-L9pCOpsPXDBs9KZyQ7YnYOzjgqPfu-SN-mfqgRLpeDByFmv1tDw-MyBpIYo-mYTn5PraQ"}}', 'line:acd69cdd80ae494d3f4b414c:000000001', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:27.451886+00', 19, NULL, 0, NULL, false);
INSERT INTO public.ladework_queue OVERRIDING SYSTEM VALUE VALUES ('01a298ad-a89c-7058-9c4f-cc11c4940ec8', 'PlaceOrder', 1, 'order:2001', '{"order_id":"2001","currency":"EUR","lines":[{"sku":"TEA","quantity":2,"unit_price":"2.50","name":null,"discount_percent":"0"}],"customer_id":null,"email":null,"ship_to":null,"shipping_fee":null,"discount":null,"tax":null,"tax_included":false,"coupon_code":null,"placed_at":"2025-03-11T10:00:00Z"}', 'line:acd69cdd80ae494d3f4b414c:000000002', NULL, 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:27.452516+00', 20, NULL, 0, NULL, false);
INSERT INTO public.ladework_queue OVERRIDING SYSTEM VALUE VALUES ('01a298ad-a89c-7058-9c4f-cc12c6741a44', 'PayOrder', 1, 'order:2001', '{"order_id":"2001","paid_at":"2025-03-11T10:01:00Z","payment":null}', 'pay-2001', '6ea9ac962da8ee520b64223abc3822cd', 0, NULL, NULL, NULL, NULL, '2026-12-21 12:57:27.452844+00', 21, NULL, 0, NULL, false);
INSERT INTO public.ladework_scheduled OVERRIDING SYSTEM VALUE VALUES ('01a298ad-a89d-732f-bba8-980a59d32c75', 'CancelOrder', 1, 'order:2001', '{"order_id":"2001","reason":null,"cancelled_at":"2026-12-21T12:57:27.452999Z"}', 'line:acd69cdd80ae494d3f4b414c:000000005', NULL, 0, '2200-01-01 00:00:00+00', NULL, NULL, NULL, '2026-12-21 12:57:27.452999+00', 2);
INSERT INTO public.ladework_scheduled OVERRIDING SYSTEM VALUE VALUES ('01a298ad-a89c-7058-9c4f-cc13672c5a7e', 'DeliverOrder', 1, 'order:1002', '{"order_id":"1002","delivered_at":"2025-03-12T10:00:00Z"}', 'line:acd69cdd80ae494d3f4b414c:000000004', NULL, 0, '2025-03-12 10:00:00+00', NULL, NULL, NULL, '2026-12-21 12:57:27.45296+00', 1);
INSERT INTO public.ladework_schedules VALUES ('overdue-invoices', '0 3 * * *', '2026-12-22 03:00:00+00');
INSERT INTO public.order_lines VALUES ('1004', 0, 'CUP-200', 'Porcelain cup', 12, 575, 'EUR', 0);
INSERT INTO public.order_lines VALUES ('1002', 0, 'ASSAM-100', 'Assam, 100 g', 3, 314, 'USD', 0);
INSERT INTO public.order_lines VALUES ('1002', 1, 'STRAINER', 'Tea strainer', 5, 229, 'USD', 0);
INSERT INTO public.order_lines VALUES ('1003', 0, 'KETTLE', 'Gooseneck kettle', 1, 6400, 'EUR', 0);
INSERT INTO public.order_lines VALUES ('1001', 0, 'SENCHA-250', 'Sencha, 250 g', 4, 1250, 'EUR', 0);
INSERT INTO public.order_lines VALUES ('1001', 1, 'TEAPOT-1L', 'Stoneware teapot', 2, 2900, 'EUR', 10);
INSERT INTO public.orders VALUES ('1002', 4, 'shipped', '2025-03-10 09:40:00+00', NULL, NULL, '410 Alder Street', 'Portland', 'US', NULL, 'Corner Books', NULL, NULL, 'OR', '97204', NULL, 0, 'USD', 0, 'USD', 0, 'USD', false, NULL, 2087, 'USD', '2025-03-10 09:52:00+00', 'voucher', '{"code": "GIFT-7731"}', 'UPS', '1Z999AA10123456784', '2025-03-10 14:05:00+00', NULL, NULL, NULL);
INSERT INTO public.orders VALUES ('1003', 3, 'cancelled', '2025-03-10 10:05:00+00', NULL, NULL, 'Uferstraße 8', 'Münster', 'DE', NULL, 'Atelier am Kanal', NULL, NULL, NULL, '48147', NULL, 0, 'EUR', 0, 'EUR', 1022, 'EUR', true, NULL, 6400, 'EUR', '2025-03-10 10:06:00+00', NULL, NULL, NULL, NULL, NULL, NULL, '2025-03-10 11:30:00+00', 'Ordered the wrong size');
INSERT INTO public.orders VALUES ('1001', 4, 'delivered', '2025-03-10 08:12:00+00', NULL, 'orders@cafe.example', 'Wijnhaven 12', 'Rotterdam', 'NL', NULL, 'Harbour Café', NULL, NULL, NULL, '3011 WP', NULL, 695, 'EUR', 0, 'EUR', 0, 'EUR', false, NULL, 10915, 'EUR', '2025-03-10 08:13:00+00', 'card', '{"last4": "4242"}', 'DHL', '1234567891', '2025-03-10 14:00:00+00', '2025-03-10 18:45:00+00', NULL, NULL);
INSERT INTO public.orders VALUES ('1004', 3, 'paid', '2025-03-10 12:21:00+00', NULL, NULL, '3 Dock Road', 'Galway', 'IE', NULL, 'Quayside Guesthouse', NULL, NULL, NULL, NULL, NULL, 950, 'EUR', 500, 'EUR', 0, 'EUR', false, 'SPRING5', 7350, 'EUR', '2025-03-10 13:00:00+00', 'bank_transfer', '{"reference": "ORDER 1004"}', NULL, NULL, NULL, NULL, NULL, NULL);
SELECT pg_catalog.setval('public.ladework_events_position_seq', 17, true);
SELECT pg_catalog.setval('public.ladework_queue_position_seq', 21, true);
SELECT pg_catalog.setval('public.ladework_scheduled_position_seq', 2, true);
ALTER TABLE ONLY public.categories
    ADD CONSTRAINT categories_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.customers
    ADD CONSTRAINT customers_email_unique UNIQUE (email);
ALTER TABLE ONLY public.customers
    ADD CONSTRAINT customers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.invoice_lines
    ADD CONSTRAINT invoice_lines_pkey PRIMARY KEY (invoice_id, "position");
ALTER TABLE ONLY public.invoices
    ADD CONSTRAINT invoices_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.ladework_events
    ADD CONSTRAINT ladework_events_pkey PRIMARY KEY (subject, "position");
ALTER TABLE ONLY public.ladework_finished
    ADD CONSTRAINT ladework_finished_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.ladework_keys
    ADD CONSTRAINT ladework_keys_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.ladework_migrations
    ADD CONSTRAINT ladework_migrations_pkey PRIMARY KEY (context, version);
ALTER TABLE ONLY public.ladework_queue
    ADD CONSTRAINT ladework_queue_id_key UNIQUE (id);
ALTER TABLE ONLY public.ladework_queue
    ADD CONSTRAINT ladework_queue_pkey PRIMARY KEY ("position");
ALTER TABLE ONLY public.ladework_scheduled
    ADD CONSTRAINT ladework_scheduled_id_key UNIQUE (id);
ALTER TABLE ONLY public.ladework_scheduled
    ADD CONSTRAINT ladework_scheduled_pkey PRIMARY KEY (run_at, "position");
ALTER TABLE ONLY public.ladework_schedules
    ADD CONSTRAINT ladework_schedules_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.ladework_workers
    ADD CONSTRAINT ladework_workers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.order_lines
    ADD CONSTRAINT order_lines_pkey PRIMARY KEY (order_id, "position");
ALTER TABLE ONLY public.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.product_categories
    ADD CONSTRAINT product_categories_pkey PRIMARY KEY (sku, "position");
ALTER TABLE ONLY public.products
    ADD CONSTRAINT products_pkey PRIMARY KEY (sku);
ALTER TABLE ONLY public.warehouses
    ADD CONSTRAINT warehouses_pkey PRIMARY KEY (id);
CREATE INDEX invoices_sent ON public.invoices USING btree (id, due_at) WHERE (status = 'sent'::text);
CREATE INDEX ladework_events_outbox ON public.ladework_events USING btree ("position") WHERE (NOT relayed);
CREATE INDEX ladework_finished_at ON public.ladework_finished USING btree (finished_at);
CREATE INDEX ladework_finished_refused ON public.ladework_finished USING btree (outcome, id) WHERE (outcome <> 'done'::text);
CREATE INDEX ladework_queue_held ON public.ladework_queue USING btree (held_until) WHERE (held_until IS NOT NULL);
CREATE INDEX ladework_queue_subject ON public.ladework_queue USING btree (subject);
CREATE INDEX ladework_queue_urgent ON public.ladework_queue USING btree (priority DESC, "position") WHERE (priority > 0);
CREATE INDEX orders_placed ON public.orders USING btree (placed_at, id);
CREATE TRIGGER invoices_status_guard AFTER UPDATE OF status ON public.invoices FOR EACH ROW WHEN ((NOT ((old.status = new.status) OR ((old.status = 'draft'::text) AND (new.status = 'sent'::text)) OR ((old.status = 'sent'::text) AND (new.status = 'paid'::text)) OR ((old.status = 'overdue'::text) AND (new.status = 'paid'::text)) OR ((old.status = 'sent'::text) AND (new.status = 'overdue'::text)) OR ((old.status = 'draft'::text) AND (new.status = 'void'::text)) OR ((old.status = 'sent'::text) AND (new.status = 'void'::text)) OR ((old.status = 'overdue'::text) AND (new.status = 'void'::text)) OR ((old.status = 'overdue'::text) AND (new.status = 'write_off'::text))))) EXECUTE FUNCTION public.invoices_status_guard();
CREATE TRIGGER ladework_enqueue_insert INSTEAD OF INSERT ON public.ladework_enqueue FOR EACH ROW EXECUTE FUNCTION public.ladework_enqueue_insert();
CREATE TRIGGER orders_status_guard AFTER UPDATE OF status ON public.orders FOR EACH ROW WHEN ((NOT ((old.status = new.status) OR ((old.status = 'placed'::text) AND (new.status = 'paid'::text)) OR ((old.status = 'paid'::text) AND (new.status = 'shipped'::text)) OR ((old.status = 'shipped'::text) AND (new.status = 'delivered'::text)) OR ((old.status = 'placed'::text) AND (new.status = 'cancelled'::text)) OR ((old.status = 'paid'::text) AND (new.status = 'cancelled'::text))))) EXECUTE FUNCTION public.orders_status_guard();
ALTER TABLE ONLY public.invoice_lines
    ADD CONSTRAINT invoice_lines_invoice_id_fkey FOREIGN KEY (invoice_id) REFERENCES public.invoices(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.order_lines
    ADD CONSTRAINT order_lines_order_id_fkey FOREIGN KEY (order_id) REFERENCES public.orders(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.product_categories
    ADD CONSTRAINT product_categories_sku_fkey FOREIGN KEY (sku) REFERENCES public.products(sku) ON DELETE CASCADE;
