// Stands in the build for the parser of ICU's `::` skeletons, which the first load can do without. Numbers and dates
// are formatted by `format.ts`, and the check of the catalogues refuses a skeleton.

function refuse(): never {
  throw new Error('A message may not have an ICU skeleton.');
}

export {
  refuse as parseDateTimeSkeleton,
  refuse as parseNumberSkeleton,
  refuse as parseNumberSkeletonFromString,
};
