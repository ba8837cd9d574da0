/*
 * polarsim: a bit-true polar decoder, and a scoreboard for its RTL. See docs/testbenches.md.
 *
 * Each function returns a status. Unless that is POLARSIM_OK, it leaves its outputs alone, but for a string,
 * which becomes "". A null pointer, a wrong count or a stale handle is an error. Any other pointer must lead to
 * a string that ends with a zero, or to as many items as its count says. Any thread may call any function.
 */

#ifndef POLARSIM_H
#define POLARSIM_H

/* Written by cbindgen from crates/c-api. */

/*
 In place of a result that the design does not have.
 */
#define POLARSIM_NONE -1

/*
 A `form` of LLRs: whole numbers, as the channel memory holds them. In floating point it is as REAL.
 */
#define POLARSIM_QUANTISED 0

/*
 A `form` of LLRs: real numbers, which the config's quantiser rounds.
 */
#define POLARSIM_REAL 1

/*
 Add it to a `form` if a frame is the E LLRs in the order sent, before rate recovery.
 */
#define POLARSIM_RECEIVED 2

/*
 It worked.
 */
#define POLARSIM_OK 0

/*
 The RTL differs from the model.
 */
#define POLARSIM_MISMATCH 1

/*
 An argument or a file is wrong.
 */
#define POLARSIM_BAD_INPUT 2

/*
 The handle is closed, was never open, or is of the other kind.
 */
#define POLARSIM_BAD_HANDLE 3

/*
 A bug in polarsim.
 */
#define POLARSIM_BUG 4

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/*
 As polarsim_encode, on strings of 0 and 1. The result lasts until the thread's next call.
 */
int polarsim_encode_text(int design, const char *payload, const char **transmitted);

/*
 As polarsim_decode, from numbers with spaces between to a string of 0 and 1. The result lasts until the
 thread's next call.
 */
int polarsim_decode_text(int design, const char *llrs, int form, const char **bits);

/*
 As polarsim_scoreboard_expect, from numbers with spaces between.
 */
int polarsim_scoreboard_expect_text(int scoreboard, const char *llrs, int form);

/*
 Opens a preset or a RON file. `settings` is "" or as "pe.count=16; scheduler=Ssc".
 */
int polarsim_design_open(const char *config, const char *settings, int *design);

/*
 Frees a design. Its scoreboards go on.
 */
int polarsim_design_close(int design);

/*
 Gives "length" (N), "pes" (P), "cycles" (of a decode, at worst), or the size of a whole frame in
 "payload_bits" (A), "information_bits" (K), "transmitted_bits" (E) or "llrs" (N for each segment).
 */
int polarsim_design_get(int design, const char *name, long long *value);

/*
 Encodes whole payloads of A bits into E bits each, with any CRC, interleavers and rate matching.
 A bit is a byte that holds 0 or 1.
 */
int polarsim_encode(int design,
                    const unsigned char *payload,
                    int payload_count,
                    unsigned char *transmitted,
                    int transmitted_count);

/*
 Gives what the channel memory gets for whole frames of LLRs, after rate recovery and quantisation.
 */
int polarsim_channel_llrs(int design,
                          const double *llrs,
                          int llr_count,
                          int form,
                          double *stored,
                          int stored_count);

/*
 Decodes whole frames of LLRs, positive for bit 0, into K bits each: those of u in order, with any CRC.
 It takes the SIMD path on the caller's thread, so many frames in a call are much faster than one.
 */
int polarsim_decode(int design,
                    const double *llrs,
                    int llr_count,
                    int form,
                    unsigned char *bits,
                    int bit_count);

/*
 Decodes one frame into its A bits of payload. `crc_passed` becomes 1 or 0, or POLARSIM_NONE without a CRC.
 `cycles` becomes this frame's, or POLARSIM_NONE where frames overlap.
 */
int polarsim_run(int design,
                 const double *llrs,
                 int llr_count,
                 int form,
                 unsigned char *payload,
                 int payload_count,
                 int *crc_passed,
                 long long *cycles);

/*
 Opens a scoreboard with a map file of `polarsim check`. If `timing_only` is not 0, it is given no LLRs.
 */
int polarsim_scoreboard_open(int design, const char *map, int timing_only, int *scoreboard);

/*
 Frees a scoreboard. It judges nothing: see polarsim_scoreboard_finish.
 */
int polarsim_scoreboard_close(int scoreboard);

/*
 Gives the LLRs of the next frame or frames, at any time before each one's decode begins.
 If the map has `configs`, give one frame in a call.
 */
int polarsim_scoreboard_expect(int scoreboard, const double *llrs, int llr_count, int form);

/*
 Drops the LLRs of the frames that have not begun, as after a reset.
 */
int polarsim_scoreboard_discard(int scoreboard);

/*
 Gives what a flip-flop would take from a signal at the coming edge: 0, 1, x or z for each bit, the leftmost
 first. Set every signal of the map but the clock, before each edge.
 */
int polarsim_scoreboard_set(int scoreboard, const char *name, const char *digits);

/*
 As polarsim_scoreboard_set, with the signal's type as SystemVerilog's $typename gives it, such as "logic[0:7]".
 If the type ends with a range of the signal's width, the map's indices follow that range, and else they
 are [width-1:0]. Only the type that a signal is first set with counts.
 */
int polarsim_scoreboard_set_typed(int scoreboard,
                                  const char *name,
                                  const char *type_name,
                                  const char *digits);

/*
 Judges a clock edge. From the first wrong cycle or value on it returns POLARSIM_MISMATCH, and the message is
 that of `polarsim check`.
 */
int polarsim_scoreboard_edge(int scoreboard, double time_ns);

/*
 `busy` becomes 1 while a frame is under way, so that it is too early to finish, and else 0.
 */
int polarsim_scoreboard_busy(int scoreboard, int *busy);

/*
 Ends the check, with its report as the message. It returns POLARSIM_OK only if a whole frame was seen, and
 none is wrong, unfinished or still awaited.
 */
int polarsim_scoreboard_finish(int scoreboard);

/*
 What this thread's last call has to say: its error, or else its warnings, or else "".
 The text lasts until the thread's next call.
 */
const char *polarsim_message(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* POLARSIM_H */
