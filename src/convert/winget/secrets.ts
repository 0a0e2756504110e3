// A WinGet file has no secure values, so names must tell which settings are secrets.
import type { SourceRange } from '../../base/diagnostics';
import type { SecureParameter } from '../model';
import { Names } from '../names';

const SECRET_WORD = '(?:password|passwd|passphrase|pwd|secret|token|(?:api|access|secret|private)[_-]?key)s?';
const SECRET_NAME = new RegExp(`${SECRET_WORD}$`, 'i');
const SECRET_KEY = new RegExp(`${SECRET_WORD}["']?\\s{0,40}[:=]`, 'i');
const SECRET_WITHIN =
  /:\/\/[^\s/:@]{0,200}:[^\s/@]{1,200}@|(?:password|pwd|secret|token|api_?key)\s{0,9}[=:]\s{0,9}[^\s$]/i;

export const isSecretName = (key: string): boolean => SECRET_NAME.test(key);

/** As an address, a connection string or a script may. */
export const mayHoldSecret = (text: string): boolean => SECRET_WITHIN.test(text);

/** A unit may be written on one line with its settings, and the usual mask knows fewer names. */
export const hideSecrets = (range: SourceRange): SourceRange =>
  SECRET_KEY.test(range.text ?? '') ? { ...range, text: undefined } : range;

/** The secure parameters of one document. */
export class SecureParameters {
  readonly all: SecureParameter[] = [];
  readonly #names = new Names((count) => `_${count}`);

  /** Gives the parameter's name. */
  add(words: readonly string[], value: string): string {
    const name = this.#names.claim(words.flatMap((word) => word.match(/[\p{L}\p{N}]+/gu) ?? []).join('_'));
    this.all.push({ name, value });
    return name;
  }
}
