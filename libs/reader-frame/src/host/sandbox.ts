import { escapeHtml } from '@postil/documents/core';
import { code, hash, pdfLoader } from 'virtual:postil-frame-script';
import {
  type Answers,
  type FromFrame,
  isOpenToScripts,
  type PdfScripts,
  readFrameMessage,
  type ToFrame,
} from '../messages';

export interface SandboxOptions {
  runScripts: boolean;
  /** Any address from which the archive streams. Its folder is the only place the frame may load from. */
  streamUrl?: string;
  /** Makes it a PDF view, which runs these and is never used again. */
  pdfScripts?: Promise<PdfScripts>;
}

export interface SandboxListener {
  onMessage(message: FromFrame): void;
  /** The frame tried to navigate, was stopped, and no longer shows the page. */
  onLost(): void;
  /** Scripts were asked for, but cannot be held in here. Nothing is shown. */
  onUnconfined?(): void;
}

const FILL = 'position:absolute;inset:0;width:100%;height:100%;border:0;will-change:opacity';
const ENCLOSURE_TIMEOUT_MS = 10_000;
/** A frame keeps the style sheets that it has read, and on some sites each page has its own. */
const MOST_PAGES = 40;

/** Code that is made from a string can do no more than a blob can. `base-uri` is for the base that `enclose` sets. */
function framePolicy({ runScripts, streamUrl }: SandboxOptions, script: string): string {
  const streams = streamUrl ? new URL('.', streamUrl).href.replace(/[;,]/g, encodeURIComponent) : '';
  return [
    "default-src 'none'",
    `script-src ${script} ${runScripts ? "blob: 'unsafe-eval'" : ''}`,
    `connect-src ${runScripts ? 'blob: data:' : "'none'"}`,
    "style-src 'unsafe-inline'",
    'img-src blob: data:',
    'font-src blob: data:',
    `media-src blob: data: ${runScripts ? '' : streams}`,
    "worker-src 'none'",
    `base-uri ${runScripts ? 'about:' : "'none'"}`,
    "form-action 'none'",
  ].join('; ');
}

/** pdf.js needs a worker and WebAssembly. It gets its scripts, fonts and the file itself from the app, and no address. */
const PDF_POLICY = [
  "default-src 'none'",
  `script-src ${pdfLoader.hash} blob: 'wasm-unsafe-eval'`,
  "style-src 'unsafe-inline'",
  'font-src data:',
  'worker-src blob:',
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

const framePage = (policy: string, script: string, head = ''): string =>
  `<!doctype html><meta http-equiv="Content-Security-Policy" content="${escapeHtml(policy)}">` +
  `<meta http-equiv="x-dns-prefetch-control" content="off">${head}<script>${script}</script>`;

/** Without Trusted Types, the frame guards each of the browser's parsers by name. Only Firefox's are known. */
const CAN_CONFINE = 'trustedTypes' in globalThis || 'mozInnerScreenX' in globalThis;

/** An iframe and the private channel to it. It never navigates, and so adds nothing to the browser's history. */
export class Sandbox {
  private readonly frame = document.createElement('iframe');
  /** The frame itself, or the enclosure round it. */
  readonly element: HTMLIFrameElement;
  private timeout?: ReturnType<typeof setTimeout>;
  private readonly port: MessagePort;
  private readonly runScripts: boolean;
  private readonly isReusable: boolean;
  private listener?: SandboxListener;
  private pagesCleared = 0;
  /** Until the frame confirms, what it says is about the last page. */
  private isClearing = false;
  private isLost = false;

  constructor(container: HTMLElement, options: SandboxOptions) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.runScripts = options.runScripts;
    this.isReusable = !options.runScripts && !options.pdfScripts;
    this.element = options.runScripts ? document.createElement('iframe') : this.frame;
    port1.onmessage = ({ data }) => {
      const message = readFrameMessage(data);
      if (this.isClearing) this.isClearing = message?.type !== 'cleared';
      else if (message && this.admits(message)) this.listener?.onMessage(message);
    };
    const { element, frame } = this;
    frame.onload = () => {
      frame.onload = () => {
        this.isLost = true;
        this.listener?.onLost();
      };
      const handOver = (scripts: PdfScripts | null): void =>
        frame.contentWindow?.postMessage(scripts, '*', [port2]);
      if (options.pdfScripts) options.pdfScripts.then(handOver, () => undefined);
      else handOver(null);
    };
    frame.setAttribute('sandbox', 'allow-scripts');
    for (const each of [element, frame]) {
      Object.assign(each, { allow: 'fullscreen *', referrerPolicy: 'no-referrer' });
      each.style.cssText = FILL;
    }
    this.conceal();
    if (options.runScripts) this.enclose(() => this.listener?.onUnconfined?.());
    else if (options.pdfScripts) frame.srcdoc = framePage(PDF_POLICY, pdfLoader.code);
    else frame.srcdoc = framePage(framePolicy(options, hash), code);
    container.append(element);
  }

  listen(listener: SandboxListener): void {
    this.listener = listener;
  }

  focus(): void {
    this.frame.focus({ preventScroll: true });
  }

  send(message: ToFrame): void {
    if (this.admits(message)) this.port.postMessage(message);
  }

  /** A part that cannot be had, as when offline, leaves a gap in the page and no more. */
  answer(id: number, work: () => Promise<Answers[keyof Answers]>): void {
    void work()
      .catch(() => undefined)
      .then((value) => this.send({ type: 'answer', id, value }));
  }

  conceal(): void {
    this.element.inert = true;
    this.element.style.opacity = '0';
  }

  reveal(title: string, isWhole: boolean): void {
    if (isWhole) this.element.removeAttribute('aria-busy');
    else this.element.setAttribute('aria-busy', 'true');
    this.element.title = this.frame.title = title;
    this.element.inert = false;
    this.element.style.opacity = '';
  }

  /** Empties it for another page. False if it may not have one. */
  clear(): boolean {
    if (!this.isReusable || this.isLost || ++this.pagesCleared >= MOST_PAGES) return false;
    this.conceal();
    this.element.title = '';
    this.isClearing = true;
    this.send({ type: 'clear' });
    return true;
  }

  destroy(): void {
    clearTimeout(this.timeout);
    this.port.onmessage = this.element.onload = this.frame.onload = null;
    this.port.close();
    this.element.remove();
  }

  /**
   * Chromium connects to wherever a script navigates, even when a policy then blocks the request.
   * Only the Connection-Allowlist header prevents that, so the frame inherits it from a served page.
   */
  private enclose(onUnconfined: () => void): void {
    this.timeout = setTimeout(onUnconfined, ENCLOSURE_TIMEOUT_MS);
    const loading = import('virtual:postil-scripted-frame').catch(() => undefined);
    this.element.onload = async () => {
      clearTimeout(this.timeout);
      const script = await loading;
      if (!this.element.isConnected) return;
      const enclosure = this.element.contentDocument?.getElementById('enclosure');
      if (!script || !enclosure || !CAN_CONFINE) return onUnconfined();
      // With itself as its base, a frame stays where it is when a script goes to a fragment.
      const policy = framePolicy({ runScripts: true }, script.hash);
      this.frame.srcdoc = framePage(policy, script.code, '<base href="about:srcdoc">');
      this.frame.style.background = 'white';
      enclosure.append(this.frame);
    };
    this.element.src = 'enclosure.html';
  }

  private admits(message: ToFrame | FromFrame): boolean {
    return !this.runScripts || isOpenToScripts(message);
  }
}
