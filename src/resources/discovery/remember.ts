/** The answer for a key, made once. A failure is forgotten, since it may be that of one caller alone. */
export function remember<Key, Value>(
  answers: Map<Key, Promise<Value>>,
  key: Key,
  make: () => Promise<Value>,
): Promise<Value> {
  let answer = answers.get(key);
  if (!answer) {
    answer = make();
    answers.set(key, answer);
    answer.catch(() => answers.delete(key));
  }
  return answer;
}
