export { addCatalogue, browse, catalogues, removeCatalogue } from './catalogues';
export {
  join,
  joins,
  remove,
  separate,
  subscribe,
  subscriptions,
  switchTo,
  unsubscribe,
  update,
  works,
} from './editions';
export { add, cancel, pause, prioritise, queue, resume, wait } from './queue';
export { log, settings, status } from './server-state';
export { upload } from './upload';
