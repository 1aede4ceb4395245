const RIGHT_TO_LEFT = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}\p{sc=Adlam}]/gu;
const SAMPLE_LENGTH = 4000;

/** Many scrapers state the language and direction only on the content, or not at all. */
export function settleDirection({ documentElement: root, body }: Document): void {
  const content = body.querySelector<HTMLElement>('#mw-content-text, main, article');
  root.lang ||= body.lang || content?.lang || '';
  const sample = (body.querySelector('p')?.parentElement ?? body).textContent.slice(0, SAMPLE_LENGTH);
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  const guess = count(RIGHT_TO_LEFT) > count(/\p{L}/gu) / 2 ? 'rtl' : 'ltr';
  root.dir ||= body.dir || content?.dir || content?.style.direction || guess;
}
