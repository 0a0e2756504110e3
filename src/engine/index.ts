export { checkContainer, runContainer, type ContainerCall } from './container';
export { isWinGet } from './document/document';
export { DOCUMENT_SCHEMA } from './document/model';
export { resolveDocument, validateDocument } from './inspect';
export {
  exportDocument,
  exportResource,
  getDocument,
  presentSet,
  runDocument,
  testDocument,
  type Finished,
} from './operations';
export { asConfiguration, asGetResults, isInDesiredState } from './present/test-views';
export type * from './types';
