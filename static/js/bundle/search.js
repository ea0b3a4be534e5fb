// Searches for the names, spellings and order under which minified code gzips best, which is worth about 6%.
//
// Usage: node search.js script|module full|brief < code
//
// It takes up to a minute a file, and gives the same result every time.

import { readFileSync } from "node:fs";
import { arrange } from "./arrange.js";
import { nameByUse, rename } from "./rename.js";

const [, , sourceType, effort] = process.argv;

// The best order depends on the names, and the best names on the order. Each step has its tries and its temperatures.
const steps = {
  full: [
    [rename, 30, [3, 1]],
    [arrange, 12, [2, 0]],
    [rename, 300, [5, 0.3]],
    [arrange, 5, [0, 0]],
    [rename, 60, [1.2, 0]],
  ],
  brief: [
    [arrange, 3, [0, 0]],
    [rename, 70, [3, 0]],
  ],
};

let text = nameByUse(readFileSync(0, "utf8"), sourceType);
for (const [step, tries, temperatures] of steps[effort]) text = step(text, sourceType, tries, temperatures);
process.stdout.write(text);
