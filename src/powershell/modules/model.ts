/**
 * The class model: what parsing tells of a module. Listing, schemas, validation, value conversion, manifests and
 * checks all read it. It is plain JSON, because the cache stores it as it is.
 */

export interface Position {
  /** A full path. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export type IntegerName = 'sbyte' | 'byte' | 'int16' | 'uint16' | 'int32' | 'uint32' | 'int64' | 'uint64' | 'bigint';
export type FloatName = 'single' | 'double' | 'decimal';
export type TextName = 'string' | 'char' | 'datetime' | 'datetimeoffset' | 'timespan' | 'guid' | 'uri' | 'version';

/** A declared type, whatever alias, namespace or letter case the source used. */
export type TypeModel =
  | { readonly kind: IntegerName | FloatName | TextName | 'bool' | 'securestring' | 'pscredential' }
  /** `hashtable`, an ordered dictionary, `IDictionary`, or a `Dictionary[string, T]` with its `value` type. */
  | { readonly kind: 'hashtable'; readonly value?: TypeModel }
  /** `object`, `psobject`, or no type at all. */
  | { readonly kind: 'any' }
  /** An array, a `List[T]` or the like. */
  | { readonly kind: 'array'; readonly item: TypeModel }
  | { readonly kind: 'nullable'; readonly inner: TypeModel }
  /** `name` is a key of the resource's `enums` or `classes`. */
  | { readonly kind: 'enum' | 'class'; readonly name: string }
  /** A type that parsing cannot resolve. Any value passes, for PowerShell to convert. */
  | { readonly kind: 'unknown'; readonly name: string };

export interface EnumModel {
  readonly name: string;
  readonly flags: boolean;
  /** `value` is in decimal digits, where it is a constant or follows from one. */
  readonly members: readonly { readonly name: string; readonly value?: string }[];
  readonly description?: string;
}

/** Validation attributes with constant arguments. Those about values apply to each item of an array. */
export interface Constraints {
  /** `ValidateSet`, or a MOF value map. */
  readonly set?: readonly string[];
  readonly setIsCaseSensitive?: boolean;
  /** Bounds as JSON number text. */
  readonly range?: {
    readonly min?: string;
    readonly max?: string;
    readonly minExclusive?: boolean;
    readonly maxExclusive?: boolean;
  };
  readonly length?: { readonly min: number; readonly max: number };
  readonly count?: { readonly min: number; readonly max: number };
  /** A .NET regular expression. */
  readonly pattern?: string;
  readonly patternIsCaseSensitive?: boolean;
  readonly notNull?: boolean;
  readonly notEmpty?: boolean;
}

export interface PropertyModel {
  readonly name: string;
  readonly type: TypeModel;
  readonly key: boolean;
  readonly mandatory: boolean;
  /** `NotConfigurable`, or `Read` in a MOF. */
  readonly readOnly: boolean;
  /** A default that is constant, as JSON text. */
  readonly defaultJson?: string;
  /** It has a default, constant or not, or a constructor assigns it. */
  readonly hasDefault?: boolean;
  readonly constraints?: Constraints;
  readonly description?: string;
  readonly position?: Position;
}

/** An embedded class: its DSC properties, or its public ones if it marks none, inherited ones included. */
export interface ClassModel {
  readonly name: string;
  readonly properties: readonly PropertyModel[];
  /** A base class could not be resolved, so it may have more properties. */
  readonly open?: boolean;
  /** What a configuration calls an embedded MOF class, where that is not its name. */
  readonly friendlyName?: string;
  readonly description?: string;
}

export interface MethodModel {
  readonly name: string;
  readonly static: boolean;
  readonly parameters: readonly { readonly name: string; readonly type: string }[];
  /** As written, without the outer brackets; `void` where there is none. */
  readonly returnType: string;
  /** A base class declares it. */
  readonly inherited?: boolean;
  /** Its whole body throws `NotImplementedException`. */
  readonly stub?: boolean;
  readonly position?: Position;
}

/** Which methods serve which operation, inherited ones included. An absent one is missing or not implemented. */
export interface Operations {
  /** `instance` is `$x.Get()`, and `static` is `[X]::Get($x)`. */
  readonly get?: 'instance' | 'static';
  readonly test?: 'instance' | 'static';
  /** `static-what-if` is `[X]::Set($x, [bool] $whatIf)`. */
  readonly set?: 'instance' | 'static' | 'static-what-if';
  readonly delete?: 'instance' | 'static';
  /** It has `$x.WhatIf()`. */
  readonly whatIf?: boolean;
  /** `Export()` without parameters. */
  readonly export?: 'instance' | 'static';
  /** `Export` with one parameter. */
  readonly filteredExport?: { readonly call: 'instance' | 'static'; readonly takes: 'instance' | 'hashtable' };
}

export interface ResourceModel extends ClassModel {
  /**
   * With `functions` it is `Get-TargetResource` and its kin, and with `composite` a configuration whose parameters are
   * its properties. Each operation of those says `instance`.
   */
  readonly implementation: 'class' | 'functions' | 'composite';
  /** Where its class or its configuration is declared. For functions, `file` is the script module that holds them. */
  readonly position: Position;
  /** The enums and embedded classes that its properties use, at any depth. */
  readonly enums: Readonly<Record<string, EnumModel>>;
  readonly classes: Readonly<Record<string, ClassModel>>;
  readonly methods: readonly MethodModel[];
  /** Already narrowed by `DscCapabilities`. */
  readonly operations: Operations;
  /** `DscCapabilities` leaves what-if out, so it is not advertised even where `Set` takes the flag. */
  readonly hidesWhatIf?: boolean;
  /** The `RunAsCredential` of a class, unless that leaves the choice to the instance. */
  readonly runAs?: 'NotSupported' | 'Mandatory';
}

export type ProblemRule =
  | 'parse-error'
  | 'missing-file'
  | 'unresolved-type'
  | 'no-key'
  | 'missing-method'
  | 'no-configuration'
  | 'method-shape'
  | 'wrong-folder'
  | 'unknown-value';

/** An error keeps PowerShell from loading the module or the resource. A warning only limits what we know of it. */
export interface ModuleProblem {
  readonly rule: ProblemRule;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly position: Position;
}

export interface ModuleModel {
  readonly name: string;
  /** SemVer. */
  readonly version: string;
  /** The full path to import: the psd1, or a lone psm1. */
  readonly path: string;
  readonly description?: string;
  readonly author?: string;
  /** The `RequiredModules` of its manifest: a name or a path, with any bounds on the version. */
  readonly requiredModules: readonly { readonly name: string; readonly least?: string; readonly greatest?: string }[];
  /** Where it says that it is only for Windows PowerShell 5.1. */
  readonly windowsPowerShell?: { readonly reason: string; readonly position: Position };
  readonly resources: readonly ResourceModel[];
  /** Classes that `DscResourcesToExport` leaves out. They are not listed, but run when they are named. */
  readonly unexported: readonly ResourceModel[];
  /** Its manifest names at least one thing in `DscResourcesToExport`. Where it does not, every class is listed. */
  readonly hasExportList: boolean;
  /** Names in `DscResourcesToExport` that no resource has. */
  readonly staleExports: readonly { readonly name: string; readonly position: Position }[];
  readonly problems: readonly ModuleProblem[];
  /** Every file that the model was made from, with its fingerprint. */
  readonly files: Readonly<Record<string, string>>;
}

export interface FoundResource {
  readonly module: ModuleModel;
  readonly resource: ResourceModel;
}

const signed = (bits: bigint): [bigint, bigint] => [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
const unsigned = (bits: bigint): [bigint, bigint] => [0n, 2n ** bits - 1n];

const BOUNDS: Partial<Record<TypeModel['kind'], readonly [bigint, bigint]>> = {
  sbyte: signed(8n),
  byte: unsigned(8n),
  int16: signed(16n),
  uint16: unsigned(16n),
  int32: signed(32n),
  uint32: unsigned(32n),
  int64: signed(64n),
  uint64: unsigned(64n),
};

/** The least and the greatest value of an integer type that has a width. */
export const boundsOf = (kind: TypeModel['kind']): readonly [bigint, bigint] | undefined => BOUNDS[kind];

export const isIntegerKind = (kind: TypeModel['kind']): kind is IntegerName => kind === 'bigint' || kind in BOUNDS;

const indexes = new WeakMap<ClassModel, Map<string, PropertyModel>>();

/** The property of this name, in any letter case. */
export function findProperty(model: ClassModel, name: string): PropertyModel | undefined {
  let index = indexes.get(model);
  if (!index) {
    index = new Map(model.properties.map((property) => [property.name.toLowerCase(), property]));
    indexes.set(model, index);
  }
  return index.get(name.toLowerCase());
}

/** A module's resource of this name, in any letter case, exported or not. */
export function findResource(module: ModuleModel, name: string): ResourceModel | undefined {
  return [...module.resources, ...module.unexported].find((each) => each.name.toLowerCase() === name.toLowerCase());
}
