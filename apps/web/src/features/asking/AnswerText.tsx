import { FORMULA_TOKEN } from '@postil/maths';
import MarkdownIt from 'markdown-it';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { formulaSetter, loadNoteMaths, withChildren, withFormulas } from '../notes';

// Models write Markdown unasked. Links and pictures stay text, since an article could have dictated their addresses.
const markdown = new MarkdownIt({ html: false, breaks: true }).use(withFormulas).disable([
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

function render(text: string, canTypeset: boolean): { html: string; hasFormulas: boolean } {
  const tokens = markdown.parse(text, {});
  const all = withChildren(tokens);
  const hasFormulas = canTypeset ? formulaSetter()(all) : all.some(({ type }) => type === FORMULA_TOKEN);
  return { html: markdown.renderer.render(tokens, markdown.options, {}), hasFormulas };
}

/** A model's words, with each reference to a passage as a button. */
export function AnswerText({ text, onOpen }: { text: string; onOpen(index: number): void }): ReactNode {
  const [hasMaths, setHasMaths] = useState(false);
  const { html, hasFormulas } = useMemo(() => render(text, hasMaths), [text, hasMaths]);
  useEffect(() => {
    if (hasFormulas) loadNoteMaths().then(() => setHasMaths(true), console.warn);
  }, [hasFormulas]);
  return (
    <div
      className="answer note-text"
      dir="auto"
      onClick={({ target }) => target instanceof HTMLButtonElement && onOpen(Number(target.value) - 1)}
      dangerouslySetInnerHTML={{ __html: html }}
    />
  );
}
