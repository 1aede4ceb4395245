import { firstIndex, type Span } from '@postil/anchoring';
import { chooseMatch } from '../choose-match';
import { type FindableText, foldForFind, matchesInSteps } from '../find-matches';
import type { FindRequest, FindResult } from '../find.types';
import { CURRENT_FOUND, FOUND } from './marks/looks';
import type { Surface } from './marks/surfaces';
import { inSlices, throttled } from './scheduling';

/** Of the matches before and after the top of the view, this many are lit: more than a screen can hold. */
const LIT = { before: 300, after: 900 };
const RELIGHT_MS = 100;

/** A text as Find sees it: an article's, or a whole PDF's. */
export interface Searched {
  text: string;
  hidden: Span[];
  surface: Surface;
  /** The offset at the top of the view. */
  position(): number;
  show(match: Span): void;
}

/** Finds words in the page, and lights them. */
export class Finder {
  private findable?: FindableText;
  private searched?: Searched;
  private query = '';
  private matches: Span[] = [];
  private current = -1;
  private lit = new Map<string, () => void>();

  /** With `isChanging`, the text is read anew for each request, and otherwise for each search. */
  constructor(
    private readonly read: () => Promise<Searched>,
    private readonly isChanging = false,
  ) {
    addEventListener(
      'scroll',
      throttled(() => this.matches.length > LIT.before && this.light(this.searched!.position()), RELIGHT_MS),
    );
  }

  async find({ current, stay, ...query }: FindRequest): Promise<FindResult> {
    if (query.terms.length === 0 || this.isChanging) this.forget();
    if (query.terms.length > 0 && this.query !== JSON.stringify(query)) {
      this.searched ??= await this.read();
      this.findable ??= await inSlices(foldForFind(this.searched.text, this.searched.hidden));
      this.matches = await inSlices(matchesInSteps(this.findable, query));
      this.query = JSON.stringify(query);
    }
    const position = this.searched?.position() ?? 0;
    const result = chooseMatch(this.searched?.text ?? '', this.matches, current, position);
    this.current = result.current;
    const match = stay ? undefined : this.matches[result.current];
    if (match) this.searched!.show(match);
    this.light(match?.start ?? position);
    return result;
  }

  private forget(): void {
    [this.findable, this.query, this.matches] = [undefined, '', []];
    this.light(0);
    this.searched = undefined;
  }

  private light(position: number): void {
    const { matches, lit: stale } = this;
    const top = firstIndex(matches.length, (i) => matches[i]!.start >= position);
    this.lit = new Map();
    for (let i = Math.max(0, top - LIT.before); i < Math.min(matches.length, top + LIT.after); i++) {
      const patch = { ...matches[i]!, look: i === this.current ? CURRENT_FOUND : FOUND };
      const key = `${patch.look.name} ${patch.start} ${patch.end}`;
      this.lit.set(key, stale.get(key) ?? this.searched!.surface(patch));
      stale.delete(key);
    }
    for (const putOut of stale.values()) putOut();
  }
}
