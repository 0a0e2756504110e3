// The library. docs/library.md describes it, and all that is exported here is kept in later releases.
export { DscError, type Diagnostic, type FailureKind, type SourceRange } from './base/diagnostics';
export { openDsc } from './library/open';
export type * from './library/types';
