import fc from 'fast-check';

// Seeded, so that a failure repeats. CXONE_SEED and CXONE_RUNS explore further.
const USUAL_RUNS = import.meta.env.MODE === 'long' ? 3000 : 100;
fc.configureGlobal({
  seed: Number(process.env.CXONE_SEED ?? 2004),
  numRuns: Number(process.env.CXONE_RUNS ?? USUAL_RUNS),
});
