export interface Scored {
  document: number;
  score: number;
}

/** Keeps the best `size` of the documents that it is offered. Of two equals, the lower number wins, as in Xapian. */
export class BestDocuments {
  /** A document that scores less cannot get in. */
  threshold = -Infinity;
  private readonly kept: Scored[] = [];

  constructor(readonly size: number) {}

  offer(document: number, score: number): void {
    if (score >= this.threshold && this.kept.push({ document, score }) > 2 * this.size) this.settle();
  }

  /** Brings the threshold up to date, and gives the best first. */
  settle(): Scored[] {
    this.kept.sort((a, b) => b.score - a.score || a.document - b.document).splice(this.size);
    this.threshold = this.kept[this.size - 1]?.score ?? -Infinity;
    return this.kept;
  }
}
