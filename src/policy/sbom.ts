// What policy asks of a bill of materials: that it is CycloneDX, and lists the very content that is to run.
import { memberOf, type Json } from '../base/json';
import { readData } from '../base/json/data';
import { statFile } from '../base/system/files';

export const sbomOf = (file: string): string => `${file}.cdx.json`;

function itemsOf(value: Json | undefined, key: string): Json[] {
  const member = memberOf(value, key);
  return Array.isArray(member) ? member : [];
}

function lists(component: Json | undefined, hash: string): boolean {
  const isIt = (each: Json): boolean => {
    const content = memberOf(each, 'content');
    return memberOf(each, 'alg') === 'SHA-256' && typeof content === 'string' && content.toLowerCase() === hash;
  };
  return itemsOf(component, 'hashes').some(isIt) || itemsOf(component, 'components').some((each) => lists(each, hash));
}

/** Why none of these files is a bill of materials for content with this SHA-256. It ends a sentence. */
export async function findSbomFault(files: readonly string[], hash: string): Promise<string | undefined> {
  let fault = `has no bill of materials, ${files.join(' or ')}`;
  for (const file of files.filter((each) => statFile(each)?.isFile())) {
    const { value } = await readData(file);
    if (memberOf(value, 'bomFormat') !== 'CycloneDX') fault = `has a bill of materials that is not CycloneDX, ${file}`;
    else if (lists(value, hash) || lists(memberOf(memberOf(value, 'metadata'), 'component'), hash)) return undefined;
    else fault = `is not listed with its present SHA-256 in ${file}`;
  }
  return fault;
}
