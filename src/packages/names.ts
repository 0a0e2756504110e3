// The names and places that the rest agrees on. Every run of a document loads this, so it stays small.
import fs from 'node:fs';
import path from 'node:path';
import type { ReadFile } from '../base/context/origin';
import { failure } from '../base/diagnostics';
import { readBytes } from '../base/json/data';
import { LIMITS } from '../base/json/limits';

export const LOCK_NAME = 'dsc.lock.json';
export const MODULES_FOLDER = 'dsc_modules';

export const lockPathOf = (document: string): string => path.join(path.dirname(document), LOCK_NAME);

/** The folder of the locked modules, from the path of a document or of its lock. */
export const modulesRootOf = (file: string): string => path.join(path.dirname(file), MODULES_FOLDER);

/** A broken link counts, so that reading it says what is wrong. */
export const hasLock = (document: string): boolean =>
  fs.lstatSync(lockPathOf(document), { throwIfNoEntry: false }) !== undefined;

export const isBundleName = (file: string): boolean => /\.zip$/i.test(file);

export const isZip = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 4) === 'PK\x03\x04';

export const isBundle = ({ path: file, bytes }: ReadFile): boolean => isBundleName(file) || isZip(bytes);

/** What NuGet allows as an id. Such a name is safe as that of a folder, and is no pattern. */
export const isModuleName = (name: string): boolean => /^\w+([.-]+\w+)*$/.test(name) && name.length <= 100;

export function checkModuleName(name: string): void {
  if (isModuleName(name)) return;
  const owner = /^([\w.]+)\/\w+$/.exec(name)?.[1];
  const advice = owner ? `that is a resource, and its module is ${owner}.` : "to search, use 'dsc module find'.";
  throw failure(`'${name}' is not the name of a module`, advice);
}

/** The bytes of a document, or of a bundle, which may be larger. */
export const readDocumentBytes = (path: string): Buffer =>
  readBytes(path, isBundleName(path) ? LIMITS.archiveBytes : LIMITS.fileBytes);
