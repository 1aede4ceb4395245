import { isSelfContained, type Origin } from '../page/files';
import { loadPicturesLazily, preparePicture, writtenAddresses } from '../page/pictures';
import { disarmLink } from '../page/sanitize';
import { loadSheet, prepareSheet, resolveUrls, underMedia } from '../page/styles';

const NAMES_A_FILE = /@import|url\(\s*(?!['"]?(?:data:|blob:|#))/i;
const ARMED_LINK = ':is(a, area)[href]:not([href^="#"])';

export interface Services {
  serve(element: Element, attribute: string): void;
  compile(code: string): unknown;
}

const always = (): boolean => true;

/** Stands in for a <link>, which scripts may not have. A bundler waits for its `load` before it shows a screen. */
async function standInForLink(link: Element, origin: Origin): Promise<void> {
  // On an unknown element, `link.rel = …` sets no attribute.
  const [rel, href, media] = ['rel', 'href', 'media'].map((name) =>
    String(Reflect.get(link, name) ?? link.getAttribute(name) ?? ''),
  );
  if (!rel || !href) return;
  if (/\bstylesheet\b/i.test(rel)) {
    const textContent = underMedia(media, await loadSheet(href, origin, always));
    link.prepend(Object.assign(document.createElement('style'), { textContent }));
  }
  link.dispatchEvent(new Event('load'));
}

/** Gives what scripts add the same treatment as the rest of the page. It begins with the handlers that are there. */
export function followChanges(origin: Origin, { serve, compile }: Services, onChange: () => void): void {
  const seen = new WeakSet<Element>();

  /** The policy admits no `onclick` and its kin, so each becomes a function. */
  function attachHandlers(element: Element): void {
    for (const name of element.getAttributeNames())
      if (name.startsWith('on') && name in element)
        Reflect.set(element, name, compile(element.getAttribute(name)!));
  }

  function fillStyle(element: Element): void {
    const css = element.getAttribute('style');
    if (css && NAMES_A_FILE.test(css))
      void resolveUrls(css, origin).then(
        (filled) =>
          element.getAttribute('style') === css && filled !== css && element.setAttribute('style', filled),
      );
  }

  function fillSheet(style: Element): void {
    const css = style.textContent;
    if (NAMES_A_FILE.test(css))
      void prepareSheet(css, origin, always).then(
        (filled) => style.textContent === css && filled !== css && (style.textContent = filled),
      );
  }

  function welcome(element: Element): void {
    if (seen.has(element)) return;
    seen.add(element);
    attachHandlers(element);
    fillStyle(element);
    if (element.matches(ARMED_LINK)) disarmLink(element);
    else if (element instanceof HTMLImageElement) {
      const isFromMarkup =
        !writtenAddresses.has(element) && !isSelfContained(element.getAttribute('src') ?? 'data:');
      if (isFromMarkup || element.srcset) preparePicture(element, origin);
    } else if (element instanceof SVGImageElement)
      ['href', 'xlink:href'].forEach((name) => serve(element, name));
    else if (element.matches('audio, video, source, track'))
      ['src', 'poster'].forEach((name) => serve(element, name));
    else if (element.localName === 'style') fillSheet(element);
    else if (/^barred-(element|link)$/.test(element.localName)) void standInForLink(element, origin);
  }

  const observer = new MutationObserver((records) => {
    const grown = new Set<ParentNode>();
    for (const { target, attributeName, addedNodes } of records) {
      if (target instanceof HTMLStyleElement) fillSheet(target);
      else if (attributeName === 'style') fillStyle(target as Element);
      else if (attributeName === 'href' && (target as Element).matches(ARMED_LINK))
        disarmLink(target as Element);
      for (const node of addedNodes) {
        if (!(node instanceof Element)) continue;
        [node, ...node.querySelectorAll('*')].forEach(welcome);
        grown.add(target as Element);
      }
    }
    grown.forEach(loadPicturesLazily);
    onChange();
  });
  const observe = (root: Node): void =>
    observer.observe(root, {
      subtree: true,
      childList: true,
      attributeFilter: ['class', 'style', 'href', 'disabled'],
    });
  for (const element of document.querySelectorAll('*')) {
    seen.add(element);
    attachHandlers(element);
  }
  observe(document.documentElement);
  const { attachShadow } = Element.prototype;
  Element.prototype.attachShadow = function (options) {
    const root = attachShadow.call(this, options);
    observe(root);
    return root;
  };
}
