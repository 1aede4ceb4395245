import { stageOf, type Target } from '@postil/annotations';
import { cachedPageOf, inBookOrder } from '../../data/notes/listed-notes';
import type { PageNote } from '../../data/notes/page-notes';
import { askersOf } from '../../data/notes/questions';

export interface AskedPassage {
  key: string;
  /** That of its first question. */
  place: Target;
  questions: PageNote[];
  /** How many different people asked, or said "me too". */
  people: number;
}

const inPageOrder = (a: Target, b: Target): number =>
  stageOf(a) - stageOf(b) || (a.position ?? -1) - (b.position ?? -1);

/** Positions can be compared only within an edition. Across editions, one quote must hold the other. */
function isSamePassage(a: Target, b: Target): boolean {
  if (a.page !== b.page) return false;
  if (!a.quote || !b.quote)
    return !a.quote && !b.quote && String(a.area) === String(b.area) && stageOf(a) === stageOf(b);
  const [first, second] = [a.quote.exact, b.quote.exact];
  if (a.archiveId !== b.archiveId || a.position === undefined || b.position === undefined)
    return first.includes(second) || second.includes(first);
  return a.position < b.position + second.length && b.position < a.position + first.length;
}

/** The passages that most people ask about come first. Of equals, those with no reply do, and then the book's order counts. */
export function rankPassages(questions: PageNote[]): AskedPassage[] {
  const byPage = new Map<string, PageNote[][]>();
  for (const question of [...questions].sort(
    (a, b) => inPageOrder(a.place, b.place) || (a.markId < b.markId ? -1 : 1),
  )) {
    const page = cachedPageOf(question.place);
    const groups = byPage.get(page) ?? byPage.set(page, []).get(page)!;
    const group = groups.findLast(([first]) => isSamePassage(first!.place, question.place));
    if (!group?.push(question)) groups.push([question]);
  }
  const hasReplies = ({ questions }: AskedPassage): number =>
    Number(questions.every(({ replies }) => replies.length > 0));
  return [...byPage.values()]
    .flat()
    .map((group) => ({
      key: group[0]!.markId,
      sorted: [...group].sort((a, b) => askersOf(b).length - askersOf(a).length),
    }))
    .map(({ key, sorted }) => ({
      key,
      place: sorted[0]!.place,
      questions: sorted,
      people: new Set(sorted.flatMap(askersOf)).size,
    }))
    .sort(
      (a, b) =>
        b.people - a.people ||
        hasReplies(a) - hasReplies(b) ||
        inBookOrder(a.place, b.place) ||
        inPageOrder(a.place, b.place),
    );
}
