export interface UnknownTopic {
  topic: string;
  /** Titles that the reader may have meant. */
  matches: string[];
}

/** A request that cannot be met as it stands. The message says what to change. */
export class PlanError extends Error {
  override readonly name = 'PlanError';

  constructor(
    message: string,
    readonly details: { unknownTopics?: UnknownTopic[]; leastBytes?: number } = {},
  ) {
    super(message);
  }
}

/** The pack cannot be written just now. What there is of it stays, and can be resumed. */
export class OutputError extends Error {
  override readonly name = 'OutputError';
}
