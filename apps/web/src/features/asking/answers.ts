import type { ChatRequest, InferenceStatus } from '@postil/api-schema';
import { serverEvents, sustained } from '@postil/models';
import {
  answer,
  type AnswerEvent,
  type Engine,
  NoSuchPlace,
  type Question,
  retrieve,
} from '@postil/retrieval';
import { type ApiClient, UnreachableError } from '@postil/sync-client';
import { isOnDevice, serverArchives } from '../../data/archives/catalog';
import { deviceCorpus } from '../../data/archives/device-corpus';
import type { OpenArchive } from '../../data/archives/open-archive';
import { type DeviceModel, deviceModels } from '../../data/device/stored-models';
import type { Profile } from '../../data/session/profile';
import { t } from '../../i18n';
import { canRunModels, probeDevice } from './device-models';

/** `auto`, `quotations`, or a model's id after where it runs. The cloud is never a standing choice. */
export type Choice = 'auto' | 'quotations' | `${'device' | 'server'}:${string}`;

export interface Asker {
  profile: Profile;
  archive: OpenArchive;
  /** Undefined for a guest, and while the server is out of reach. */
  status?: InferenceStatus;
  choice: Choice;
  /** What is left to ask about when the rest of the archive is out of reach. */
  openPath?: string;
}

export const isServed = ({ summary }: OpenArchive): boolean =>
  serverArchives().some(({ id, name }) => id === summary.id && name === summary.name);

export const usableModels = (): DeviceModel[] =>
  canRunModels() ? deviceModels.get().filter(({ isWhole }) => isWhole) : [];

export async function* fromServer(
  api: ApiClient,
  request: ChatRequest,
  signal: AbortSignal,
): AsyncGenerator<AnswerEvent> {
  const headers = { 'Content-Type': 'application/json', Accept: 'text/event-stream' };
  const response = await api.fetch('api/inference/chat', {
    method: 'POST',
    headers,
    body: JSON.stringify(request),
  });
  try {
    for await (const data of serverEvents(response, signal)) {
      const event = JSON.parse(data) as AnswerEvent;
      yield event;
      if (event.type === 'done') return;
    }
  } catch {
    signal.throwIfAborted();
  }
  throw new UnreachableError(new Error('The answer was cut off.'));
}

async function enginesOnDevice(choice: Choice): Promise<Engine[]> {
  const models = usableModels();
  if (choice === 'quotations' || models.length === 0) return [];
  const chosen = models.filter(({ id }) => choice === `device:${id}`);
  return (chosen.length > 0 ? chosen : sustained(models, await probeDevice(), true)).map((model) => ({
    ...{ engine: 'llama.cpp-wasm', location: 'device', model: model.title },
    async *generate(generation) {
      yield* (await import('./wllama-engine')).generateOnDevice(model, generation);
    },
  }));
}

async function* fromDevice(
  { profile, archive, choice, openPath }: Asker,
  asked: Question,
  signal: AbortSignal,
): AsyncGenerator<AnswerEvent> {
  const corpus = deviceCorpus(archive, profile.api);
  let notice: string | undefined;
  const citations = await retrieve(corpus, asked).catch((error: unknown) => {
    if (error instanceof NoSuchPlace && error.place === 'section')
      throw new Error('This article has no such section.');
    if (!(error instanceof UnreachableError) || asked.path || !openPath) throw error;
    notice = t('The server cannot be reached, so only the open article was searched.');
    return retrieve(corpus, { ...asked, path: openPath });
  });
  for await (const event of answer(asked, citations, {
    engines: await enginesOnDevice(choice),
    here: 'device',
    signal,
  }))
    yield event.type === 'done' ? { ...event, notice: event.notice ?? notice } : event;
}

/** A server's model is likely the better one. With no model anywhere, whoever holds the archive looks it up. */
export function prefersServer({
  archive,
  status,
  choice,
}: Pick<Asker, 'archive' | 'status' | 'choice'>): boolean {
  if (!status || !isServed(archive) || choice.startsWith('device:')) return false;
  const hasModel = status.models.some(({ shortfall }) => !shortfall);
  if (choice.startsWith('server:') || (choice === 'auto' && hasModel)) return true;
  return !isOnDevice(archive.summary.name) && (choice === 'quotations' || usableModels().length === 0);
}

/** Answers on the server or the device, and on the device whenever the server is lost. Never in the cloud. */
export async function* answerLocally(
  asker: Asker,
  asked: Question,
  signal: AbortSignal,
): AsyncGenerator<AnswerEvent> {
  if (prefersServer(asker)) {
    const request = {
      ...asked,
      zimId: asker.archive.summary.name,
      model: asker.choice.replace(/^server:/, ''),
    };
    try {
      return yield* fromServer(asker.profile.api, request, signal);
    } catch (error) {
      if (!(error instanceof UnreachableError)) throw error;
    }
  }
  yield* fromDevice(asker, asked, signal);
}
