import { setTimeout as pause } from 'node:timers/promises';
import { Worker, type Job } from 'bullmq';

export const RETRY_MS = 1000;

/** BullMQ rests after a refused connection, but after any other error, such as a full disk, it asks again at once. */
export class PatientWorker<Data> extends Worker<Data> {
  protected override async moveToActive(token: string, name?: string): Promise<Job<Data>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await pause(RETRY_MS);
      throw error;
    }
  }
}
