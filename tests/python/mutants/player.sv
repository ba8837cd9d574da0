// Plays a mutant's table to the scoreboard, a row at each clock edge. It runs in the folder of the mutant.
// +table=FILE names the table, +llrs=FILE gives the frames' LLRs, and +timing_only says that there are none.
//
// A row is held as text, since no wire of Verilator can hold an X. So the player calls `sample` itself, with the
// digits that POLARSIM_SAMPLE would send in a simulator with four states.
module player;
  import polarsim_pkg::*;

  polarsim_design model = new("config.ron");
  polarsim_scoreboard scoreboard = new(model, "map.ron", $test$plusargs("timing_only"));

  logic clk = 0;
  string names[$];
  string digits[string];

  function automatic int open(string path);
    int file;
    file = $fopen(path, "r");
    if (file == 0) $fatal(1, "cannot open %s", path);
    return file;
  endfunction

  // The next word of a file, or "" at the file's end.
  function automatic string next_word(int file);
    string word;
    if ($feof(file) != 0) return "";
    if ($fscanf(file, "%s", word) != 1) return "";
    return word;
  endfunction

  function automatic void expect_frames(string path);
    int file = open(path);
    real llrs[] = new[int'(model.get("length"))];
    string word = next_word(file);
    while (word != "") begin
      foreach (llrs[i]) begin
        llrs[i] = word.atoreal();
        word = next_word(file);
      end
      scoreboard.expect_frame(llrs);
    end
  endfunction

  // The clock is the first column, and it is 1 in every row. So a "1" ends the line of names.
  task automatic play(string path);
    int file = open(path);
    string word = next_word(file);
    word = next_word(file);
    while (word != "1" && word != "") begin
      names.push_back(word);
      word = next_word(file);
    end
    while (word == "1") begin
      foreach (names[i]) digits[names[i]] = next_word(file);
      #5 clk = 1;
      #5 clk = 0;
      word = next_word(file);
    end
  endtask

  always @(posedge clk) begin
    foreach (names[i]) scoreboard.sample(names[i], digits[names[i]]);
    scoreboard.clock_edge($realtime);
  end

  initial begin
    string path;
    if ($value$plusargs("llrs=%s", path) != 0) expect_frames(path);
    if ($value$plusargs("table=%s", path) != 0) play(path);
    scoreboard.finish();
    $finish;
  end
endmodule
