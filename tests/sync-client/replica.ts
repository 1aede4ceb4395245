import 'fake-indexeddb/auto';
import { randomUUID } from 'node:crypto';
import { pageOf } from '@postil/annotations';
import { ApiClient, SyncEngine, Workspace } from '@postil/sync-client';
import { openDB } from 'idb';
import { WebSocket } from 'ws';
import type { TestUser } from '../support/server';
import { eventually } from '../support/wait';

export const WORK = 'a_work';
export const target = { work: WORK, path: 'Page', quote: { exact: 'word', prefix: '', suffix: '' } };

const open = new Set<Replica>();

/** The reader's own storage and sync, without the browser. One `disk` is one device. */
export class Replica {
  readonly engine: SyncEngine;

  private constructor(
    readonly url: string,
    readonly user: TestUser,
    readonly disk: string,
    readonly workspace: Workspace,
  ) {
    const api = new ApiClient(`${url}/`, { userId: user.id, token: user.token });
    this.engine = new SyncEngine(workspace, api, WebSocket as never);
    workspace.others.hold([pageOf(target)]);
    open.add(this);
  }

  static async open(url: string, user: TestUser, disk: string = randomUUID()) {
    return new Replica(url, user, disk, await Workspace.open(user.id, disk));
  }

  /** Resolves once the server has everything. */
  async sync() {
    this.engine.start();
    this.engine.watch(WORK);
    await eventually(() =>
      expect([this.engine.connection, this.workspace.unsentCount]).toEqual(['online', 0]),
    );
    return this;
  }

  layer(id: string) {
    return this.workspace.layers.get(id)!;
  }

  notes() {
    return this.workspace
      .entries()
      .filter(({ annotation }) => !annotation.deleted)
      .map(({ annotation }) => annotation.note)
      .sort();
  }

  /** Every row of a store in the database of the user's own notes, or in that of the others'. */
  async rows(store: string, database: '' | ':others' = '') {
    const opened = await openDB(this.workspace.store.name + database);
    return opened.getAll(store).finally(() => opened.close());
  }

  async close() {
    open.delete(this);
    this.engine.stop();
    await this.workspace.close();
  }

  async reopen() {
    await this.close();
    return Replica.open(this.url, this.user, this.disk);
  }
}

export const closeReplicas = () => Promise.all([...open].map((replica) => replica.close()));
