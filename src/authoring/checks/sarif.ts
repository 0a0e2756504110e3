import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../../package.json';
import type { JsonLike } from '../../base/json';
import { RULES, type Finding } from './rules';

/** Code scanning matches a result to a repository's file by its path from the root. */
function locate(file: string, root: string): JsonLike {
  const [uri, base] = [pathToFileURL(file).href, pathToFileURL(path.join(root, path.sep)).href];
  return uri.startsWith(base) ? { uri: uri.slice(base.length), uriBaseId: 'SRCROOT' } : { uri };
}

/** A SARIF 2.1.0 log. Files under `root` are named from there. */
export function toSarif(findings: readonly Finding[], root: string): JsonLike {
  const rules = Object.entries(RULES).map(([id, { summary, help }]) => ({
    id,
    shortDescription: { text: summary },
    help: { text: help },
  }));
  const results = findings.map(({ rule, severity, message, position }) => ({
    ruleId: rule,
    ruleIndex: rules.findIndex(({ id }) => id === rule),
    level: severity,
    message: { text: `${message} ${RULES[rule].help}` },
    locations: [
      {
        physicalLocation: {
          artifactLocation: locate(position.file, root),
          region: { startLine: position.line, startColumn: position.column },
        },
      },
    ],
  }));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'dsc-bridge', version, rules } },
        originalUriBaseIds: { SRCROOT: { uri: pathToFileURL(path.join(root, path.sep)).href } },
        results,
      },
    ],
  };
}
