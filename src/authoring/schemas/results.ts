import { DOCUMENT_OPERATIONS } from '../../base/context/settings';
import { FUNCTION_CATEGORIES } from '../../expressions';
import {
  about,
  ANY,
  BOOLEAN,
  choice,
  closed,
  either,
  INTEGER,
  listOf,
  OBJECT,
  open,
  orNull,
  ref,
  STRING,
  type Definitions,
  type Schema,
} from './parts';

const DURATION = about('An ISO 8601 duration, such as PT0.0123S.', STRING);
const RESTARTS = listOf(ref('RestartRequired'));
const VALUE_TYPES = listOf(choice(['array', 'boolean', 'lambda', 'null', 'number', 'object', 'string']));

const describeEnvelope = (body: Definitions): Schema =>
  closed(
    {
      executionInformation: ref('ExecutionInformation'),
      metadata: open({ 'Microsoft.DSC': ref('ExecutionInformation') }),
      ...body,
      messages: about('What failed or was left out under --continue-on-error.', listOf(ref('Message'))),
      hadErrors: BOOLEAN,
    },
    { outputs: OBJECT },
  );

/** The result of an operation on a resource, on an instance of a document, and on a document. */
function describeOperation(name: 'Get' | 'Test' | 'Set', fields: Definitions): Definitions {
  const operation = name.toLowerCase();
  const instances = listOf(ref(`Resource${name}Result`));
  return {
    [`${name}Result`]: about(
      `The result of a ${operation}. A group may give its instances' results.`,
      either(closed(fields), instances),
    ),
    [`Resource${name}Result`]: about(
      `The result of a ${operation} of an instance in a document.`,
      closed(
        { name: STRING, type: STRING, result: ref(`${name}Result`) },
        {
          executionInformation: open({}, { duration: DURATION, restartRequired: RESTARTS, whatIf: ANY }),
          metadata: OBJECT,
        },
      ),
    ),
    [`Configuration${name}Result`]: about(
      `What dsc config ${operation} prints.`,
      describeEnvelope({ results: instances }),
    ),
  };
}

export const RESULT_DEFINITIONS: Definitions = {
  ...describeOperation('Get', { actualState: ANY }),
  ...describeOperation('Test', {
    desiredState: ANY,
    actualState: ANY,
    inDesiredState: BOOLEAN,
    differingProperties: listOf(STRING),
  }),
  ...describeOperation('Set', {
    beforeState: ANY,
    afterState: ANY,
    changedProperties: about('Null where a test found nothing to do.', orNull(listOf(STRING))),
  }),
  ConfigurationExportResult: about(
    'The result of an export. dsc config export prints the document alone.',
    describeEnvelope({ result: ref('Configuration') }),
  ),
  ResolveResult: about(
    'What an importer resolves to.',
    closed({ configuration: OBJECT }, { parameters: orNull(OBJECT) }),
  ),
  ExecutionInformation: closed(
    {
      duration: DURATION,
      endDatetime: STRING,
      executionType: choice(['actual', 'whatIf']),
      operation: choice(DOCUMENT_OPERATIONS),
      securityContext: choice(['elevated', 'restricted']),
      startDatetime: STRING,
      version: about('The level of DSC.', STRING),
    },
    {
      restartRequired: RESTARTS,
      partial: about(
        'With --only or --skip.',
        closed({ only: listOf(STRING), skip: listOf(STRING), leftOut: INTEGER }),
      ),
      stoppedForRestart: about('With --stop-on-restart.', closed({ name: STRING, type: STRING, notReached: INTEGER })),
      drifted: about('With --fail-on-drift.', listOf(closed({ name: STRING, type: STRING, message: STRING }))),
    },
  ),
  Message: closed({ name: STRING, type: STRING, message: STRING, level: choice(['error', 'warning']) }),
  RestartRequired: about(
    'Something that must be restarted for a change to have effect.',
    either(
      closed({ system: STRING }),
      closed({ service: STRING }),
      closed({ process: open({ name: STRING, id: INTEGER }) }),
    ),
  ),
  FunctionDefinition: about(
    'A line of dsc function list.',
    closed({
      category: listOf(choice(FUNCTION_CATEGORIES)),
      ...{ name: STRING, description: STRING, syntax: STRING, constraints: orNull(STRING) },
      minArgs: INTEGER,
      maxArgs: about('18446744073709551615 where there is no bound.', INTEGER),
      acceptedArgOrderedTypes: listOf(VALUE_TYPES),
      remainingArgAcceptedTypes: orNull(VALUE_TYPES),
      returnTypes: VALUE_TYPES,
    }),
  ),
};
