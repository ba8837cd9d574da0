// A node of the tree, with all the PEs and registers below it. Its LLRs come in the cycle in which
// they are worked out, and its codeword goes in the cycle in which its last bit is decided.
module unrolled_node #(
    parameter STAGE  = 1,
    parameter OFFSET = 0
) (
    input  wire                     clk,
    input  wire                     reset,
    input  wire                     valid,
    input  wire [`Q*(1<<STAGE)-1:0] llrs,
    output wire                     decided,
    output wire [   (1<<STAGE)-1:0] codeword,
    output wire [             31:0] register_bits,
    output wire [             31:0] pes
);
  localparam SIZE = 1 << STAGE, HALF = SIZE / 2;
  localparam [`N-1:0] FROZEN = `FROZEN;
  // The channel's LLRs come from no PE.
  localparam PIPELINE = SIZE == `N ? 0 : `PE_PIPELINE;

  function automatic integer frozen_bits(input integer level, input integer first);
    integer place;
    begin
      frozen_bits = 0;
      for (place = first; place < first + (1 << level); place = place + 1) if (FROZEN[place]) frozen_bits = frozen_bits + 1;
    end
  endfunction

  function automatic is_rate0(input integer level, input integer first);
    is_rate0 = `SSC != 0 && frozen_bits(level, first) == 1 << level;
  endfunction

  function automatic is_split(input integer level, input integer first);
    is_split = level > 0 && !is_rate0(level, first) && !(`SSC != 0 && frozen_bits(level, first) == 0);
  endfunction

  // From the LLRs of a child to its codeword. Each of its nodes waits for the pipeline, unless it is
  // Rate-0, and each that is split takes a cycle for f and one for g.
  function automatic integer cycles_of(input integer first);
    integer level, place;
    begin
      cycles_of = 0;
      for (level = 0; level < STAGE; level = level + 1)
        for (place = first; place < first + HALF; place = place + (1 << level))
          if (is_split(level + 1, place >> level + 1 << level + 1) && !is_rate0(level, place))
            cycles_of = cycles_of + `PE_PIPELINE + (is_split(level, place) ? 2 : 0);
    end
  endfunction

  genvar i;
  generate
    if (is_rate0(STAGE, OFFSET)) begin : rate0
      wire unused_inputs = clk | reset | |llrs;
      assign {decided, codeword, register_bits, pes} = {valid, {SIZE{1'b0}}, 64'd0};
    end else if (!is_split(STAGE, OFFSET)) begin : signs
      wire unused_valid;
      wire [`Q*SIZE-1:0] unused_early, arrived;
      hold #(`Q * SIZE, PIPELINE) own (clk, reset, valid, llrs, unused_valid, unused_early, decided, arrived, register_bits);
      wire unused_magnitudes = |arrived;
      for (i = 0; i < SIZE; i = i + 1) begin : lane
        assign codeword[i] = arrived[`Q*(i+1)-1] && !FROZEN[OFFSET+i];
      end
      assign pes = 0;
    end else begin : halves
      localparam TO_F = PIPELINE + 1, TO_G = TO_F + cycles_of(OFFSET) + 1;
      wire f_valid, g_valid, left_decided, unused_for_g, unused_for_combine;
      wire [`Q*SIZE-1:0] for_f, for_g;
      wire [`Q*HALF-1:0] fs, gs;
      wire [HALF-1:0] left, sums_for_g, sums_for_combine, right;
      wire [31:0] llr_bits, sum_bits, left_bits, right_bits, left_pes, right_pes;

      hold #(`Q * SIZE, TO_G, TO_F) own (clk, reset, valid, llrs, f_valid, for_f, g_valid, for_g, llr_bits);
      for (i = 0; i < HALF; i = i + 1) begin : lane
        pe #(`Q) pe_f (for_f[`Q*i+:`Q], for_f[`Q*(HALF+i)+:`Q], 1'b0, 1'b0, fs[`Q*i+:`Q]);
        pe #(`Q) pe_g (for_g[`Q*i+:`Q], for_g[`Q*(HALF+i)+:`Q], 1'b1, sums_for_g[i], gs[`Q*i+:`Q]);
      end
      unrolled_node #(STAGE - 1, OFFSET) left_node (clk, reset, f_valid, fs, left_decided, left, left_bits, left_pes);
      unrolled_node #(STAGE - 1, OFFSET + HALF) right_node (clk, reset, g_valid, gs, decided, right, right_bits, right_pes);

      // The partial sums of a Rate-0 node are wires to 0.
      localparam SUM_CYCLES = is_rate0(STAGE - 1, OFFSET) ? 0 : 1 + cycles_of(OFFSET + HALF);
      hold #(HALF, SUM_CYCLES, SUM_CYCLES == 0 ? 0 : 1) sums (
          clk, reset, left_decided, left, unused_for_g, sums_for_g, unused_for_combine, sums_for_combine, sum_bits
      );
      assign codeword = {right, sums_for_combine ^ right};
      assign register_bits = llr_bits + sum_bits + left_bits + right_bits;
      assign pes = SIZE + left_pes + right_pes;
    end
  endgenerate
endmodule
