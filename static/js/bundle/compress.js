// Passes code through minifiers. Each finds something that the other leaves, and only uglify-js inlines functions well.
//
// Usage: node compress.js script|module terser|uglify... < code

import { readFileSync } from "node:fs";

const [, , sourceType, ...names] = process.argv;
const module = sourceType === "module";

// patch.js counts each operation's parameters, used or not.
const compress = { passes: 2, keep_fargs: true, inline: 1 };

/** @type {Record<string, (code: string) => Promise<{code?: string, error?: Error}>>} */
const minifiers = {
  terser: async (code) => (await import("terser")).minify(code, { module, ecma: 2022, compress: { ...compress } }),
  // These two options only help gzip.
  uglify: async (code) =>
    (await import("uglify-js")).minify(code, { module, compress: { ...compress, hoist_funs: true, varify: false } }),
};

let text = readFileSync(0, "utf8");
for (const name of names) {
  const { code, error } = await minifiers[name](text);
  if (error) throw error;
  text = code;
}
process.stdout.write(text);
