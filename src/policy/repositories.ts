import type { Context } from '../base/context';
import { listMatching, matchesGlob } from './path-rules';
import { refusal } from './refusal';

const isAddress = (text: string): boolean => /^https?:/i.test(text);

/** `url` is an address or a folder. An address is judged by where it leads, so no `..`, `@` or `#` can disguise it. */
export function allowsRepository(context: Context, url: string): boolean {
  const patterns = context.settings.policy?.repositories;
  if (!patterns) return true;
  const trimmed = patterns.map((pattern) => pattern.replace(/(?<=.)[\\/]$/, ''));
  if (!isAddress(url)) {
    const folders = trimmed
      .filter((each) => !isAddress(each))
      .flatMap((each) => [each, each.replace(/[\\/]\*\*$/, '')]);
    return (
      listMatching(
        context,
        folders.map((path) => ({ path })),
        url,
      ).length > 0
    );
  }
  const { origin, pathname } = new URL(url);
  const plain = (origin + pathname).replace(/\/$/, '');
  // Servers ignore the case of letters, as Windows does.
  const fits = (pattern: string): boolean =>
    [plain, `${plain}/`].some((each) => matchesGlob({ platform: 'win32' }, pattern, each));
  return trimmed.filter(isAddress).some(fits);
}

export function checkRepository(context: Context, name: string, url: string): void {
  const { policy } = context.settings;
  if (policy && !allowsRepository(context, url)) {
    throw refusal(policy, `the repository ${name}, at ${url}, is not allowed`, 'repository.allowUrls');
  }
}
