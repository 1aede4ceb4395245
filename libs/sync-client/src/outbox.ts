import type { OutboxRecord } from './store/records';

/** A layer's unconfirmed work, with a quick answer to "is this annotation on the server?". */
export class Outbox {
  private readonly records = new Map<string, OutboxRecord>();
  private readonly byAnnotation = new Map<string, Set<OutboxRecord>>();

  get size(): number {
    return this.records.size;
  }

  /** How many annotations have something waiting. */
  get annotationCount(): number {
    return this.byAnnotation.size;
  }

  add(record: OutboxRecord): void {
    this.remove([record.id]);
    this.records.set(record.id, record);
    for (const key of keysOf(record))
      this.byAnnotation.set(key, (this.byAnnotation.get(key) ?? new Set()).add(record));
  }

  remove(ids: string[]): void {
    for (const record of ids.flatMap((id) => this.records.get(id) ?? [])) {
      this.records.delete(record.id);
      for (const key of keysOf(record)) {
        const waiting = this.byAnnotation.get(key);
        waiting?.delete(record);
        if (waiting?.size === 0) this.byAnnotation.delete(key);
      }
    }
  }

  get(id: string): OutboxRecord | undefined {
    return this.records.get(id);
  }

  edits(sidecar: string): OutboxRecord[] {
    return [...this.records.values()].filter((record) => record.sidecar === sidecar && !record.clipHash);
  }

  clips(): OutboxRecord[] {
    return [...this.records.values()].filter((record) => record.clipHash);
  }

  about(sidecar: string, annotationId: string): OutboxRecord[] {
    return [...(this.byAnnotation.get(`${sidecar}/${annotationId}`) ?? [])];
  }
}

const keysOf = ({ sidecar, annotationIds }: OutboxRecord): string[] =>
  annotationIds.map((id) => `${sidecar}/${id}`);
