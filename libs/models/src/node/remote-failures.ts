/** How a remote model's failures are told. Each sentence is written whole, so that it can be translated. */
export interface Failures {
  byStatus: Record<number, string> & { 408: string };
  otherStatus(status: number): string;
  tooLong: string;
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
  failed: 'The cloud service failed while it answered.',
  withheld: 'The cloud service refused to give its answer.',
  brokenOff: 'The cloud service stopped in the middle of its answer.',
  garbled: 'The cloud service sent something that is not an answer.',
  unreachable: 'The cloud service cannot be reached.',
};
