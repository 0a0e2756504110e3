// The request `packages`, which has PSResourceGet do one thing.

export interface RepositoryRecord {
  readonly name: string;
  readonly url: string;
  readonly trusted: boolean;
  readonly priority: number;
  readonly api: string;
  readonly isAllowed: boolean;
}

/** Versions and ranges are as NuGet writes them. */
export interface PackageRecord {
  readonly name: string;
  readonly version: string;
  readonly description: string;
  readonly requires: Readonly<Record<string, string>>;
  readonly resources: readonly string[];
}

type Access = { readonly repository: string; readonly user?: string; readonly password?: string };
type Release = Access & { readonly name: string; readonly version: string; readonly folder: string };

export interface PackageActions {
  repositories: { request: Record<string, never>; reply: RepositoryRecord[] };
  /** With `isNew`, nothing stays of one that had the name, so its credential goes to no other address. */
  register: {
    request: {
      readonly name: string;
      readonly url?: string;
      readonly isNew: boolean;
      readonly trusted: boolean;
      readonly priority?: number;
    };
    reply: null;
  };
  unregister: { request: { readonly name: string }; reply: null };
  find: {
    request: Access & {
      readonly name?: string;
      readonly resource?: string;
      readonly allVersions?: boolean;
      readonly prerelease?: boolean;
    };
    reply: PackageRecord[];
  };
  /** It leaves the .nupkg in `folder`, or nothing if there is no such version. */
  save: { request: Release & { readonly scratch: string }; reply: null };
  /** It writes PSGetModuleInfo.xml in `folder`, if PSResourceGet can read that version. */
  record: { request: Release & { readonly root: string }; reply: null };
}

export type PackageCall = { readonly action: keyof PackageActions };
