import { blobUrl, fileUrl, isSelfContained, type Origin } from '../page/files';
import { BLANK, forgetPicture, writtenAddresses } from '../page/pictures';
import { LINK_TARGET } from '../page/sanitize';
import { pageUrl } from './addresses';

const { getAttribute, setAttribute, setAttributeNS } = Element.prototype;

/** The address that a script gave an element, in place of which the element has a blob's. */
export const givenAddresses = new WeakMap<Element, string>();

/** Gives a script element what it should run, or undefined if it has been run some other way. */
export type ScriptLoader = (script: HTMLScriptElement, href: string) => Promise<string | undefined>;

export const scriptUrl = (code: string): string => blobUrl(code, 'text/javascript;charset=utf-8');

/** Sets an attribute as it is. */
export const setPlainly = (element: Element, name: string, value: string): void =>
  setAttribute.call(element, name, value);

function isSource(element: Element, name: string): boolean {
  if (element instanceof SVGImageElement) return name === 'href' || name === 'xlink:href';
  if (name === 'poster') return element instanceof HTMLVideoElement;
  return name === 'src' && /^(script|img|audio|video|source|track)$/.test(element.localName);
}

/** Loads from the archive whatever address a script gives an element. Returns the same service for parsed markup. */
export function serveSources(
  origin: Origin,
  loadScript: ScriptLoader,
): (element: Element, name: string) => void {
  const base = pageUrl(origin);
  const pending = new WeakMap<Element, Promise<unknown>>();

  function give(element: Element, name: string, href: string, set: (url: string) => void): void {
    const isMain = name !== 'poster';
    if (isMain) givenAddresses.delete(element);
    // The frame's own loader of pictures comes this way too.
    const isOwn = href === BLANK || href.startsWith('blob:');
    if (element instanceof HTMLImageElement && !isOwn) {
      forgetPicture(element);
      writtenAddresses.set(element, href);
    }
    const isScript = element instanceof HTMLScriptElement;
    if (!href || (isSelfContained(href) && !isScript)) return set(href);
    if (isMain) givenAddresses.set(element, href);
    const url = isScript
      ? loadScript(element, href).then((code) => scriptUrl(code ?? ''))
      : fileUrl(href, origin);
    const arrival = url
      .catch(() => undefined)
      .then((found) => {
        if (isMain && givenAddresses.get(element) !== href) return;
        if (found) set(found);
        else element.dispatchEvent(new Event('error'));
        if (found && element instanceof HTMLSourceElement)
          element.closest<HTMLMediaElement>('audio, video')?.load();
      });
    if (isMain)
      pending.set(
        element instanceof HTMLSourceElement ? (element.parentElement ?? element) : element,
        arrival,
      );
  }

  const absolute = (href: string): string => {
    try {
      return new URL(href, base).href;
    } catch {
      return href;
    }
  };
  for (const { prototype } of [
    HTMLScriptElement,
    HTMLImageElement,
    HTMLMediaElement,
    HTMLSourceElement,
    HTMLTrackElement,
  ]) {
    const native = Object.getOwnPropertyDescriptor(prototype, 'src')!;
    Object.defineProperty(prototype, 'src', {
      ...native,
      get(this: Element) {
        const given = givenAddresses.get(this) ?? writtenAddresses.get(this);
        return given ? absolute(given) : (native.get!.call(this) as string);
      },
      set(this: Element, value: unknown) {
        give(this, 'src', String(value), (url) => native.set!.call(this, url));
      },
    });
  }
  const link = Object.getOwnPropertyDescriptor(HTMLAnchorElement.prototype, 'href')!;
  Object.defineProperty(HTMLAnchorElement.prototype, 'href', {
    ...link,
    get(this: Element) {
      const href = this.getAttribute('href');
      return href === null || href.startsWith('#') ? (link.get!.call(this) as string) : absolute(href);
    },
  });
  Object.assign(Element.prototype, {
    getAttribute(this: Element, name: string) {
      const own = getAttribute.call(this, name);
      if (name === 'src') return givenAddresses.get(this) ?? own;
      return name === 'href' && own === '#' ? (getAttribute.call(this, LINK_TARGET) ?? own) : own;
    },
    setAttribute(this: Element, name: string, value: string) {
      if (isSource(this, name)) give(this, name, String(value), (url) => setPlainly(this, name, url));
      else setPlainly(this, name, value);
    },
    setAttributeNS(this: Element, space: string | null, name: string, value: string) {
      const set = (text: string): void => setAttributeNS.call(this, space, name, text);
      if (isSource(this, name)) give(this, name, String(value), set);
      else set(value);
    },
  });
  // A script may use an element as soon as it has given it an address.
  for (const [owner, name] of [
    [HTMLMediaElement.prototype, 'play'],
    [HTMLImageElement.prototype, 'decode'],
  ] as const) {
    const native = Reflect.get(owner, name) as (this: Element) => Promise<void>;
    Reflect.set(owner, name, function (this: Element) {
      return pending.get(this)?.then(() => native.call(this)) ?? native.call(this);
    });
  }
  function Audio(src?: string): HTMLAudioElement {
    return Object.assign(document.createElement('audio'), src && { src });
  }
  Object.assign(window, { Audio: Object.assign(Audio, { prototype: HTMLAudioElement.prototype }) });

  return (element, name) => {
    const href = getAttribute.call(element, name);
    if (href && !isSelfContained(href)) give(element, name, href, (url) => setPlainly(element, name, url));
  };
}
