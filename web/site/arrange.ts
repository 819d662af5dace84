// Orders functions so that each is near those that it resembles. Gzip sees only 32 kB back, and a Rust program has many
// near copies of each generic function, which the toolchain leaves scattered.

const GRAM_BYTES = 6;
/** How far back a resemblance counts. */
const WINDOW_BYTES = 26_000;
/** What so many functions have is in every window anyway. */
const COMMON = 300;
/** Added to a function's size, so that a tiny one is not chosen for a chance likeness. */
const HANDICAP = 16;

/** The hashes of its runs of bytes. */
function gramsOf(body: Uint8Array): Set<number> {
  const grams = new Set<number>();
  for (let start = 0; start + GRAM_BYTES <= body.length; start++) {
    let hash = 0;
    for (let at = start; at < start + GRAM_BYTES; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ body[at], 0x2c1b3c6d);
    grams.add(hash >> 2);
  }
  return grams;
}

interface Gram {
  owners: number[];
  /** How many of them are in the window. */
  near: number;
}

/** The indexes of the bodies. Each next one is that which has the largest share of its grams in the window. */
export function arrange(bodies: Uint8Array[]): number[] {
  const known = new Map<number, Gram>();
  const all = bodies.map((body, owner) =>
    Array.from(gramsOf(body), (hash) => {
      const gram = known.get(hash) ?? { owners: [], near: 0 };
      known.set(hash, gram);
      gram.owners.push(owner);
      return gram;
    }),
  );
  const telling = all.map((grams) => grams.filter(({ owners }) => owners.length > 1 && owners.length <= COMMON));
  const weights = Float64Array.from(all, (grams) => 1 / (grams.length + HANDICAP));
  const shared = new Int32Array(bodies.length);
  const count = (body: number, change: 1 | -1): void => {
    for (const gram of telling[body]) {
      const wasNear = gram.near > 0;
      gram.near += change;
      if (wasNear !== gram.near > 0) for (const owner of gram.owners) shared[owner] += change;
    }
  };

  const left = bodies.map((_, index) => index);
  const order: number[] = [];
  for (let oldest = 0, bytes = 0; left.length > 0;) {
    let [best, most] = [0, -1];
    for (let at = 0; at < left.length; at++) {
      const share = shared[left[at]] * weights[left[at]];
      if (share > most) [best, most] = [at, share];
    }
    const [next] = left.splice(best, 1);
    order.push(next);
    count(next, 1);
    for (bytes += bodies[next].length; bytes > WINDOW_BYTES && order[oldest] !== next; oldest++) {
      count(order[oldest], -1);
      bytes -= bodies[order[oldest]].length;
    }
  }
  return order;
}
