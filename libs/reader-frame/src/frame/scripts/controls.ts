import type { Routes } from './routes';

const SUBMITS = 'button:not([type=button i], [type=reset i]), input:is([type=submit i], [type=image i])';

/** Calls `act` where the browser would do an event's default: after the page's own listeners, even if one stops it. */
function byDefault<Type extends 'click' | 'auxclick' | 'keydown'>(
  type: Type,
  act: (event: WindowEventMap[Type], closest: (selector: string) => Element | undefined) => void,
): void {
  const watch = (event: WindowEventMap[Type]): void => {
    const path = event.composedPath();
    const closest = (selector: string): Element | undefined =>
      path.find((node): node is Element => node instanceof Element && node.matches(selector));
    const atEnd = (reached: Event): void => {
      const isLast = event.cancelBubble || reached.currentTarget === (event.bubbles ? window : event.target);
      if (reached === event && isLast && !event.defaultPrevented) act(event, closest);
    };
    for (const node of path) node.addEventListener(type, atEnd);
    setTimeout(() => path.forEach((node) => node.removeEventListener(type, atEnd)));
  };
  addEventListener(type, watch, true);
}

/** Of a disarmed link too: see `serveSources`. */
function targetOf(link: Element): string | null {
  const href = link.getAttribute('href');
  return href === '#' ? null : href;
}

/** A sandbox drops a form before its `submit` event, which is all that an application wants of it. */
function submit(form: HTMLFormElement, submitter?: HTMLElement | null): void {
  if (form.noValidate || submitter?.hasAttribute('formnovalidate') || form.reportValidity())
    form.dispatchEvent(new SubmitEvent('submit', { bubbles: true, cancelable: true, submitter }));
}

/** Makes links and forms work in a frame that may not navigate. */
export function watchControls(routes: Routes, runCode: (code: string) => void): void {
  for (const type of ['click', 'auxclick'] as const)
    byDefault(type, (event, closest) => {
      const control = closest(`a[href], area[href], ${SUBMITS}`);
      if (!control || event.button > 1) return;
      const { form } = control as HTMLButtonElement;
      const link = closest('a[href], area[href]');
      if (!form && !link) return;
      event.preventDefault();
      if (form) return type === 'click' ? submit(form, control as HTMLElement) : undefined;
      const href = targetOf(link!);
      // A bare `#` is a button for a script. Focus opens the menu that it stands for.
      if (href === null) return (link as HTMLElement).focus();
      if (/^\s*javascript:/i.test(href)) return runCode(href.slice(href.indexOf(':') + 1));
      routes.follow(href, { newTab: event.button === 1 || event.ctrlKey || event.metaKey });
    });
  byDefault('keydown', (event, closest) => {
    const form =
      event.key === 'Enter' && (closest('input:not([type=button i])') as HTMLInputElement | undefined)?.form;
    // With a button, the browser clicks it.
    if (form && ![...form.elements].some((each) => each.matches(SUBMITS))) submit(form);
  });
  addEventListener(
    'dragstart',
    (event) => (event.target as Element).closest?.('a[href]') && event.preventDefault(),
  );

  const { click } = HTMLElement.prototype;
  Object.assign(HTMLAnchorElement.prototype, {
    // The window hears nothing of a link that is in no document.
    click(this: HTMLAnchorElement) {
      const href = !this.isConnected && targetOf(this);
      if (href) routes.follow(href);
      else click.call(this);
    },
  });
  Object.assign(HTMLFormElement.prototype, {
    requestSubmit(this: HTMLFormElement, submitter?: HTMLElement) {
      submit(this, submitter);
    },
  });
  Object.assign(window, { open: (href?: string | URL) => (href && routes.follow(String(href)), null) });
}
