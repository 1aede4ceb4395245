import { z } from 'zod';

/** Bytes, or a size as people type it: `12GB`, `1,5 GB`. */
export const TypedSize = z.union([z.number().int().nonnegative(), z.string().max(40)]);

/** The query of a paged list. */
export const Paging = z.object({
  start: z.coerce.number().int().min(0).default(0),
  count: z.coerce.number().int().min(1).max(500).default(50),
});

export const Catalogue = z.object({ id: z.string(), title: z.string(), url: z.string() });
export type Catalogue = z.infer<typeof Catalogue>;

export const NewCatalogue = z.object({
  /** An OPDS feed, the home page of a Postil or a kiwix-serve, or `kiwix` for Kiwix's own. */
  url: z.string().trim().min(1, 'Give the address of the catalogue.').max(2000),
  title: z.string().trim().max(200).optional(),
});
export type NewCatalogue = z.infer<typeof NewCatalogue>;

/** Whether the library holds an archive, or the queue will bring it. */
export const Presence = z.enum(['new', 'queued', 'present']);
export type Presence = z.infer<typeof Presence>;

export const CatalogueEntry = z.object({
  id: z.string(),
  /** The file name less `.zim`. */
  name: z.string(),
  work: z.string(),
  flavour: z.string(),
  title: z.string(),
  description: z.string(),
  /** Codes, with commas between. */
  language: z.string(),
  category: z.string(),
  tags: z.array(z.string()),
  date: z.string(),
  sizeBytes: z.number().nullable(),
  articleCount: z.number().nullable(),
  /** Of the archive or of its metalink. */
  url: z.string(),
});
export type CatalogueEntry = z.infer<typeof CatalogueEntry>;

export const CatalogueQuery = Paging.extend({
  q: z.string().max(200).optional(),
  /** Any of these, with commas between. `fr` and `fra` are the same. */
  lang: z.string().max(200).optional(),
  category: z.string().max(200).optional(),
  /** All of these, with commas or semicolons between. */
  tag: z.string().max(200).optional(),
  maxSize: z.string().max(40).optional(),
  /** Asks the catalogue again, instead of using what it said in the last ten minutes. */
  refresh: z.stringbool().default(false),
});
export type CatalogueQuery = z.infer<typeof CatalogueQuery>;

/** The values that a filter can take, the commonest first. */
export const Facets = z.array(z.object({ value: z.string(), count: z.number() }));
export type Facets = z.infer<typeof Facets>;

export const CataloguePage = z.object({
  entries: z.array(CatalogueEntry.extend({ presence: Presence })),
  total: z.number(),
  /** False while more of the catalogue is still arriving: ask again. */
  complete: z.boolean(),
  /** How many titles are left out because they have no link to a ZIM file. */
  withoutLinks: z.number(),
  languages: Facets,
  categories: Facets,
  tags: Facets,
});
export type CataloguePage = z.infer<typeof CataloguePage>;
