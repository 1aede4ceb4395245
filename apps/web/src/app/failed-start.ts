import { t } from '../i18n';
import { messageOf } from '../ui/use-task';

const element = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag] => Object.assign(document.createElement(tag), properties);

/** In plain DOM, since the part that did not arrive may be the one that draws screens. */
export function showFailedStart(container: HTMLElement, error: unknown): void {
  console.error(error);
  const notice = element('div', { className: 'empty-state', role: 'alert' });
  notice.append(
    element('h2', { textContent: t('This screen could not be shown') }),
    element('p', {
      className: 'muted',
      textContent: t('Your notes are still on this device. The cause: {cause}', { cause: messageOf(error) }),
    }),
    element('button', { className: 'button', textContent: t('Try again'), onclick: () => location.reload() }),
  );
  container.replaceChildren(notice);
}
