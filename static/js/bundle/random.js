// Random choices that are the same in every run.

let state = 1;

/** A number from 0 up to 1. */
export function random() {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return (state >>> 0) / 2 ** 32;
}

/** @type {<T>(list: T[]) => T} */
export const any = (list) => list[Math.floor(random() * list.length)];

/**
 * How many bits a change may add and still be kept. A search that takes some losses gets out of dead ends.
 * @param {number} temperature The average.
 */
export const allowance = (temperature) => -temperature * Math.log(random());
