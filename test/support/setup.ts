import fc from 'fast-check';

// Seeded, so that a failure repeats. CXONE_SEED and CXONE_RUNS explore further.
fc.configureGlobal({ seed: Number(process.env.CXONE_SEED ?? 2004), numRuns: Number(process.env.CXONE_RUNS ?? 100) });
