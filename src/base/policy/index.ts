export { admitDocument, checkDocumentFile, checkVersionPin, type DocumentFile } from './documents';
export { checkDirectOperation, type Intent } from './operations';
export { allowsManifest, allowsType, checkManifest, checkType } from './resources';
