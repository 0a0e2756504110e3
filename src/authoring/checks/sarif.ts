import { hash } from 'node:crypto';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../../package.json';
import type { JsonLike } from '../../base/json';
import { RULES, type Finding } from './rules';
import { stringifyJson } from '../../base/json/writer';

/** Code scanning matches a result to a repository's file by its path from the root. */
function locate(file: string, root: string): JsonLike {
  const [uri, base] = [pathToFileURL(file).href, pathToFileURL(path.join(root, path.sep)).href];
  return uri.startsWith(base) ? { uri: uri.slice(base.length), uriBaseId: 'SRCROOT' } : { uri };
}

/** GitHub requires an end. A finding is about a place, so its region is one character. */
const toRegion = ({ line, column }: Finding['position']): JsonLike => ({
  startLine: line,
  startColumn: column,
  endLine: line,
  endColumn: column + 1,
});

/** A SARIF 2.1.0 log. Files under `root` are named from there. */
export function toSarif(findings: readonly Finding[], root: string): JsonLike {
  const rules = Object.entries(RULES).map(([id, { summary, help }]) => ({
    id,
    shortDescription: { text: summary },
    fullDescription: { text: `${summary} ${help}` },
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
          region: toRegion(position),
        },
      },
    ],
    // It leaves the line out, so that a finding stays the same one while the code above it changes.
    partialFingerprints: { 'finding/v1': hash('sha256', stringifyJson([rule, message, locate(position.file, root)])) },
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
