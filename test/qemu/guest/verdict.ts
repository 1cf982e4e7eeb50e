/** What the guest prints on its console after booting, and after each case. */
export const VERDICT = { end: '@@case', passed: '@@case passed', failed: '@@case failed' };
