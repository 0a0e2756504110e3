import type { FunctionDefinition } from '../definition';
import { ARRAY_FUNCTIONS } from './array';
import { CIDR_FUNCTIONS } from './cidr';
import { COLLECTION_FUNCTIONS } from './collection';
import { COMPARISON_FUNCTIONS } from './comparison';
import { DATE_FUNCTIONS } from './date';
import { DEPLOYMENT_FUNCTIONS } from './deployment';
import { ENCODING_FUNCTIONS } from './encoding';
import { FILE_FUNCTIONS } from './file';
import { LAMBDA_FUNCTIONS } from './lambda';
import { LOGICAL_FUNCTIONS } from './logical';
import { NUMERIC_FUNCTIONS } from './numeric';
import { OBJECT_FUNCTIONS } from './object';
import { RESOURCE_FUNCTIONS } from './resource';
import { SEQUENCE_FUNCTIONS } from './sequence';
import { STRING_FUNCTIONS } from './string';
import { SYSTEM_FUNCTIONS } from './system';

export const FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map(
  [
    ...ARRAY_FUNCTIONS,
    ...CIDR_FUNCTIONS,
    ...COLLECTION_FUNCTIONS,
    ...COMPARISON_FUNCTIONS,
    ...DATE_FUNCTIONS,
    ...DEPLOYMENT_FUNCTIONS,
    ...ENCODING_FUNCTIONS,
    ...FILE_FUNCTIONS,
    ...LAMBDA_FUNCTIONS,
    ...LOGICAL_FUNCTIONS,
    ...NUMERIC_FUNCTIONS,
    ...OBJECT_FUNCTIONS,
    ...RESOURCE_FUNCTIONS,
    ...SEQUENCE_FUNCTIONS,
    ...STRING_FUNCTIONS,
    ...SYSTEM_FUNCTIONS,
  ].map((definition) => [definition.name, definition]),
);
