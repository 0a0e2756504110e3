export { guardCatalog } from './guard-catalog';
export { guardAdapter, guardResource } from './guard-resource';
