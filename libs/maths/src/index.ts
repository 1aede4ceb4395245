export * from './find-formulas';
export * from './formula-places';
export * from './markdown';
export * from './page-formulas';
export * from './shadow-formula';
export * from './one-line';
