import type { ServerResponse } from 'node:http';
import { remoteEngine } from '@postil/models/node';
import { type Behaviour, says, type StandIn, startsSaying, startStandIn } from './stand-in';

let standIn: StandIn;
beforeAll(async () => {
  standIn = await startStandIn(says('Fine'));
});
afterAll(() => standIn.stop());

async function hear(engine: 'openrouter' | 'openai-compatible', behaviour: Behaviour, onText?: () => void) {
  standIn.behaviour = behaviour;
  const generation = { messages: [], maxTokens: 9, signal: new AbortController().signal };
  let text = '';
  for await (const piece of remoteEngine(engine, { url: standIn.url, model: 'm' }, 60_000).generate(
    generation,
  )) {
    text += String(piece);
    onText?.();
  }
  return text;
}

const event = (data: object) => `data: ${JSON.stringify(data)}\n\n`;
const typed = (code: number, error_type: string) => ({
  code,
  message: 'Provider returned error',
  metadata: { error_type },
});

describe.each([
  [typed(400, 'context_length_exceeded'), 'too long for this cloud model'],
  [typed(400, 'content_policy_violation'), 'refused to give its answer'],
  [typed(403, 'refusal'), 'refused to give its answer'],
  [typed(429, 'rate_limit_exceeded'), 'too busy'],
  [typed(503, 'provider_overloaded'), 'too busy'],
  [typed(502, 'provider_unavailable'), 'cannot reach this model'],
  [typed(504, 'timeout'), 'took too long'],
  [typed(402, 'payment_required'), 'no credit'],
  [{ code: 402, metadata: { limit_source: 'openrouter_in_flight_budget' } }, 'too busy'],
  [
    { code: 403, metadata: { flagged_input: 'What is a context window?' } },
    'refused this key or this question',
  ],
])("OpenRouter's %j", (error, sentence) => {
  test('is told alike before a reply, in place of one, and in the middle of one', async () => {
    const choices = [{ delta: { content: '' }, finish_reason: 'error' }];
    const behaviours: Behaviour[] = [
      (response) => response.writeHead(error.code).end(JSON.stringify({ error })),
      (response) => response.end(JSON.stringify({ error })),
      (response) => {
        startsSaying('At the')(response);
        response.end(`: OPENROUTER PROCESSING\n\n${event({ error, choices })}data: [DONE]\n\n`);
      },
    ];
    for (const behaviour of behaviours) await expect(hear('openrouter', behaviour)).rejects.toThrow(sentence);
  });
});

test.each<[string, string, string]>([
  ['a code in words', event({ error: { code: 'server_error' } }), 'failed while it answered'],
  [
    "Ollama's failure, an empty piece and no end",
    event({ choices: [{ delta: { content: '' }, finish_reason: null }] }),
    'stopped in the middle',
  ],
  [
    "llama.cpp's full context",
    event({ error: { code: 500, message: 'Context size has been exceeded.' } }),
    'larger context size',
  ],
  ['an error that is only words', event({ error: 'CUDA error: out of memory' }), 'too little memory'],
])('in the middle of an answer, %s is no answer', async (_, end, sentence) => {
  const behaviour: Behaviour = (response) => (startsSaying('At the')(response), response.end(end));
  await expect(hear('openai-compatible', behaviour)).rejects.toThrow(sentence);
});

test('a model that Ollama has no room for is named as the cause', async () => {
  const message = 'model requires more system memory (9.1 GiB) than is available (3.2 GiB)';
  const behaviour: Behaviour = (response) =>
    response.writeHead(500).end(JSON.stringify({ error: { message, code: null } }));
  await expect(hear('openai-compatible', behaviour)).rejects.toThrow('too little memory');
});

test('a server that dies in the middle of its answer is not called unreachable', async () => {
  let answering: ServerResponse;
  const heard = hear(
    'openai-compatible',
    (response) => startsSaying('At')((answering = response)),
    () => answering.destroy(),
  );
  await expect(heard).rejects.toThrow('stopped in the middle');
});
