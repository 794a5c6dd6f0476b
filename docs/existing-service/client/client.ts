// node client.js URL SESSION
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";

import createClient from "openapi-fetch";

import type { paths } from "./api.js";

const [url, session] = process.argv.slice(2);
const headers = { "X-Session": session };
const ticket_id = randomUUID();

const desk = createClient<paths>({ baseUrl: `${url}/api`, headers });

const { data, error } = await desk.POST("/commands/OpenTicket", {
  body: { ticket_id, title: "The printer is on fire" }, // `urgency` has a default
});
if (error) throw new Error(`${error.code}: ${error.detail}`);
const status: "open" | "closed" = data.status; // the reply, and nothing else

assert.deepEqual([status, data.urgency], ["open", 1]);

// @ts-expect-error: a ticket needs a title
const untitled = await desk.POST("/commands/OpenTicket", { body: { ticket_id } });
assert.equal(untitled.error?.type, "urn:ladework:problem:invalid_input");
assert.equal(untitled.error.violations?.[0].pointer, "/title");

async function until(wanted: "open" | "closed"): Promise<void> {
  for (let tries = 0; tries < 1200; tries += 1) {
    const ticket = await desk.GET("/queries/GetTicket", { params: { query: { ticket_id } } });
    if (ticket.data?.status === wanted) return;
    await setTimeout(50);
  }
  assert.fail(`the ticket did not become ${wanted}`);
}

const queued = await desk.POST("/commands/CloseTicket/enqueue", { body: { ticket_id } });
assert.equal(queued.data?.state, "pending");
await until("closed");

// The service's own route. The table refuses an empty comment, and its command goes with it.
for (const [body, isTaken] of [["", false], ["It still is.", true]] as const) {
  const response = await fetch(`${url}/tickets/${ticket_id}/comments`, { method: "POST", headers, body });
  assert.equal(response.ok, isTaken);
}
await until("open");
console.log(ticket_id);
