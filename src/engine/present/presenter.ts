import { toJson, toObject, type Json, type JsonObject } from '../../base/json';
import type { Secrets } from '../../base/secrets';
import type { GetResult, SetResult, TestResult } from '../../resources/results';
import {
  combineGets,
  combineSets,
  combineTests,
  describeEffect,
  type NestedItem,
} from '../../resources/results/groups';
import { ENGINE_METADATA } from '../document/model';
import { omit } from '../state/canonical';
import type { Answer, Held, Outcome } from '../state/outcome';
import type { Presentation } from '../state/run';
import type { InstanceResult } from '../types';
import { asConfiguration, isInDesiredState } from './test-views';
import { type Effect, EFFECT_METADATA } from '../../resources/results';

type Shape<Result> = (outcome: Outcome) => Result | Json[];

/** Gives outcomes the shapes that callers know. With `secrets` it redacts them; without, they are for `reference()`. */
export class Presenter {
  constructor(private readonly secrets?: Secrets) {}

  hide(value: Json): Json {
    return this.secrets ? this.secrets.redact(value) : value;
  }

  name({ name }: Outcome): string {
    return this.secrets ? this.secrets.redactText(name) : name;
  }

  /** Any state of an answer. */
  #hideIn({ secretProperties }: Answer, state: Json): Json {
    return this.hide(this.secrets && secretProperties ? secretProperties.hide(state) : state);
  }

  /** `_metadata` is shown as the instance's own. An adapter's item has no such place, so there it stays. */
  #state(answer: Answer): Json {
    const shown = answer.isNested ? answer.state : omit(answer.state, '_metadata');
    return answer.showsSecrets ? shown : this.#hideIn(answer, shown);
  }

  #effect({ effect }: Outcome): Effect | undefined {
    return effect && { ...effect, message: this.secrets?.redactText(effect.message) ?? effect.message };
  }

  /** The instance result around the result that `shape` gives. */
  wrap<Result>(outcome: Outcome, shape: Shape<Result>): InstanceResult<Result> {
    const { duration, restarts, whatIf } = outcome;
    const metadata: JsonObject = new Map([[ENGINE_METADATA, new Map([['duration', duration]])]]);
    for (const [key, value] of outcome.metadata ?? []) metadata.set(key, this.hide(value));
    const effect = this.#effect(outcome);
    if (effect) metadata.set(EFFECT_METADATA, describeEffect(effect));
    return {
      executionInformation: {
        duration,
        restartRequired: restarts?.map((restart) => this.hide(restart)),
        whatIf: whatIf === undefined ? undefined : this.hide(whatIf),
      },
      metadata,
      name: this.name(outcome),
      type: outcome.instance.type,
      result: shape(outcome),
    };
  }

  readonly get: Shape<GetResult> = (outcome) => this.#getBy(outcome, (answer) => this.#state(answer));

  readonly test: Shape<TestResult> = ({ body }) => {
    if (body.kind === 'answer') return this.#testAnswer(body);
    if (body.kind === 'relayed') return body.results.map((item) => this.hide(item));
    if (body.kind === 'include') return this.#list(body, this.test);
    if (body.kind === 'adapter') return this.#testItems(body);
    const desiredState = this.#desired(body);
    const results = body.members.map((member) => this.wrap(member, this.test));
    const inDesiredState = !body.isPartial && isInDesiredState({ results });
    const actualState = body.kind === 'group' ? toJson(results) : asConfiguration({ results });
    return { desiredState, actualState, inDesiredState, differingProperties: inDesiredState ? [] : ['resources'] };
  };

  readonly set: Shape<SetResult> = (outcome) => {
    const { body } = outcome;
    if (body.kind === 'answer') return this.#setAnswer(body);
    if (body.kind === 'relayed') return body.results.map((item) => this.hide(item));
    if (body.kind === 'adapter') return this.#setItems(body);
    const afterState = body.kind === 'assertion' ? this.#list(body, this.test) : this.#list(body, this.set);
    return {
      beforeState: toJson(this.#getBy(outcome, (answer) => this.#hideIn(answer, answer.found))),
      afterState,
      changedProperties: [],
    };
  };

  readonly #testAnswer = (answer: Answer): TestResult => ({
    desiredState: this.#hideIn(answer, answer.counterpart),
    actualState: this.#state(answer),
    inDesiredState: answer.inDesiredState,
    differingProperties: answer.differences ?? [],
  });

  readonly #setAnswer = (answer: Answer): SetResult => ({
    beforeState: this.#hideIn(answer, answer.counterpart),
    afterState: this.#state(answer),
    changedProperties: answer.differences,
  });

  #getBy({ body }: Outcome, pick: (answer: Answer) => Json): GetResult | Json[] {
    if (body.kind === 'answer') return { actualState: pick(body) };
    if (body.kind === 'relayed') return body.results.map((item) => this.hide(item));
    if (body.kind === 'adapter') return this.#getItems(body, pick);
    return this.#list(body, (member) => {
      const result = body.kind === 'assertion' ? this.get(member) : this.#getBy(member, pick);
      // Microsoft's engine reads a nested array of one entry as a state, and scripts rely on that.
      return Array.isArray(result) && result.length === 1 ? { actualState: result[0] ?? null } : result;
    });
  }

  #list<Result extends GetResult | TestResult | SetResult>({ members }: Held, shape: Shape<Result>): Json[] {
    return members.map((member) => toObject(this.wrap<GetResult | TestResult | SetResult>(member, shape)));
  }

  #getItems(held: Held, pick: (answer: Answer) => Json): GetResult {
    return combineGets(
      this.#items(
        held,
        (answer) => ({ actualState: pick(answer) }),
        (inner) => this.#getItems(inner, pick),
      ),
    );
  }

  readonly #testItems = (held: Held): TestResult => {
    const combined = combineTests(this.#desired(held), this.#items(held, this.#testAnswer, this.#testItems));
    return held.isPartial ? { ...combined, inDesiredState: false } : combined;
  };

  readonly #setItems = (held: Held): SetResult => combineSets(this.#items(held, this.#setAnswer, this.#setItems));

  /** An adapter's items. One that is a composite has items of its own. */
  #items<Result>(
    { members }: Held,
    shape: (answer: Answer) => Result,
    shapeHeld: (held: Held) => Result,
  ): NestedItem<Result>[] {
    return members.flatMap((member) => {
      const { body, instance } = member;
      if (body.kind === 'relayed') return [];
      const result = body.kind === 'answer' ? shape(body) : shapeHeld(body);
      return [{ name: this.name(member), type: instance.type, result, effect: this.#effect(member) }];
    });
  }

  /** A holder's properties with the members that ran. One that did not was never searched for passwords. */
  #desired({ properties, members }: Held): Json {
    const resources = members.map((member) => {
      const { body, instance } = member;
      const item = new Map(instance.written).set('name', member.name);
      item.delete('copy');
      if (body.kind === 'relayed' || !item.has('properties')) return item;
      return item.set(
        'properties',
        body.kind === 'answer' ? this.#hideIn(body, body.counterpart) : this.#desired(body),
      );
    });
    return this.hide(new Map(properties).set('resources', resources));
  }
}

export const presentOutcome: Presentation = (outcome, operation, secrets) => new Presenter(secrets)[operation](outcome);
