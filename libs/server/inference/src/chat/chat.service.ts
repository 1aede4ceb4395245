import { Injectable } from '@nestjs/common';
import type { ChatPreparation, ChatRequest, CloudPreview } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { type RemoteModel, remoteEngine } from '@postil/models/node';
import {
  answer,
  type Answer,
  type AnswerEvent,
  buildPrompt,
  type Citation,
  NoSuchPlace,
  type RetrieveOptions,
} from '@postil/retrieval';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { DomainError, fingerprint, RateLimits, type RateRule, Settings } from '@postil/server/platform';
import { EngineChoice } from '../engines/engine-choice';
import { RemoteSettings } from '../engines/remote-settings';
import { ReadingService } from '../reading/reading.service';

export interface Asking extends ChatRequest {
  instructions?: string;
  maxTokens?: number;
}

const QUESTIONS: RateRule = { name: 'ask', allowed: 300, perSeconds: 60, refusal: 'Too many questions' };
/** Someone pays for each of these. */
const CLOUD_QUESTIONS: RateRule = {
  name: 'ask-cloud',
  allowed: 60,
  perSeconds: 3600,
  refusal: 'Too many questions for the cloud',
};

const NOT_ALL_SEARCHED =
  'This archive has no complete index yet, so it helps to name an article in the question.';

function previewOf(
  userId: string,
  { url, model }: RemoteModel,
  asked: Asking,
  citations: Citation[],
): CloudPreview {
  const messages = citations.length > 0 ? buildPrompt(asked, citations) : [];
  const confirmation = fingerprint(JSON.stringify([userId, url, model, messages]));
  return { host: new URL(url).host, model, messages, confirmation };
}

/** Neither questions nor answers are stored or logged. */
@Injectable()
export class ChatService {
  constructor(
    private readonly library: LibraryService,
    private readonly reading: ReadingService,
    private readonly choice: EngineChoice,
    private readonly remote: RemoteSettings,
    private readonly limits: RateLimits,
    private readonly settings: Settings,
  ) {}

  /** Every refusal comes before the first event, so that it can still be an HTTP status. */
  async ask(userId: string, asked: Asking, signal: AbortSignal): Promise<AsyncIterable<AnswerEvent>> {
    await this.count(QUESTIONS, userId);
    const requester = { id: userId, userId, signal };
    const how = { here: 'server', signal, maxTokens: asked.maxTokens } as const;
    if (asked.route !== 'cloud') {
      const engines = await this.choice.engines(userId, asked.model);
      const { citations, notice } = await this.retrieve(requester, asked, await this.choice.embedder(signal));
      return answer(asked, citations, { ...how, engines, notice });
    }

    const cloud = await this.remote.cloudFor(userId);
    const { citations, notice } = await this.retrieve(requester, asked);
    if (asked.confirmation !== previewOf(userId, cloud, asked, citations).confirmation)
      throw new DomainError(
        'conflict',
        'Look at what would be sent to the cloud, and confirm it, before you send it.',
      );
    await this.count(CLOUD_QUESTIONS, userId);
    return answer(asked, citations, {
      ...how,
      notice,
      engines: [remoteEngine('openrouter', cloud, this.settings.answerLimitMs)],
    });
  }

  /** Embeddings play no part on the cloud route: they may miss their time limit, and the passages would then differ. */
  async preview(requester: Requester, asked: Asking): Promise<CloudPreview> {
    const userId = requester.id;
    await this.count(QUESTIONS, userId);
    const cloud = await this.remote.cloudFor(userId);
    return previewOf(userId, cloud, asked, (await this.retrieve(requester, asked)).citations);
  }

  async prepare(requester: Requester, { zimId, path }: ChatPreparation): Promise<void> {
    await this.count(QUESTIONS, requester.id);
    await this.read(requester, zimId, (found) => this.reading.prepare(requester, found, path));
  }

  private async retrieve(
    requester: Requester,
    asked: Asking,
    embed?: RetrieveOptions['embed'],
  ): Promise<Pick<Answer, 'citations' | 'notice'>> {
    let notice: string | undefined;
    const onPartial = (): void => void (notice = NOT_ALL_SEARCHED);
    const citations = await this.read(requester, asked.zimId, (found) =>
      this.reading.retrieve(requester, found, asked, { embed, onPartial }),
    );
    return { citations, notice };
  }

  private read<Result>(
    { userId }: Requester,
    zimId: string,
    work: (found: LibraryArchive) => Promise<Result>,
  ): Promise<Result> {
    return this.library
      .for(userId)
      .use(zimId, work)
      .catch((error: unknown) => {
        throw error instanceof NoSuchPlace ? new DomainError('not-found', error.message) : error;
      });
  }

  private async count(rule: RateRule, userId: string): Promise<void> {
    const refusal = await this.limits.count(rule, userId);
    if (refusal) throw refusal;
  }
}
