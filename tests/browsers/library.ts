import { join } from 'node:path';
import { makePdf, textAt } from '../../libs/documents/src/pdf/testing/make-pdf';
import { article, BOOK, BOOK_PAGES, type Page, writeArchive } from '../support/archives';

const LESSON = `<details><summary><h2>Speed</h2></summary><p>Water runs at \\(v = \\frac{\\color{red}s}{t}\\) on average.</p></details>
  <script src="MathJax.js"></script>`;

/** The book of rivers, with a page of formulas and a PDF. */
export const writeLibrary = (folder: string, more: Page[] = []) =>
  writeArchive(
    join(folder, `${BOOK.name}.zim`),
    [
      ...BOOK_PAGES,
      article('Lesson', 'Lesson', LESSON),
      {
        path: 'floods.pdf',
        mimeType: 'application/pdf',
        content: makePdf({ pages: [textAt(72, 700, 'Floods renew the soil each spring.')] }),
      },
      ...more,
    ],
    { metadata: { Name: BOOK.work, Title: BOOK.title } },
  );
