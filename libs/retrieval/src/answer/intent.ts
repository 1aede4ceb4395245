import type { Article, Heading } from '../article/article';
import { isFunctionTerm } from '../rank/question';
import { termsOf } from '../text/terms';

const SUMMARY =
  /\b(?:summar(?:i[sz]e|y)|sum up|overview|tl;?dr|(?:main|key) (?:points|ideas)|r[ée]sum(?:e[rz]?|é|ir|en)|zusammenfass\w*)(?!\p{L})|لخّ?ص|ملخص|\bwhat(?:'s| is) (?:this|it|the)(?: \w+)? about\b/iu;
const SECTION_WORD = String.raw`(?<!\p{L})(?:section|chapter|part|secci[oó]n|chapitre|cap[ií]tulo|abschnitt|раздел|القسم|§)`;
const ORDINALS = 'first second third fourth fifth sixth seventh eighth ninth tenth'.split(' ');
const CARDINALS = 'one two three four five six seven eight nine ten'.split(' ');
const NUMBERED = new RegExp(
  String.raw`${SECTION_WORD}\s*(?:no\.? ?|number |#)?(\d+(?:\.\d+)*|(?:${CARDINALS.join('|')})\b)|\b(${ORDINALS.join('|')}|last|\d+(?=st|nd|rd|th))(?:st|nd|rd|th)? ${SECTION_WORD}`,
  'iu',
);
/** Words about the page itself, which name no subject. */
const ABOUT_THE_PAGE = new Set(
  termsOf(`article page text passage selection paragraph section chapter part give short brief briefly simple simply
    happen next say says mean means expliquer explique explica explicar pasaje اشرح المقطع الفقرة words terms more cet cette ce este esta artículo página المقالة المقال هذه هذا`),
);

export interface Intent {
  summary: boolean;
  /** `3`, `3.1` or `last`. */
  sectionNumber?: string;
  /** The question less the words that asked for a summary or a section. Empty if no subject is left. */
  subject: string;
}

const subjectTerms = (text: string): string[] =>
  termsOf(text).filter((term) => !isFunctionTerm(term) && !ABOUT_THE_PAGE.has(term));

export function readIntent(question: string): Intent {
  const western = question.replace(/[٠-٩]/g, (digit) => String(digit.charCodeAt(0) - 0x660));
  const [, cardinal, ordinal] = NUMBERED.exec(western) ?? [];
  const said = (cardinal ?? ordinal)?.toLowerCase();
  const place = said === undefined ? 0 : Math.max(ORDINALS.indexOf(said), CARDINALS.indexOf(said)) + 1;
  const rest = western.replace(NUMBERED, ' ').replace(SUMMARY, ' ').trim();
  return {
    summary: SUMMARY.test(question),
    sectionNumber: place > 0 ? String(place) : said,
    subject: subjectTerms(rest).length > 0 ? rest : '',
  };
}

/** Whether the subject says nothing beyond the article's title. */
export function namesOnly(subject: string, title: string): boolean {
  const known = new Set(termsOf(title));
  return subjectTerms(subject).every((term) => known.has(term));
}

/** The sections that a reader would count, without those that hold nothing but notes and links. */
export const mainSections = (article: Article): Heading[] =>
  article.headings.filter(
    (heading) => /^\d+$/.test(heading.number) && article.bodyWithin(heading).length > 0,
  );

export function numberedSection(article: Article, number: string): Heading | undefined {
  if (number === 'last') return mainSections(article).at(-1);
  // A heading's own number, as in "3. Results", wins over its place.
  const own = new RegExp(`^(?:${SECTION_WORD} ?)?${number.replaceAll('.', '\\.')}[.:)]?(?: |$)`, 'iu');
  const sections = article.headings.filter((heading) => heading.number);
  return sections.find(({ text }) => own.test(text)) ?? sections.find((each) => each.number === number);
}

/** The section whose heading has all of the subject's words, the article's own name aside. */
export function namedSection(article: Article, subject: string): Heading | undefined {
  const known = new Set(termsOf(article.title));
  const wanted = subjectTerms(subject).filter((term) => !known.has(term));
  if (wanted.length === 0) return undefined;
  return article.headings
    .filter(({ number, text }) => number && wanted.every((term) => termsOf(text).includes(term)))
    .sort((a, b) => a.text.length - b.text.length)[0];
}

export const asksForPart = ({ summary, sectionNumber }: Intent): boolean =>
  summary || sectionNumber !== undefined;
