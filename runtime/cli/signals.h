/* The signals that would end a run ask it to stop instead; a second Ctrl-C ends the process. */
#ifndef BBP_CLI_SIGNALS_H
#define BBP_CLI_SIGNALS_H

/* Calls nest. Returns the flag for BbpOptions.cancel, which is the signal's number once one came.
 */
const volatile int *bbp_signals_catch(void);
/* Puts the earlier handlers back. */
void bbp_signals_release(void);
/* As if SIGTERM had just been caught. */
void bbp_signals_stop(void);
/* The signal caught since the outermost bbp_signals_catch, or 0. */
int bbp_signals_caught(void);
/* Makes a write beyond `ulimit -f` an error like any other, here and in child processes. */
void bbp_signals_survive_size_limit(void);

#endif
