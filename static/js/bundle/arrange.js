// Picks the spellings and the order under which minified code gzips best.

import { parse } from "acorn";
import { Estimate } from "./deflate.js";
import { allowance, any } from "./random.js";
import { spellingsOf } from "./spellings.js";

/** The names and values in a text, which no spelling adds to or takes from. */
function contentsOf(text, sourceType) {
  const tokens = [];
  parse(text, { ecmaVersion: "latest", sourceType, onToken: tokens });
  return tokens
    .map(({ start, end }) => text.slice(start, end))
    .filter((token) => !/^(let|var|if|else|[,;:(){}?!<>=&|]+)$/.test(token))
    .sort()
    .join();
}

/**
 * Tries one change after another. The temperature falls from the first to the last, in bits.
 * @param {string} text
 * @param {"script" | "module"} sourceType
 * @param {number} triesPerChoice
 * @param {[number, number]} temperatures
 */
export function arrange(text, sourceType, triesPerChoice, [hot, cold]) {
  const { whole, choices } = spellingsOf(text, sourceType);
  const estimate = new Estimate(4 * text.length);
  const measure = () => estimate.measure(Buffer.from(String(whole)));
  const tries = triesPerChoice * choices.length;
  let size = measure();
  for (let i = 1; i <= tries; i++) {
    const { part, change } = any(choices);
    const undo = change();
    if (!undo) continue;
    part.forget();
    const now = measure();
    if (now <= size + allowance(hot + ((cold - hot) * i) / tries)) size = now;
    else {
      undo();
      part.forget();
    }
  }
  const result = String(whole);
  if (contentsOf(result, sourceType) !== contentsOf(text, sourceType))
    throw Error("a new spelling has changed the code");
  return result;
}
