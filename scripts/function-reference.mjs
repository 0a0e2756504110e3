// The body of docs/functions.md, for generate-references.mjs. Each example's result comes from the evaluator.

/** The modules of src/ that `describeFunctions` needs. */
export const FUNCTION_MODULES = ['expressions', 'expressions/functions', 'base/context', 'base/json/writer'];

/** Whether a function's value depends on the machine, the time or the rest of a document. */
const needsSurroundings = ({ name, category }) =>
  /^(date|deployment|lambda|system)$/.test(category.join()) ||
  ['copyIndex', 'loadTextContent', 'reference'].includes(name);

const escapeProse = (text) => text.replace(/[*<_~]/g, '\\$&');

async function showExample(source, entry) {
  const lines = [`[${entry.name}(${source.FUNCTIONS.get(entry.name).example})]`];
  const scope = { context: source.createContext({ platform: 'linux', env: {}, cwd: '/' }) };
  if (!needsSurroundings(entry)) lines.push(`→ ${source.stringifyJson(await source.evaluate(lines[0], scope))}`);
  return ['```text', ...lines, '```'].join('\n');
}

async function describeFunction(source, entry) {
  const { name, syntax, description, constraints, acceptedArgOrderedTypes, remainingArgAcceptedTypes } = entry;
  const listTypes = (types) => (types.length > 5 ? 'any' : types.join('/'));
  const takes = acceptedArgOrderedTypes.map(listTypes);
  if (remainingArgAcceptedTypes) takes.push(`${listTypes(remainingArgAcceptedTypes)}…`);
  return [
    `### ${name}`,
    `\`${syntax}\` takes ${takes.join(', ') || 'nothing'} and gives ${listTypes(entry.returnTypes)}.`,
    escapeProse([description, constraints].filter(Boolean).join(' ')),
    await showExample(source, entry),
  ].join('\n\n');
}

export async function describeFunctions(source) {
  const link = ({ name }) => `[${name}](#${name.toLowerCase()})`;
  const byName = (entries) => entries.sort((a, b) => (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1));
  const rows = source.FUNCTION_CATEGORIES.map(
    (category) =>
      `- **${category}:** ${byName(source.listFunctions({ categories: [category] }))
        .map(link)
        .join(', ')}`,
  );
  const sections = await Promise.all(byName(source.listFunctions()).map((entry) => describeFunction(source, entry)));
  return ['## By category', rows.join('\n'), '## From A to Z', ...sections].join('\n\n');
}
