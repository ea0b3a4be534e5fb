// Runs a script for webkittab.go, and returns its outcome with what the page has logged.

const key = Symbol.for("wirelet.engines.evaluation");

async function outcomeOf(script, wanted) {
  try {
    const value = await script();
    return { value: (wanted && JSON.stringify(value)) || "null" };
  } catch (error) {
    return { thrown: String(error) };
  }
}

/** A second call with the same number does not run the script again. */
export default async function evaluate(number, wanted, script) {
  if (window[key]?.number !== number) window[key] = { number, outcome: outcomeOf(script, wanted) };
  const outcome = await window[key].outcome;
  return { ...outcome, entries: window[Symbol.for("wirelet.engines.console")]?.take() };
}
