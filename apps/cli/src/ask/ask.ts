import { createInterface } from 'node:readline';
import { QuestionText, ServerAddress } from '@postil/api-schema';
import { openCachedDocuments } from '@postil/documents/node';
import { LocalModels, ModelStore, remoteEngine } from '@postil/models/node';
import {
  answer,
  type Answer,
  type AnswerEvent,
  archiveCorpus,
  byAnyWord,
  type Engine,
  NoSuchPlace,
  retrieve,
  type Turn,
  wholeAnswer,
} from '@postil/retrieval';
import { labelOf, searchArchive, searchPool } from '@postil/search/node';
import { dataDirOf } from '@postil/server/platform/installation';
import { openArchive } from '@postil/zim/node';
import { print, printable } from '../output';

export interface AskFlags {
  path?: string;
  passage?: string;
  model?: string;
  openaiUrl?: string;
  json?: boolean;
  dataDir?: string;
}

/** Nobody else is waiting here, so this is longer than the server's. */
const ANSWER_LIMIT_MS = 300_000;

const NOT_ALL_READ =
  'This archive has no index of all its text, and time ran out before all of it was read. "postil serve" can index it.';

const printableLines = (text: string): string => text.split('\n').map(printable).join('\n');

async function enginesFor(
  { model = 'auto', openaiUrl }: AskFlags,
  store: ModelStore,
  local: LocalModels,
): Promise<Engine[]> {
  if (openaiUrl !== undefined) {
    const { data: url, error } = ServerAddress.safeParse(openaiUrl);
    if (error) throw new Error(`--openai-url is not valid. ${error.issues[0]!.message}`);
    if (model === 'auto') throw new Error('--openai-url needs --model, to name one of its models.');
    return [
      remoteEngine(
        'openai-compatible',
        { url, model, key: process.env.POSTIL_OPENAI_KEY?.trim() },
        ANSWER_LIMIT_MS,
      ),
    ];
  }
  if (model === 'quotations') return [];
  const installed = await store.list('chat');
  if (model !== 'auto' && !installed.some(({ id }) => id === model))
    throw new Error(`No model named "${model}" is installed; see "postil models".`);
  if (installed.length === 0) return [];
  return [
    {
      engine: 'llama.cpp',
      location: 'device',
      generate: (each) => local.generate(each, ANSWER_LIMIT_MS, model),
    },
  ];
}

async function* shown(events: AsyncIterable<AnswerEvent>): AsyncGenerator<AnswerEvent> {
  let hasText = false;
  for await (const event of events) {
    if (event.type === 'engine' && hasText) await print(' …\n\n');
    if (event.type === 'text') await print(printableLines(event.text));
    hasText ||= event.type === 'text';
    yield event;
  }
}

async function printSources({ citations, engine, model, notice, isCutShort }: Answer): Promise<void> {
  const sources = citations.map(
    ({ section, path, ...named }, index) =>
      `[${index + 1}] ${labelOf(named)}${section && `: ${section}`} (${path})`,
  );
  await print(`\n\n${sources.map((line) => `${printable(line)}\n`).join('')}`);
  if (notice) console.error(notice);
  if (isCutShort) console.error('The model reached its limit, so the answer is not complete.');
  if (engine !== 'quotations') console.error(`Answered by ${printable(model ?? '')} (${engine}).`);
}

export async function ask(source: string, words: string[], flags: AskFlags): Promise<void> {
  const store = new ModelStore(dataDirOf(flags.dataDir));
  const local = new LocalModels(store);
  const engines = await enginesFor(flags, store, local);
  const archive = await openArchive(source);
  const processes = searchPool();
  let notice: string | undefined;
  const corpus = archiveCorpus(
    await openCachedDocuments(archive),
    byAnyWord(
      (...search) => searchArchive(processes, { location: source, archive }, ...search),
      () => (notice = NOT_ALL_READ),
    ),
  );
  const { signal } = new AbortController();
  const history: Turn[] = [];

  const answerOne = async (typed: string): Promise<void> => {
    const { data: question, error } = QuestionText.safeParse(typed);
    if (error) throw new Error(error.issues[0]!.message);
    notice = undefined;
    const asked = { question, history, path: flags.path, passage: flags.passage };
    const citations = await retrieve(corpus, asked, {
      embed: (...texts) => local.embed(...texts, signal).catch(() => undefined),
    });
    const events = answer(asked, citations, { engines, here: 'device', signal, notice });
    const whole = await wholeAnswer(flags.json ? events : shown(events));
    await (flags.json ? print(`${JSON.stringify(whole)}\n`) : printSources(whole));
    history.push({ question, answer: whole.answer, path: citations[0]?.path });
  };

  try {
    if (words.length > 0) return await answerOne(words.join(' '));
    const { isTTY } = process.stdin;
    const lines = createInterface({
      input: process.stdin,
      output: isTTY ? process.stderr : undefined,
      prompt: '\n? ',
    });
    lines.prompt();
    for await (const line of lines) {
      try {
        if (line.trim()) await answerOne(line);
      } catch (error) {
        if (!isTTY || !(error instanceof NoSuchPlace)) throw error;
        console.error(error.message);
      }
      if (isTTY) lines.prompt();
    }
    if (history.length === 0 && !isTTY) throw new Error('Type a question.');
  } finally {
    local.close();
    processes.close();
    await archive.close();
  }
}
