export const DOCUMENT_SCHEMA = 'https://aka.ms/dsc/schemas/v3/bundled/config/document.json';

const HOSTS = String.raw`aka\.ms/dsc|raw\.githubusercontent\.com/PowerShell/DSC/main`;
const FOLDERS = String.raw`2023/08|2023/10|2024/04|vNext|v3(\.\d+){0,2}`;
const FILES = String.raw`config/document|bundled/config/document(\.vscode)?`;

/** Whether Microsoft has published a document schema at this address, or would for a later 3.x release. */
export function isDocumentSchema(uri: string): boolean {
  return new RegExp(String.raw`^https://(${HOSTS})/schemas/(${FOLDERS})/(${FILES})\.(json|yaml)$`).test(uri);
}
