export type { PackProgress } from './pack/packer';
export type { PackOption, Plan } from './plan/planner';
export { PlanError } from './errors';
export { meansEverything, OPTION_IDS, type OptionId, type PackRequest, reachOf, type Recipe } from './recipe';
export { makeProfile, type ProfileInput } from './request/profile';
export { formatSize, parseSize } from './request/sizes';
export { suggestTopics } from './request/suggest-topics';
