// The resources of Windows' own module, as of Windows PowerShell 5.1. Only Windows has their schemas.
import type { PropertyModel, ResourceModel, TypeModel } from '../../powershell/modules/model';
import { createModel, property } from '../../powershell/modules/written-model';

export const WINDOWS_MODULE = 'PSDesiredStateConfiguration';

export const isWindowsModule = (name: string): boolean => name.toLowerCase() === WINDOWS_MODULE.toLowerCase();

export interface WindowsResource extends ResourceModel {
  /** What a MOF calls it. */
  readonly className?: string;
  /** We ship it, or PSDscResources has it, or only Windows PowerShell does. */
  readonly heir?: 'shipped' | 'PSDscResources';
  /** The properties that PSDscResources does not have. */
  readonly unmatched?: readonly string[];
  /** It stands for an instance of the resource `of` for each item of its key, with the `fixed` properties. */
  readonly set?: { readonly of: string; readonly fixed?: Readonly<Record<string, string>> };
}

type Spec = Pick<PropertyModel, 'type' | 'constraints'> & Partial<Pick<PropertyModel, 'key' | 'mandatory'>>;

const of = (type: TypeModel): Spec => ({ type });
const listOf = (item: Spec): Spec => ({ ...item, type: { kind: 'array', item: item.type } });
const key = (spec: Spec): Spec => ({ ...spec, key: true });
const required = (spec: Spec): Spec => ({ ...spec, mandatory: true });

const text = of({ kind: 'string' });
const texts = listOf(text);
const flag = of({ kind: 'bool' });
const uint32 = of({ kind: 'uint32' });
const credential = of({ kind: 'pscredential' });
const oneOf = (...set: string[]): Spec => ({ ...text, constraints: { set } });

const Ensure = oneOf('Present', 'Absent');
const Checksum = oneOf('SHA-1', 'SHA-256', 'SHA-512', 'CreatedDate', 'ModifiedDate');

function define(name: string, specs: Record<string, Spec>, more: Partial<WindowsResource>): WindowsResource {
  const properties = Object.entries(specs).map(([each, spec]) => property(each, spec.type, spec));
  return { ...createModel(name, properties), ...more };
}

const shipped = (className: string): Partial<WindowsResource> => ({ className, heir: 'shipped' });
const moved = (className: string, ...unmatched: string[]): Partial<WindowsResource> => ({
  className,
  heir: 'PSDscResources',
  unmatched,
});

const FILE = {
  ...{ DestinationPath: key(text), Ensure, Type: oneOf('File', 'Directory'), SourcePath: text, Contents: text },
  ...{ Checksum, Recurse: flag, Force: flag, Credential: credential, MatchSource: flag },
  Attributes: listOf(oneOf('ReadOnly', 'Hidden', 'System', 'Archive')),
};
const SCRIPT = { GetScript: key(text), SetScript: key(text), TestScript: key(text), Credential: credential };
const ARCHIVE = {
  ...{ Path: key(text), Destination: key(text), Ensure },
  ...{ Validate: flag, Checksum, Force: flag, Credential: credential },
};
const ENVIRONMENT = { Name: key(text), Value: text, Ensure, Path: flag, Target: listOf(oneOf('Process', 'Machine')) };
const GROUP = {
  ...{ GroupName: key(text), Ensure, Description: text, Credential: credential },
  ...{ Members: texts, MembersToInclude: texts, MembersToExclude: texts },
};
const PACKAGE = {
  ...{ Name: key(text), ProductId: key(text), Path: required(text), Ensure },
  ...{ Arguments: text, Credential: credential, LogPath: text, ReturnCode: listOf(uint32) },
};
const REGISTRY = {
  ...{ Key: key(text), ValueName: key(text), ValueData: texts, Ensure, Hex: flag, Force: flag },
  ValueType: oneOf('String', 'Binary', 'Dword', 'Qword', 'MultiString', 'ExpandString'),
};
const SERVICE = {
  ...{ Name: key(text), Ensure, Path: text, DisplayName: text, Description: text, Dependencies: texts },
  ...{ State: oneOf('Running', 'Stopped'), StartupType: oneOf('Automatic', 'Manual', 'Disabled') },
  ...{ BuiltInAccount: oneOf('LocalSystem', 'LocalService', 'NetworkService'), Credential: credential },
  ...{ StartupTimeout: uint32, TerminateTimeout: uint32 },
};
const USER = {
  ...{ UserName: key(text), Ensure, FullName: text, Description: text, Password: credential, Disabled: flag },
  ...{ PasswordNeverExpires: flag, PasswordChangeRequired: flag, PasswordChangeNotAllowed: flag },
};
const WAIT = {
  ...{ ResourceName: key(text), NodeName: required(texts) },
  ...{ RetryIntervalSec: of({ kind: 'uint64' }), RetryCount: uint32, ThrottleLimit: uint32 },
};
const FEATURE = {
  ...{ Name: key(text), Ensure, IncludeAllSubFeature: flag },
  ...{ Source: text, LogPath: text, Credential: credential },
};
const OPTIONAL_FEATURE = {
  ...{ Name: key(text), Source: texts, NoWindowsUpdateCheck: flag, RemoveFilesOnDisable: flag, LogPath: text },
  Ensure: oneOf('Enable', 'Disable', 'Present', 'Absent'),
  LogLevel: oneOf('ErrorsOnly', 'ErrorsAndWarning', 'ErrorsAndWarningAndInformation'),
};
const CAB = { Name: key(text), Ensure: required(Ensure), SourcePath: required(text), LogPath: text };
const PROCESS = {
  ...{ Path: key(text), Ensure, Credential: credential, WorkingDirectory: text },
  ...{ StandardOutputPath: text, StandardErrorPath: text, StandardInputPath: text },
};

