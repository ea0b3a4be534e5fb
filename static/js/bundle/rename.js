// Gives the variables of minified code the names under which it gzips best.

import { Estimate } from "./deflate.js";
import { allowance, any, random } from "./random.js";
import { outline, read, write } from "./variables.js";

/** From common in code to rare. */
const letters = [..."etnoirsalcdupfhmgvbywkxESjqzACLMNTOPRIDBFHUWJKGQVXYZ_$"];
const pairs = letters.flatMap((_, sum) => letters.slice(0, sum + 1).map((first, i) => first + letters[sum - i]));

/** A scope with more variables than this is an outer one. */
const crowded = 20;

/** How many letters the outer scopes leave to the variables of inner functions. */
const innerLetters = 20;

/**
 * Changes the names in a text, and checks that it means the same.
 * @param {string} text
 * @param {"script" | "module"} sourceType
 * @param {(code: import("./variables.js").Code) => void} change
 */
function withNames(text, sourceType, change) {
  const code = read(text, sourceType);
  const wanted = outline(code);
  change(code);
  const result = write(code);
  if (outline(read(result, sourceType)) !== wanted) throw Error("the new names have changed what the code means");
  return result;
}

/** The names of one or two letters that a variable may have: no keyword, and no global that the code uses. */
const allowedNames = ({ globals }) =>
  [letters, pairs].map((names) => names.filter((name) => !/^(do|if|in|of|as)$/.test(name) && !globals.has(name)));

/** @param {string[]} names */
const anyCommon = (names) => names[Math.floor(random() * random() * Math.min(names.length, 300))];

/**
 * Gives each variable a first name, and so the length that its name keeps.
 * @param {string} text
 * @param {"script" | "module"} sourceType
 */
export const nameByUse = (text, sourceType) =>
  withNames(text, sourceType, (code) => {
    const [short, long] = allowedNames(code);
    const counts = new Map();
    for (const { variable } of code.uses) if (!variable.fixed) counts.set(variable, (counts.get(variable) ?? 0) + 1);
    for (const variable of counts.keys()) variable.name = "";
    const all = [...counts.keys()];
    const outer = all.filter((each) => each.siblings > crowded).sort((a, b) => counts.get(b) - counts.get(a));
    const give = (variable, names) => {
      const taken = new Set([...variable.clashes].map((other) => other.name));
      variable.name ||= names.find((name) => !taken.has(name));
    };
    for (const variable of outer) give(variable, [...short.slice(innerLetters), ...long]);
    for (const variable of all.reverse()) give(variable, [...short, ...long]);
  });

/**
 * Tries one name after another. The temperature falls from the first to the last, in bits.
 * @param {string} text
 * @param {"script" | "module"} sourceType
 * @param {number} triesPerUse
 * @param {[number, number]} temperatures
 */
export const rename = (text, sourceType, triesPerUse, [hot, cold]) =>
  withNames(text, sourceType, (code) => {
    const { uses, rest } = code;
    const names = allowedNames(code);
    const known = new Map(uses.map(({ variable }) => [variable, { variable, places: [], donors: [], seen: -1 }]));
    const entries = [...known.values()].filter(({ variable }) => !variable.fixed);
    if (!entries[0]) return;
    for (const entry of known.values()) {
      entry.name = entry.variable.name;
      entry.clashes = [...entry.variable.clashes]
        .filter((other) => other !== entry.variable && other.name.length === entry.name.length)
        .map((other) => known.get(other));
    }
    // A name is most likely to make a repeat where the text around it is the same.
    const alike = new Map();
    let spelled = "";
    let place = 0;
    for (const [i, { before, variable, key }] of uses.entries()) {
      const [entry, after] = [known.get(variable), uses[i + 1]?.before ?? rest];
      const lead = key ? `${before}${key}:` : before;
      spelled += lead + entry.name;
      place += Buffer.byteLength(lead + entry.name);
      entry.places.push(place - entry.name.length);
      const contexts = [`${lead.slice(-2)}\0${after.slice(0, 2)}`, `\0${after.slice(0, 5)}`, `${lead.slice(-5)}\0`, ""];
      for (const context of contexts.map((context) => entry.name.length + context)) {
        if (!alike.get(context)?.push(entry)) alike.set(context, [entry]);
        entry.donors.push(alike.get(context));
      }
    }
    const bytes = new TextEncoder().encode(spelled + rest);
    const estimate = new Estimate(bytes.length);
    const rounds = Math.ceil(triesPerUse / 2);
    for (let round = 0, draw = 0; round < rounds; round++) {
      // The estimate drifts, and the price of each letter changes with its use.
      estimate.measure(bytes);
      estimate.index();
      const temperature = hot + ((cold - hot) * (round + 1)) / rounds;
      for (const end = draw + 2 * uses.length; draw < end; draw++) {
        const first = any(entries);
        const a = first.name;
        const b = random() < 0.1 ? anyCommon(names[a.length - 1]) : any(any(first.donors)).name;
        if (a === b) continue;
        // Whatever would then clash changes too, the other way round. A long chain is seldom worth it.
        const chain = [first];
        const most = random() < 0.03 ? 300 : 24;
        let count = 0;
        first.seen = draw;
        for (const link of chain) {
          count += link.variable.fixed ? Infinity : link.places.length;
          if (count > most) break;
          for (const other of link.clashes)
            if (other.seen !== draw && (other.name === a || other.name === b)) {
              other.seen = draw;
              chain.push(other);
            }
        }
        if (count > most) continue;
        const [places, values] = [[], []];
        for (const link of chain)
          for (let i = 0; i < a.length; i++)
            if (a[i] !== b[i])
              for (const start of link.places) {
                places.push(start + i);
                values.push((link.name === a ? b : a).charCodeAt(i));
              }
        if (estimate.change(places, values, allowance(temperature)))
          for (const link of chain) link.name = link.name === a ? b : a;
      }
    }
    for (const { variable, name } of entries) variable.name = name;
  });
