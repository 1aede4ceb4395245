/** The attributes in which lazy loaders keep a picture's real address, or its real `srcset`, until a script moves it. */
export const LAZY_SOURCES = [
  'data-src',
  'data-lazy-src',
  'data-lazy',
  'data-original',
  'data-echo',
  'data-lazyload',
];
export const LAZY_SOURCE_SETS = ['data-srcset', 'data-lazy-srcset', 'data-original-set'];
