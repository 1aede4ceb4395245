/** How a remote model's failures are told. Each sentence is written whole, so that it can be translated. */
export interface Failures {
  byStatus: Record<number, string> & { 408: string };
  otherStatus(status: number): string;
  tooLong: string;
  noMemory: string;
  failed: string;
  withheld: string;
  brokenOff: string;
  garbled: string;
  unreachable: string;
}

export const SERVER_FAILURES: Failures = {
  byStatus: {
    400: 'The model server did not accept the request, so check the name of the model.',
    401: 'The model server did not accept the key.',
    402: 'The model server says that the account has no credit.',
    403: 'The model server refused this key or this question.',
    404: 'The model server does not know this model or address.',
    408: 'The model server took too long to answer.',
    429: 'The model server is too busy.',
    502: 'The model server cannot reach this model.',
    503: 'The model server cannot run this model now.',
  },
  otherStatus: (status) => `The model server answered with error ${status}.`,
  tooLong: 'The passages are too long for this model, so its server needs a larger context size.',
  noMemory: 'The model server has too little memory for this model.',
  failed: 'The model server failed while it answered.',
  withheld: 'The model server refused to give its answer.',
  brokenOff: 'The model server stopped in the middle of its answer.',
  garbled: 'The model server sent something that is not an answer.',
  unreachable: 'The model server cannot be reached.',
};

export const CLOUD_FAILURES: Failures = {
  byStatus: {
    400: 'The cloud service did not accept the request, so check the name of the model.',
    401: 'The cloud service did not accept the key.',
    402: 'The cloud service says that the account has no credit.',
    403: 'The cloud service refused this key or this question.',
    404: 'The cloud service does not know this model or address.',
    408: 'The cloud service took too long to answer.',
    429: 'The cloud service is too busy.',
    502: 'The cloud service cannot reach this model.',
    503: 'The cloud service cannot run this model now.',
  },
  otherStatus: (status) => `The cloud service answered with error ${status}.`,
  tooLong: 'The passages are too long for this cloud model.',
  noMemory: 'The cloud service cannot run this model now.',
  failed: 'The cloud service failed while it answered.',
  withheld: 'The cloud service refused to give its answer.',
  brokenOff: 'The cloud service stopped in the middle of its answer.',
  garbled: 'The cloud service sent something that is not an answer.',
  unreachable: 'The cloud service cannot be reached.',
};

/**
 * A status alone misleads: 400 may be a full context or a filter, 402 a busy key, and once a reply has begun there may be
 * no status at all. These are OpenRouter's names for the causes, and the words of llama.cpp and Ollama.
 */
const CAUSES: [RegExp, 'tooLong' | 'withheld' | 'noMemory' | number][] = [
  [/"(content_policy_violation|refusal)"/, 'withheld'],
  // It quotes the question, which could say anything.
  [/"flagged_input"/, 403],
  [/context[ _](size|length|window)|"(string_too_long|payload_too_large)"/i, 'tooLong'],
  [/more system memory|out of memory/i, 'noMemory'],
  [/"(rate_limit_exceeded|provider_overloaded|openrouter_in_flight_budget)"/, 429],
  [/"payment_required"/, 402],
  [/"provider_unavailable"/, 502],
  [/"timeout"/, 408],
];

/** Statuses that say what another does: two kinds of gateway's timeout, and an overload. */
const SAME_AS: Record<number, number> = { 504: 408, 524: 408, 529: 429 };

/** Our sentence for what a server `said`, if we have one. Its own words are never shown, since some repeat the key in them. */
export function explainFailure(failures: Failures, status: number, said: string): string | undefined {
  const cause = status === 413 ? 'tooLong' : (CAUSES.find(([sign]) => sign.test(said))?.[1] ?? status);
  return typeof cause === 'string' ? failures[cause] : failures.byStatus[SAME_AS[cause] ?? cause];
}
