// Loaded on demand in place of the whole entry: that would keep all its exports, and the bundler would then split
// the first load into many files.
export { inSlices, previewInSteps, summaryOf } from '@postil/documents/text';
