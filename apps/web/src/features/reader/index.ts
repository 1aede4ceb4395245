export type { AskPanelProps, ReaderAddons } from './addons';
export { endHeadStart, showLastArticle } from './head-start';
export { withoutTexSigns } from './read-aloud/spoken-formulas';
export { ReaderScreen } from './ReaderScreen';
