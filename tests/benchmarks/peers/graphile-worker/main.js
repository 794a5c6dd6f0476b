// graphile-worker. It takes the task and prints the report of ../../plain/src/task.rs.

import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

import { Logger, makeWorkerUtils, run } from "graphile-worker";

import { ship } from "./ship.js";

/**
 * @typedef {{action: string, database: string, folder: string, count: number,
 *            settings: Record<string, number>}} Task
 * @typedef {{seconds?: number, samples?: number[]}} Report
 */

// These two are the same on Ladework's side.
const WARM_UP = 100;
const PAUSE_MS = 10;

// The default logs every job. A job that fails would be retried for hours, so it ends the run.
const logger = new Logger(() => (level, message) => {
  if (level !== "error") return;
  console.error(message);
  process.exit(1);
});

/** @type {(task: Task) => Promise<Report>} */
async function enqueue(task) {
  const shipments = JSON.parse(await readFile(`${task.folder}/shipments.json`, "utf8"));
  const producer = await makeWorkerUtils({ connectionString: task.database, logger });
  await producer.migrate();
  const started = performance.now();
  await producer.addJobs(shipments.map((payload) => ({ identifier: "ShipOrder", payload })));
  const seconds = (performance.now() - started) / 1e3;
  await producer.release();
  return { seconds };
}

/** @type {(task: Task) => Promise<Report>} */
async function drain({ database, count, settings }) {
  const { promise: finished, resolve: finish } = Promise.withResolvers();
  let left = count;
  let started;
  const worker = {
    connectionString: database,
    concurrentJobs: settings.concurrency,
    maxPoolSize: settings.connections,
    localQueue: { size: settings.batch },
    completeJobBatchDelay: settings.complete_delay,
    failJobBatchDelay: settings.complete_delay,
    logger,
  };
  const taskList = {
    async ShipOrder(command, helpers) {
      started ??= performance.now();
      await helpers.withPgClient((client) => ship(client, command));
      if (--left === 0) finish(performance.now());
    },
  };
  const runner = await run({ preset: { worker }, taskList, noHandleSignals: true });
  const seconds = ((await finished) - started) / 1e3;
  await runner.stop();
  return { seconds };
}

/** @type {(task: Task) => Promise<Report>} */
async function latency({ database, count, settings }) {
  let handlerStarts;
  const worker = { connectionString: database, concurrentJobs: settings.concurrency, logger };
  const taskList = { Ping: () => handlerStarts(performance.now()) };
  const runner = await run({ preset: { worker }, taskList, noHandleSignals: true });
  const producer = await makeWorkerUtils({ connectionString: database, logger });

  const samples = [];
  for (let number = 0; number < WARM_UP + count; number++) {
    const started = new Promise((resolve) => (handlerStarts = resolve));
    const enqueued = performance.now();
    await producer.addJob("Ping", {});
    samples.push(((await started) - enqueued) * 1e3);
    await sleep(PAUSE_MS);
  }
  await producer.release();
  await runner.stop();
  return { samples: samples.slice(WARM_UP) };
}

/** @type {Task} */
const task = JSON.parse(process.env.LADEWORK_BENCHMARK_TASK);
const actions = { Enqueue: enqueue, Drain: drain, Latency: latency };
console.log(JSON.stringify(await actions[task.action](task)));
