// The frame's policy stops scripts and requests. This removes what no policy governs, such as
// preconnect hints and the look-ups that browsers make for a link's host.

const UNSAFE = 'link, meta, base, frame, iframe, fencedframe, portal, applet, object, embed';
const REQUESTING_ATTRIBUTES = ['ping', 'attributionsrc', 'background', 'autofocus', 'action', 'formaction'];
const XLINK = 'http://www.w3.org/1999/xlink';

export const LINK_TARGET = 'data-postil-href';

/** Moves a link's address to where only our click handler sees it. */
export function disarmLink(link: Element): void {
  const href = link.getAttribute('href') ?? link.getAttributeNS(XLINK, 'href');
  link.removeAttributeNS(XLINK, 'href');
  if (href === null || href === '#') return;
  link.setAttribute(LINK_TARGET, href);
  if (!href.startsWith('#')) link.setAttribute('href', '#');
}

/** An embedded picture is shown; any other embedded page or file becomes a link to it. */
function standIn(embed: Element): Element | undefined {
  const address = embed.getAttribute('src') ?? embed.getAttribute('data');
  if (!address || /^\s*(about|data|javascript):/i.test(address)) return undefined;
  const page = embed.ownerDocument;
  if (/\.(svg|png|jpe?g|gif|webp)$/i.test(address)) {
    const picture = page.createElement('img');
    picture.setAttribute('src', address);
    return picture;
  }
  if (embed.matches('[hidden], [width="0"], [width="1"], [style*="none"]')) return undefined;
  const link = page.createElement('a');
  link.setAttribute('href', address);
  link.dataset.postil = 'embed';
  link.textContent = embed.getAttribute('title') || address;
  return link;
}

/** Shows what a page offers to readers without scripts. It is no part of the article's text. */
function showFallbacks(root: ParentNode): void {
  for (const noscript of root.querySelectorAll('body noscript')) {
    const fallback = noscript.ownerDocument.createElement('span');
    fallback.dataset.postil = 'noscript';
    fallback.append(...noscript.childNodes);
    noscript.replaceWith(fallback);
  }
}

export function sanitize(root: ParentNode, keepScripts: boolean): void {
  for (const element of root.querySelectorAll(UNSAFE)) {
    const replacement = element.matches('frame, iframe, object, embed') && standIn(element);
    if (replacement) element.replaceWith(replacement);
    else element.remove();
  }
  if (!keepScripts) {
    showFallbacks(root);
    for (const script of root.querySelectorAll('script')) script.remove();
  }
  for (const name of REQUESTING_ATTRIBUTES)
    for (const element of root.querySelectorAll(`[${name}]`)) element.removeAttribute(name);
  root.querySelectorAll('a, area').forEach(disarmLink);
  for (const template of root.querySelectorAll('template'))
    if (template instanceof HTMLTemplateElement) sanitize(template.content, keepScripts);
}

/**
 * Named elements shadow properties of the document and of forms, so `<img name="body">` would take
 * the place of `document.body`. Returns the parsed page with such names taken away.
 */
export function parsePage(html: string): Document {
  const page = new DOMParser().parseFromString(html, 'text/html');
  const { getAttribute, removeAttribute } = Element.prototype;
  const named = 'form, img, embed, object, iframe, input, button, select, textarea, output, fieldset';
  for (const element of Document.prototype.querySelectorAll.call(page, named))
    for (const attribute of ['name', 'id']) {
      const name = getAttribute.call(element, attribute) ?? '';
      const inForm = name in HTMLElement.prototype && Element.prototype.closest.call(element, 'form');
      if (inForm || (attribute === 'name' && name in Document.prototype))
        removeAttribute.call(element, attribute);
    }
  return page;
}
