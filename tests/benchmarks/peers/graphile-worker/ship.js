// The reads and writes of ../../plain, in two round trips: one to read, and one statement to write.

import { randomUUIDv7 } from "node:crypto";

/**
 * @typedef {{order_id: string, carrier: string, tracking_number: string, shipped_at: string}} ShipOrder
 */

// Only the columns that the checks need, since node-postgres decodes every column that it gets.
const LOAD = `
  SELECT version, status, placed_at, ship_to_line1, shipping_fee_amount, discount_amount,
         tax_amount, tax_included, total_amount,
         (SELECT json_agg(json_build_array(quantity, unit_price_amount, discount_percent))
          FROM order_lines WHERE order_id = id) AS lines
  FROM orders WHERE id = $1`;

const SHIP = `
  WITH shipped AS (
    UPDATE orders SET version = version + 1, status = 'shipped', shipment_carrier = $3,
                      shipment_tracking_number = $4, shipment_shipped_at = $5
    WHERE id = $1 AND version = $2 RETURNING id
  ), logged AS (
    INSERT INTO ladework_events
           (id, subject, name, version, payload, correlation, causation, recorded_at)
    SELECT $6, 'order:' || id, 'OrderShipped', 1, $7, $8, $8, now() FROM shipped
  )
  SELECT (graphile_worker.add_job('IssueInvoice', $9)).id FROM shipped`;

const DAY = 86_400_000;

/**
 * @param {Record<string, any>} order
 * @param {ShipOrder} command
 * @returns {string | undefined}
 */
function objection(order, command) {
  let total = Number(order.shipping_fee_amount) - Number(order.discount_amount);
  total += order.tax_included ? 0 : Number(order.tax_amount);
  for (const [quantity, price, discount] of order.lines) {
    total += Math.round((quantity * price * (100 - discount)) / 100);
  }
  if (total !== Number(order.total_amount)) return "does not add up";
  if (order.status !== "paid") return "is not paid";
  if (order.ship_to_line1 === null) return "has no address";
  if (Math.floor(Date.parse(command.shipped_at) / DAY) < Math.floor(order.placed_at / DAY)) {
    return "was placed on a later day";
  }
}

/**
 * @param {import("pg").PoolClient} client
 * @param {ShipOrder} command
 * @returns {Promise<void>}
 */
export async function ship(client, command) {
  const { order_id, carrier, tracking_number, shipped_at } = command;
  const [order] = (await client.query({ name: "load", text: LOAD, values: [order_id] })).rows;
  const why = objection(order, command);
  if (why) throw new Error(`order ${order_id} ${why}`);

  const event = JSON.stringify({ order_id, shipment: { carrier, tracking_number, shipped_at } });
  const values = [order_id, order.version, carrier, tracking_number, shipped_at];
  values.push(randomUUIDv7(), event, randomUUIDv7(), JSON.stringify({ order_id }));
  const { rowCount } = await client.query({ name: "ship", text: SHIP, values });
  if (rowCount !== 1) throw new Error(`order ${order_id} has changed`);
}
