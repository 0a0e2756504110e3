import fs from 'node:fs';
import path from 'node:path';

/** Writes under a temporary name and renames, so that a reader sees the old file or the new, never a part. */
export function writeAtomically(file: string, text: string, mode?: number): void {
  fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o755 });
  const temporary = `${file}.${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  try {
    fs.writeFileSync(temporary, text, { flag: 'wx', mode });
    fs.renameSync(temporary, file);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}
