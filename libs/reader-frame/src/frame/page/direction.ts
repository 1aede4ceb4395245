const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/gu;
const RIGHT_TO_LEFT_SCRIPT = /^(Arab|Hebr|Syrc|Thaa|Nkoo|Adlm|Rohg)$/;
const SAMPLE_LENGTH = 4000;

function isWrittenRightToLeft(language: string): boolean {
  try {
    return RIGHT_TO_LEFT_SCRIPT.test(new Intl.Locale(language).maximize().script ?? '');
  } catch {
    return false;
  }
}

/** Many scrapers state the language and direction only on the content, or not at all. */
export function settleDirection({ documentElement: root, body }: Document, archiveLanguage = ''): void {
  const content = body.querySelector<HTMLElement>('#mw-content-text, main, article');
  root.lang ||= body.lang || content?.lang || archiveLanguage;
  const sample = (body.querySelector('p')?.parentElement ?? body).textContent.slice(0, SAMPLE_LENGTH);
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  // A template may say English whatever the text, and an Arabic page about code is mostly Latin letters.
  const share = count(RIGHT_TO_LEFT) / (count(/\p{L}/gu) || 1);
  const guess = share > 0.5 || (share > 0 && isWrittenRightToLeft(root.lang)) ? 'rtl' : 'ltr';
  root.dir ||= body.dir || content?.dir || content?.style.direction || guess;
}
