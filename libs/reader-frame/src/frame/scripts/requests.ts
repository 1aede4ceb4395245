import { fileUrl, isSelfContained, type Origin, readFile } from '../page/files';

/** As much of XMLHttpRequest as libraries use, on top of `fetch`. */
class ArchiveRequest extends EventTarget {
  readyState = 0;
  status = 0;
  responseType = '';
  response: unknown = null;
  responseText = '';
  withCredentials = false;
  private url = '';
  private contentType: string | null = null;

  open(_method: string, url: string): void {
    this.url = url;
    this.readyState = 1;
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
  abort(): void {}

  private async load(): Promise<void> {
    const reply = await fetch(this.url);
    this.status = reply.status;
    this.contentType = reply.headers.get('content-type');
    if (this.responseType === 'arraybuffer') this.response = await reply.arrayBuffer();
    else if (this.responseType === 'blob') this.response = await reply.blob();
    else if (this.responseType === 'json') this.response = await reply.json().catch(() => null);
    else this.response = this.responseText = await reply.text();
  }

  private end(outcome: string): void {
    this.readyState = 4;
    for (const type of ['readystatechange', outcome, 'loadend']) {
      const event = new ProgressEvent(type);
      const handler: unknown = Reflect.get(this, `on${type}`);
      if (typeof handler === 'function')
        this.addEventListener(type, handler as EventListener, { once: true });
      this.dispatchEvent(event);
    }
  }
}

function redirectSrc(prototype: object, origin: Origin): void {
  const native = Object.getOwnPropertyDescriptor(prototype, 'src')!;
  Object.defineProperty(prototype, 'src', {
    ...native,
    set(this: Element, value: unknown) {
      const href = String(value);
      if (isSelfContained(href)) return void native.set!.call(this, href);
      void fileUrl(href, origin).then((url) =>
        url ? native.set!.call(this, url) : this.dispatchEvent(new Event('error')),
      );
    },
  });
}

/** Answers a page's requests from its archive. This is a service, not a guard: the policy stops real ones. */
export function serveRequests(origin: Origin): void {
  const fetch = async (input: RequestInfo | URL): Promise<Response> => {
    const file = await readFile(input instanceof Request ? input.url : String(input), origin);
    if (!file) return new Response(null, { status: 404 });
    return new Response(file.bytes as BodyInit, { headers: { 'content-type': file.mimeType } });
  };
  function Audio(src?: string): HTMLAudioElement {
    return Object.assign(document.createElement('audio'), src && { src });
  }
  Object.assign(window, { fetch, Audio, XMLHttpRequest: ArchiveRequest });
  for (const { prototype } of [HTMLScriptElement, HTMLImageElement, HTMLMediaElement])
    redirectSrc(prototype, origin);
}
