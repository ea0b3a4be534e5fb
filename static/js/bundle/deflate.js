// Estimates the size of a text under Go's gzip at level 9, and follows changes to single bytes without a new start.
//
// Like gzip, it cuts the text into tokens: single bytes, and repeats of four bytes or more.

const [shortest, longest, windowSize] = [4, 258, 32768];
const hashBits = 15;

/** A byte is part of the hash of this many places before it. */
const reach = shortest - 1;

/** Four bytes that occur more often than this gain little from one more occurrence. */
const common = 4;

/** A trial is given up once it is this many bits over what is allowed. */
const margin = 16;

/** Deflate writes a length or a distance as a code for its range, and some bits for its place in that range. */
function ranges(count, codesPerWidth) {
  const [code, bits] = [new Uint8Array(count), new Uint8Array(count)];
  for (let value = 0; value < count; value++) {
    bits[value] = Math.max(0, Math.clz32(codesPerWidth) - Math.clz32(value));
    code[value] = bits[value] * codesPerWidth + (value >> bits[value]);
  }
  return { code, bits };
}
const [lengthRanges, distanceRanges] = [ranges(longest, 4), ranges(windowSize, 2)];

/** @param {Uint8Array} text */
const hashAt = (text, at) =>
  Math.imul(text[at] | (text[at + 1] << 8) | (text[at + 2] << 16) | (text[at + 3] << 24), 0x1e35a7bd) >>>
  (32 - hashBits);

/** The bits that each symbol takes, from how often each occurs. */
function prices(counts) {
  const total = counts.reduce((sum, count) => sum + count);
  return counts.map((count) => Math.log2(total / (count || 0.5)));
}

export class Estimate {
  /** The length of the token that starts at each place, or 0, and where a repeat comes from. */
  #length;
  #source;
  /** For each place, the nearest one before it whose next four bytes have the same hash. */
  #earlier;
  #last = new Int32Array(1 << hashBits);
  #symbolPrices;
  #distancePrices;

  /** The places of each hash, in order, and the repeats that come from each 8 bytes. Some entries are out of date. */
  #places;
  #repeats;

  /** The places whose hash a trial has changed, as linked lists, and the tokens that it has replaced. */
  #trialLast = new Int32Array(1 << hashBits).fill(-1);
  #trialEarlier;
  #rehashed = [];
  #replaced = [];
  #dirty;

  /** Where the repeat that #find found comes from. */
  #found = 0;

  /** @param {number} capacity The most bytes that a text will have. */
  constructor(capacity) {
    const list = () => new Int32Array(capacity + 1);
    [this.#length, this.#source, this.#earlier, this.#trialEarlier] = [list(), list(), list(), list()];
    this.#dirty = new Int32Array((capacity >> 5) + 1);
    this.text = new Uint8Array();
  }

  /**
   * Starts again with a text, and returns its size in bits.
   * @param {Uint8Array} text
   */
  measure(text) {
    this.text = text;
    this.#places = undefined;
    const [last, earlier, lengths, sources] = [this.#last.fill(-1), this.#earlier, this.#length.fill(0), this.#source];
    for (let at = 0; at + shortest <= text.length; at++) {
      const hash = hashAt(text, at);
      earlier[at] = last[hash];
      last[hash] = at;
    }
    const [symbols, distances] = [new Float64Array(256 + 32), new Float64Array(32)];
    let bits = 0;
    for (let at = 0, length = this.#find(0, reach); at < text.length; ) {
      sources[at] = this.#found;
      // A repeat gives way to a longer one that starts a byte later.
      const next = this.#find(at + 1, Math.max(length, reach));
      if (length && !next) {
        const distance = at - sources[at] - 1;
        symbols[256 + lengthRanges.code[length - 3]]++;
        distances[distanceRanges.code[distance]]++;
        bits += lengthRanges.bits[length - 3] + distanceRanges.bits[distance];
        lengths[at] = length;
        at += length;
        length = this.#find(at, reach);
      } else {
        symbols[text[at]]++;
        lengths[at++] = 1;
        length = next;
      }
    }
    [this.#symbolPrices, this.#distancePrices] = [prices(symbols), prices(distances)];
    for (let i = 0; i < symbols.length; i++) bits += symbols[i] * this.#symbolPrices[i];
    for (let i = 0; i < distances.length; i++) bits += distances[i] * this.#distancePrices[i];
    return bits;
  }

  /** Prepares the measured text for calls of `change`. */
  index() {
    const { text } = this;
    this.#places = new Array(1 << hashBits).fill(undefined);
    this.#repeats = Array.from({ length: (text.length >> 3) + 1 }, () => []);
    for (let at = 0; at < text.length; at++) {
      if (at + shortest <= text.length) this.#notePlace(at);
      this.#noteRepeat(at);
    }
  }

  /**
   * Writes bytes to the text, unless that would add more bits than are allowed. It returns whether it did.
   * @param {number[]} places
   * @param {number[]} bytes
   * @param {number} allowed
   */
  change(places, bytes, allowed) {
    const { text } = this;
    const [lengths, sources, dirty, rehashed] = [this.#length, this.#source, this.#dirty, this.#rehashed];
    const swap = () => {
      for (let i = 0; i < places.length; i++) {
        const byte = text[places[i]];
        text[places[i]] = bytes[i];
        bytes[i] = byte;
      }
    };
    swap();
    let added = 0;
    for (let i = 0; i < places.length; i++) {
      const place = places[i];
      if (lengths[place] === 1) added += this.#symbolPrices[text[place]] - this.#symbolPrices[bytes[i]];
      dirty[place >> 5] |= 1 << place;
    }
    this.#takeDirty((place) => {
      const end = Math.min(place, text.length - shortest);
      for (let at = Math.max(place - reach, (rehashed.at(-1) ?? -1) + 1); at <= end; at++) {
        const hash = hashAt(text, at);
        this.#trialEarlier[at] = this.#trialLast[hash];
        this.#trialLast[hash] = at;
        rehashed.push(at);
      }
    });
    for (const place of places) {
      dirty[place >> 5] |= 1 << place;
      for (const at of this.#repeats[place >> 3]) {
        const copy = at + place - sources[at];
        if (lengths[at] > 1 && copy >= at && copy < at + lengths[at] && text[copy] !== text[place])
          dirty[copy >> 5] |= 1 << copy;
      }
    }
    // Later text may now repeat the new bytes, most likely where it next has the same four.
    for (const at of rehashed) {
      const list = this.#places[hashAt(text, at)];
      if (!list || list.length > common) continue;
      const later = list[countBelow(list, at + 1)];
      if (later !== undefined) dirty[later >> 5] |= 1 << later;
    }
    let done = 0;
    this.#takeDirty((place) => {
      if (place < done || added > allowed + margin) return;
      let start = Math.max(place - reach, done);
      while (!lengths[start]) start--;
      added += this.#cutAgain(start, place);
      done = this.#end;
    });

    const isKept = added <= allowed;
    const replaced = this.#replaced;
    for (const at of rehashed) {
      this.#trialLast[hashAt(text, at)] = -1;
      if (isKept) this.#notePlace(at);
    }
    for (let i = replaced.length - 3; i >= 0; i -= 3) {
      const at = replaced[i];
      if (!isKept) {
        lengths[at] = replaced[i + 1];
        sources[at] = replaced[i + 2];
      } else if (lengths[at] !== replaced[i + 1] || sources[at] !== replaced[i + 2]) this.#noteRepeat(at);
    }
    if (!isKept) swap();
    rehashed.length = replaced.length = 0;
    return isKept;
  }

