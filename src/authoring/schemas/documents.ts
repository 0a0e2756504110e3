import { DATA_TYPES } from '../../expressions';
import {
  about,
  ANY,
  BOOLEAN,
  choice,
  closed,
  either,
  exactlyOneOf,
  INTEGER,
  listOf,
  mapOf,
  OBJECT,
  open,
  ref,
  SECURITY_CONTEXT,
  STRING,
  TYPE_NAME,
  type Definitions,
} from './parts';

const DATA_TYPE = choice(DATA_TYPES);
const EXPRESSION = { ...STRING, pattern: '^\\[' };
const CONDITION = about('It is left out unless this is true.', either(STRING, BOOLEAN));

export const DOCUMENT_DEFINITIONS: Definitions = {
  Configuration: about(
    'A configuration document.',
    closed(
      { $schema: STRING, resources: about('The instances.', listOf(ref('Resource'))) },
      {
        parameters: about('Values that the caller may supply.', mapOf(ref('Parameter'))),
        variables: about('Values that are bound in order, after the parameters.', OBJECT),
        functions: listOf(open({ namespace: STRING, members: mapOf(ref('UserFunction')) })),
        outputs: about('Values that are evaluated last and added to the result.', mapOf(ref('Output'))),
        directives: open(
          {},
          {
            securityContext: SECURITY_CONTEXT,
            version: about('A requirement on the level of DSC.', STRING),
            resourceDiscovery: choice(['preDeployment', 'duringDeployment']),
          },
        ),
        metadata: OBJECT,
        contentVersion: about('Ignored.', STRING),
        executionInformation: about('Ignored, so that an export can be applied.', OBJECT),
      },
    ),
  ),
  Resource: about(
    'An instance in a document.',
    closed(
      { type: TYPE_NAME },
      {
        name: STRING,
        properties: about('The desired state.', either(OBJECT, EXPRESSION)),
        dependsOn: about('The names or resourceId() calls of the instances that run first.', listOf(STRING)),
        condition: CONDITION,
        copy: about('Repeats the instance.', closed({ name: STRING, count: either(INTEGER, EXPRESSION) })),
        requireVersion: about("A requirement on the resource's version, such as =1.2.3.", STRING),
        apiVersion: about('Another name for requireVersion.', STRING),
        directives: open({}, { requireAdapter: TYPE_NAME, securityContext: SECURITY_CONTEXT }),
        metadata: OBJECT,
        executionInformation: about('Ignored, so that an export can be applied.', OBJECT),
        resources: about('Ignored. Nested instances belong under properties.', listOf(ANY)),
      },
    ),
  ),
  Parameter: closed(
    { type: DATA_TYPE },
    {
      defaultValue: ANY,
      allowedValues: listOf(ANY),
      ...{ minValue: INTEGER, maxValue: INTEGER, minLength: INTEGER, maxLength: INTEGER },
      description: STRING,
      metadata: OBJECT,
    },
  ),
  UserFunction: open(
    { output: open({ type: DATA_TYPE, value: STRING }) },
    { parameters: listOf(open({ name: STRING, type: DATA_TYPE })) },
  ),
  Output: {
    ...closed({ type: DATA_TYPE }, { value: ANY, condition: CONDITION, copy: about('Not supported.', OBJECT) }),
    anyOf: [{ required: ['value'] }, { required: ['copy'] }],
  },
  Include: about('The properties of Microsoft.DSC/Include.', {
    ...closed(
      {},
      {
        configurationFile: about("The document's path, from the outermost document's folder.", STRING),
        configurationContent: about('The document, as JSON or YAML text.', STRING),
        parametersFile: about("The parameter file's path.", STRING),
        parametersContent: about('The parameters, as an object or as JSON or YAML text.', {
          type: ['string', 'object'],
        }),
      },
    ),
    ...exactlyOneOf('configurationFile', 'configurationContent'),
    not: { required: ['parametersFile', 'parametersContent'] },
  }),
};
