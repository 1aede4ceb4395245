import { code, hash } from 'virtual:postil-frame-script';
import { type FromFrame, OPEN_TO_SCRIPTS, readFrameMessage, type ToFrame } from '../messages';
import { escapeHtml } from './entry-page';

export interface SandboxOptions {
  runScripts: boolean;
  /** Any address from which the archive streams. Its folder is the only place the frame may load from. */
  streamUrl?: string;
  onMessage(message: FromFrame): void;
  /** The frame tried to navigate, was stopped, and no longer shows the page. */
  onLost(): void;
}

/** Scripts are held in by Trusted Types and by the app's own policy, so they run only where both are there. */
export const canContainScripts = (): boolean =>
  'trustedTypes' in window &&
  document.querySelector(`meta[http-equiv="Content-Security-Policy"][content*="frame-src 'none'"]`) !== null;

function framePolicy({ runScripts, streamUrl }: SandboxOptions): string {
  const streams = streamUrl ? new URL('.', streamUrl).href.replace(/[;,]/g, encodeURIComponent) : '';
  return [
    "default-src 'none'",
    `script-src ${hash} ${runScripts ? 'blob:' : ''}`,
    "style-src 'unsafe-inline'",
    'img-src blob: data:',
    'font-src blob: data:',
    `media-src blob: data: ${runScripts ? '' : streams}`,
    "worker-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');
}

/**
 * One page's iframe and the private channel to it. Each page gets a new one: that frees its blobs,
 * ends its scripts, and adds nothing to the browser's history.
 */
export class Sandbox {
  readonly element = document.createElement('iframe');
  private readonly port: MessagePort;
  private readonly runScripts: boolean;

  constructor(container: HTMLElement, options: SandboxOptions) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.runScripts = options.runScripts;
    port1.onmessage = ({ data }) => {
      const message = readFrameMessage(data);
      if (message && this.admits(message)) options.onMessage(message);
    };
    const { element } = this;
    element.onload = () => {
      element.onload = options.onLost;
      element.contentWindow?.postMessage(null, '*', [port2]);
    };
    element.setAttribute('sandbox', 'allow-scripts');
    element.allow = 'fullscreen *';
    element.referrerPolicy = 'no-referrer';
    element.inert = true;
    element.style.cssText = 'position:absolute;inset:0;width:100%;height:100%;border:0;opacity:0';
    element.srcdoc =
      `<!doctype html><meta http-equiv="Content-Security-Policy" content="${escapeHtml(framePolicy(options))}">` +
      `<meta http-equiv="x-dns-prefetch-control" content="off"><script>${code}</script>`;
    container.append(element);
  }

  send(message: ToFrame): void {
    if (this.admits(message)) this.port.postMessage(message);
  }

  reveal(title: string): void {
    this.element.title = title;
    this.element.inert = false;
    this.element.style.opacity = '';
  }

  destroy(): void {
    this.port.onmessage = this.element.onload = null;
    this.port.close();
    this.element.remove();
  }

  private admits({ type }: ToFrame | FromFrame): boolean {
    return !this.runScripts || OPEN_TO_SCRIPTS.has(type);
  }
}
