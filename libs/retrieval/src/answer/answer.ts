import { withoutFootnoteMarks } from '../text/sentences';
import { termsOf } from '../text/terms';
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
  signal: AbortSignal;
}

/** Anything that turns a prompt into text. It throws an error that is fit to show, and stops when the signal says so. */
export interface Engine extends Answerer {
  /** Pieces of text. An engine that picks its model late names it first. */
  generate(generation: Generation): AsyncIterable<string | { model: string }>;
}

export interface Answer extends Answerer {
  answer: string;
  citations: Citation[];
  /** Why a better engine did not answer, or why the answer is cut short. */
  notice?: string;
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
}

export const MAX_ANSWER_TOKENS = 512;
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

/** A model may refer to a passage that it was not given, or put quotation marks round words of its own. */
export function grounded(text: string, citations: Citation[]): string {
  const flat = (words: string): string => ` ${termsOf(withoutFootnoteMarks(words)).join(' ')} `;
  const sources = citations.map(({ title, exact }) => flat(`${title} ${exact}`));
  return text
    .replace(/ ?\[(\d+)\]/g, (mark, number: string) => (citations[Number(number) - 1] ? mark : ''))
    .replace(/["“«]([^"“”«»\n]+)["”»]/g, (quoted, words: string) =>
      sources.some((source) => source.includes(flat(words))) ? quoted : words,
    )
    .trim();
}

/** Streams an answer from the first engine that gives one, and from the passages themselves if none does. */
export async function* answer(
  asked: Question,
  citations: Citation[],
  { engines, here, signal, maxTokens = MAX_ANSWER_TOKENS }: Answering,
): AsyncGenerator<AnswerEvent> {
  yield { type: 'citations', citations };
  let notice: string | undefined;
  // With nothing to cite, a model could only make things up.
  for (const each of citations.length > 0 ? engines : []) {
    const by: Answerer = { engine: each.engine, location: each.location, model: each.model };
    let text = '';
    try {
      for await (const piece of each.generate({
        messages: buildPrompt(asked, citations),
        maxTokens,
        signal,
      })) {
        if (typeof piece !== 'string') by.model = piece.model;
        else if (piece) {
          if (!text) yield { type: 'engine', ...by };
          text += piece;
          yield { type: 'text', text: piece };
          if (text.length > MAX_ANSWER_LENGTH) break;
        }
      }
      if (!text.trim()) throw new Error('The model gave no answer.');
      yield { type: 'done', ...by, answer: grounded(text, citations), citations, notice };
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
