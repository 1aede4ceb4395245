export { type Link, type PageLinks, readLinks } from './links';
export { type PageText, plainPage, readHtml, readHtmlInSteps, type Stretch, wordingOf } from './page-text';
export { type PageLink, type Preview, previewInSteps, summaryOf } from './preview';
export { type References, scanCss, scanHtml, scanScript } from './references';
export type { Role } from './roles';
