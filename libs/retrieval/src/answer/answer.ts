import { withoutFootnoteMarks } from '../text/sentences';
import { Grounding } from './grounding';
import { asksForPart, readIntent } from './intent';
import { buildPrompt, type Message } from './prompt';
import type { Citation, Question } from './retrieve';

export interface Answerer {
  engine: 'quotations' | 'llama.cpp' | 'llama.cpp-wasm' | 'openai-compatible' | 'openrouter';
  location: 'device' | 'server' | 'cloud';
  model?: string;
}

export interface Generation {
  messages: Message[];
  maxTokens: number;
  /** More, for an engine that cannot tell its model not to reason first. */
  thinkingTokens?: number;
  signal: AbortSignal;
}

/** Text, or a fact about it: the model, from an engine that picks one late, or that a limit ended it. */
export type Piece = string | Pick<Answer, 'model' | 'isCutShort'>;

/** Anything that turns a prompt into text. It throws an error that is fit to show, and stops when the signal says so. */
export interface Engine extends Answerer {
  generate(generation: Generation): AsyncIterable<Piece>;
}

export interface Answer extends Answerer {
  answer: string;
  citations: Citation[];
  /** Why a better engine did not answer, or that not all of the archive was searched. */
  notice?: string;
  /** The model reached its limit of tokens or time. */
  isCutShort?: boolean;
}

/** `engine` voids any text before it: an earlier engine gave up. */
export type AnswerEvent =
  | { type: 'citations'; citations: Citation[] }
  | ({ type: 'engine' } & Answerer)
  | { type: 'text'; text: string }
  | ({ type: 'done' } & Answer);

export interface Answering {
  /** Tried in turn. Quotations come after the last. */
  engines: Engine[];
  /** Where this code runs. */
  here: 'device' | 'server';
  signal: AbortSignal;
  maxTokens?: number;
  /** What to tell the reader unless an engine fails. */
  notice?: string;
}

export const MAX_ANSWER_TOKENS = 512;
const THINKING_TOKENS = 1536;
/** A server that never stops talking is cut off here. */
const MAX_ANSWER_LENGTH = 20_000;
const QUOTED = 3;

/** The citations that an answer without a model shows: the best few, or all of a summary. */
export const quotedOf = ({ question }: Question, citations: Citation[]): Citation[] =>
  asksForPart(readIntent(question)) ? citations : citations.slice(0, QUOTED);

function quotations(asked: Question, citations: Citation[]): string {
  if (citations.length === 0) return 'Nothing in the archive matches this question. Try other words.';
  const lines = quotedOf(asked, citations).map(
    ({ focus }, index) => `“${withoutFootnoteMarks(focus)}” [${index + 1}]`,
  );
  return ['Quotations from the archive:', ...lines].join('\n\n');
}

async function* checked(pieces: AsyncIterable<Piece>, citations: Citation[]): AsyncGenerator<Piece> {
  const grounding = new Grounding(citations);
  let length = 0;
  for await (const piece of pieces) {
    yield typeof piece === 'string' ? grounding.push(piece) : piece;
    if (typeof piece === 'string' && (length += piece.length) > MAX_ANSWER_LENGTH) {
      yield { isCutShort: true };
      break;
    }
  }
  yield grounding.end();
}

/** Streams an answer from the first engine that gives one, and from the passages themselves if none does. */
export async function* answer(
  asked: Question,
  citations: Citation[],
  { engines, here, signal, maxTokens, notice }: Answering,
): AsyncGenerator<AnswerEvent> {
  yield { type: 'citations', citations };
  const limits = maxTokens
    ? { maxTokens }
    : { maxTokens: MAX_ANSWER_TOKENS, thinkingTokens: THINKING_TOKENS };
  // With nothing to cite, a model could only make things up.
  for (const each of citations.length > 0 ? engines : []) {
    const by: Answerer & Pick<Answer, 'isCutShort'> = {
      engine: each.engine,
      location: each.location,
      model: each.model,
    };
    let text = '';
    try {
      const pieces = each.generate({ messages: buildPrompt(asked, citations), ...limits, signal });
      for await (const piece of checked(pieces, citations)) {
        if (typeof piece !== 'string') Object.assign(by, piece);
        else if (text ? piece : piece.trim()) {
          if (!text) yield { type: 'engine', ...by };
          const shown = text ? piece : piece.trimStart();
          text += shown;
          yield { type: 'text', text: shown };
        }
      }
      if (!text && by.isCutShort)
        throw new Error('The model reached its limit before it began to answer. It may reason for too long.');
      if (!text) throw new Error('The model gave no answer.');
      yield { type: 'done', ...by, answer: text.trimEnd(), citations, notice };
      return;
    } catch (error) {
      signal.throwIfAborted();
      notice = error instanceof Error ? error.message : String(error);
    }
  }
  const by: Answerer = { engine: 'quotations', location: here };
  const text = quotations(asked, citations);
  yield { type: 'engine', ...by };
  yield { type: 'text', text };
  yield { type: 'done', ...by, answer: text, citations, notice };
}

export async function wholeAnswer(events: AsyncIterable<AnswerEvent>): Promise<Answer> {
  for await (const event of events) {
    if (event.type !== 'done') continue;
    const { type: _, ...whole } = event;
    return whole;
  }
  throw new Error('The answer was cut off.');
}
