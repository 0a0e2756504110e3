export { checkModules } from './checks/check';
export { RULE_NAMES, RULES, type Finding, type RuleName } from './checks/rules';
export { toSarif } from './checks/sarif';
export { buildEditorSchema } from './editor/editor-schema';
export { applyChanges, arrangeManifests, planFiles, type FileChange, type FileOptions } from './manifests/files';
export {
  generateManifests,
  type AuthoringTools,
  type ManifestOptions,
  type ModuleManifests,
} from './manifests/generate';
