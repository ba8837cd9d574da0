// The pruned tree: what the scheduler's rules make of each node.
localparam [`N-1:0] FROZEN = `FROZEN;
localparam NODE_RULES = `NODE_RULES;
// The bytes of a rule, from the lowest. The mask of a pattern takes the last two.
localparam NODE_KIND = 0, NODE_MIN_STAGE = 1, NODE_MAX_STAGE = 2, NODE_SIDE = 3, NODE_PLACE = 4;
localparam NODE_SEQUENCES = 5, NODE_MERGED = 6, NODE_ADDED = 7, NODE_MASK = 8, NODE_BYTES = 10;
localparam ANY = 0, LEFT = 1, RIGHT = 2, LEFT_EDGE = 1, LAST = 2;
// A node is split, skipped with SKIP, or decided as a kind.
localparam SPLIT = 0;

function automatic integer of_node_rule(input integer rule, input integer field);
  of_node_rule = {24'd0, NODE_RULES[8*(NODE_BYTES*rule+field)+:8]};
endfunction

function automatic is_on_side(input integer side, input integer level, input integer first_bit);
  is_on_side = side == ANY || level < STAGES && side == ((first_bit >> level) % 2 == 0 ? LEFT : RIGHT);
endfunction

// Whether the mask is one of those that the rule's kind has.
function automatic has_mask(input integer rule, input [`N-1:0] mask, input integer size);
  integer count;
  reg is_mixed;
  reg [15:0] pattern;
  begin
    count = frozen_first(mask);
    is_mixed = count != 0 && count != size;
    pattern = NODE_RULES[8*(NODE_BYTES*rule+NODE_MASK)+:16];
    case (of_node_rule(rule, NODE_KIND))
      RATE0: has_mask = count == size;
      RATE1: has_mask = count == 0;
      REP: has_mask = is_mixed && count == size - 1;
      SPC: has_mask = is_mixed && count == 1;
      REP_SPC: has_mask = size == 8 && mask == 'b00010111;
      TYPE1: has_mask = size >= 4 && count == size - 2;
      TYPE2: has_mask = size >= 4 && count == size - 3;
      TYPE3: has_mask = size >= 4 && count == 2;
      TYPE4: has_mask = size >= 4 && count == 3;
      TYPE5: has_mask = size >= 8 && mask == (ones(size - 5) | ones(1) << size - 4);
      G_REP: has_mask = 2 * count >= size && is_mixed && (is_power_of_two(size - count) || is_power_of_two(size - count + 1));
      G_PC: has_mask = is_mixed && is_power_of_two(count);
      SR: has_mask = is_mixed && source_size(mask, size) != 0;
      default: has_mask = mask[15:0] == pattern;
    endcase
  end
endfunction

// The role of each node, and whether its rule merges it. The root is node 1, and node i has the children 2i and 2i + 1.
integer roles[1:2*`N-1];
reg merges[1:2*`N-1];

function automatic integer node_at(input integer level, input integer first_bit);
  node_at = `N + first_bit >> level;
endfunction

// The first rule that fits the node, or -1. An added rule leaves the leaves alone.
function automatic integer rule_for(input integer level, input integer first_bit, input [`N-1:0] mask);
  integer rule, place, most;
  reg fits;
  begin
    rule_for = -1;
    for (rule = 0; rule < `NODE_RULE_COUNT && rule_for < 0; rule = rule + 1) begin
      place = of_node_rule(rule, NODE_PLACE);
      most = of_node_rule(rule, NODE_SEQUENCES);
      fits = level >= of_node_rule(rule, NODE_MIN_STAGE) && level <= of_node_rule(rule, NODE_MAX_STAGE);
      if (!is_on_side(of_node_rule(rule, NODE_SIDE), level, first_bit)) fits = 0;
      if (place == LEFT_EDGE && first_bit != 0) fits = 0;
      if (place == LAST && first_bit + (1 << level) != `N) fits = 0;
      if (of_node_rule(rule, NODE_ADDED) != 0 && 1 << level <= `LEAF_BITS) fits = 0;
      if (fits) fits = has_mask(rule, mask, 1 << level);
      if (fits && most != 0) begin
        fits = sequences_of(mask, 1 << level) <= most;
        if (!fits) $display("case max_sequences");
      end
      if (fits) rule_for = rule;
    end
  end
endfunction

task automatic choose_role(input integer level, input integer first_bit);
  integer rule, role;
  reg [`N-1:0] mask;
  reg is_merged;
  begin
    mask = FROZEN >> first_bit & ones(1 << level);
    rule = rule_for(level, first_bit, mask);
    role = 1 << level <= `LEAF_BITS ? LEAF : SPLIT;
    is_merged = `MERGE_LEAF != 0;
    if (rule >= 0) begin
      role = of_node_rule(rule, NODE_KIND);
      is_merged = of_node_rule(rule, NODE_MERGED) != 0;
      if (of_node_rule(rule, NODE_ADDED) != 0) $display("case add_nodes");
      if (of_node_rule(rule, NODE_PLACE) == LEFT_EDGE) $display("case node_on_left_edge");
      if (of_node_rule(rule, NODE_PLACE) == LAST) $display("case last_node");
      if (role == SR && sequences_of(mask, 1 << level) > 2) $display("case several_repetitions");
    end
    if (role == RATE0 && `SKIP_RATE0 != 0 || first_bit + (1 << level) <= `FIRST_BIT) role = SKIP;
    roles[node_at(level, first_bit)]  = role;
    merges[node_at(level, first_bit)] = is_merged || !is_stored(level);
  end
endtask
