import type { Position, ProblemRule } from '../../powershell/modules/model';

interface Rule {
  readonly summary: string;
  /** How to mend it. */
  readonly help: string;
}

/** From the most harmful to the least. Their names are in reports that people filter by, so they do not change. */
export const RULES = {
  'parse-error': { summary: 'A file does not parse.', help: 'Correct the syntax at this place.' },
  'missing-file': {
    summary: 'A file of the module is missing or cannot be read.',
    help: 'Add the file or correct its name. Letter case counts on Linux.',
  },
  'wrong-folder': {
    summary: 'The folder of a version is not named as the ModuleVersion in it.',
    help: 'Make the two the same, with as many numbers.',
  },
  'no-resources': {
    summary: 'The module has no resource.',
    help: 'Mark a class with [DscResource()] in the RootModule or one of the NestedModules.',
  },
  'no-key': {
    summary: 'A resource has no key property.',
    help: 'Mark the property that identifies an instance with [DscProperty(Key)], or with [Key] in a MOF.',
  },
  'missing-method': {
    summary: 'A resource lacks Get, Test or Set.',
    help: 'Add it. One that the resource cannot offer may consist of `throw [NotImplementedException]::new()`.',
  },
  'no-configuration': {
    summary: 'A composite resource has no configuration.',
    help: 'Declare it at the top level of the file, as `Configuration <Name> { … }`.',
  },
  'method-shape': {
    summary: 'Get, Test or Set has the wrong signature.',
    help: 'Declare [<Class>] Get(), [bool] Test() and [void] Set(), without `static` and without parameters.',
  },
  'removes-by-default': {
    summary: 'An instance that leaves Ensure out is removed.',
    help: 'Give the property the default Present, or true for _exist, or make it mandatory.',
  },
  'undeclared-parameter': {
    summary: 'A property of the MOF is no parameter of Test-TargetResource or Set-TargetResource.',
    help: 'Declare it in both functions. As it is, a document can give it, and nothing happens.',
  },
  'plain-password': {
    summary: 'A secret is held in a plain string.',
    help: 'Declare it as [securestring] or [pscredential], which are never shown.',
  },
  'missing-module': {
    summary: 'A module in RequiredModules is not installed.',
    help: 'Install it on the module path, here and wherever the resource is to run.',
  },
  'unresolved-type': {
    summary: 'A type, a base class or a used module was not found.',
    help: 'Correct the name, or put the module that declares it on PSModulePath and name it in `using module`.',
  },
  'ignored-method': {
    summary: 'A method is named like an operation, but has a shape that is never called.',
    help: 'Give it the signature of that operation, or another name.',
  },
  'not-exported': {
    summary: 'A resource class is not exported.',
    help: 'Add its name to DscResourcesToExport in the module manifest.',
  },
  'stale-manifest': {
    summary: 'A shipped manifest does not match the module.',
    help: 'Run `dsc-bridge manifest` on the module.',
  },
  'type-name': {
    summary: 'The name is not valid as a DSC type.',
    help: 'Use only letters, digits and underscores, and dots between the parts of a module name.',
  },
  'ambiguous-unset': {
    summary: 'An optional value type cannot tell "not given" from its zero value.',
    help: 'Make it [Nullable[T]], give it a default, or make it mandatory. An enum may start at 1.',
  },
  'stale-export': {
    summary: 'DscResourcesToExport names something that is no resource.',
    help: 'Remove the name, or mark its class with [DscResource()].',
  },
  'unknown-value': {
    summary: 'A value of the manifest cannot be known without running a command.',
    help: 'Write the value in the manifest, if it names a file, a resource or a version.',
  },
  'export-not-portable': {
    summary: "Microsoft's adapter cannot call an Export method.",
    help: 'Declare `static [<Class>[]] Export()` in the class itself, and take a filter as one parameter of that class.',
  },
  'pattern-not-portable': {
    summary: 'A ValidatePattern uses syntax that JSON Schema lacks.',
    help: 'Write it without that syntax, or give the schema a `pattern` through `manifest --overrides`.',
  },
  'missing-help': {
    summary: 'A resource or a property has no description.',
    help: 'Add .SYNOPSIS and .PARAMETER help above the class or configuration, or a comment above the property. In a MOF, add Description.',
  },
} as const satisfies Record<ProblemRule, Rule> & Record<string, Rule>;

export type RuleName = keyof typeof RULES;

export const RULE_NAMES = Object.keys(RULES) as RuleName[];

export interface Finding {
  readonly rule: RuleName;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly position: Position;
}

export const warn = (rule: RuleName, message: string, position: Position): Finding => ({
  rule,
  severity: 'warning',
  message,
  position,
});
