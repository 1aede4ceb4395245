import { createHash } from 'node:crypto';
import { article, type Page, writeArchive } from '../support/archives';

export const SUBJECTS = ['Physics', 'Music', 'Law', 'Botany'];
const BRANCHES = 3;

/** Bytes that do not compress, and are the same on every run. */
export const noise = (seed: string, length: number) =>
  createHash('shake128', { outputLength: length }).update(seed).digest();

export const links = (paths: string[]) =>
  paths.map((path) => `<a href="./${encodeURIComponent(path)}">${path}</a>`).join(' ');

/**
 * A small encyclopedia. `Physics` links to its first ten articles, and `Category:Physics` holds `Physics` and the
 * sub-categories `Category:Physics_0` to `_2`, which hold the articles. Each article links to three others of its
 * subject and has a navigation box, and one in four has a picture. Subjects are mixed in every cluster.
 */
export function wikiPages({ perSubject = 60, textBytes = 1500, edition = '' } = {}): Page[] {
  const page = (path: string, body: string) => article(path, path.replaceAll('_', ' '), body);
  const numbers = Array.from({ length: perSubject }, (_, n) => n);
  const pages = [page('index', links(SUBJECTS))];
  for (const subject of SUBJECTS) {
    const members = numbers.map((n) => `${subject}_${n}`);
    const branches = numbers.slice(0, BRANCHES).map((n) => `Category:${subject}_${n}`);
    pages.push(
      page(subject, links([...members.slice(0, 9), `Old_name_of_${subject}`])),
      { path: `Old_name_of_${subject}`, title: `Old name of ${subject}`, redirect: members[9]! },
      page(`Category:${subject}`, links([subject, ...branches])),
      ...branches.map((path, branch) => page(path, links(members.filter((_, n) => n % BRANCHES === branch)))),
    );
  }
  for (const n of numbers) {
    for (const subject of SUBJECTS) {
      const path = `${subject}_${n}`;
      const picture = n % 4 === 0 && `pictures/${path}.webp`;
      if (picture)
        pages.push({ path: picture, mimeType: 'image/webp', content: noise(picture, textBytes * 2) });
      const text = noise(path + edition, Math.round(textBytes * (0.5 + (n % 7) / 6))).toString('base64');
      const related = [1, 2, 3].map((step) => `${subject}_${(n * 3 + step) % perSubject}`);
      pages.push(
        page(
          path,
          `<p>About ${subject.toLowerCase()}, part ${n}.</p><pre>${text}</pre>${links(related)}` +
            `${picture ? `<img src="${picture}" alt="">` : ''}<script src="app.js"></script>` +
            `<div class="navbox">${links(SUBJECTS)}</div>`,
        ),
      );
    }
  }
  return [
    ...pages,
    { path: 'style.css', mimeType: 'text/css', content: '@font-face{src:url("fonts/serif.woff2")}' },
    { path: 'fonts/serif.woff2', mimeType: 'font/woff2', content: noise('font', 500) },
    { path: 'app.js', mimeType: 'text/javascript', content: 'document.body.dataset.ready = 1;' },
  ];
}

export const WORK = 'wiki_en_all';

export const writeWiki = (file: string, options: Parameters<typeof wikiPages>[0] = {}) =>
  writeArchive(file, wikiPages(options), {
    metadata: { Name: WORK, Title: 'Test wiki', Date: `${options.edition || '2026-01'}-01` },
  });

/** About 14 MB in 16 clusters of text and 5 of pictures: too large for a plan simply to read it all. */
export const LARGE = { perSubject: 300, textBytes: 8000 };
