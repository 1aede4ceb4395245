import type { Target } from '@postil/annotations';
import type { ComponentType } from 'react';
import type { OpenArchive } from '../../data/archives/open-archive';
import type { AnnotatedPage } from './use-annotated-page';

export interface AskPanelProps {
  archive: OpenArchive;
  page: AnnotatedPage | undefined;
  /** The passage that the next question is about. */
  selection?: Target;
  onClearSelection(): void;
  /** Lights a passage up and scrolls to it. The same function for as long as the archive is open. */
  onSpotlight(passage: Target | undefined): void;
  onClose(): void;
}

/** What the app hands to the reader, so that the reader knows neither the app nor the features that add to it. */
export interface ReaderAddons {
  /** Above the screens that say why an archive is not open. */
  TopBar: ComponentType;
  /** At the end of the reader's own top bar. */
  Status: ComponentType;
  AskPanel: ComponentType<AskPanelProps>;
  /** A band above the article, such as an assignment's prompt. `page` is undefined while one opens. It may be lazy. */
  AboveArticle?: ComponentType<{ page: AnnotatedPage | undefined }>;
  /** Offers commands about the open page, and shows nothing. */
  PageCommands: ComponentType<{ page: Target | undefined }>;
}
