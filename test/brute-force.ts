/** Tries every assignment of users to (beam, slot). λ and the weights must be multiples of 1/4, so that ties are exact. */
export function bruteForce({
  rates,
  panels,
  threshold,
  subchannels,
  slots,
  lambda,
  cap,
  division,
  weights,
  thresholds,
}) {
  const best = { objective: -Infinity, bestSumRate: 0, worstSumRate: 0 };
  const beamIn = new Map();
  const loads = new Array(slots).fill(0);

  function place(user, served, sumRate, worth) {
    if (user === rates.length) {
      const objective = worth - lambda * beamIn.size;
      if (objective > best.objective) Object.assign(best, { objective, bestSumRate: sumRate, worstSumRate: sumRate });
      if (objective === best.objective) {
        best.bestSumRate = Math.max(best.bestSumRate, sumRate);
        best.worstSumRate = Math.min(best.worstSumRate, sumRate);
      }
      return;
    }
    place(user + 1, served, sumRate, worth);
    if (!panels[user] || (cap !== 'slot' && served === subchannels)) return;
    for (let slot = 0; slot < slots; slot++) {
      const key = `${panels[user]}/${slot}`;
      const held = beamIn.get(key);
      if (division === 'time' && loads[slot] > 0 && held === undefined) continue;
      rates[user].forEach((rate, beam) => {
        if (rate < (thresholds?.[user] ?? threshold) || loads[slot] === subchannels || (held ?? beam) !== beam) return;
        const usedElsewhere = [...beamIn].some(([other, b]) => other !== key && other[0] === key[0] && b === beam);
        if (cap !== 'slot' && usedElsewhere) return;
        beamIn.set(key, beam);
        loads[slot]++;
        place(user + 1, served + 1, sumRate + rate, worth + (weights?.[user] ?? 1));
        loads[slot]--;
        if (held === undefined) beamIn.delete(key);
      });
    }
  }
  place(0, 0, 0, 0);
  return best;
}
