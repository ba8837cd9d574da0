/* Every constant and function of each released polarsim.h. It must compile and link. Add to it; never change it. */

#include <polarsim.h>

_Static_assert(POLARSIM_NONE == -1, "POLARSIM_NONE");
_Static_assert(POLARSIM_QUANTISED == 0, "POLARSIM_QUANTISED");
_Static_assert(POLARSIM_REAL == 1, "POLARSIM_REAL");
_Static_assert(POLARSIM_RECEIVED == 2, "POLARSIM_RECEIVED");
_Static_assert(POLARSIM_OK == 0, "POLARSIM_OK");
_Static_assert(POLARSIM_MISMATCH == 1, "POLARSIM_MISMATCH");
_Static_assert(POLARSIM_BAD_INPUT == 2, "POLARSIM_BAD_INPUT");
_Static_assert(POLARSIM_BAD_HANDLE == 3, "POLARSIM_BAD_HANDLE");
_Static_assert(POLARSIM_BUG == 4, "POLARSIM_BUG");

/* A pointer of the released type for each function. */
int (*held_encode_text)(int, const char *, const char **) = polarsim_encode_text;
int (*held_decode_text)(int, const char *, int, const char **) = polarsim_decode_text;
int (*held_scoreboard_expect_text)(int, const char *, int) = polarsim_scoreboard_expect_text;
int (*held_design_open)(const char *, const char *, int *) = polarsim_design_open;
int (*held_design_close)(int) = polarsim_design_close;
int (*held_design_get)(int, const char *, long long *) = polarsim_design_get;
int (*held_encode)(int, const unsigned char *, int, unsigned char *, int) = polarsim_encode;
int (*held_channel_llrs)(int, const double *, int, int, double *, int) = polarsim_channel_llrs;
int (*held_decode)(int, const double *, int, int, unsigned char *, int) = polarsim_decode;
int (*held_run)(int, const double *, int, int, unsigned char *, int, int *, long long *) =
    polarsim_run;
int (*held_scoreboard_open)(int, const char *, int, int *) = polarsim_scoreboard_open;
int (*held_scoreboard_close)(int) = polarsim_scoreboard_close;
int (*held_scoreboard_expect)(int, const double *, int, int) = polarsim_scoreboard_expect;
int (*held_scoreboard_discard)(int) = polarsim_scoreboard_discard;
int (*held_scoreboard_set)(int, const char *, const char *) = polarsim_scoreboard_set;
int (*held_scoreboard_edge)(int, double) = polarsim_scoreboard_edge;
int (*held_scoreboard_busy)(int, int *) = polarsim_scoreboard_busy;
int (*held_scoreboard_finish)(int) = polarsim_scoreboard_finish;
const char *(*held_message)(void) = polarsim_message;

int main(void) { return 0; }
