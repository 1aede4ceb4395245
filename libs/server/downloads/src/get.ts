import { type Reply, request, RequestError, type RequestOptions, type Wanted } from '@postil/network';
import { DownloadError } from './download-error';

/** One GET, whose trouble is a `DownloadError` that names the host. */
export async function get<Result>(
  url: string,
  wanted: Wanted,
  options: RequestOptions,
  read: (reply: Reply, host: string) => Promise<Result>,
): Promise<Result> {
  const { host, username, password } = new URL(url);
  if (username || password)
    throw new DownloadError('refused', 'An address that holds a password cannot be downloaded.');
  const headers = { 'user-agent': 'Postil', ...wanted.headers };
  try {
    return await request(url, { ...wanted, headers }, options, (reply) => read(reply, host));
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    const { status, message, mayPass } = error;
    if (status === undefined) throw new DownloadError('unreachable', `Cannot reach ${host}: ${message}.`);
    throw new DownloadError(
      mayPass ? 'unreachable' : 'refused',
      `${host} answered with error ${status}.`,
      status,
    );
  }
}

/** A file's own bytes, since sizes and positions mean nothing in a compressed reply. */
export const UNCOMPRESSED = { 'accept-encoding': 'identity' };

export const sentWebPage = (host: string): DownloadError =>
  new DownloadError('unreachable', `${host} sent a web page instead; does this network need a sign-in?`);
