// The frame's policy does not govern WebRTC or the connections that a <link> hint opens, and a nested
// frame would bring a fresh window with both. So a page's scripts get no way to make any of the three.
// They can replace any built-in, so the guards call only what is captured here, before they run.

const { apply } = Reflect;
const { exec } = RegExp.prototype;
const { slice } = String.prototype;

const BARRED = 'link|iframe|frame|fencedframe|portal|object|embed|meta|base';
const BARRED_NAME = new RegExp(`(?:^|:)(?:${BARRED})$`, 'i');
const BEFORE_BARRED_TAG = new RegExp(`</?(?:[^\\s<>/]*:)?(?=(?:${BARRED})(?![\\w-]))`, 'i');
/** XML entities can spell a tag out of sight. */
const ENTITY = /<!ENTITY/i;

const MATHML = 'http://www.w3.org/1998/Math/MathML';

type Method = (this: unknown, ...args: never[]) => unknown;
interface TrustedTypes {
  createPolicy(name: string, rules: Record<string, (input: string) => string>): unknown;
}

const match = (pattern: RegExp, text: string): RegExpExecArray | null => apply(exec, pattern, [text]);

/** Renames barred tags to unknown ones, which do nothing. */
function defuse(markup: string): string {
  if (match(ENTITY, markup)) return '';
  let safe = '';
  for (let found; (found = match(BEFORE_BARRED_TAG, markup));) {
    const end = found.index + found[0].length;
    safe += `${apply(slice, markup, [0, end])}barred-`;
    markup = apply(slice, markup, [end]);
  }
  return safe + markup;
}

/** Converts to a string once, since an object could answer differently each time. */
function safeName(name: unknown): string {
  const text = `${name as string}`;
  return match(BARRED_NAME, text) ? 'barred-element' : text;
}

function guardCreation(): void {
  const { createElement, createElementNS } = Document.prototype as unknown as Record<string, Method>;
  const { createDocument } = DOMImplementation.prototype as unknown as Record<string, Method>;
  const { define } = CustomElementRegistry.prototype as unknown as Record<string, Method>;
  Object.assign(Document.prototype, {
    createElement(name: unknown) {
      return apply(createElement!, this, [safeName(name)]);
    },
    createElementNS(namespace: unknown, name: unknown) {
      return apply(createElementNS!, this, [namespace, safeName(name)]);
    },
  });
  Object.assign(DOMImplementation.prototype, {
    createDocument(namespace: unknown, name: unknown) {
      return apply(createDocument!, this, [namespace, safeName(name ?? '')]);
    },
  });
  Object.assign(CustomElementRegistry.prototype, {
    // Without `extends`, a custom element cannot be a link or a frame.
    define(name: unknown, constructor: unknown) {
      return apply(define!, this, [name, constructor]);
    },
  });
}

/** Every way from a string to elements that Firefox had before it had Trusted Types. */
function guardParsers(): void {
  for (const [owner, name] of [
    [Element.prototype, 'innerHTML'],
    [Element.prototype, 'outerHTML'],
    [ShadowRoot.prototype, 'innerHTML'],
  ] as const) {
    const native = Object.getOwnPropertyDescriptor(owner, name) as { set: Method };
    const { set } = native;
    Object.defineProperty(owner, name, {
      ...native,
      set(markup: unknown) {
        apply(set, this, [markup === null ? '' : defuse(`${markup as string}`)]);
      },
    });
  }
  const { insertAdjacentHTML } = Element.prototype as unknown as Record<string, Method>;
  const { createContextualFragment } = Range.prototype as unknown as Record<string, Method>;
  const { parseFromString } = DOMParser.prototype as unknown as Record<string, Method>;
  Object.assign(Element.prototype, {
    insertAdjacentHTML(where: unknown, markup: string) {
      return apply(insertAdjacentHTML!, this, [where, defuse(`${markup}`)]);
    },
  });
  Object.assign(Range.prototype, {
    createContextualFragment(markup: string) {
      return apply(createContextualFragment!, this, [defuse(`${markup}`)]);
    },
  });
  Object.assign(DOMParser.prototype, {
    parseFromString(markup: string, type: unknown) {
      return apply(parseFromString!, this, [defuse(`${markup}`), type]);
    },
  });
}

/**
 * Firefox connects to a link's host when the mouse goes down on it, unless that event is cancelled. A script could give
 * the link its address at the last moment, so the address is not looked at. No link can hide in a closed shadow.
 */
function guardPresses(): void {
  const { composedPath, preventDefault } = Event.prototype as unknown as Record<string, Method>;
  const { matches, attachShadow } = Element.prototype as unknown as Record<string, Method>;
  const { get: namespaceOf } = Object.getOwnPropertyDescriptor(Element.prototype, 'namespaceURI') as {
    get: Method;
  };
  Object.assign(Element.prototype, {
    attachShadow(options: ShadowRootInit) {
      return apply(attachShadow!, this, [{ ...options, mode: 'open' }]);
    },
  });
  const cancelOnLink = (event: Event): void => {
    const path = apply(composedPath!, event, []) as unknown[];
    for (let i = 0; i < path.length; i++)
      try {
        // Any part of a formula can be a link.
        if (apply(matches!, path[i], ['a, area']) || apply(namespaceOf, path[i], []) === MATHML) {
          apply(preventDefault!, event, []);
          // As the press would have done. The app believes a click only in a frame that has the focus.
          (path[i] as HTMLElement).focus({ preventScroll: true });
        }
      } catch {
        // It is not an element.
      }
  };
  addEventListener('mousedown', cancelOnLink, true);
}

/** Parsers that Trusted Types do not watch, or that take a tag in pieces. */
function removeUnwatchedParsers(): void {
  const parsers: [object, string[]][] = [
    [window, ['XSLTProcessor', 'XMLHttpRequest']],
    [Document, ['parseHTML']],
    [Document.prototype, ['write', 'writeln', 'open', 'execCommand']],
  ];
  for (const { prototype } of [Element, ShadowRoot, CharacterData, DocumentType])
    parsers.push([
      prototype,
      Object.getOwnPropertyNames(prototype).filter((name) =>
        /^stream|^(?!inner|outer|get|insertAdjacent).*HTML/.test(name),
      ),
    ]);
  for (const [owner, names] of parsers) for (const name of names) Reflect.deleteProperty(owner, name);
}

/** A policy stays in force when its element is gone. */
function requireTrustedTypes(): void {
  const policy = document.createElement('meta');
  policy.httpEquiv = 'Content-Security-Policy';
  policy.content = "require-trusted-types-for 'script'; trusted-types default";
  document.head.append(policy);
  for (const meta of document.querySelectorAll('meta')) meta.remove();
}

export function confineScripts(): void {
  requireTrustedTypes();
  for (const name of Object.getOwnPropertyNames(window))
    if (/RTC|^WebTransport/.test(name)) Reflect.deleteProperty(window, name);
  guardCreation();
  removeUnwatchedParsers();
  if ('mozInnerScreenX' in window) guardPresses();
  const { trustedTypes } = window as unknown as { trustedTypes?: TrustedTypes };
  if (!trustedTypes) return guardParsers();
  // From here on, every string that would be parsed as markup passes through this one policy.
  const unchanged = (input: string): string => input;
  trustedTypes.createPolicy('default', {
    createHTML: defuse,
    createScript: unchanged,
    createScriptURL: unchanged,
  });
  // Vue and Lit would ask for a policy of their own, and be refused. Now they hand over plain strings.
  Reflect.deleteProperty(window, 'trustedTypes');
}
