import { Injectable } from '@nestjs/common';
import { Log, Queues } from '@postil/server/platform';

export const MIRROR_QUEUE = 'mirror';

/** Fetching and copying are lanes apart, so that a USB stick never waits for a week's download. */
export type Lane = 'fetch' | 'copy';
export type MirrorTask = Lane | 'watch' | 'subscriptions' | 'compare' | 'prune';

/** A job only says where to look. The work is in PostgreSQL, so a job may be lost or repeated. */
@Injectable()
export class MirrorJobs {
  constructor(
    private readonly queues: Queues,
    private readonly log: Log,
  ) {}

  wake(task: MirrorTask, delay?: number): void {
    this.queues
      .add(MIRROR_QUEUE, { task }, { delay })
      .catch((err: unknown) => this.log.debug({ err, task }, 'A task must wait for the next round'));
  }
}
