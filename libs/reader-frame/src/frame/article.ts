import { type DomText, indexTextInSteps, type TextIndex } from '@postil/anchoring';
import { inSlices } from './scheduling';

/** The shown page as text. */
export class Article {
  private indexed?: Promise<TextIndex>;

  constructor(
    readonly text: DomText,
    readonly archiveId: string,
  ) {}

  /** Built on first use, since most pages have no marks. */
  index(): Promise<TextIndex> {
    return (this.indexed ??= inSlices(indexTextInSteps(this.text.text)));
  }
}
