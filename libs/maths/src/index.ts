export * from './find-formulas';
export * from './markdown';
