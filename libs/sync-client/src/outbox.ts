import type { OutboxRecord } from './store/records';

/** A layer's unconfirmed work, with a quick answer to "is this annotation on the server?". */
export class Outbox {
  private readonly records = new Map<string, OutboxRecord>();
  private byAnnotation?: Map<string, OutboxRecord[]>;

  get size(): number {
    return this.records.size;
  }

  /** How many annotations have something waiting. */
  get annotationCount(): number {
    return this.index().size;
  }

  add(record: OutboxRecord): void {
    this.records.set(record.id, record);
    this.byAnnotation = undefined;
  }

  remove(ids: string[]): void {
    ids.forEach((id) => this.records.delete(id));
    this.byAnnotation = undefined;
  }

  edits(sidecar: string): OutboxRecord[] {
    return [...this.records.values()].filter((record) => record.sidecar === sidecar && !record.clipHash);
  }

  clips(): OutboxRecord[] {
    return [...this.records.values()].filter((record) => record.clipHash);
  }

  about(sidecar: string, annotationId: string): OutboxRecord[] {
    return this.index().get(`${sidecar}/${annotationId}`) ?? [];
  }

  private index(): Map<string, OutboxRecord[]> {
    if (this.byAnnotation) return this.byAnnotation;
    const index = new Map<string, OutboxRecord[]>();
    for (const record of this.records.values()) {
      for (const id of record.annotationIds) {
        const key = `${record.sidecar}/${id}`;
        if (!index.get(key)?.push(record)) index.set(key, [record]);
      }
    }
    return (this.byAnnotation = index);
  }
}
