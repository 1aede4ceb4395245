import { randomUUID } from 'node:crypto';
import { MAX_HISTORY_TURNS, QuestionText } from '@postil/api-schema';
import {
  type Answer,
  type AnswerEvent,
  type Citation,
  MAX_ANSWER_TOKENS,
  type Turn,
} from '@postil/retrieval';
import { DomainError } from '@postil/server/platform';
import { z } from 'zod';
import type { Asking } from '../chat/chat.service';

const Part = z.object({ type: z.literal('text', 'Only text can be asked about.'), text: z.string() });
const Tokens = z.number().int().positive().nullish();

/** Other fields, such as `temperature` and `tools`, are accepted and ignored. */
export const CompletionRequest = z.object({
  /** An archive. */
  model: z.string().min(1),
  messages: z.array(z.object({ role: z.string(), content: z.union([z.string(), z.array(Part)]).nullish() })),
  stream: z.boolean().nullish(),
  n: z.literal(1, 'Only one choice can be asked for.').nullish(),
  max_tokens: Tokens,
  max_completion_tokens: Tokens,
});
export type CompletionRequest = z.infer<typeof CompletionRequest>;

const SOURCES = '\n\nSources:\n';

export function askingOf(request: CompletionRequest): Asking {
  const turns: Turn[] = [];
  const instructions: string[] = [];
  for (const { role, content } of request.messages) {
    const text = typeof content === 'string' ? content : (content ?? []).map((part) => part.text).join('\n');
    const last = turns.at(-1);
    if (role === 'user') turns.push({ question: text, answer: '' });
    else if (role === 'assistant' && last) last.answer = text.split(SOURCES)[0]!;
    else if (role === 'system' || role === 'developer') instructions.push(text);
  }
  const { data: question, error } = QuestionText.safeParse(turns.pop()?.question ?? '');
  if (error) throw new DomainError('invalid', error.issues[0]!.message);
  const maxTokens = request.max_completion_tokens ?? request.max_tokens;
  return {
    zimId: request.model,
    question,
    history: turns
      .slice(-MAX_HISTORY_TURNS)
      .map((turn) => ({ ...turn, question: turn.question.slice(0, 500) })),
    instructions: instructions.join('\n'),
    maxTokens: maxTokens ? Math.min(maxTokens, 4 * MAX_ANSWER_TOKENS) : undefined,
  };
}

/** Most clients show only the text, so the sources are in it as well as beside it. */
const sourcesOf = (citations: Citation[]): string =>
  citations.length === 0
    ? ''
    : SOURCES +
      citations
        .map(
          ({ title, section, path }, index) =>
            `[${index + 1}] ${title}${section && `: ${section}`} (${path})`,
        )
        .join('\n');

const envelope = (model: string): object => ({
  id: `chatcmpl-${randomUUID()}`,
  created: Math.floor(Date.now() / 1000),
  model,
});

const finishReason = (isCutShort = false): string => (isCutShort ? 'length' : 'stop');

export const completionOf = (
  model: string,
  { answer, citations, engine, notice, isCutShort }: Answer,
): object => ({
  ...envelope(model),
  object: 'chat.completion',
  choices: [
    {
      index: 0,
      message: { role: 'assistant', content: answer + sourcesOf(citations), refusal: null },
      logprobs: null,
      finish_reason: finishReason(isCutShort),
    },
  ],
  citations,
  engine,
  notice,
});

export async function* chunksOf(
  model: string,
  events: AsyncIterable<AnswerEvent>,
): AsyncGenerator<{ data: unknown }> {
  const shared = { ...envelope(model), object: 'chat.completion.chunk' };
  const chunk = (delta: object, finish_reason: string | null = null, more?: object): { data: object } => ({
    data: { ...shared, choices: [{ index: 0, delta, finish_reason }], ...more },
  });
  let hasText = false;
  yield chunk({ role: 'assistant', content: '' });
  for await (const event of events) {
    // This protocol cannot take back what an engine said before it gave up.
    if (event.type === 'engine' && hasText) yield chunk({ content: ' …\n\n' });
    if (event.type === 'text') yield chunk({ content: event.text });
    hasText ||= event.type === 'text';
    if (event.type === 'done') {
      const { citations, engine, notice, isCutShort } = event;
      yield chunk({ content: sourcesOf(citations) });
      yield chunk({}, finishReason(isCutShort), { citations, engine, notice });
    }
  }
  yield { data: '[DONE]' };
}
