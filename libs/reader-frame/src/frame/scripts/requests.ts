import { archiveUrl, decodeText } from '@postil/documents/core';
import { isSelfContained, type Origin, readFile } from '../page/files';
import type { Source } from './modules';

const STATES = { UNSENT: 0, OPENED: 1, HEADERS_RECEIVED: 2, LOADING: 3, DONE: 4 };
/** The policy lets it read `data:` and `blob:` addresses, and no other. */
const fetchOwn = fetch.bind(window);

/** As much of XMLHttpRequest as libraries use, on top of `fetch`. */
class ArchiveRequest extends EventTarget {
  readyState = 0;
  status = 0;
  statusText = '';
  responseType = '';
  response: unknown = null;
  responseText = '';
  responseURL = '';
  responseXML: Document | null = null;
  withCredentials = false;
  readonly upload = new EventTarget();
  private url = '';
  private contentType: string | null = null;
  private isAborted = false;

  constructor(private readonly request: typeof fetch) {
    super();
  }

  open(_method: string, url: string): void {
    [this.url, this.readyState, this.isAborted] = [url, STATES.OPENED, false];
  }

  send(): void {
    this.load().then(
      () => this.end('load'),
      () => this.end('error'),
    );
  }

  getResponseHeader(name: string): string | null {
    return name.toLowerCase() === 'content-type' ? this.contentType : null;
  }

  getAllResponseHeaders(): string {
    return this.contentType ? `content-type: ${this.contentType}\r\n` : '';
  }

  setRequestHeader(): void {}
  overrideMimeType(): void {}

  abort(): void {
    if (this.readyState === STATES.OPENED) this.end('abort');
    this.isAborted = true;
  }

  private async load(): Promise<void> {
    const reply = await this.request(this.url);
    [this.status, this.statusText, this.responseURL] = [reply.status, reply.statusText, reply.url];
    this.contentType = reply.headers.get('content-type');
    if (this.responseType === 'arraybuffer') this.response = await reply.arrayBuffer();
    else if (this.responseType === 'blob') this.response = await reply.blob();
    else if (this.responseType === 'json') this.response = await reply.json().catch(() => null);
    else this.response = this.responseText = await reply.text();
    const isXml = /[/+]xml\b/.test(this.contentType ?? '');
    if (this.responseType === 'document' || (isXml && !this.responseType))
      this.responseXML = new DOMParser().parseFromString(this.responseText, isXml ? 'text/xml' : 'text/html');
    if (this.responseType === 'document') this.response = this.responseXML;
  }

  private end(outcome: string): void {
    if (this.isAborted) return;
    this.readyState = STATES.DONE;
    for (const type of ['readystatechange', outcome, 'loadend']) {
      const event = new ProgressEvent(type);
      const handler: unknown = Reflect.get(this, `on${type}`);
      if (typeof handler === 'function')
        this.addEventListener(type, handler as EventListener, { once: true });
      this.dispatchEvent(event);
    }
  }
}

/** The text of a script or a module. */
export async function readSource(href: string, origin: Origin): Promise<Source> {
  if (isSelfContained(href)) return { url: href, text: await (await fetchOwn(href)).text(), isJson: false };
  const file = await readFile(href, origin);
  if (!file) throw new TypeError(`Failed to fetch ${href}`);
  return { url: archiveUrl(file.path), text: decodeText(file), isJson: /[/+]json\b/.test(file.mimeType) };
}

/** Answers a page's requests from its archive. This is a service, not a guard: the policy stops real ones. */
export function serveRequests(origin: Origin): void {
  const fetch = async (input: RequestInfo | URL, options?: RequestInit): Promise<Response> => {
    const href = input instanceof Request ? input.url : String(input);
    if (isSelfContained(href)) return fetchOwn(href);
    const file = await readFile(href, origin);
    options?.signal?.throwIfAborted();
    if (file === undefined) throw new TypeError('Failed to fetch');
    if (!file) return new Response(null, { status: 404, statusText: 'Not Found' });
    const headers = { 'content-type': file.mimeType };
    const reply = new Response(file.bytes as BodyInit, { statusText: 'OK', headers });
    return Object.defineProperty(reply, 'url', { value: archiveUrl(file.path) });
  };
  // Its own `fetch`, since a page may replace the window's with one that is built on this.
  class XMLHttpRequest extends ArchiveRequest {
    constructor() {
      super(fetch);
    }
  }
  for (const owner of [XMLHttpRequest, XMLHttpRequest.prototype]) Object.assign(owner, STATES);
  Object.assign(window, { fetch, XMLHttpRequest });
}
