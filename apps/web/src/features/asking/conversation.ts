import type { Answer, AnswerEvent, Question, Turn } from '@postil/retrieval';
import { perProfile, type Profile } from '../../data/session/profile';
import { markAction } from '../../lib/double-click';
import { createStore, type Store } from '../../lib/store';

export interface Exchange extends Partial<Answer> {
  id: number;
  asked: Question;
  state: 'answering' | 'done' | 'stopped' | 'failed';
  error?: unknown;
}

const REMEMBERED_TURNS = 6;
let exchangeCount = 0;

/** Kept in memory alone, so that the next person on a shared device finds nothing. */
export class Conversation {
  readonly exchanges: Store<Exchange[]> = createStore<Exchange[]>([]);
  private running?: AbortController;

  get history(): Turn[] {
    return this.exchanges
      .get()
      .filter(({ state }) => state === 'done')
      .slice(-REMEMBERED_TURNS)
      .map(({ asked, answer = '', citations }) => ({
        question: asked.question,
        answer,
        path: citations?.[0]?.path,
      }));
  }

  async ask(asked: Question, source: (signal: AbortSignal) => AsyncIterable<AnswerEvent>): Promise<void> {
    markAction();
    this.stop();
    const { signal } = (this.running = new AbortController());
    const id = exchangeCount++;
    const change = (next: (exchange: Exchange) => Partial<Exchange>): void =>
      this.exchanges.set(
        this.exchanges
          .get()
          .map((each) => (each.id === id && each.state === 'answering' ? { ...each, ...next(each) } : each)),
      );
    this.exchanges.set([...this.exchanges.get(), { id, asked, state: 'answering' }]);
    signal.addEventListener('abort', () => change(() => ({ state: 'stopped' })));
    try {
      for await (const event of source(signal)) {
        if (event.type === 'text') change(({ answer = '' }) => ({ answer: answer + event.text }));
        else if (event.type === 'engine') change(() => ({ model: undefined, ...event, answer: '' }));
        else change(() => (event.type === 'done' ? { ...event, state: 'done' } : event));
      }
    } catch (error) {
      change(() => ({ state: 'failed', error }));
    }
  }

  stop(): void {
    this.running?.abort();
  }

  clear(): void {
    this.stop();
    this.exchanges.set([]);
  }
}

const conversations = perProfile(() => new Map<string, Conversation>());

export function conversationOf(profile: Profile, archive: string): Conversation {
  const own = conversations(profile);
  if (!own.has(archive)) own.set(archive, new Conversation());
  return own.get(archive)!;
}
