import { setPriority } from 'node:os';
import { PlanError } from '@postil/planner';
import { OutputError, packToFile, planLocation, spareMemory } from '@postil/planner/node';
import { ZimError } from '@postil/zim';
import { confinedFetch } from './confined-fetch';
import type { FromProcess, Results, Task, ToProcess } from './tasks';

// The entry point of the process that plans or writes one pack for PackRunner.

/** Reading and syncing come first, but on a busy machine a pack still gets a fifth of a fair share. */
const NICENESS = 7;

const stopping = new AbortController();
const waiting = new Map<number, () => void>();
let tickets = 0;

const send = (message: FromProcess): Promise<unknown> => new Promise((sent) => process.send!(message, sent));

const pace = (bytes: number): Promise<void> =>
  new Promise((proceed) => {
    if (stopping.signal.aborted) return proceed();
    waiting.set(++tickets, proceed);
    void send({ type: 'pace', ticket: tickets, bytes });
  });

function perform(task: Task): Promise<Results[Task['kind']]> {
  const settings = {
    ...task,
    signal: stopping.signal,
    http: { fetch: confinedFetch(task.origins), pace: task.paced ? pace : undefined },
  };
  if (settings.kind === 'plan') return planLocation(task.request, settings);
  return packToFile(task.request, {
    ...settings,
    onProgress: (progress) => void send({ type: 'progress', progress }),
  });
}

function failureOf(error: unknown): FromProcess {
  const type = 'failed';
  if (error instanceof PlanError)
    return { type, kind: 'invalid', message: error.message, details: error.details };
  if (error instanceof OutputError) return { type, kind: 'unavailable', message: error.message };
  if (error instanceof ZimError) {
    const kind =
      error.kind === 'replaced' ? 'conflict' : error.kind === 'unreachable' ? 'unavailable' : 'invalid';
    return { type, kind, message: `${error.message}.` };
  }
  return { type, message: (error as Error).stack ?? String(error) };
}

async function start(task: Task): Promise<void> {
  try {
    if (task.kind === 'pack') setPriority(NICENESS);
  } catch {
    // It runs at a lower priority than that already.
  }
  await send(await perform(task).then((result): FromProcess => ({ type: 'done', result }), failureOf));
  process.exit();
}

spareMemory();
process.on('message', (message: ToProcess) => {
  if (message.type === 'start') return void start(message.task);
  if (message.type === 'stop') stopping.abort();
  for (const ticket of message.type === 'stop' ? [...waiting.keys()] : [message.ticket]) {
    waiting.get(ticket)?.();
    waiting.delete(ticket);
  }
});
// The server was killed, and its next start takes the pack up from the last checkpoint.
process.on('disconnect', () => process.exit(1));
// Ctrl-C reaches the whole process group, and the server then says when to stop.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
