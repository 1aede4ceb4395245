import MarkdownIt from 'markdown-it';
import type { ReactNode } from 'react';
import { t } from '../i18n';
import { formatNumber } from '../state/format';

// Models write Markdown unasked. Links and pictures stay text, since an article could have dictated their addresses.
const markdown = new MarkdownIt({ html: false, breaks: true }).disable([
  ...['link', 'image', 'autolink', 'reference'],
  // Either could pass for a quotation that nobody has checked.
  ...['blockquote', 'entity'],
]);
const { escapeHtml } = markdown.utils;

markdown.renderer.rules.text = (tokens, index) =>
  escapeHtml(tokens[index]!.content).replace(/ ?\[(\d+)\]/g, (_, digits: string) => {
    const label = escapeHtml(t('Open passage {number}', { number: Number(digits) }));
    const attributes = `type="button" class="cite" value="${digits}" aria-label="${label}"`;
    return ` <button ${attributes}>${formatNumber(Number(digits))}</button>`;
  });

/** A model's words, with each reference to a passage as a button. */
export function AnswerText({ text, onOpen }: { text: string; onOpen(index: number): void }): ReactNode {
  return (
    <div
      className="answer note-text"
      dir="auto"
      onClick={({ target }) => target instanceof HTMLButtonElement && onOpen(Number(target.value) - 1)}
      dangerouslySetInnerHTML={{ __html: markdown.render(text) }}
    />
  );
}
