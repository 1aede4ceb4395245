export type { AskPanelProps, ReaderAddons } from './addons';
export { withoutTexSigns } from './read-aloud/spoken-formulas';
export { ReaderScreen } from './ReaderScreen';
export type { AnnotatedPage } from './use-annotated-page';
