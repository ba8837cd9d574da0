/* A 5G downlink control message, through a channel that gets some bits wrong. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "polarsim.h"

enum { A = 40, E = 216 };

static void require(int status) {
  if (status != POLARSIM_OK) {
    fprintf(stderr, "polarsim: %s\n", polarsim_message());
    exit(2);
  }
}

int main(void) {
  unsigned char payload[A], sent[E], decoded[A];
  double llrs[E];
  int design, crc_passed;
  long long cycles;

  require(polarsim_design_open("nr-dci", "pe.count=32", &design));
  for (int i = 0; i < A; i++) payload[i] = i % 3 == 0;
  require(polarsim_encode(design, payload, A, sent, E));
  for (int i = 0; i < E; i++) {
    int is_wrong = i % 20 == 0;
    llrs[i] = sent[i] != is_wrong ? -2.0 : 2.0;
  }
  require(polarsim_run(design, llrs, E, POLARSIM_REAL + POLARSIM_RECEIVED, decoded, A, &crc_passed, &cycles));
  require(polarsim_design_close(design));

  int is_right = memcmp(payload, decoded, A) == 0;
  printf("payload %s, CRC %s, %lld cycles\n", is_right ? "right" : "wrong", crc_passed ? "passes" : "fails", cycles);
  return !is_right;
}
