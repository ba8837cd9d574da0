// A semi-parallel CRC-aided list decoder after Balatsoukas-Stimming et al., with the nodes of
// Hashemi, Condo and Gross. Each slot has P PEs and a memory, and reads any memory by pointer.
// With ADAPTIVE it starts from FIRST_SIZE paths, and has FACTOR times more in each pass.
// With FLIPS, and L = 1, it is SC-Flip.
module list_decoder #(
    parameter N = 16,
    parameter K = 8,
    parameter P = 2,
    parameter L = 2,
    parameter QC = 5,
    parameter Q = 6,
    parameter M = 8,
    parameter CRC_BITS = 4,
    parameter CRC_TAPS = 3,
    parameter NODE_STAGE = 0,
    parameter MAX_FORKS = 2,
    parameter MAX_SPC_FORKS = 2,
    parameter NORMALISE = 0,
    parameter SORT_CYCLES = 1,
    parameter RESORT_CYCLES = 0,
    parameter COPY_CYCLES = 0,
    parameter UPDATE_CYCLES = 0,
    parameter CHOOSE_CYCLES = 0,
    parameter TRY_CYCLES = 0,
    parameter RESTART_CYCLES = 1,
    parameter STOP_EARLY = 0,
    parameter ADAPTIVE = 0,
    parameter FIRST_SIZE = 1,
    parameter FACTOR = 2,
    parameter FLIPS = 0
) (
    input  wire            clk,
    input  wire            reset,
    input  wire            start,
    input  wire [   N-1:0] frozen,
    output wire [    31:0] load_chunk,
    input  wire [P*QC-1:0] load_llrs,
    output wire            decoding,
    output wire [   N-1:0] bits,
    output wire            done
);
  localparam STAGES = $clog2(N);
  localparam STATE = 2 * N + 8 * STAGES + P * Q + 4 * P + Q + CRC_BITS + 1;

  reg running;
  reg [31:0] size, attempt, choose_done, try_done, tried, restart_done;
  reg [L-1:0] alive;
  wire load, loaded, clear, flip;
  wire has_list = FLIPS == 0 && (ADAPTIVE == 0 || size > 1);
  frame_control #(N / P) frame (clk, reset, start, decoding, load, load_chunk, loaded, done);

  wire [31:0] stage, chunk, bit_index, bits_left, rest_stage, copies;
  wire [P-1:0] lanes, is_information;
  wire [L-1:0] failed, survives;
  wire is_rep, is_spc, compute, sort, copy, update, ended, stopped, decide, move, forking, finish;
  wire hopeless = (alive & ~failed) == 0;
  wire is_g = bit_index[stage];
  list_control #(N, K, P, NODE_STAGE, MAX_FORKS, MAX_SPC_FORKS, SORT_CYCLES, RESORT_CYCLES, COPY_CYCLES, UPDATE_CYCLES, STOP_EARLY) control (
      clk, clear, running, frozen, has_list, copies, hopeless,
      stage, chunk, bit_index, bits_left, rest_stage, lanes, is_information, is_rep, is_spc,
      compute, sort, copy, update, ended, stopped, decide, move, forking, finish
  );

  wire [2*L*M-1:0] candidates;
  wire [2*L-1:0] exists;
  wire [L*8-1:0] survivors;
  list_sorter #(L, M) sorter (candidates, exists, size, survivors, survives, copies);
  wire [M-1:0] least = NORMALISE != 0 ? candidates[survivors[7:0]*M+:M] : 0;

  reg [P*QC-1:0] channel[0:N/P-1];
  always @(posedge clk) if (load) channel[load_chunk%(N/P)] <= load_llrs;
  wire [P*QC-1:0] channel_lower = channel[chunk%(N/P)];
  wire [P*QC-1:0] channel_upper = channel[(chunk+N/P/2)%(N/P)];

  wire [L*STATE-1:0] states;
  wire [L*P*Q-1:0] lowers, uppers;
  wire [L*N-1:0] words;
  genvar slot, lane;
  generate
    for (slot = 0; slot < L; slot = slot + 1) begin : paths
      wire [N-1:0] left;
      wire [8*STAGES-1:0] pointers;
      wire [P*Q-1:0] results;
      wire [31:0] source = {24'b0, pointers[8*((stage+1)%STAGES)+:8]};
      wire [P*Q-1:0] lower = lowers[source*P*Q+:P*Q];
      wire [P*Q-1:0] upper = uppers[source*P*Q+:P*Q];
      wire [N+P-1:0] padded = {{P{1'b0}}, left};
      wire [P-1:0] sums = padded[(1<<stage)+chunk*P+:P];
      for (lane = 0; lane < P; lane = lane + 1) begin : pes
        wire [QC-1:0] a = channel_lower[lane*QC+:QC];
        wire [QC-1:0] b = channel_upper[lane*QC+:QC];
        pe #(Q) element (
            stage == STAGES - 1 ? {{Q - QC + 1{a[QC-1]}}, a[QC-2:0]} : lower[lane*Q+:Q],
            stage == STAGES - 1 ? {{Q - QC + 1{b[QC-1]}}, b[QC-2:0]} : upper[lane*Q+:Q],
            is_g, sums[lane], results[lane*Q+:Q]
        );
      end
      list_memory #(STAGES, P, Q) memory (clk, compute, stage, chunk, results, lowers[slot*P*Q+:P*Q], uppers[slot*P*Q+:P*Q]);

      wire [31:0] survivor = {24'b0, survivors[slot*8+:8]};
      assign exists[2*slot+:2] = {alive[slot] && forking, alive[slot]};
      list_path #(N, P, Q, M, CRC_BITS, CRC_TAPS, slot, STATE) path (
          clk, clear, stage, bit_index, rest_stage, bits_left, lanes, is_information, is_rep, is_spc,
          compute, decide, results, !has_list, flip, move, forking, finish,
          states[survivor/2*STATE+:STATE], survivor[0], candidates[survivor*M+:M] - least,
          states[slot*STATE+:STATE], candidates[2*slot*M+:2*M], words[slot*N+:N], left, pointers, failed[slot]
      );
    end
    if (FLIPS == 0) begin : no_flips
      assign flip = 0;
    end else begin : flips
      list_flips #(FLIPS, Q) unit (clk, loaded, attempt, decide && is_rep, bit_index, paths[0].results[Q-1:0], flip);
    end
  endgenerate

  // At the end the sorter ranks the paths, and they are tried in that order.
  integer rank;
  reg [31:0] best, tries, ranked;
  always @* begin
    best  = {25'b0, survivors[1+:7]};
    tries = 0;
    for (rank = L - 1; rank >= 0; rank = rank - 1) begin
      ranked = {25'b0, survivors[rank*8+1+:7]};
      if (survives[rank] && (tries == 0 || !failed[ranked%L])) tries = rank + 1;
      if (survives[rank] && !failed[ranked%L]) best = ranked;
    end
  end
  assign bits = stopped ? 0 : words[best*N+:N];

  wire choose = ended && has_list && choose_done != CHOOSE_CYCLES;
  wire try_crc = ended && !choose && TRY_CYCLES != 0 && tried != tries;
  wire is_over = stopped || ended && !choose && !try_crc;
  wire restart = is_over && hopeless && (ADAPTIVE != 0 ? size != L : attempt != FLIPS);
  assign decoding = compute || sort || copy || update || choose || try_crc || restart;
  assign clear = reset || loaded || restart && restart_done == RESTART_CYCLES - 1;

  always @(posedge clk) begin
    if (move) alive <= survives;
    if (choose) choose_done <= choose_done + 1;
    if (try_crc) begin
      try_done <= try_done == TRY_CYCLES - 1 ? 0 : try_done + 1;
      if (try_done == TRY_CYCLES - 1) tried <= tried + 1;
    end
    if (restart) restart_done <= restart_done + 1;
    if (is_over && !restart) running <= 0;
    if (clear) begin
      {choose_done, try_done, tried, restart_done} <= 0;
      alive <= 1;
      running <= !reset;
      attempt <= reset || loaded ? 0 : attempt + 1;
      size <= ADAPTIVE == 0 ? L : reset || loaded ? FIRST_SIZE : FACTOR * size < L ? FACTOR * size : L;
    end
  end
endmodule
