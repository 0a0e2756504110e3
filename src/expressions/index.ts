export { checkExpression, checkUserFunction } from './check';
export { FUNCTION_CATEGORIES, type FunctionCategory } from './definition';
export { ExpressionError } from './errors';
export { callFunction, evaluate, preview } from './evaluator';
export { formatResourceId } from './functions/resource';
export { listFunctions, type FunctionEntry, type FunctionFilter } from './listing';
export { listMentions, type Mention } from './mentions';
export { DATA_TYPES, hasType, type DataType, type RunState, type Scope, type UserFunction } from './scope';
export { escapeLiteral, isExpression, unescapeLiteral } from './syntax';
