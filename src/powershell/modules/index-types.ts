import type { Context } from '../../base/context';
import type { ModuleModel, ResourceModel } from './model';

export interface FoundResource {
  readonly module: ModuleModel;
  readonly resource: ResourceModel;
}

/**
 * The modules on the module path of a context, whose `PSModulePath` may differ from call to call. What was read is
 * kept until `refresh`, so a thousand look-ups of one type cost one.
 */
export interface ModuleIndex {
  /** The highest version of each module that has resources or problems. It traces nothing about the problems. */
  list(context: Context, namePattern?: string): Promise<ModuleModel[]>;
  /** The highest version that has `Module/Resource` and meets the requirement. It reads no other module's files. */
  find(context: Context, type: string, requirement?: string): Promise<FoundResource | undefined>;
  /** The module at a path (a folder, psd1 or psm1), on the module path or not. */
  read(context: Context, path: string): Promise<ModuleModel>;
  /** The file to import for the highest installed version of any module, with resources or not. */
  locate(context: Context, name: string): Promise<string | undefined>;
  /** The folders that are searched, in pwsh's order. It may start pwsh once, to ask where it is installed. */
  modulePath(context: Context): Promise<string[]>;
  /** Forgets which fingerprints were checked. */
  refresh(): void;
}
