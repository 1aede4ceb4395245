import { archiveUrl } from '@postil/documents/core';
import { tell } from '../host';
import type { Origin } from '../page/files';
import { OWN_ADDRESS, pageUrl } from './addresses';

/**
 * The frame's fragment, by which an application knows what to show. The frame only ever replaces its own entry in the
 * browser's history. The app keeps the entries, so Back, a reload and a copied address work as on any page.
 */
export class Routes {
  private hash = location.hash;
  private state: unknown = null;
  private readonly states = new Map<string, unknown>();
  private readonly replaceEntry = history.replaceState.bind(history);

  constructor(
    private readonly origin: Origin,
    fragment: string,
  ) {
    if (fragment) this.setHash(`#${fragment}`);
    // The browser would also announce what a script asked to have done quietly.
    for (const type of ['popstate', 'hashchange'])
      addEventListener(type, (event) => event.isTrusted && this.hear(event), true);
    const write = (isNew: boolean) => (state: unknown, _title: string, url?: string | URL | null) => {
      if (url !== undefined && url !== null) this.setHash(/#.*/s.exec(String(url))?.[0] ?? '');
      this.states.set(this.hash, (this.state = state));
      this.report(isNew);
    };
    const go = (steps = 0): void => void (steps && tell({ type: 'step', step: steps < 0 ? -1 : 1 }));
    Object.defineProperty(History.prototype, 'state', { get: () => this.state });
    Object.assign(History.prototype, {
      pushState: write(true),
      replaceState: write(false),
      go,
      back: () => go(-1),
      forward: () => go(1),
    });
  }

  /** Where the app's address has moved to. */
  show(fragment: string): void {
    location.replace(`${OWN_ADDRESS}#${fragment}`);
    this.arrive(this.states.get(location.hash) ?? null);
  }

  /** Goes to a fragment of this page, and leaves any other address to the app. */
  follow(href: string, { isNew = true, newTab = false } = {}): void {
    const [, address = '', fragment] = /^([^#]*)(?:#(.*))?$/s.exec(href.trim())!;
    if (fragment === undefined || newTab || !this.isThisPage(address))
      return tell({
        type: 'follow',
        reference: { ...this.origin, href: href.replace(OWN_ADDRESS, '') },
        newTab,
      });
    location.replace(`${OWN_ADDRESS}#${fragment}`);
    if (this.arrive(null)) this.report(isNew);
  }

  /** What rewritten code navigates by, in place of `object`, if that is a window or its location. */
  standInFor(object: unknown): unknown {
    const follow = (href: unknown, isNew = true): void => this.follow(String(href), { isNew });
    const windows = [window, document, parent, top!];
    if (!windows.some((each) => each === object || each.location === object)) return object;
    return {
      set location(href: unknown) {
        follow(href);
      },
      set href(href: unknown) {
        follow(href);
      },
      set hash(hash: unknown) {
        follow(String(hash).replace(/^#?/, '#'));
      },
      assign: (href: unknown) => follow(href),
      replace: (href: unknown) => follow(href, false),
      reload: () => tell({ type: 'scripts', state: 'restart' }),
    };
  }

  private isThisPage(address: string): boolean {
    if (address === '' || address === OWN_ADDRESS) return true;
    try {
      return new URL(address, pageUrl(this.origin)).href === archiveUrl(this.origin.from);
    } catch {
      return false;
    }
  }

  /** With no event, and without scrolling. */
  private setHash(hash: string): void {
    if (hash === this.hash) return;
    const address = OWN_ADDRESS + (hash || '#');
    try {
      this.replaceEntry(null, '', address);
    } catch {
      // Firefox refuses that in a sandbox.
      const place = { left: scrollX, top: scrollY, behavior: 'instant' } as const;
      location.replace(address);
      scrollTo(place);
    }
    this.hash = location.hash;
  }

  /** A change that no method here made has its own entry in the browser's history already. */
  private hear(event: Event): void {
    event.stopImmediatePropagation();
    if (event.type === 'hashchange' && this.arrive(null)) this.report(false);
  }

  /** Tells the page, if the fragment has changed. */
  private arrive(state: unknown): boolean {
    if (location.hash === this.hash) return false;
    const change = { oldURL: OWN_ADDRESS + this.hash, newURL: location.href };
    [this.hash, this.state] = [location.hash, state];
    setTimeout(() => {
      dispatchEvent(new PopStateEvent('popstate', { state }));
      dispatchEvent(new HashChangeEvent('hashchange', change));
    });
    return true;
  }

  private report(isNew: boolean): void {
    tell({ type: 'route', fragment: this.hash.slice(1), isNew });
  }
}