export const WINDOWS_RESOURCES: readonly WindowsResource[] = [
  define('File', FILE, shipped('MSFT_FileDirectoryConfiguration')),
  define('Log', { Message: required(text) }, shipped('MSFT_LogResource')),
  define('Script', SCRIPT, shipped('MSFT_ScriptResource')),
  define('Archive', ARCHIVE, moved('MSFT_ArchiveResource')),
  define('Environment', ENVIRONMENT, moved('MSFT_EnvironmentResource')),
  define('Group', GROUP, moved('MSFT_GroupResource')),
  define('Registry', REGISTRY, moved('MSFT_RegistryResource')),
  define('Service', SERVICE, moved('MSFT_ServiceResource')),
  define('User', USER, moved('MSFT_UserResource')),
  define('WindowsFeature', FEATURE, moved('MSFT_RoleResource', 'Source')),
  define('WindowsOptionalFeature', OPTIONAL_FEATURE, moved('MSFT_WindowsOptionalFeature', 'Source')),
  define('WindowsPackageCab', CAB, moved('MSFT_WindowsPackageCab')),
  define('WindowsProcess', { ...PROCESS, Arguments: key(text) }, moved('MSFT_ProcessResource')),
  define('Package', PACKAGE, { className: 'MSFT_PackageResource' }),
  define('WaitForAll', WAIT, { className: 'MSFT_WaitForAll' }),
  define('WaitForAny', WAIT, { className: 'MSFT_WaitForAny' }),
  define('WaitForSome', { ...WAIT, NodeCount: required(uint32) }, { className: 'MSFT_WaitForSome' }),
  define('GroupSet', { ...GROUP, GroupName: key(texts) }, { set: { of: 'Group' } }),
  define('ProcessSet', { ...PROCESS, Path: key(texts) }, { set: { of: 'WindowsProcess', fixed: { Arguments: '' } } }),
  define('ServiceSet', { ...SERVICE, Name: key(texts) }, { set: { of: 'Service' } }),
  define('WindowsFeatureSet', { ...FEATURE, Name: key(texts) }, { set: { of: 'WindowsFeature' } }),
  define(
    'WindowsOptionalFeatureSet',
    { ...OPTIONAL_FEATURE, Name: key(texts) },
    { set: { of: 'WindowsOptionalFeature' } },
  ),
];

const BY_NAME = new Map(
  WINDOWS_RESOURCES.flatMap((each) =>
    [each.name, each.className ?? each.name].map((name) => [name.toLowerCase(), each]),
  ),
);

/** By its name or that of its class, in any letter case. */
export const findWindowsResource = (name: string): WindowsResource | undefined => BY_NAME.get(name.toLowerCase());
