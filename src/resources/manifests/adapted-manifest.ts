import fs from 'node:fs';
import path from 'node:path';
import { createEntry } from '../resource';
import { HEAD_KEYS, readCapabilities, readHead, readKind, readTypeName } from './common';
import type { Field } from './fields';
import type { AdaptedManifest } from './model';

const KEYS = [...HEAD_KEYS, 'kind', 'capabilities', 'requireAdapter', 'schema', 'path', 'content', 'author'];

function readPath(field: Field, directory: string): string {
  const written = field.text();
  // A manifest that was written on Windows may have its slashes.
  const candidates = [written, written.replaceAll('\\', '/')].map((each) => path.resolve(directory, each));
  const found = candidates.find((each) => fs.existsSync(each));
  if (found === undefined) field.fail(`names ${candidates[0] ?? written}, which does not exist.`);
  return found ?? written;
}

export function readAdaptedManifest(root: Field, file: string): AdaptedManifest {
  const isWellFormed = root.object(KEYS) === root.value;
  const head = readHead(root, file);
  readKind(root.required('kind'));
  root.optional('author')?.text();
  const [target, content] = [root.optional('path'), root.optional('content')];
  if (isWellFormed && !target === !content) root.fail("needs either 'path' or 'content'.");
  const entry = createEntry({
    ...head,
    capabilities: readCapabilities(root.required('capabilities')),
    deprecationMessage: root.optional('deprecationMessage')?.text(),
    description: root.optional('description')?.text(),
    path: target ? readPath(target, head.directory) : file,
    schema: root.required('schema').object(),
    adaptedContent: content?.object(),
  });
  return {
    form: 'adapted',
    ...head,
    entry: { ...entry, requireAdapter: readTypeName(root.required('requireAdapter')) },
  };
}