  /** Where #cutAgain stopped. */
  #end = 0;

  /** Cuts new tokens from start, until one past place ends where an old one starts. It returns the bits added. */
  #cutAgain(start, place) {
    const lengths = this.#length;
    const sources = this.#source;
    const size = this.text.length;
    let added = 0;
    let at = start;
    let length = -1;
    while (at < size && (at <= place || !lengths[at])) {
      if (length < 0) length = this.#find(at, reach);
      const source = this.#found;
      const next = length ? this.#find(at + 1, length) : 0;
      const taken = length && !next ? length : 1;
      for (let old = at; old < at + taken; old++) {
        if (old > at && !lengths[old]) continue;
        this.#replaced.push(old, lengths[old], sources[old]);
        added -= this.#price(old);
        lengths[old] = 0;
      }
      lengths[at] = taken;
      sources[at] = source;
      added += this.#price(at);
      at += taken;
      length = next || -1;
    }
    this.#end = at;
    return added;
  }

  /** The bits of the token that starts at a place. */
  #price(at) {
    const length = this.#length[at];
    if (length < 2) return length && this.#symbolPrices[this.text[at]];
    const distance = at - this.#source[at] - 1;
    return (
      this.#symbolPrices[256 + lengthRanges.code[length - 3]] +
      lengthRanges.bits[length - 3] +
      this.#distancePrices[distanceRanges.code[distance]] +
      distanceRanges.bits[distance]
    );
  }

  /** The length of the longest repeat at a place, or 0 if none is longer than toBeat. Of equals, the nearest wins. */
  #find(at, toBeat) {
    const { text } = this;
    const most = Math.min(longest, text.length - at);
    if (most <= toBeat) return 0;
    let best = toBeat;
    if (!this.#places) {
      const earlier = this.#earlier;
      for (let from = earlier[at]; from >= 0 && best < most; from = earlier[from])
        if (text[from + best] === text[at + best]) best = this.#compare(from, at, best, most);
      return best > toBeat ? best : 0;
    }
    const hash = hashAt(text, at);
    const list = this.#places[hash];
    let i = list ? countBelow(list, at) : 0;
    let trial = this.#trialLast[hash];
    while (trial >= at) trial = this.#trialEarlier[trial];
    while ((i || trial >= 0) && best < most) {
      let from = trial;
      if (i && list[i - 1] > trial) from = list[--i];
      else trial = this.#trialEarlier[trial];
      if (text[from + best] === text[at + best]) best = this.#compare(from, at, best, most);
    }
    return best > toBeat ? best : 0;
  }

  #compare(from, at, best, most) {
    const { text } = this;
    let length = 0;
    while (length < most && text[from + length] === text[at + length]) length++;
    if (length <= best || at - from > (length > shortest ? windowSize : 4096)) return best;
    this.#found = from;
    return length;
  }

  /** Visits the dirty places in order, and leaves none. */
  #takeDirty(visit) {
    const dirty = this.#dirty;
    for (let word = 0; word < dirty.length; word++)
      for (; dirty[word]; dirty[word] &= dirty[word] - 1)
        visit(word * 32 + 31 - Math.clz32(dirty[word] & -dirty[word]));
  }

  #notePlace(at) {
    const hash = hashAt(this.text, at);
    this.#places[hash] ??= [];
    const list = this.#places[hash];
    const i = countBelow(list, at);
    if (i === list.length) list.push(at);
    else if (list[i] !== at) list.splice(i, 0, at);
  }

  #noteRepeat(at) {
    const [source, length] = [this.#source[at], this.#length[at]];
    if (length < 2) return;
    for (let block = source >> 3; block <= (source + length - 1) >> 3; block++)
      if (!this.#repeats[block].includes(at)) this.#repeats[block].push(at);
  }
}

/** How many numbers of a sorted list are below a limit. */
function countBelow(list, limit) {
  let low = 0;
  let high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (list[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
