import type { PackProfile } from '@postil/zim';
import { PlanError } from '../errors';
import { linesOf } from './list-lines';
import { parseSize } from './sizes';

const DEFAULT_DEPTH = 1;
const MAX_DEPTH = 10;
const MAX_TOPICS = 5000;
const MAX_TOPIC_LENGTH = 1000;

/** A profile as it was typed. */
export interface ProfileInput {
  /** An element may be a pasted list, with one title on each line. */
  topics?: string[];
  pages?: string[];
  everything?: boolean;
  depth?: number;
  media?: 'none' | 'all';
  maxArticle?: string | number;
  maxTransfer?: string | number;
}

function namesIn(texts: string[] = []): string[] {
  const names = [...new Set(texts.flatMap(linesOf))];
  if (names.length > MAX_TOPICS) throw new PlanError(`A pack can name at most ${MAX_TOPICS} topics.`);
  if (names.some((name) => name.length > MAX_TOPIC_LENGTH)) {
    throw new PlanError(
      `A topic can have at most ${MAX_TOPIC_LENGTH} characters; put each on a line of its own.`,
    );
  }
  return names;
}

export function makeProfile(input: ProfileInput): PackProfile {
  const { depth = DEFAULT_DEPTH, media = 'all', maxArticle, maxTransfer } = input;
  if (!Number.isInteger(depth) || depth < 0 || depth > MAX_DEPTH) {
    throw new PlanError(`The depth must be a whole number from 0 to ${MAX_DEPTH}.`);
  }
  const topics = namesIn(input.topics);
  // An empty list would otherwise mean the whole archive.
  if (topics.length === 0 && input.topics?.length) throw new PlanError('The list of topics is blank.');
  return {
    topics,
    pages: namesIn(input.pages),
    ...(input.everything && { everything: true }),
    depth,
    media,
    ...(maxArticle !== undefined && { maxArticleBytes: parseSize(maxArticle) }),
    ...(maxTransfer !== undefined && { maxTransferBytes: parseSize(maxTransfer) }),
  };
}
