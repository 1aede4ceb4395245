import { type ArticleText, describeSpan, indexText, locateSection, pageKey } from '@postil/anchoring';
import type { Target } from '@postil/annotations';
import { openDocuments, readFullParts } from '@postil/documents';
import type { Archive } from '@postil/zim';

export type ArticleReader = (path: string) => Promise<(ArticleText & { archiveId?: string }) | undefined>;

/** Gives each section anchor a quote, where the article is at hand and has the section. The anchor stays too. */
export async function upgradeSections(targets: Target[], readArticle: ArticleReader): Promise<void> {
  const pages = new Map<string, Target[]>();
  for (const target of targets.filter(({ section, quote }) => section && !quote))
    if (!pages.get(pageKey(target.path))?.push(target)) pages.set(pageKey(target.path), [target]);

  for (const onPage of pages.values()) {
    // Import works without the archive, so also with one that is out of reach.
    const article = await readArticle(onPage[0]!.path).catch(() => undefined);
    if (!article) continue;
    const { text, sections } = article;
    const index = indexText(text);
    for (const target of onPage) {
      const span = locateSection(index, sections, target.section!);
      const passage = span && describeSpan(text, span);
      if (passage) Object.assign(target, passage, article.archiveId && { archiveId: article.archiveId });
    }
  }
}

export const articlesOf =
  (archive: Archive): ArticleReader =>
  async (path) => {
    const documents = await openDocuments(archive);
    const document = await documents.find(path);
    const [page] = document?.kind === 'page' ? await readFullParts(documents, document) : [];
    return page && { ...page, archiveId: archive.id };
  };
