import { failure } from '../../base/diagnostics';
import type { Listing, Repository } from '../repositories/client';
import type { Package } from './package';

export interface ConsentOptions {
  readonly trust?: boolean;
  readonly acceptLicense?: boolean;
  /** Gives whether the user says yes. It is absent where there is nobody to ask. */
  readonly ask?: (question: string) => Promise<boolean>;
}

/** What the user has to agree to. A yes holds for one command. */
export class Consent {
  readonly #trusted = new Set<Repository>();

  constructor(private readonly options: ConsentOptions) {}

  async toRepositories(listings: readonly Listing[]): Promise<void> {
    const { trust, ask } = this.options;
    for (const { repository } of listings) {
      if (trust === true || repository.trusted || this.#trusted.has(repository)) continue;
      const { name, url } = repository;
      const wanted = listings.filter((each) => each.repository === repository);
      const modules = wanted.map((each) => `${each.name} ${each.version}`).join(', ');
      const question = `The repository ${name} (${url}) is not trusted. Take ${modules}, and what else is needed, from it?`;
      if (!(await ask?.(question))) {
        const advice = `Add --trust, or trust it for good with 'dsc repo set --name ${name} --trusted'.`;
        throw failure(`The repository ${name} is not trusted`, `${modules} would come from ${url}. ${advice}`);
      }
      this.#trusted.add(repository);
    }
  }

  async toLicence({ name, version, needsConsent, licence = '' }: Package): Promise<void> {
    const { acceptLicense, ask } = this.options;
    if (!needsConsent || acceptLicense === true) return;
    if (await ask?.(`${licence.trim()}\n\nDo you accept the licence of ${name} ${version}?`.trim())) return;
    throw failure(
      `${name} ${version} needs its licence accepted`,
      'run this in a terminal to read it, or add --accept-license.',
    );
  }
}
