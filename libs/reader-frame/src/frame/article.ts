import {
  describeSpan,
  type DomText,
  type Passage,
  type Span,
  indexTextInSteps,
  type TextIndex,
} from '@postil/anchoring';
import { FormulaPlaces } from '@postil/maths';
import { inSlices } from './scheduling';

/** The shown page as text. */
export class Article {
  private indexed?: Promise<TextIndex>;
  private places?: FormulaPlaces;

  constructor(
    readonly text: DomText,
    readonly archiveId: string,
  ) {}

  get formulas(): FormulaPlaces {
    return (this.places ??= new FormulaPlaces(document.body, this.text));
  }

  /** Undefined when the span holds no text. */
  async describe(span: Span): Promise<Passage | undefined> {
    return describeSpan(this.text.text, span, await this.index());
  }

  /** Built on first use, since most pages have no marks. */
  index(): Promise<TextIndex> {
    return (this.indexed ??= inSlices(indexTextInSteps(this.text.text)));
  }
}
