// Whether each converted instance will run on this machine, as far as that shows without running any resource.
import type { Context } from '../base/context';
import { Tracer } from '../base/context/tracer';
import { isError, isRecoverable, type Diagnostic } from '../base/diagnostics';
import { isObject, type Json, type JsonObject } from '../base/json';
import { keepSpellings } from '../base/json/spelling';
import { wrapSecure } from '../base/secrets';
import { securityContextOf } from '../base/system/privilege';
import { isExpression, unescapeLiteral } from '../expressions/syntax';
import type { ModuleIndex } from '../powershell/modules';
import { describeNeed } from '../powershell/modules/windows-powershell';
import type { Catalog } from '../resources/catalog';
import type { Resource } from '../resources/resource';
import type { ConvertedInstance, Obstacle } from './model';

export interface Verdict {
  readonly instance: ConvertedInstance;
  readonly name: string;
  readonly type: string;
  /** Absent where it will run. */
  readonly obstacle?: Obstacle;
  readonly notes: readonly string[];
}

const textOf = (value: Json | undefined): string | undefined => (typeof value === 'string' ? value : undefined);

const toSentence = ({ summary, detail }: Diagnostic): string => (detail ? `${summary}: ${detail}` : `${summary}.`);

/** The value that a resource would get, or nothing where an expression decides. A password may be any. */
function readLiteral(value: Json, key?: string): Json | undefined {
  if (typeof value === 'string') {
    if (!isExpression(value)) return unescapeLiteral(value);
    return key === 'password' ? wrapSecure('') : undefined;
  }
  if (!Array.isArray(value) && !isObject(value)) return value;
  const entries = [...value.entries()].map(([name, item]) => [String(name), readLiteral(item, String(name))] as const);
  const known = entries.flatMap(([name, item]): [string, Json][] => (item === undefined ? [] : [[name, item]]));
  if (known.length < entries.length) return undefined;
  return Array.isArray(value) ? known.map(([, item]) => item) : new Map(known);
}

export class Readiness {
  readonly #context: Context;
  readonly #found = new Map<string, Promise<Resource | Obstacle>>();

  constructor(
    caller: Context,
    private readonly catalog: Catalog,
    private readonly modules: ModuleIndex,
  ) {
    // The report says what matters of this, and says it once.
    const tracer = caller.tracer.shows('debug') ? caller.tracer : new Tracer('error', caller.secrets, () => undefined);
    this.#context = { ...caller, tracer };
  }

  async judge(instance: ConvertedInstance): Promise<Verdict> {
    const { written, notes } = instance;
    const [escaped = '', type = '', pin] = ['name', 'type', 'requireVersion'].map((key) => textOf(written.get(key)));
    const name = unescapeLiteral(escaped);
    const key = `${type} ${pin ?? ''}`;
    if (!instance.obstacle && !this.#found.has(key)) this.#found.set(key, this.#find(type, pin));
    const found = instance.obstacle ?? (await this.#found.get(key));
    if (!found || 'reason' in found) return { instance, name, type, obstacle: found, notes };
    const diagnostics = await this.#check(found, written.get('properties'));
    const errors = diagnostics.filter(isError);
    const warnings = diagnostics.filter((each) => !isError(each)).map(toSentence);
    const advice = 'Correct the document, or run it where that does not hold.';
    const obstacle =
      errors.length > 0 ? { reason: errors.map(toSentence).join(' '), advice } : this.#checkSecurity(written);
    return { instance, name, type, obstacle, notes: [...notes, ...warnings] };
  }

  #check(resource: Resource, properties: Json | undefined): Promise<Diagnostic[]> {
    const [input, unknown] = [keepSpellings<JsonObject>(properties, new Map()), new Set<string>()];
    for (const [key, written] of isObject(properties) ? properties : []) {
      const value = readLiteral(written);
      if (value === undefined) unknown.add(key);
      else input.set(key, value);
    }
    const operation = resource.entry.capabilities.includes('set') ? 'set' : 'get';
    return resource.check(this.#context, input, { operation, unknown, willRun: true }).catch((error: unknown) => {
      if (!isRecoverable(error)) throw error;
      return [...error.diagnostics];
    });
  }

  #checkSecurity(written: JsonObject): Obstacle | undefined {
    const directives = written.get('directives');
    const wanted = isObject(directives) ? textOf(directives.get('securityContext')) : undefined;
    if (wanted === undefined || wanted === 'current' || wanted === securityContextOf(this.#context)) return undefined;
    const advice = `Run dsc ${wanted === 'elevated' ? 'with' : 'without'} root or administrator rights.`;
    return { reason: `It requires the ${wanted} security context.`, advice };
  }

  async #find(type: string, pin: string | undefined): Promise<Resource | Obstacle> {
    const context = this.#context;
    const [name = ''] = type.split('/');
    if (context.platform !== 'win32' && /^PSDscResources\/(?!Script$)/i.test(type)) {
      return {
        reason: 'The resources of PSDscResources manage Windows.',
        advice: 'Run the document on Windows, with that module installed.',
      };
    }
    try {
      const resource = await this.catalog.find(context, { type, version: pin });
      const found = resource.entry.requireAdapter ? await this.modules.find(context, type, pin) : undefined;
      const missing = found ? await this.modules.listMissing(context, found.module) : [];
      if (missing.length > 0)
        return { reason: missing.map(({ message }) => message).join(' '), advice: 'Install what it requires.' };
      const need = found && describeNeed(found.module);
      return need
        ? { reason: need, advice: "Try it with 'dsc config test': many such modules run all the same." }
        : resource;
    } catch (error) {
      if (!isRecoverable(error)) throw error;
      const reason = error.diagnostics.map(toSentence).join(' ');
      if (error.kind !== 'not-found') return { reason, advice: 'Mend that, or run the document elsewhere.' };
      const version = /^=([\d.+]+)$/.exec(pin ?? '')?.[1]?.replace('+', '.');
      const install = `dsc module install ${name}${version ? ` --version ${version}` : ''}`;
      if (!(await this.modules.findModule(context, { name }).catch(() => undefined))) {
        return { reason: `The module ${name} is not installed.`, advice: `Install it: ${install}` };
      }
      const isElsewhere = pin !== undefined && (await this.modules.find(context, type)) !== undefined;
      return {
        reason,
        advice: isElsewhere
          ? `Convert with --no-pins, or install that version: ${install}`
          : 'Correct its type, or install a version of the module that has it.',
      };
    }
  }
}
